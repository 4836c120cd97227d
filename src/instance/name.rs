//! What users call their vertices: numbers, names or coordinates.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Serialize, Serializer};
use unicode_normalization::UnicodeNormalization;

/// A vertex as the input spells it. It serialises as a number, a string or a list of coordinates,
/// and prints as one word that no text can break out of: `7`, `QB1`, `(0,1)` or `"a b"`.
///
/// Numbers come first in the order, then coordinates, then names, with `Q2` before `Q10`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexName(Spelling);

/// Thin pointers keep it at 16 bytes, as a large file lists millions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Spelling {
    Number(u64),
    Point(Arc<Vec<i64>>),
    Text(Arc<Text>),
}

impl VertexName {
    /// Text with more is a name, since a JSON list that long is not read.
    pub(crate) const MOST_COORDINATES: usize = 64;

    /// The vertex with these coordinates.
    pub fn point(coordinates: impl Into<Vec<i64>>) -> Self {
        Self(Spelling::Point(Arc::new(coordinates.into())))
    }

    /// The number, if it is one.
    pub fn number(&self) -> Option<u64> {
        match self.0 {
            Spelling::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The coordinates, if it has them.
    pub fn coordinates(&self) -> Option<&[i64]> {
        match &self.0 {
            Spelling::Point(coordinates) => Some(coordinates),
            _ => None,
        }
    }

    /// Whether both are numbers, both coordinates or both names.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        std::mem::discriminant(&self.0) == std::mem::discriminant(&other.0)
    }

    /// What all its spellings have in common. See [`folded`].
    pub(crate) fn folded(&self) -> Self {
        match &self.0 {
            Spelling::Text(text) => match folded(&text.0) {
                Cow::Owned(text) => text.as_str().into(),
                Cow::Borrowed(_) => self.clone(),
            },
            _ => self.clone(),
        }
    }

    /// As it prints, but never in quotes.
    pub(crate) fn unquoted(&self) -> String {
        match &self.0 {
            Spelling::Text(text) => text.0.clone(),
            _ => self.to_string(),
        }
    }
}

impl From<u64> for VertexName {
    fn from(number: u64) -> Self {
        Self(Spelling::Number(number))
    }
}

/// Text that spells a number or coordinates is that vertex, since JSON's keys can only be text.
impl From<&str> for VertexName {
    fn from(text: &str) -> Self {
        if let Ok(number) = text.parse::<u64>().or_else(|_| text.trim().parse()) {
            return number.into();
        }
        let trimmed = text.trim();
        let inside = [('(', ')'), ('[', ']')]
            .into_iter()
            .find_map(|(open, close)| trimmed.strip_prefix(open)?.strip_suffix(close));
        let coordinates = inside.and_then(|inside| {
            let parts = inside.split(',').map(|part| part.trim().parse().ok());
            let point = parts.collect::<Option<Vec<i64>>>();
            point.filter(|point| point.len() <= Self::MOST_COORDINATES)
        });
        coordinates.map_or_else(
            || Self(Spelling::Text(Arc::new(Text(text.to_owned())))),
            Self::point,
        )
    }
}

impl fmt::Display for VertexName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelling::Number(number) => number.fmt(f),
            Spelling::Point(coordinates) => {
                let parts: Vec<String> = coordinates.iter().map(i64::to_string).collect();
                write!(f, "({})", parts.join(","))
            }
            Spelling::Text(text) => write!(f, "{}", one_word(&text.0)),
        }
    }
}

impl Serialize for VertexName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Spelling::Number(number) => serializer.serialize_u64(*number),
            Spelling::Point(coordinates) => coordinates[..].serialize(serializer),
            Spelling::Text(text) => serializer.serialize_str(&text.0),
        }
    }
}

/// `name` without what a reader cannot see: its Unicode form, stray blanks and invisible marks.
/// Names that agree in this are one.
pub(crate) fn folded(name: &str) -> Cow<'_, str> {
    const INVISIBLE: [char; 7] = [
        '\0', '\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}',
    ];
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return name.into();
    }
    let visible = name.replace(INVISIBLE, "");
    let words = Vec::from_iter(visible.split_whitespace());
    words.join(" ").nfc().collect()
}

/// `text` itself if it is all letters, digits and `_`, or else a JSON string on one line.
pub(crate) fn one_word(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return f.write_str(text);
        }
        // JSON leaves some control characters and line ends as they are.
        let quoted = serde_json::Value::from(text).to_string();
        quoted.chars().try_for_each(|c| match c {
            '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' => write!(f, "\\u{:04x}", u32::from(c)),
            _ => f.write_char(c),
        })
    })
}

/// Text in natural order: runs of digits compare by length first.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Text(String);

impl Text {
    fn runs(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = (self.0.as_bytes()).chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| {
            let digits = if run[0].is_ascii_digit() {
                run.len()
            } else {
                0
            };
            (digits, run)
        })
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        self.runs().cmp(other.runs())
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
