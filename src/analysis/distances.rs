//! Distances from every vertex to the nearest vertex of each colour.

use std::sync::OnceLock;

use crate::instance::{Colour, Graph, Instance, Vertex};

/// One row per colour, filled when first asked for: a large instance never needs them all.
pub(crate) struct Distances<'a> {
    graph: &'a Graph,
    sites: Vec<Vec<Vertex>>,
    rows: Vec<OnceLock<Vec<u32>>>,
}

impl<'a> Distances<'a> {
    pub(crate) fn to_goals(instance: &'a Instance) -> Self {
        Self::to_placement(instance, instance.goal())
    }

    pub(crate) fn to_starts(instance: &'a Instance) -> Self {
        Self::to_placement(instance, instance.start())
    }

    fn to_placement(instance: &'a Instance, placement: &[Colour]) -> Self {
        let mut sites = vec![Vec::new(); instance.colours().len()];
        for (vertex, colour) in instance.graph().vertices().zip(placement) {
            sites[colour.index()].push(vertex);
        }
        Self {
            graph: instance.graph(),
            rows: vec![OnceLock::new(); sites.len()],
            sites,
        }
    }

    /// The vertices that the distances of `colour` lead to.
    pub(crate) fn sites(&self, colour: Colour) -> &[Vertex] {
        &self.sites[colour.index()]
    }

    /// Each vertex's distance to the nearest site of `colour`.
    pub(crate) fn of(&self, colour: Colour) -> &[u32] {
        self.rows[colour.index()].get_or_init(|| {
            self.graph
                .distances_from(self.sites(colour).iter().copied())
        })
    }
}
