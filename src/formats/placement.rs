//! The tokens for a graph that has none: a pattern or a mapping, as typed or as Python prints it.

use std::io::Read;
use std::path::Path;

use nom::character::complete::one_of;

use super::error::{Fault, ReadError};
use super::graph::{Misfit, Tokens};
use super::json;
use super::limits::{MAX_VERTICES, within};
use super::source::Source;
use super::syntax::{Line, is_blank};
use crate::instance::VertexName;

/// Tokens to put on a graph, for [`ReadOptions::placement`](super::ReadOptions::placement).
/// The text is checked when they are placed.
#[derive(Clone, Debug)]
pub struct Placement {
    kind: PlacementKind,
    source: Source,
}

/// How a [`Placement`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlacementKind {
    /// `3,1,2,0`: position k receives the token from the k-th entry, as in Qiskit.
    Pattern,
    /// `0:3,3:0`: from source to destination, as in rustworkx.
    Mapping,
}

impl Placement {
    /// Takes the text of a file.
    ///
    /// # Errors
    /// It cannot be read.
    pub fn read(kind: PlacementKind, path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Source::open(path.as_ref()).map(|source| Self { kind, source })
    }

    /// Takes bytes or a stream, which errors call `name`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(kind: PlacementKind, name: &str, bytes: impl Read) -> Result<Self, ReadError> {
        Source::read(name, bytes).map(|source| Self { kind, source })
    }

    pub(super) fn tokens(&self) -> Result<Tokens, ReadError> {
        self.source.parse(|text| {
            if self.kind == PlacementKind::Mapping && is_list_of_pairs(text) {
                return json::read_pairs(text).map(Tokens::Mapping);
            }
            let mut names = Vec::new();
            self.vertices(text, |_, name| names.push(name))?;
            Ok(match self.kind {
                PlacementKind::Pattern => Tokens::Pattern(names),
                PlacementKind::Mapping => Tokens::Mapping(names.as_chunks().0.to_vec()),
            })
        })
    }

    pub(super) fn error(&self, Misfit { path, cause, .. }: Misfit) -> ReadError {
        let mut places = Vec::new();
        // A list of pairs has no places to give, and its fault is then of the whole.
        let _ = (self.source).parse(|text| self.vertices(text, |at, _| places.push(at)));
        self.source
            .error(match path.first().and_then(|&index| places.get(index)) {
                Some(at) => Fault::at(at, cause),
                None => Fault::anywhere(cause),
            })
    }

    /// Visits each vertex with its place. Those of a mapping are sources and destinations in turn.
    fn vertices<'a>(
        &self,
        text: &'a str,
        mut visit: impl FnMut(&'a str, VertexName),
    ) -> Result<(), Fault<'a>> {
        const ENDS: &str = ",;:";
        let text = text.trim_matches(is_blank);
        if text.is_empty() {
            return Err(Fault::anywhere("there are no tokens: the text is empty"));
        }
        let (open, close) = match self.kind {
            PlacementKind::Pattern => ('[', ']'),
            PlacementKind::Mapping => ('{', '}'),
        };
        let inside = text.strip_prefix(open).map(|rest| {
            let unclosed = || Fault::at(text, format!("this `{open}` is not closed"));
            rest.strip_suffix(close).ok_or_else(unclosed)
        });
        let mut line = Line::new(inside.unwrap_or(Ok(text))?);
        let mut count = 0;
        while !line.is_done() {
            if line.rest().starts_with('#') {
                line = Line::new(line.rest().split_once('\n').unwrap_or_default().1);
                continue;
            }
            count += 1;
            within(MAX_VERTICES, "tokens", count, line.rest())?;
            visit(line.rest(), line.vertex("a vertex", ENDS)?);
            if self.kind == PlacementKind::Mapping {
                if !line.has_mark(':') {
                    return Err(line.expected("`:` and a destination, as in 0:3,3:0"));
                }
                visit(line.rest(), line.vertex("a destination", ENDS)?);
            }
            line.accept(one_of(",;"));
        }
        Ok(())
    }
}

fn is_list_of_pairs(text: &str) -> bool {
    let mut line = Line::new(text);
    line.has_mark('[') && line.has_mark('[')
}
