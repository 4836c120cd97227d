//! Two connected halves of a graph, with few edges between them. Such halves are compact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::instance::{Graph, Vertex};
use crate::planner::first::embedding::{Embedding, PIVOTS};

/// From one pivot to another, and from two of them to the other two.
const DIRECTIONS: [[f32; PIVOTS]; 9] = [
    [1.0, -1.0, 0.0, 0.0],
    [1.0, 0.0, -1.0, 0.0],
    [1.0, 0.0, 0.0, -1.0],
    [0.0, 1.0, -1.0, 0.0],
    [0.0, 1.0, 0.0, -1.0],
    [0.0, 0.0, 1.0, -1.0],
    [1.0, 1.0, -1.0, -1.0],
    [1.0, -1.0, 1.0, -1.0],
    [1.0, -1.0, -1.0, 1.0],
];

pub(super) struct Cut {
    /// By vertex: whether it is in the second half.
    pub(super) is_second: Vec<bool>,
    /// The first half and then the second, from one side of the graph to the other.
    pub(super) order: Vec<Vertex>,
}

impl Cut {
    /// `graph` is connected, and has two vertices or more.
    pub(super) fn sparsest(graph: &Graph, embedding: &Embedding) -> Self {
        let mut best = (f64::MAX, Vec::new(), Vec::new());
        // A few vertices have few cuts, and there are many such regions.
        for &direction in DIRECTIONS.iter().take(graph.edges().len()) {
            let height = |v| embedding.along(direction, v) as i32;
            let heights = Vec::from_iter(graph.vertices().map(height));
            let is_second = upper_half(graph, &heights);
            let is_cut =
                |&&(u, v): &&(Vertex, Vertex)| is_second[u.index()] != is_second[v.index()];
            let cut_edges = graph.edges().iter().filter(is_cut).count();
            let second = is_second.iter().filter(|&&it| it).count();
            let sparsity = cut_edges as f64 / (second * (is_second.len() - second)) as f64;
            if sparsity < best.0 {
                best = (sparsity, is_second, heights);
            }
        }
        let (_, is_second, heights) = best;
        let mut order = Vec::from_iter(graph.vertices());
        order.sort_by_key(|v| (is_second[v.index()], heights[v.index()]));
        Self { is_second, order }
    }
}

/// Floods half of the graph from its lowest vertex, and returns the largest island that is left.
/// The other islands touch the flood, so both parts are connected.
fn upper_half(graph: &Graph, heights: &[i32]) -> Vec<bool> {
    let mut is_dry = vec![true; heights.len()];
    let mut is_seen = vec![false; heights.len()];
    let mut shore = BinaryHeap::new();
    if let Some(lowest) = graph.vertices().min_by_key(|v| heights[v.index()]) {
        is_seen[lowest.index()] = true;
        shore.push(Reverse((0, 0, lowest)));
    }
    for time in 0..heights.len() / 2 {
        let Some(Reverse((_, _, u))) = shore.pop() else {
            break;
        };
        is_dry[u.index()] = false;
        for &v in graph.neighbours(u) {
            if !std::mem::replace(&mut is_seen[v.index()], true) {
                shore.push(Reverse((heights[v.index()], time, v)));
            }
        }
    }
    let islands = graph.components_among(is_dry);
    let mut is_upper = vec![false; heights.len()];
    for vertex in islands
        .iter()
        .max_by_key(|it| it.len())
        .into_iter()
        .flatten()
    {
        is_upper[vertex.index()] = true;
    }
    is_upper
}
