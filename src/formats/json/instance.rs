//! JSON instances: `edges`, perhaps `vertices`, and `mapping`, `pattern`, or `start` and `goal`.

use serde::Deserialize;

use super::place::{member, parse};
use super::values::{Id, Name, Pair, Table, Vertices};
use crate::formats::draft::Draft;
use crate::formats::error::Fault;
use crate::formats::limits::{MAX_EDGES, MAX_VERTICES, within};
use crate::instance::{Colour, Instance, Vertex};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    edges: Vec<Pair>,
    vertices: Option<Vertices>,
    mapping: Option<Table<Id>>,
    pattern: Option<Table<Id>>,
    start: Option<Table<Option<Name>>>,
    goal: Option<Table<Option<Name>>>,
}

pub(in crate::formats) fn read_instance(text: &str) -> Result<Instance, Fault<'_>> {
    if !text.trim_start().starts_with('{') {
        let cause = r#"expected a JSON object, such as {"edges": [[0, 1]], "pattern": [1, 0]}"#;
        return Err(Fault::at(text.trim_start(), cause));
    }
    let Document {
        edges,
        vertices,
        mapping,
        pattern,
        start,
        goal,
    } = parse(text)?;
    let on_graph = |list_length| Reader::new(text, &edges, vertices.as_ref(), list_length);
    let refuse = |key, cause| Err(Fault::at(member(text, key, &[]), cause));
    match (mapping, pattern, start, goal) {
        (Some(Table::Object(mapping)), None, None, None) => on_graph(None)?.mapping(&mapping),
        (Some(Table::List(_)), None, None, None) => refuse(
            "mapping",
            r#"`mapping` must be an object, such as {"0": 2}: a list does not say which way it goes"#,
        ),
        (None, Some(Table::List(pattern)), None, None) => {
            on_graph(Some(pattern.len()))?.pattern(&pattern)
        }
        (None, Some(Table::Object(_)), None, None) => refuse("pattern", "`pattern` must be a list"),
        (None, None, Some(start), Some(goal)) => {
            let list_length = [&start, &goal].into_iter().find_map(|side| match side {
                Table::List(colours) => Some(colours.len()),
                Table::Object(_) => None,
            });
            on_graph(list_length)?.colourings(&start, &goal)
        }
        (None, None, Some(_), None) => refuse("start", "`start` needs a `goal`"),
        (None, None, None, Some(_)) => refuse("goal", "`goal` needs a `start`"),
        (None, None, None, None) => Err(Fault::anywhere(
            "there are no tokens: add `mapping`, `pattern`, or `start` and `goal`",
        )),
        (mapping, ..) => refuse(
            if mapping.is_some() {
                "mapping"
            } else {
                "pattern"
            },
            "give only one of `mapping`, `pattern`, or `start` and `goal`",
        ),
    }
}

struct Reader<'a> {
    text: &'a str,
    draft: Draft,
    /// The vertex that each position of a list of colours stands for.
    order: Vec<Vertex>,
    /// Why an id is not a vertex.
    unknown: &'static str,
}

