//! JSON instances: `edges`, perhaps `vertices`, and `mapping`, `pattern`, or `start` and `goal`.

use serde::Deserialize;

use super::place::{member, parse};
use super::values::{Id, Name, Pair, Table, Vertices};
use crate::formats::builder::{Colouring, InstanceBuilder, Located, VertexSet};
use crate::formats::error::Fault;
use crate::instance::Instance;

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
    let graph = InstanceBuilder {
        edges: edges.into_iter().map(|Pair([u, v])| (u, v)).collect(),
        vertices: vertices.map(|vertices| match vertices {
            Vertices::Count(count) => VertexSet::Count(count),
            Vertices::Listed(ids) => VertexSet::Listed(ids.iter().map(|id| id.0).collect()),
        }),
    };
    let locate =
        |Located { key, path, error }| Fault::at(member(text, key, &path), error.to_string());
    let refuse = |key, cause| Err(Fault::at(member(text, key, &[]), cause));
    match (mapping, pattern, start, goal) {
        (Some(Table::Object(mapping)), None, None, None) => {
            let pairs: Vec<_> = mapping.iter().map(|(from, to)| (from.0, to.0)).collect();
            graph.place_mapping(&pairs).map_err(locate)
        }
        (Some(Table::List(_)), None, None, None) => refuse(
            "mapping",
            r#"`mapping` must be an object, such as {"0": 2}: a list does not say which way it goes"#,
        ),
        (None, Some(Table::List(pattern)), None, None) => {
            let sources: Vec<_> = pattern.iter().map(|id| id.0).collect();
            graph.place_pattern(&sources).map_err(locate)
        }
        (None, Some(Table::Object(_)), None, None) => refuse("pattern", "`pattern` must be a list"),
        (None, None, Some(start), Some(goal)) => graph
            .place_colours(&list_or_pairs(&start), &list_or_pairs(&goal))
            .map_err(locate),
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

fn list_or_pairs(table: &Table<Option<Name>>) -> Colouring<'_> {
    fn text(name: &Option<Name>) -> Option<&str> {
        name.as_ref().map(|name| name.0.as_str())
    }
    match table {
        Table::List(names) => Colouring::List(names.iter().map(text).collect()),
        Table::Object(entries) => Colouring::Pairs(
            entries
                .iter()
                .map(|(id, name)| (id.0, text(name)))
                .collect(),
        ),
    }
}
