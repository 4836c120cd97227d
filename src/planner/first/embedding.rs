//! Coordinates for the vertices of any graph: their distances from a few pivots that lie far apart
//! (Harel and Koren, 2002).
//!
//! On a grid the pivots are the corners, and the distance between coordinates is Euclid's. Unlike
//! the count of edges, that tells a straight way from one that turns a corner.

use crate::instance::{Graph, UNREACHABLE, Vertex};

pub(super) const PIVOTS: usize = 4;

pub(crate) struct Embedding(Vec<[f32; PIVOTS]>);

impl Embedding {
    /// Of the component of `origin`. All other vertices share one point.
    pub(crate) fn new(graph: &Graph, origin: Vertex) -> Self {
        let mut points = vec![[0.0; PIVOTS]; graph.vertex_count()];
        let mut nearest = graph.distances_from([origin]);
        let mut component = Vec::from_iter(graph.vertices());
        component.retain(|v| nearest[v.index()] != UNREACHABLE);
        for axis in 0..PIVOTS {
            let remoteness = |v: &&Vertex| {
                let total: f32 = points[v.index()].iter().sum();
                (nearest[v.index()], total as u32)
            };
            let pivot = component.iter().max_by_key(remoteness).unwrap_or(&origin);
            let distances = graph.distances_from([*pivot]);
            for v in component.iter().map(|v| v.index()) {
                points[v][axis] = distances[v] as f32;
                if axis == 0 || distances[v] < nearest[v] {
                    nearest[v] = distances[v];
                }
            }
        }
        Self(points)
    }

    /// How far `vertex` lies in a `direction`.
    pub(super) fn along(&self, direction: [f32; PIVOTS], vertex: Vertex) -> f32 {
        let point = self.0[vertex.index()];
        (0..PIVOTS).map(|axis| direction[axis] * point[axis]).sum()
    }

    /// By how much a move lowers the squared distance to `goal`. On a grid that is twice what is
    /// left to go along the move's axis, less one.
    #[inline]
    pub(super) fn gain(&self, goal: Vertex, from: Vertex, to: Vertex) -> f32 {
        let [goal, from, to] = [goal, from, to].map(|v| self.0[v.index()]);
        let fall =
            |axis: usize| (from[axis] - to[axis]) * (from[axis] + to[axis] - 2.0 * goal[axis]);
        (0..PIVOTS).map(fall).sum::<f32>() / PIVOTS as f32
    }
}
