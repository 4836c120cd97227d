//! An input, or a block of its lines, as clean text: the one place where instances, maps and plans are read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::Fault;
use super::limits::{MAX_BYTES, too_long};
use super::stream::plain_text;
use crate::error::Error;

/// Named text whose lines end with `\n`.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    /// How many lines of the input come before this text.
    lines_before: usize,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let (name, file) = open_named(path)?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        if length > MAX_BYTES {
            return Err(Error::reading(&name, too_long("it")));
        }
        Self::read(&name, file)
    }

    pub(crate) fn read(name: &str, input: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        plain_text(input)
            .and_then(|text| text.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| unreadable(name, &error))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::reading(name, too_long("it")));
        }
        Ok(Self::new(name, bytes, 0))
    }

    /// The text of `bytes`, which come after so many lines of the input.
    pub(crate) fn new(name: &str, bytes: Vec<u8>, lines_before: usize) -> Self {
        // A legacy code page does no harm in a comment. In a colour, `Palette` refuses it.
        let mut text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self {
            name: name.to_owned(),
            text,
            lines_before,
        }
    }

    /// The lines of the input up to the end of this text.
    pub(crate) fn lines_so_far(&self) -> usize {
        self.lines_before + self.text.matches('\n').count()
    }

    /// The text as it is, with whatever is wrapped around it.
    pub(crate) fn text(&self) -> &str {
        // A tool that adds a byte-order mark does not always look for one, and DOS ends with Ctrl-Z.
        let text = self.text.trim_start_matches('\u{feff}');
        text.trim_end_matches(['\n', '\x1a'])
    }

    /// Runs a reader on the text, and gives its fault a name and a line.
    pub(crate) fn parse<'a, T>(
        &'a self,
        reader: impl FnOnce(&'a str) -> Result<T, Fault<'a>>,
    ) -> Result<T, Error> {
        let text = self.text();
        refuse_wrapping(text.trim_start())
            .and_then(|()| reader(text))
            .map_err(|fault| self.error(fault))
    }

    pub(crate) fn error(&self, fault: Fault<'_>) -> Error {
        fault.locate(&self.name, self.lines_before, &self.text)
    }
}

/// Names what editors, terminals and archivers put around a text, which no reader could explain.
fn refuse_wrapping(text: &str) -> Result<(), Fault<'_>> {
    const WRAPPINGS: [(&str, &str); 6] = [
        (
            "```",
            "this is a Markdown code fence: remove it, and the one at the end",
        ),
        ("//", "`//` comments are not allowed: remove this line"),
        ("/*", "`/* */` comments are not allowed: remove this one"),
        (
            "\x1b[",
            "these are a terminal's colour codes: save the text without them",
        ),
        ("{\\rtf", "this is rich text: save it as plain text"),
        (
            "PK\x03\x04",
            "this is a zip archive or an office document: give a plain text file",
        ),
    ];
    let is_used = |(opening, _): &&(&str, &str)| text.starts_with(opening);
    match WRAPPINGS.iter().find(is_used) {
        Some(&(_, cause)) => Err(Fault::at(text, cause)),
        None => Ok(()),
    }
}

/// The file at `path`, and what errors call it.
pub(crate) fn open_named(path: &Path) -> Result<(String, File), Error> {
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => Ok((name, file)),
        Err(error) => Err(Error::reading(
            &name,
            format_args!("cannot open it: {error}"),
        )),
    }
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::reading(name, format_args!("cannot read it: {error}"))
}
