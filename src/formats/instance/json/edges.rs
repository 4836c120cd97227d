//! Lists of edges and vertices, as pairs or as the objects of node-link data.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::formats::instance::graph::Vertices;
use crate::formats::instance::table::could_be_adjacency;
use crate::formats::instance::weights::ListedWeights;
use crate::formats::text::json::{items, list, parse};
use crate::formats::text::{Fault, literal, unquoted};
use crate::instance::VertexName;

/// Serde takes a list for the fields in their order.
#[derive(Deserialize)]
#[serde(expecting = "a pair of vertices [u, v], or an object with `source` and `target`")]
struct Edge {
    source: VertexName,
    target: VertexName,
    #[serde(default, rename = "data")]
    _data: IgnoredAny,
}

#[derive(Deserialize)]
struct Node {
    id: VertexName,
}

pub(super) fn edges<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
) -> Result<Vec<[VertexName; 2]>, Fault<'a>> {
    let edges: Vec<Edge> = list(text)?;
    if edges.len() == 3
        && let Ok(rows) = parse::<[[f64; 3]; 3]>(text)
        && could_be_adjacency(3, |u, v| Some(rows[u][v]))
    {
        let cause = "these could be edges with weights or an adjacency matrix: give pairs [u, v]";
        return Err(Fault::at(text, cause));
    }
    for edge in items(text) {
        if !weights.edge(edge) {
            break;
        }
        let Some(members) = literal::dictionary(edge) else {
            weights.data(items(edge).nth(2).unwrap_or_default());
            continue;
        };
        for (key, value) in members {
            match &*key {
                "source" | "target" => {}
                "data" => weights.data(value),
                _ => weights.value(&key, unquoted(value)),
            }
        }
    }
    let ends = edges.into_iter().map(|edge| [edge.source, edge.target]);
    Ok(ends.collect())
}

/// Their number, or a list of them. Each may be an object with its `id`.
pub(super) fn vertices(text: &str) -> Result<Vertices, Fault<'_>> {
    if !text.starts_with('[') {
        let neither = |_| Fault::at(text, "expected a list of vertices, or their number");
        return text.parse().map(Vertices::Count).map_err(neither);
    } else if !text.contains('{') {
        return list(text).map(Vertices::Listed);
    }
    let mut names = Vec::new();
    for node in list::<&RawValue>(text)?.into_iter().map(RawValue::get) {
        names.push(if node.starts_with('{') {
            parse::<Node>(node)?.id
        } else {
            parse(node)?
        });
    }
    Ok(Vertices::Listed(names))
}
