//! The question that the engine works on: is there an agenda of this many swaps?

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

use crate::budget::{Budget, Effort};
use crate::engines::deepening::Interrupt;
use crate::engines::incumbent::Incumbent;

/// What the threads that work on a level share.
pub(super) struct Team<'a> {
    incumbent: &'a Incumbent<'a>,
    swaps: i32,
    /// The cores that none of them uses. Below 0 for a moment when one has just stopped waiting.
    spare_cores: AtomicIsize,
    /// Whether one of them has been interrupted, which makes the others' work pointless.
    is_over: AtomicBool,
    has_shared: AtomicBool,
    /// The most cycle cuts that have had a part in one bound.
    pub(super) most_cuts: AtomicUsize,
}

impl<'a> Team<'a> {
    pub(super) fn new(incumbent: &'a Incumbent<'a>, swaps: u64, cores: usize) -> Self {
        Self {
            incumbent,
            swaps: swaps as i32,
            spare_cores: (cores as isize - 1).into(),
            is_over: false.into(),
            has_shared: false.into(),
            most_cuts: 0.into(),
        }
    }

    /// The level, for the thread that has `budget`.
    pub(super) fn level(&'a self, budget: &'a Budget) -> AgendaLevel<'a> {
        AgendaLevel {
            team: self,
            swaps: self.swaps,
            budget,
        }
    }

    /// Takes a spare core, if there is one.
    pub(super) fn take_core(&self) -> bool {
        let one_less = |cores| (cores > 0).then_some(cores - 1);
        let taken = self.spare_cores.fetch_update(Relaxed, Relaxed, one_less);
        self.has_shared.fetch_or(taken.is_ok(), Relaxed);
        taken.is_ok()
    }

    /// Whether a second core was ever taken.
    pub(super) fn has_shared(&self) -> bool {
        self.has_shared.load(Relaxed)
    }

    pub(super) fn add_cores(&self, cores: isize) {
        self.spare_cores.fetch_add(cores, Relaxed);
    }

    pub(super) fn end(&self) {
        self.is_over.store(true, Relaxed);
    }
}

pub(super) struct AgendaLevel<'a> {
    pub(super) team: &'a Team<'a>,
    pub(super) swaps: i32,
    pub(super) budget: &'a Budget,
}

impl AgendaLevel<'_> {
    /// Spends from the budget, unless another engine has refuted the level or it is over.
    pub(super) fn spend(&self, effort: Effort) -> Result<(), Interrupt> {
        if self.team.incumbent.lower() > self.swaps as u64 || self.team.is_over.load(Relaxed) {
            return Err(Interrupt::Overtaken);
        }
        Ok(self.budget.spend(effort)?)
    }
}
