//! The tokens for a graph that has none: a pattern or a mapping, as typed, as Python prints it, or in a table.

use std::io::Read;
use std::path::Path;

use super::graph::Tokens;
use super::{json, table};
use crate::error::Error;
use crate::formats::text::{Fault, Source, literal, number, vertex_name};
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
    /// An object with `mapping`, `pattern`, or `start` and `goal`, as in a JSON instance.
    Json,
}

impl Placement {
    /// Takes the text of a file.
    ///
    /// # Errors
    /// It cannot be read.
    pub fn read(kind: PlacementKind, path: impl AsRef<Path>) -> Result<Self, Error> {
        Source::open(path.as_ref()).map(|source| Self { kind, source })
    }

    /// Takes bytes or a stream, which errors call `name`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(kind: PlacementKind, name: &str, bytes: impl Read) -> Result<Self, Error> {
        Source::read(name, bytes).map(|source| Self { kind, source })
    }

    /// Takes `text` that is known to be plain, which is quicker.
    pub fn from_text(kind: PlacementKind, name: &str, text: String) -> Self {
        let source = Source::new(name, text.into_bytes(), 0);
        Self { kind, source }
    }

    pub(super) fn tokens(&self) -> Result<Tokens<'_>, Error> {
        let names =
            |text| -> Result<Vec<_>, _> { self.cells(text)?.into_iter().map(name).collect() };
        self.source.parse(|text| match self.kind {
            PlacementKind::Pattern => Ok(Tokens::Pattern(names(text)?)),
            PlacementKind::Mapping => Ok(Tokens::Mapping(names(text)?.as_chunks().0.to_vec())),
            PlacementKind::Json => json::read_tokens(text),
        })
    }

    /// The error of the vertex at position `item`, or of all.
    pub(super) fn error(&self, item: Option<usize>, cause: String) -> Error {
        let cells = self.cells(self.source.text()).unwrap_or_default();
        let fault = match item.and_then(|index| cells.get(index)) {
            Some(at) => Fault::at(at, cause),
            None => Fault::anywhere(cause),
        };
        self.source.error(fault)
    }

    /// The text of each vertex. Those of a mapping are sources and destinations in turn.
    fn cells<'a>(&self, text: &'a str) -> Result<Vec<&'a str>, Fault<'a>> {
        let list = literal::bare(text);
        if list.is_empty() {
            return Err(Fault::anywhere("there are no tokens: the text is empty"));
        }
        let items = literal::list(list)?;
        match self.kind {
            PlacementKind::Pattern if list.starts_with('{') || items.contains(&":") => {
                let cause =
                    "a pattern is a list, such as 3,1,2,0: a dictionary goes with --mapping";
                Err(Fault::at(list, cause))
            }
            PlacementKind::Pattern if is_cycle(list) => {
                let cause = "this could be a cycle or a list: put commas in a list, and give a cycle to --mapping, as in 0:1,1:2,2:0";
                Err(Fault::at(list, cause))
            }
            PlacementKind::Pattern => Ok(table::pattern_cells(text)?.unwrap_or(items)),
            PlacementKind::Mapping if items.is_empty() || items.contains(&":") => entries(&items),
            PlacementKind::Mapping if is_list_of_pairs(list) => pairs(list),
            PlacementKind::Mapping => table::mapping_cells(text),
            PlacementKind::Json => Ok(Vec::new()),
        }
    }
}

/// `(0 1 2)` is how algebra writes a cycle.
fn is_cycle(list: &str) -> bool {
    list.starts_with('(') && list.contains(' ') && !list.contains(',')
}

/// `(0, 3), (3, 0)` on one line is two pairs, but lines of two each are a table of coordinates.
fn is_list_of_pairs(list: &str) -> bool {
    literal::is_list_of_tuples(list) || (list.starts_with(['(', '[']) && !list.contains('\n'))
}

fn pairs(list: &str) -> Result<Vec<&str>, Fault<'_>> {
    let is_flat = literal::list(list)?
        .iter()
        .all(|item| !item.starts_with(['(', '[']));
    if is_flat {
        let cause =
            "expected pairs, such as [(0, 3), (3, 0)]: a flat list does not say which way it goes";
        return Err(Fault::at(list, cause));
    }
    if let Some(at) = list.find(")(") {
        let cause = "these could be cycles or pairs: put commas between pairs, and write a cycle as 0:3,3:0";
        return Err(Fault::at(&list[at..], cause));
    }
    let tuples = table::tuples(list)?;
    match tuples.iter().find(|cells| cells.len() != 2) {
        Some(cells) => Err(Fault::at(cells[0], "expected a source and a destination")),
        None => Ok(tuples.concat()),
    }
}

fn entries<'a>(items: &[&'a str]) -> Result<Vec<&'a str>, Fault<'a>> {
    let entry = |entry: &[&'a str]| match *entry {
        [from, ":", to] if from != ":" && to != ":" => Ok([from, to]),
        _ => Err(Fault::at(
            entry[0],
            "expected a vertex, `:` and a destination, as in 0:3,3:0",
        )),
    };
    let entries = items.chunks(3).map(entry).collect::<Result<Vec<_>, _>>();
    entries.map(Vec::into_flattened)
}

/// The graph decides which names there are, so any text will do.
fn name(cell: &str) -> Result<VertexName, Fault<'_>> {
    // In quotes, `3.0` is a name.
    let is_float = !cell.starts_with('"') && cell.contains(['.', '+']);
    match number(cell).filter(|_| is_float) {
        Some(number) => Ok(number.into()),
        None => vertex_name(&literal::text(cell)).map_err(|cause| Fault::at(cell, cause)),
    }
}
