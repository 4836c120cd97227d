//! The families of graphs.

use rustc_hash::FxHashSet;

use super::heavy_hex;
use super::rng::SeededRng;
use crate::error::Error;
use crate::formats::{MAX_EDGES, MAX_VERTICES};
use crate::instance::Graph;

/// A kind of connected graph, and its size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// A random graph with a fixed number of edges.
    Random {
        /// The number of vertices.
        vertices: usize,
        /// The share of all pairs that are edges, rounded down, but enough to connect the graph.
        density: f64,
    },
    /// This many vertices, the first joined to all others.
    Star(usize),
    /// This many vertices in a row.
    Path(usize),
    /// This many vertices in a cycle.
    Ring(usize),
    /// This many vertices, all joined.
    Clique(usize),
    /// This many vertices, each joined to a random one of the four before it.
    Tree(usize),
    /// A four-connected grid, numbered row by row.
    Grid {
        /// Its height.
        rows: usize,
        /// Its width.
        columns: usize,
    },
    /// This many vertices of the heavy-hex lattice. 27, 65 and 127 are IBM's Falcon,
    /// Hummingbird and Eagle layouts.
    HeavyHex(usize),
}

impl Family {
    pub(super) fn graph(self, rng: &mut SeededRng) -> Result<Graph, Error> {
        let n = self.vertex_count()?;
        Ok(match self {
            Self::Random { density, .. } => random(n, edge_count(n, density)?, rng),
            Self::Star(_) => Graph::numbered(n, (1..n).map(|v| (0, v))),
            Self::Path(_) => Graph::numbered(n, (1..n).map(|v| (v - 1, v))),
            Self::Ring(_) => Graph::numbered(n, (0..n).map(|v| (v, (v + 1) % n))),
            Self::Clique(_) => {
                edge_count(n, 1.0)?;
                Graph::numbered(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))))
            }
            Self::Tree(_) => Graph::numbered(n, (1..n).map(|v| (v - 1 - rng.below(v.min(4)), v))),
            Self::Grid { columns, .. } => {
                let across = (0..n).filter(|v| v % columns > 0).map(|v| (v - 1, v));
                Graph::numbered(n, across.chain((columns..n).map(|v| (v - columns, v))))
            }
            Self::HeavyHex(_) => heavy_hex::of_size(n),
        })
    }

    fn vertex_count(self) -> Result<usize, Error> {
        let (count, least) = match self {
            Self::Grid { rows, columns } => (rows.saturating_mul(columns), 1),
            Self::Ring(n) => (n, 3),
            Self::Random { vertices: n, .. }
            | Self::Star(n)
            | Self::Path(n)
            | Self::Clique(n)
            | Self::Tree(n)
            | Self::HeavyHex(n) => (n, 1),
        };
        if count < least {
            return Err(Error::input(format!(
                "too few vertices: this graph needs at least {least}"
            )));
        }
        if count > MAX_VERTICES {
            return Err(Error::input(format!(
                "the graph would be past the limit of {MAX_VERTICES} vertices"
            )));
        }
        Ok(count)
    }
}

fn edge_count(vertices: usize, density: f64) -> Result<usize, Error> {
    if !(0.0..=1.0).contains(&density) {
        return Err(Error::input(format!(
            "the density must be a fraction from 0 to 1, such as 0.5, and not {density}"
        )));
    }
    let pairs = vertices as f64 * (vertices - 1) as f64 / 2.0;
    // The margin keeps 0.29 of 100 from rounding down to 28.
    let edges = (density * pairs + 1e-6) as usize;
    if edges > MAX_EDGES {
        return Err(Error::input(format!(
            "the graph would be past the limit of {MAX_EDGES} edges"
        )));
    }
    Ok(edges.max(vertices - 1))
}

/// Draws edges afresh until they connect the graph, which is uniform among connected graphs.
/// A sparse graph would take for ever, so after a few tries a random tree is put in first.
fn random(vertices: usize, edges: usize, rng: &mut SeededRng) -> Graph {
    const TRIES: usize = 8;
    for _ in 0..TRIES {
        let graph = fill(vertices, edges, FxHashSet::default(), rng);
        if graph.components().len() == 1 {
            return graph;
        }
    }
    let mut order: Vec<usize> = (0..vertices).collect();
    rng.shuffle(&mut order);
    let tree = (1..vertices)
        .map(|v| ordered(order[rng.below(v)], order[v]))
        .collect();
    fill(vertices, edges, tree, rng)
}

fn fill(
    vertices: usize,
    edges: usize,
    mut chosen: FxHashSet<(usize, usize)>,
    rng: &mut SeededRng,
) -> Graph {
    while chosen.len() < edges {
        let (u, v) = (rng.below(vertices), rng.below(vertices));
        if u != v {
            chosen.insert(ordered(u, v));
        }
    }
    // `Graph` sorts its edges, so the set's order does not show.
    Graph::numbered(vertices, chosen)
}

fn ordered(u: usize, v: usize) -> (usize, usize) {
    (u.min(v), u.max(v))
}
