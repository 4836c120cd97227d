//! Errors that show the line and point at the place.

use std::fmt;

/// What is wrong, as a reader sees it: at a slice of its text, with no name or line number yet.
#[derive(Clone, Debug)]
pub(crate) struct Fault<'a> {
    at: Option<&'a str>,
    cause: String,
}

/// The first few `names`, for a message.
pub(crate) fn listing(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const MOST_NAMED: usize = 8;
    let mut names = names.into_iter();
    let first = names.by_ref().take(MOST_NAMED);
    let first = Vec::from_iter(first.map(|name| format!("`{:.40}`", printable(name.as_ref()))));
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

impl<'a> Fault<'a> {
    /// A fault where the slice `at` begins.
    pub(crate) fn at(at: &'a str, cause: impl Into<String>) -> Self {
        Self {
            at: Some(at),
            cause: cause.into(),
        }
    }

    /// A fault of the input as a whole.
    pub(crate) fn anywhere(cause: impl Into<String>) -> Self {
        Self {
            at: None,
            cause: cause.into(),
        }
    }

    /// The error for a user. The fault must be in `text`, which is called `name`.
    pub(crate) fn locate(self, name: &str, text: &str) -> ReadError {
        let offset = self
            .at
            .and_then(|at| at.as_ptr().addr().checked_sub(text.as_ptr().addr()));
        let halves = offset.and_then(|offset| text.split_at_checked(offset));
        ReadError {
            place: halves.map(|(before, after)| Place::between(before, after)),
            ..ReadError::new(name, self.cause)
        }
    }
}

/// Why an input cannot be read. It prints the name, the cause and, where there is one, the
/// faulty line with a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    name: String,
    cause: String,
    place: Option<Place>,
}

impl ReadError {
    pub(crate) fn new(name: &str, cause: impl fmt::Display) -> Self {
        Self {
            name: printable(name),
            cause: abridged(&printable(&cause.to_string())),
            place: None,
        }
    }

    /// For a fault that was located in a text which comes after so many `lines`.
    pub(crate) fn after(mut self, lines: usize) -> Self {
        if let Some(place) = &mut self.place {
            place.line += lines;
        }
        self
    }

    /// The faulty line, counted from 1, if the fault is on one.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }

    /// What is wrong, without the name and the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, cause, place } = self;
        let Some(Place {
            line,
            column,
            before,
            after,
        }) = place
        else {
            return write!(f, "{name}: {cause}");
        };
        let margin = " ".repeat(line.to_string().len());
        let indent = " ".repeat(unicode_width::UnicodeWidthStr::width(before.as_str()));
        writeln!(f, "{name}: line {line}, column {column}: {cause}")?;
        writeln!(f, " {line} | {before}{after}")?;
        write!(f, " {margin} | {indent}^")
    }
}

impl std::error::Error for ReadError {}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    /// The part of the line that is shown on each side of the place.
    before: String,
    after: String,
}

impl Place {
    /// How many characters are shown on each side: a JSON file may be one long line.
    const REACH: usize = 48;

    fn between(before: &str, after: &str) -> Self {
        let left = before.rsplit('\n').next().unwrap_or_default();
        let right = after.split('\n').next().unwrap_or_default();
        Self {
            line: 1 + before.bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + left.chars().count(),
            before: printable(&tail(left, Self::REACH)),
            after: printable(&head(right, Self::REACH)),
        }
    }
}

fn head(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

fn tail(text: &str, length: usize) -> String {
    match text.char_indices().nth_back(length) {
        Some((start, c)) => format!("...{}", &text[start + c.len_utf8()..]),
        None => text.to_owned(),
    }
}

/// A cause may quote the input, and a word of the input may be megabytes long.
fn abridged(cause: &str) -> String {
    head(cause, 640)
}

/// Keeps a file's control characters from reaching the terminal.
fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}
