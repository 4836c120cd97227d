//! Files of rows, in CSV or JSON Lines, that survive a kill at any moment.
//!
//! Each row is appended with one write and ends in a newline, so the worst that a kill or a full
//! disk leaves is a last row without one. That row counts as never written.

use std::collections::HashMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use csv::{ByteRecord, StringRecord};
use serde::Deserialize;

use super::row::{AXES, Row, VERSION};
use super::unopenable;
use crate::error::Error;

/// How rows are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowFormat {
    /// A header, and one record for each row.
    Csv,
    /// One JSON object on each line.
    JsonLines,
}

/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
/// The apostrophe is among them so that reading can always take one off.
const ACTIVE: [char; 8] = ['=', '+', '-', '@', '\t', '\r', '\n', '\''];

impl RowFormat {
    /// How every file in this format starts.
    fn signature(self) -> &'static [u8] {
        match self {
            Self::Csv => b"version,instance,",
            Self::JsonLines => b"{\"version\":",
        }
    }

    /// What comes before the first row.
    pub(super) fn header(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Csv => csv_line(&cells(&Row::default())?.0),
            Self::JsonLines => Ok(Vec::new()),
        }
    }

    /// The line of `row`. In CSV it keeps to the `columns` of a stored file, if there is one.
    pub(super) fn encode(self, row: &Row, columns: Option<&StringRecord>) -> io::Result<Vec<u8>> {
        if self == Self::JsonLines {
            return Ok((serde_json::to_string(row)? + "\n").into_bytes());
        }
        let (names, values) = cells(row)?;
        let mut cells: HashMap<&str, &str> = names.iter().zip(&values).collect();
        let mut record = StringRecord::new();
        for column in columns.unwrap_or(&names) {
            match cells.remove(column).unwrap_or_default() {
                text if text.starts_with(ACTIVE) => record.push_field(&format!("'{text}")),
                text => record.push_field(text),
            }
        }
        // A measurement may be left out, but nothing that says which run this is.
        for name in AXES.iter().map(|axis| axis.name).chain(["shuffle"]) {
            if cells.get(name).is_some_and(|value| !value.is_empty()) {
                let cause = format!("it is from a release with no column for --{name}");
                return Err(io::Error::other(cause));
            }
        }
        csv_line(&record)
    }

    /// The length of the whole rows. In CSV a newline inside quotes ends none.
    fn whole_length(self, bytes: &[u8]) -> usize {
        let mut quoted = false;
        let mut length = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            quoted ^= byte == b'"' && self == Self::Csv;
            if byte == b'\n' && !quoted {
                length = index + 1;
            }
        }
        length
    }

    fn decode(self, bytes: &[u8]) -> Vec<(u64, Result<Row, String>)> {
        match self {
            Self::JsonLines => (1..)
                .zip(bytes.split(|&byte| byte == b'\n'))
                .filter(|(_, line)| !line.trim_ascii().is_empty())
                .map(|(number, line)| (number, decode_json(line)))
                .collect(),
            Self::Csv => {
                let mut reader = csv::Reader::from_reader(bytes);
                let header = reader.byte_headers().cloned().unwrap_or_default();
                let line =
                    |position: Option<&csv::Position>| position.map_or(1, csv::Position::line);
                let decode = |record: csv::Result<ByteRecord>| match record {
                    Ok(record) => (line(record.position()), decode_csv(&header, &record)),
                    Err(error) => (line(error.position()), Err(error.to_string())),
                };
                reader.byte_records().map(decode).collect()
            }
        }
    }
}

/// The names and the values of a row's fields.
fn cells(row: &Row) -> io::Result<(StringRecord, StringRecord)> {
    let mut text = Vec::new();
    csv::Writer::from_writer(&mut text).serialize(row)?;
    let mut reader = csv::Reader::from_reader(&text[..]);
    let mut values = StringRecord::new();
    reader.read_record(&mut values)?;
    Ok((reader.headers()?.clone(), values))
}

fn csv_line(record: &StringRecord) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(record)?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

impl Versioned {
    fn check(self) -> Result<(), String> {
        match self.version {
            VERSION => Ok(()),
            other => Err(format!("results of version {other} need a newer tswap-enc")),
        }
    }
}

fn not_a_row(cause: impl std::fmt::Display) -> String {
    format!("not a row of `compare`: {cause}")
}

fn decode_json(line: &[u8]) -> Result<Row, String> {
    serde_json::from_slice::<Versioned>(line)
        .map_err(not_a_row)?
        .check()?;
    serde_json::from_slice(line).map_err(not_a_row)
}

fn decode_csv(header: &ByteRecord, record: &ByteRecord) -> Result<Row, String> {
    record
        .deserialize::<Versioned>(Some(header))
        .map_err(not_a_row)?
        .check()?;
    let unescaped: ByteRecord = record
        .iter()
        .map(|cell| cell.strip_prefix(b"'").unwrap_or(cell))
        .collect();
    unescaped.deserialize(Some(header)).map_err(not_a_row)
}

