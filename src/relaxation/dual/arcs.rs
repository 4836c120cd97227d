//! Numbers for the two directions of each edge.

use crate::instance::{Graph, Vertex};

#[derive(Clone)]
pub(crate) struct Arcs {
    pub(crate) ends: Vec<(Vertex, Vertex)>,
    exits: Vec<Vec<(Vertex, usize)>>,
    graph: Graph,
}

impl Arcs {
    pub(crate) fn of(graph: &Graph) -> Self {
        Self {
            ends: (0..graph.arc_count()).map(|arc| graph.ends(arc)).collect(),
            exits: graph.vertices().map(|v| graph.exits(v).collect()).collect(),
            graph: graph.clone(),
        }
    }

    pub(crate) fn from(&self, tail: Vertex) -> &[(Vertex, usize)] {
        &self.exits[tail.index()]
    }

    #[inline]
    pub(crate) fn find(&self, tail: Vertex, head: Vertex) -> Option<usize> {
        self.graph.arc_between(tail, head)
    }
}
