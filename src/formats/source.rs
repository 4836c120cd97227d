//! A whole input as clean text: the one place where instances, maps and plans are read.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Fault, ReadError};
use super::limits::MAX_BYTES;
use super::stream::plain_text;

/// Named text whose lines end with `\n`.
pub(super) struct Source {
    name: String,
    text: String,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        let file = File::open(path)
            .map_err(|error| ReadError::new(&name, format_args!("cannot open it: {error}")))?;
        if file
            .metadata()
            .is_ok_and(|metadata| metadata.len() > MAX_BYTES)
        {
            return Err(too_large(&name));
        }
        Self::read(&name, file)
    }

    pub(super) fn read(name: &str, input: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        plain_text(input)
            .and_then(|text| text.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| ReadError::new(name, format_args!("cannot read it: {error}")))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_large(name));
        }
        // A legacy code page does no harm in a comment. In a colour, `Palette` refuses it.
        let mut text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS tools end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches(['\n', '\x1a']).len());
        Ok(Self {
            name: name.to_owned(),
            text,
        })
    }

    /// Runs a reader on the text, and gives its fault a name and a line.
    pub(super) fn parse<'a, T>(
        &'a self,
        reader: impl FnOnce(&'a str) -> Result<T, Fault<'a>>,
    ) -> Result<T, ReadError> {
        // A tool that adds a byte-order mark does not always look for one first.
        reader(self.text.trim_start_matches('\u{feff}')).map_err(|fault| self.error(fault))
    }

    pub(super) fn error(&self, fault: Fault<'_>) -> ReadError {
        fault.locate(&self.name, &self.text)
    }
}

fn too_large(name: &str) -> ReadError {
    ReadError::new(
        name,
        format_args!("it is past the limit of {} MiB", MAX_BYTES >> 20),
    )
}
