//! The refutation that the tree leaves, in no file's format.

use std::sync::Arc;

use super::combination::Combination;
use super::program::Row;
use crate::budget::{Exhausted, Lease};

/// One line of a refutation. Each side of a branch ends when unit propagation finds a conflict
/// in what has been assumed and combined.
pub(crate) enum Step {
    /// A sum of rows, which fixes swaps to 0 or is a conflict.
    Combine(Combination),
    /// Assumes the first row, until the matching [`Step::Otherwise`]. From then on the second holds.
    Assume([Arc<Row>; 2]),
    Otherwise,
}

/// That no plan costs less than `bound`.
pub(crate) struct Proof {
    pub(crate) bound: u64,
    pub(crate) steps: Vec<Step>,
    /// Of the steps, if they are kept.
    pub(super) memory: Option<Lease>,
}

impl Proof {
    pub(super) fn push(&mut self, step: impl FnOnce() -> Step) -> Result<(), Exhausted> {
        let Some(memory) = &mut self.memory else {
            return Ok(());
        };
        let step = step();
        let bytes = match &step {
            Step::Combine(sum) => {
                size_of_val(&sum.potentials[..])
                    + size_of_val(&sum.rows[..])
                    + size_of_val(&sum.pairs[..])
            }
            Step::Assume(rows) => size_of_val(&rows[0].terms[..]),
            Step::Otherwise => 0,
        };
        memory.grow(2 * (bytes + size_of::<Step>()))?;
        self.steps.push(step);
        Ok(())
    }
}
