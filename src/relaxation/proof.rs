//! The refutation that the tree leaves, in no file's format.

use std::sync::Arc;

use super::node::LpNode;
use super::program::{Constraint, Program};
use crate::budget::{Exhausted, Lease};

/// That no plan costs less than `bound`.
pub(crate) struct Proof {
    pub(crate) bound: u64,
    pub(crate) steps: Vec<Step>,
    /// Of the steps, if they are kept.
    pub(super) memory: Option<Lease>,
}

/// One line of a refutation. Each side of a branch ends when unit propagation finds a conflict
/// in what has been assumed and combined.
pub(crate) enum Step {
    /// A sum of rows, which fixes swaps to 0 or is a conflict.
    Combine(Combination),
    /// Assumes the first side, until the matching [`Step::Otherwise`]. From then on the second holds.
    Assume([Arc<Constraint>; 2]),
    Otherwise,
}

/// Multipliers of rows, none below 0.
pub(crate) struct Combination {
    /// Of the flow rows, by site.
    pub(crate) potentials: Vec<(usize, i64)>,
    pub(crate) constraints: Vec<(Arc<Constraint>, i64)>,
    /// Of the limits, by pair.
    pub(crate) pairs: Vec<(usize, i64)>,
    /// Of the cutoff.
    pub(crate) unit: i64,
}

impl Proof {
    pub(super) fn push(&mut self, step: impl FnOnce() -> Step) -> Result<(), Exhausted> {
        let Some(memory) = &mut self.memory else {
            return Ok(());
        };
        let step = step();
        let numbers = match &step {
            Step::Combine(sum) => sum.potentials.len() + sum.constraints.len() + sum.pairs.len(),
            Step::Assume([side, _]) => side.terms.len(),
            Step::Otherwise => 0,
        };
        memory.grow(2 * (size_of::<Step>() + numbers * size_of::<(usize, i64)>()))?;
        self.steps.push(step);
        Ok(())
    }
}

impl Combination {
    /// The multipliers that give each of the node's candidates its reduced cost.
    pub(super) fn of(program: &Program<'_>, node: &LpNode) -> Self {
        let mut is_used = vec![false; program.site_count()];
        let arcs = 0..program.graph.arc_count();
        let columns = arcs.flat_map(|arc| node.candidates.on(program, arc));
        let sites = columns
            .flat_map(|it| it.moves)
            .flat_map(|it| program.sites(it));
        for site in sites.chain(program.supplies().map(|(site, _)| site)) {
            is_used[site] = true;
        }
        let bound = &node.bound;
        let mut potentials = Vec::from_iter(bound.potentials.iter().copied().enumerate());
        potentials.retain(|&(site, _)| is_used[site]);
        // Only the differences within a colour count, so its lowest potential may be 0.
        let colours = program.counts.len();
        let mut lowest = vec![i64::MAX; colours];
        for &(site, potential) in &potentials {
            lowest[site % colours] = potential.min(lowest[site % colours]);
        }
        let potentials = potentials
            .iter()
            .map(|&(site, it)| (site, it - lowest[site % colours]));
        let pairs = bound.pair_duals.iter().copied().enumerate();
        Self {
            potentials: potentials.filter(|&(_, it)| it > 0).collect(),
            constraints: bound.constraints.clone(),
            pairs: pairs.filter(|&(_, it)| it > 0).collect(),
            unit: bound.unit,
        }
    }
}
