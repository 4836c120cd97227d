//! Checksums that tell whether two instances, or two formulas, are the same.

use std::io::{self, Write};

use flate2::Crc;

use crate::formats::instance_to_line;
use crate::{Instance, Objective};

pub(super) fn of_instance(instance: &Instance, objective: Objective) -> String {
    let mut crc = Crc::new();
    crc.update(instance_to_line(instance, objective).as_bytes());
    text(&crc)
}

fn text(crc: &Crc) -> String {
    format!("crc32:{:08x}", crc.sum())
}

/// Passes a formula file on, and sums what follows its comments, which name the options.
pub(super) struct Summed<W> {
    out: W,
    crc: Crc,
    position: Position,
}

#[derive(PartialEq, Eq)]
enum Position {
    LineStart,
    Comment,
    Body,
}

impl<W> Summed<W> {
    pub(super) fn new(out: W) -> Self {
        Self {
            out,
            crc: Crc::new(),
            position: Position::LineStart,
        }
    }

    pub(super) fn checksum(&self) -> String {
        text(&self.crc)
    }
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.out.write(bytes)?;
        let is_comment = |&&byte: &&u8| {
            self.position = match (&self.position, byte) {
                (Position::Comment, b'\n') => Position::LineStart,
                (Position::Comment, _) | (Position::LineStart, b'c' | b'*') => Position::Comment,
                _ => Position::Body,
            };
            self.position != Position::Body
        };
        let comments = bytes[..length].iter().take_while(is_comment).count();
        self.crc.update(&bytes[comments..length]);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
