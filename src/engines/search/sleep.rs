//! Sleep sets (Godefroid, "Partial-Order Methods for the Verification of Concurrent Systems", 1996):
//! swaps that commute are tried in one order only. Here they are time stamps, not sets.
//!
//! Once no plan within the level begins with a swap, it *sleeps*. It sleeps on after swaps
//! elsewhere, since a plan that makes it then could have made it first. A swap that touches one of
//! its ends wakes it.

use crate::instance::Vertex;

/// Times are depths of the search, counted from 1.
pub(super) struct Sleep {
    vertex_count: usize,
    /// When each edge last fell asleep, by its ends.
    asleep_since: Vec<u32>,
    /// When each vertex got its token.
    touched: Vec<u32>,
    trail: Vec<(usize, u32)>,
}

impl Sleep {
    pub(super) fn bytes(vertex_count: usize) -> usize {
        vertex_count * (vertex_count + 1) * size_of::<u32>()
    }

    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            vertex_count,
            asleep_since: vec![0; vertex_count * vertex_count],
            touched: vec![1; vertex_count],
            trail: Vec::new(),
        }
    }

    pub(super) fn holds(&self, u: Vertex, v: Vertex) -> bool {
        self.asleep_since[self.edge(u, v)] >= self.touched[u.index()].max(self.touched[v.index()])
    }

    pub(super) fn add(&mut self, u: Vertex, v: Vertex, depth: usize) {
        let edge = self.edge(u, v);
        self.trail.push((
            edge,
            std::mem::replace(&mut self.asleep_since[edge], depth as u32 + 1),
        ));
    }

    /// Notes the swap of `u` and `v` that leads to `depth`.
    pub(super) fn descend(&mut self, u: Vertex, v: Vertex, depth: usize) -> Mark {
        let touched = [u, v].map(|end| {
            (
                end,
                std::mem::replace(&mut self.touched[end.index()], depth as u32 + 1),
            )
        });
        Mark {
            touched,
            trail: self.trail.len(),
        }
    }

    /// Forgets that swap and everything since.
    pub(super) fn ascend(&mut self, mark: Mark) {
        for (edge, since) in self.trail.drain(mark.trail..).rev() {
            self.asleep_since[edge] = since;
        }
        for (end, time) in mark.touched {
            self.touched[end.index()] = time;
        }
    }

    fn edge(&self, u: Vertex, v: Vertex) -> usize {
        u.min(v).index() * self.vertex_count + u.max(v).index()
    }
}

pub(super) struct Mark {
    touched: [(Vertex, u32); 2],
    trail: usize,
}
