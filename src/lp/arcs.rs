//! Numbers for the two directions of each edge.

use crate::instance::{Graph, Vertex};

/// Edge `e` is arc `2 * e` from its smaller end, and `arc ^ 1` is the way back.
#[derive(Clone)]
pub(super) struct Arcs {
    pub(super) ends: Vec<(Vertex, Vertex)>,
    /// By tail: each head with its arc, ascending.
    exits: Vec<Vec<(Vertex, usize)>>,
}

impl Arcs {
    pub(super) fn of(graph: &Graph) -> Self {
        let ends: Vec<_> = graph
            .edges()
            .iter()
            .flat_map(|&(u, v)| [(u, v), (v, u)])
            .collect();
        let mut exits = vec![Vec::new(); graph.vertex_count()];
        for (arc, &(u, v)) in ends.iter().enumerate() {
            exits[u.index()].push((v, arc));
        }
        Self { ends, exits }
    }

    pub(super) fn from(&self, tail: Vertex) -> &[(Vertex, usize)] {
        &self.exits[tail.index()]
    }

    #[inline]
    pub(super) fn find(&self, tail: Vertex, head: Vertex) -> Option<usize> {
        let exits = self.from(tail);
        let position = exits.binary_search_by_key(&head, |exit| exit.0).ok()?;
        Some(exits[position].1)
    }
}