impl<'a> Reader<'a> {
    /// Without `vertices`, a list with an entry for each vertex may add some that no edge touches.
    fn new(
        text: &'a str,
        edges: &[Pair],
        vertices: Option<&Vertices>,
        list_length: Option<usize>,
    ) -> Result<Self, Fault<'a>> {
        let limit = |limit, things, count| {
            // Finding the place reads the text again, so it waits for a fault.
            within(limit, things, count, text)
                .or_else(|_| within(limit, things, count, member(text, things, &[])))
        };
        limit(MAX_EDGES, "edges", edges.len() as u64)?;
        let ends = edges.iter().flat_map(|edge| edge.0);
        let draft = match (vertices, list_length.map(|length| length as u64)) {
            (Some(Vertices::Listed(ids)), _) => Draft::new(ids.iter().map(|id| id.0)),
            (Some(&Vertices::Count(count)), _) => {
                Draft::new(0..limit(MAX_VERTICES, "vertices", count)? as u64)
            }
            (None, Some(length)) if ends.clone().all(|id| id < length) => Draft::new(0..length),
            (None, _) => Draft::new(ends),
        };
        limit(MAX_VERTICES, "vertices", draft.vertex_count() as u64)?;
        let mut reader = Self {
            text,
            order: (0..draft.vertex_count()).map(Vertex::new).collect(),
            draft,
            unknown: if vertices.is_some() {
                "is not among `vertices`"
            } else {
                "is on no edge"
            },
        };
        if let Some(Vertices::Listed(ids)) = vertices {
            reader.order =
                reader.distinct("vertices", ids.iter().copied(), |at| at, "is listed twice")?;
        }
        for (index, &Pair([u, v])) in edges.iter().enumerate() {
            let edge = (
                reader.vertex(u, "edges", &[index, 0])?,
                reader.vertex(v, "edges", &[index, 1])?,
            );
            reader.draft.edges.push(edge);
        }
        Ok(reader)
    }

    fn mapping(mut self, mapping: &[(Id, Id)]) -> Result<Instance, Fault<'a>> {
        let (sources, targets) = (mapping.iter().map(|m| m.0), mapping.iter().map(|m| m.1));
        let from = self.distinct("mapping", sources.clone(), |at| 2 * at, "is mapped twice")?;
        let to = self.distinct(
            "mapping",
            targets,
            |at| 2 * at + 1,
            "is the goal of two tokens",
        )?;
        self.route(sources, from, to);
        Ok(self.draft.finish())
    }

    fn pattern(mut self, pattern: &[Id]) -> Result<Instance, Fault<'a>> {
        self.one_per_vertex("pattern", pattern.len())?;
        let sources = pattern.iter().copied();
        let from = self.distinct(
            "pattern",
            sources.clone(),
            |at| at,
            "is in the pattern twice",
        )?;
        self.route(sources, from, (0..pattern.len()).map(Vertex::new).collect());
        Ok(self.draft.finish())
    }

    /// Places tokens that are named after the vertices they start on.
    fn route(&mut self, names: impl Iterator<Item = Id>, from: Vec<Vertex>, to: Vec<Vertex>) {
        for (Id(name), (source, target)) in names.zip(from.into_iter().zip(to)) {
            let colour = self.draft.palette.colour(&name.to_string());
            (
                self.draft.start[source.index()],
                self.draft.goal[target.index()],
            ) = (colour, colour);
        }
    }

    fn colourings(
        mut self,
        start: &Table<Option<Name>>,
        goal: &Table<Option<Name>>,
    ) -> Result<Instance, Fault<'a>> {
        self.draft.start = self.colouring("start", start)?;
        self.draft.goal = self.colouring("goal", goal)?;
        Ok(self.draft.finish())
    }

    fn colouring(
        &mut self,
        key: &str,
        table: &Table<Option<Name>>,
    ) -> Result<Vec<Colour>, Fault<'a>> {
        let (vertices, names, items_each): (_, Vec<_>, _) = match table {
            Table::List(names) => {
                self.one_per_vertex(key, names.len())?;
                (self.order.clone(), names.iter().collect(), 1)
            }
            Table::Object(entries) => {
                let ids = entries.iter().map(|entry| entry.0);
                let vertices = self.distinct(key, ids, |at| 2 * at, "is listed twice")?;
                (vertices, entries.iter().map(|entry| &entry.1).collect(), 2)
            }
        };
        let mut colours = vec![Colour::EMPTY; self.draft.vertex_count()];
        for (index, (vertex, name)) in vertices.into_iter().zip(names).enumerate() {
            if let Some(Name(name)) = name {
                let item = (index + 1) * items_each - 1;
                let colour = self.draft.palette.typed_colour(name);
                colours[vertex.index()] =
                    colour.map_err(|cause| self.fault(key, &[item], cause))?;
            }
        }
        Ok(colours)
    }

    fn one_per_vertex(&self, key: &str, length: usize) -> Result<(), Fault<'a>> {
        match self.draft.vertex_count() {
            count if count == length => Ok(()),
            count => {
                let cause = format!("`{key}` has {length} entries, but there are {count} vertices");
                Err(self.fault(key, &[], cause))
            }
        }
    }

    /// The vertices with these `ids`, which may not repeat. `item` says where under `key` each is.
    fn distinct(
        &self,
        key: &str,
        ids: impl Iterator<Item = Id>,
        item: impl Fn(usize) -> usize,
        repeated: &str,
    ) -> Result<Vec<Vertex>, Fault<'a>> {
        let mut seen = vec![false; self.draft.vertex_count()];
        let check = |(index, Id(id))| {
            let path = [item(index)];
            let vertex = self.vertex(id, key, &path)?;
            if std::mem::replace(&mut seen[vertex.index()], true) {
                return Err(self.fault(key, &path, format!("vertex {id} {repeated}")));
            }
            Ok(vertex)
        };
        ids.enumerate().map(check).collect()
    }

    fn vertex(&self, id: u64, key: &str, path: &[usize]) -> Result<Vertex, Fault<'a>> {
        let unknown = || self.fault(key, path, format!("vertex {id} {}", self.unknown));
        self.draft.vertex(id).ok_or_else(unknown)
    }

    fn fault(&self, key: &str, path: &[usize], cause: impl Into<String>) -> Fault<'a> {
        Fault::at(member(self.text, key, path), cause)
    }
}
