//! The [`Potential`] of every colour of a small instance, as one table.

use super::distances::Distances;
use super::potential::Potential;
use crate::budget::{Budget, Exhausted};
use crate::instance::{Colour, Instance, UNREACHABLE, Vertex};

/// A plan of `n` swaps wastes exactly `2 * n - descent`.
pub(crate) struct Potentials {
    values: Vec<i32>,
    vertex_count: usize,
    /// The potentials of all starts less those of all goals, empties included.
    pub(crate) descent: i64,
    /// The least that a wasteful move wastes: 2 if no edge is level, as in a bipartite graph.
    pub(crate) least_waste: u32,
}

impl Potentials {
    /// `instance` must be connected.
    pub(crate) fn new(instance: &Instance, budget: &Budget) -> Result<Self, Exhausted> {
        let graph = instance.graph();
        let starts = Distances::to_starts(instance);
        let goals = Distances::to_goals(instance);
        let mut potentials = Self {
            values: Vec::new(),
            vertex_count: graph.vertex_count(),
            descent: 0,
            least_waste: 2,
        };
        for colour in instance.colours() {
            budget.check()?;
            let (from, to) = (starts.sites(colour), goals.sites(colour));
            let potential = Potential::new(graph, from, to, UNREACHABLE);
            let values = potential.values().iter().map(|&value| value as i32);
            potentials.values.extend(values);
            potentials.descent += potential.descent(from, to);
            let is_level = |&(u, v): &(Vertex, Vertex)| potential.waste(u, v) == 1;
            if !from.is_empty() && graph.edges().iter().any(is_level) {
                potentials.least_waste = 1;
            }
        }
        Ok(potentials)
    }

    /// How many times the least waste goes into `waste`.
    pub(crate) fn in_units(&self, waste: u32) -> u32 {
        waste >> (self.least_waste - 1)
    }

    /// What `colour` wastes by moving along the edge from `from` to `to`: 0, 1 or 2.
    pub(crate) fn waste(&self, colour: Colour, from: Vertex, to: Vertex) -> u32 {
        let row = colour.index() * self.vertex_count;
        (1 + self.values[row + to.index()] - self.values[row + from.index()]) as u32
    }
}