/// What a file of results holds.
#[derive(Default)]
pub(super) struct Contents {
    /// Each after the number of its line.
    pub(super) rows: Vec<(u64, Row)>,
    /// Whether a row was cut off after them.
    pub(super) is_torn: bool,
    length: usize,
    /// Of a CSV file.
    columns: Option<StringRecord>,
}

impl Contents {
    /// Reads a file in either format.
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let mut input = crate::formats::open(path).map_err(unopenable(path))?;
        let format = match input.fill_buf().map_err(unopenable(path))? {
            [b'{', ..] => RowFormat::JsonLines,
            _ => RowFormat::Csv,
        };
        Self::parse(path, input, format)
    }

    fn parse(path: &Path, mut input: impl BufRead, format: RowFormat) -> Result<Self, Error> {
        let bad_row = |line, cause| Error::input(format!("{}:{line}: {cause}", path.display()));
        // This keeps us from loading a huge file named by mistake, or cutting it as a torn row.
        let start = input.fill_buf().map_err(unopenable(path))?;
        if start.iter().zip(format.signature()).any(|(a, b)| a != b) {
            let cause = "not a file of results from `compare` in the expected format";
            return Err(bad_row(1, cause.to_owned()));
        }
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(unopenable(path))?;
        let length = format.whole_length(&bytes);
        let rows = (format.decode(&bytes[..length]).into_iter())
            .map(|(line, row)| Ok((line, row.map_err(|cause| bad_row(line, cause))?)))
            .collect::<Result<_, Error>>()?;
        let mut columns = None;
        if format == RowFormat::Csv && length > 0 {
            columns = csv::Reader::from_reader(&bytes[..]).headers().ok().cloned();
        }
        Ok(Self {
            rows,
            is_torn: length < bytes.len(),
            length,
            columns,
        })
    }
}

/// A file that this process alone appends rows to.
pub(super) struct Journal {
    path: PathBuf,
    file: File,
    format: RowFormat,
    is_empty: bool,
    /// Of a CSV file that is not new, and may be from another release.
    columns: Option<StringRecord>,
    /// Where to cut off a torn row, which waits until there is a row to write.
    torn_at: Option<u64>,
}

impl Journal {
    /// Creates the file if need be, and returns what it already holds.
    pub(super) fn open(path: &Path, format: RowFormat) -> Result<(Self, Contents), Error> {
        // A pipe or a device has no past, and reading it could wait for ever.
        let has_past = path.metadata().map_or(true, |metadata| metadata.is_file());
        let mut options = OpenOptions::new();
        let file = (options.read(has_past).append(true).create(true))
            .open(path)
            .map_err(unopenable(path))?;
        let mut contents = Contents::default();
        if has_past {
            // Some cluster file systems have no locks, and a sweep should run there too.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Error::input(format!(
                    "{} is already being written; give each shard and format its own file",
                    path.display()
                )));
            }
            contents = Contents::parse(path, BufReader::new(&file), format)?;
        }
        let journal = Self {
            path: path.to_owned(),
            file,
            format,
            is_empty: contents.length == 0,
            columns: contents.columns.clone(),
            torn_at: contents.is_torn.then_some(contents.length as u64),
        };
        Ok((journal, contents))
    }

    pub(super) fn lacks_column(&self, name: &str) -> bool {
        let lacks = |columns: &StringRecord| columns.iter().all(|column| column != name);
        self.columns.as_ref().is_some_and(lacks)
    }

    pub(super) fn append(&mut self, row: &Row) -> Result<(), Error> {
        self.try_append(row).map_err(|cause| {
            Error::failed(format!("cannot write {}: {cause}", self.path.display()))
        })
    }

    fn try_append(&mut self, row: &Row) -> io::Result<()> {
        let mut bytes = self.format.encode(row, self.columns.as_ref())?;
        if self.is_empty {
            bytes = [self.format.header()?, bytes].concat();
        }
        if let Some(length) = self.torn_at.take() {
            self.file.set_len(length)?;
        }
        self.is_empty = false;
        self.file.write_all(&bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_cut_at_any_byte_resumes_to_the_same_bytes() {
        let rows = ["=1+1", "a\n\"b\",c", "'é"].map(|name| Row {
            version: VERSION,
            instance: name.to_owned(),
            solve_seconds: Some(0.25),
            ..Row::default()
        });
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results");
        for format in [RowFormat::Csv, RowFormat::JsonLines] {
            let resume = |start: &[u8]| {
                std::fs::write(&path, start).unwrap();
                let (mut journal, contents) = Journal::open(&path, format).unwrap();
                let (kept, lost) = rows.split_at(contents.rows.len());
                assert!(contents.rows.iter().map(|(_, row)| row).eq(kept));
                lost.iter().for_each(|row| journal.append(row).unwrap());
                // Another test's child process may hold the file open for a moment.
                journal.file.unlock().unwrap();
                std::fs::read(&path).unwrap()
            };
            let whole = resume(b"");
            for cut in 0..=whole.len() {
                assert_eq!(resume(&whole[..cut]), whole, "{format:?} cut at {cut}");
            }
        }
    }
}
