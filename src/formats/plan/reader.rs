//! Reading a plan of any length, a step at a time.

use std::io::{BufRead, Cursor, Read};

use super::claims::{Claims, Sink};
use super::{json, text};
use crate::error::Error;
use crate::formats::text::{MAX_BYTES, Source, plain_text, too_long, unreadable};

/// How much is read at a time. An error in JSON that is no longer than this shows its line.
const BLOCK: usize = 4 << 20;

pub(super) fn read(name: &str, bytes: impl Read, sink: Sink<'_>) -> Result<Claims, Error> {
    let mut input = plain_text(bytes).map_err(|error| unreadable(name, &error))?;
    let mut block = next_block(name, &mut input)?;
    let unmarked = block.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&block);
    if matches!(unmarked.trim_ascii_start().first(), Some(b'{' | b'[')) {
        if block.len() == BLOCK {
            return json::stream(name, Cursor::new(unmarked).chain(input), sink);
        }
        return Source::new(name, block, 0).parse(|text| json::read(text, sink));
    }
    let mut lines = text::Reader::default();
    let mut lines_before = 0;
    loop {
        let is_last = block.len() < BLOCK;
        if !is_last {
            complete_line(name, &mut input, &mut block)?;
        }
        let source = Source::new(name, block, lines_before);
        source.parse(|text| lines.read(text, sink))?;
        if is_last {
            return lines.finish().map_err(|fault| source.error(fault));
        }
        lines_before = source.lines_so_far();
        block = next_block(name, &mut input)?;
    }
}

fn next_block(name: &str, input: impl Read) -> Result<Vec<u8>, Error> {
    let mut block = Vec::new();
    let read = input.take(BLOCK as u64).read_to_end(&mut block);
    read.map_err(|error| unreadable(name, &error))?;
    Ok(block)
}

fn complete_line(name: &str, input: impl BufRead, block: &mut Vec<u8>) -> Result<(), Error> {
    match input.take(MAX_BYTES).read_until(b'\n', block) {
        Ok(length) if length as u64 == MAX_BYTES => Err(Error::reading(name, too_long("a line"))),
        Ok(_) => Ok(()),
        Err(error) => Err(unreadable(name, &error)),
    }
}
