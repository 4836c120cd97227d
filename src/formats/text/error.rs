//! Errors that show the line and point at the place.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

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
            // A cause may quote the input, and a word of the input may be megabytes long.
            cause: printable(&format!("{:.800}", cause.to_string())),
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
        let Some(place) = place else {
            return write!(f, "{name}: {cause}");
        };
        let Place { line, column, .. } = place;
        writeln!(f, "{name}: line {line}, column {column}: {cause}")?;
        let mark = AnnotationKind::Primary.span(place.mark..place.mark);
        let snippet = Snippet::source(&place.excerpt).line_start(*line);
        let report = [Group::with_level(Level::ERROR).element(snippet.annotation(mark))];
        f.write_str(&Renderer::plain().term_width(100).render(&report))
    }
}

impl std::error::Error for ReadError {}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    /// The line around the place.
    excerpt: String,
    /// Where in that the place is.
    mark: usize,
}

impl Place {
    /// How many bytes are kept on each side: a JSON file may be one long line.
    const REACH: usize = 400;

    fn between(before: &str, after: &str) -> Self {
        let left = before.rsplit('\n').next().unwrap_or_default();
        let right = after.split('\n').next().unwrap_or_default();
        let start = left.floor_char_boundary(left.len().saturating_sub(Self::REACH));
        let shown = printable(&left[start..]);
        Self {
            line: 1 + before.bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + left.chars().count(),
            mark: shown.len(),
            excerpt: shown + &printable(&right[..right.floor_char_boundary(Self::REACH)]),
        }
    }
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
