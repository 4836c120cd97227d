//! The input that an error is about, and the location in it.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    name: String,
    location: Option<Location>,
}

impl Source {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: printable(name),
            location: None,
        }
    }

    /// Puts the location between these two halves of a text, which follows so many `lines`.
    pub(crate) fn point(&mut self, lines: usize, before: &str, after: &str) {
        let mut location = Location::between(before, after);
        location.line += lines;
        self.location = Some(location);
    }

    pub(super) fn line(&self) -> Option<usize> {
        self.location.as_ref().map(|location| location.line)
    }

    pub(super) fn show(&self, cause: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, location } = self;
        let Some(location) = location else {
            return write!(f, "{name}: {cause}");
        };
        let Location { line, column, .. } = location;
        writeln!(f, "{name}: line {line}, column {column}: {cause}")?;
        let mark = AnnotationKind::Primary.span(location.mark..location.mark);
        let snippet = Snippet::source(&location.excerpt).line_start(*line);
        let report = [Group::with_level(Level::ERROR).element(snippet.annotation(mark))];
        f.write_str(&Renderer::plain().term_width(100).render(&report))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Location {
    line: usize,
    column: usize,
    /// The line around the location.
    excerpt: String,
    /// Where in that the location is.
    mark: usize,
}

impl Location {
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
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}
