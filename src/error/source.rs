//! The input that an error is about, and the place in it.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    name: String,
    place: Option<Place>,
}

impl Source {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: printable(name),
            place: None,
        }
    }

    /// Puts the place between these two halves of a text, which follows so many `lines`.
    pub(crate) fn point(&mut self, lines: usize, before: &str, after: &str) {
        let mut place = Place::between(before, after);
        place.line += lines;
        self.place = Some(place);
    }

    pub(super) fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }

    pub(super) fn show(&self, cause: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, place } = self;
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
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}
