//! Graphs from numbered edges.

use crate::instance::{Graph, Vertex};

pub(super) type Edge = (usize, usize);

pub(super) fn graph(vertices: usize, edges: impl IntoIterator<Item = Edge>) -> Graph {
    Graph::new(
        vertices,
        edges
            .into_iter()
            .map(|(u, v)| (Vertex::new(u), Vertex::new(v))),
    )
}
