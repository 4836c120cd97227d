//! What the cycles of a permutation say about its swaps.
//!
//! A swap splits one cycle or merges two, and the goal has as many cycles as vertices. So a plan
//! has `vertices - cycles + 2 * merges` swaps, whatever its depth and move rule.

use crate::instance::{Instance, Vertex};

pub(super) struct Cycles {
    /// The cycle of each vertex.
    cycle_of: Vec<usize>,
    count: usize,
}

impl Cycles {
    /// `None` when a colour repeats. The instance must be solvable.
    pub(super) fn of(instance: &Instance) -> Option<Self> {
        if !instance.is_permutation() {
            return None;
        }
        let mut home = vec![0; instance.colours().len()];
        for (vertex, colour) in instance.goal().iter().enumerate() {
            home[colour.index()] = vertex;
        }
        let mut cycle_of = vec![usize::MAX; instance.start().len()];
        let mut count = 0;
        for first in 0..cycle_of.len() {
            if cycle_of[first] == usize::MAX {
                let mut vertex = first;
                while cycle_of[vertex] == usize::MAX {
                    cycle_of[vertex] = count;
                    vertex = home[instance.start()[vertex].index()];
                }
                count += 1;
            }
        }
        Some(Self { cycle_of, count })
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn cycle_of(&self, vertex: Vertex) -> usize {
        self.cycle_of[vertex.index()]
    }

    /// The greatest number up to `swaps` that has the parity of every plan.
    pub(super) fn round_down(&self, swaps: i64) -> i64 {
        swaps - self.spare(swaps).rem_euclid(2)
    }

    /// The most merges in a plan of at most `swaps`.
    pub(super) fn merges(&self, swaps: i64) -> usize {
        self.spare(swaps).max(0) as usize / 2
    }

    fn spare(&self, swaps: i64) -> i64 {
        swaps - (self.cycle_of.len() - self.count) as i64
    }
}
