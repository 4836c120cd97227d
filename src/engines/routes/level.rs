//! The question that the engine works on: is there an agenda of this many swaps?

use std::cell::Cell;

use crate::budget::{Budget, Effort};
use crate::engines::incumbent::Incumbent;
use crate::engines::interrupt::Interrupt;

pub(super) struct Level<'a> {
    incumbent: &'a Incumbent<'a>,
    pub(super) swaps: i32,
    pub(super) budget: &'a Budget,
    /// The most cycle cuts that have had a part in one bound.
    pub(super) most_cuts: Cell<usize>,
}

impl<'a> Level<'a> {
    pub(super) fn new(incumbent: &'a Incumbent<'a>, swaps: u64, budget: &'a Budget) -> Self {
        Self {
            incumbent,
            swaps: swaps as i32,
            budget,
            most_cuts: Cell::new(0),
        }
    }

    /// Spends from the budget, unless another engine has refuted the level.
    pub(super) fn spend(&self, effort: Effort) -> Result<(), Interrupt> {
        if self.incumbent.lower() > self.swaps as u64 {
            return Err(Interrupt::Overtaken);
        }
        Ok(self.budget.spend(effort)?)
    }
}
