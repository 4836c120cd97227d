//! Distances, cached row by row.

use std::sync::OnceLock;

use crate::instance::{Colour, Graph, Instance, Prices, Vertex};

/// What a row of [`Distances`] is named after.
pub(crate) trait DistanceKey: Copy {
    fn row(self) -> usize;
}

impl DistanceKey for Colour {
    fn row(self) -> usize {
        self.index()
    }
}

impl DistanceKey for Vertex {
    fn row(self) -> usize {
        self.index()
    }
}

/// One row per colour or vertex, filled when first asked for: a large instance never needs them
/// all.
pub(crate) struct Distances<'a, K = Colour> {
    graph: &'a Graph,
    prices: Prices,
    /// The sites of each row, side by side, and where each row's begin.
    sites: Vec<Vertex>,
    first_site: Vec<u32>,
    rows: Vec<OnceLock<Box<[u32]>>>,
    key: std::marker::PhantomData<K>,
}

impl<'a> Distances<'a> {
    pub(crate) fn to_goals(instance: &'a Instance) -> Self {
        Self::grouped(instance.graph(), instance.colours().len(), instance.goal())
    }

    pub(crate) fn to_starts(instance: &'a Instance) -> Self {
        Self::grouped(instance.graph(), instance.colours().len(), instance.start())
    }
}

impl<'a> Distances<'a, Vertex> {
    /// Rows from single vertices.
    pub(crate) fn between_vertices(graph: &'a Graph) -> Self {
        let vertices: Vec<Vertex> = graph.vertices().collect();
        Self::grouped(graph, vertices.len(), &vertices)
    }
}

impl<'a, K: DistanceKey> Distances<'a, K> {
    fn grouped(graph: &'a Graph, rows: usize, row_of: &[K]) -> Self {
        let mut first_site = vec![0; rows + 1];
        for key in row_of {
            first_site[key.row()] += 1;
        }
        for row in 0..rows {
            first_site[row + 1] += first_site[row];
        }
        let mut sites = vec![Vertex::new(0); row_of.len()];
        for (vertex, key) in graph.vertices().zip(row_of).rev() {
            first_site[key.row()] -= 1;
            sites[first_site[key.row()] as usize] = vertex;
        }
        Self {
            graph,
            prices: Prices::default(),
            sites,
            first_site,
            rows: vec![OnceLock::new(); rows],
            key: std::marker::PhantomData,
        }
    }

    /// The same, by `prices` and not by edges. No row may be filled yet.
    pub(crate) fn by(self, prices: &Prices) -> Self {
        Self {
            prices: prices.clone(),
            ..self
        }
    }

    /// The vertices that the distances of `key` lead to, ascending.
    pub(crate) fn sites(&self, key: K) -> &[Vertex] {
        &self.sites[self.first_site[key.row()] as usize..self.first_site[key.row() + 1] as usize]
    }

    /// Each vertex's distance to the nearest site of `key`.
    #[inline]
    pub(crate) fn of(&self, key: K) -> &[u32] {
        self.rows[key.row()].get_or_init(|| {
            self.prices
                .distances_from(self.graph, self.sites(key))
                .into()
        })
    }
}
