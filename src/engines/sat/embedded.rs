//! A formula in the embedded solver, which keeps what it has learned from slice to slice.

use tswap_solvers::Cadical;

use super::SatOptions;
use super::options::BYTES_PER_CLAUSE;
use super::slice::{Slice, conflict_limit};
use crate::budget::{Budget, Effort, Lease};
use crate::error::Error;
use crate::formula::{Encoded, Formula};
use crate::instance::Instance;

/// The conflicts between two looks at how much has been learned.
const CONFLICTS_PER_LOOK: u64 = 20_000;
/// A learned clause of these formulas has some tens of literals, and garbage collection copies it.
const BYTES_PER_LEARNED_CLAUSE: u64 = 512;
const TICK: Effort = Effort::nanos(20);

pub(super) struct Embedded {
    solver: Cadical,
    pub(super) encoded: Encoded,
    memory: Lease,
}

impl Embedded {
    pub(super) fn new(
        formula: &Formula<'_>,
        options: &SatOptions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut solver = Cadical::new();
        let encoded = formula.encode(&mut solver, budget.stop())?;
        let memory = budget
            .lease((encoded.clauses * BYTES_PER_CLAUSE) as usize)
            .map_err(|_| options.no_answer(true))?;
        Ok(Self {
            solver,
            encoded,
            memory,
        })
    }

    /// All that it has spent, by its conflicts and by its ticks.
    fn effort(&self) -> [Effort; 2] {
        [
            Effort::CONFLICT * self.solver.conflicts(),
            TICK * self.solver.ticks(),
        ]
    }

    pub(super) fn solve(
        &mut self,
        instance: &Instance,
        options: &SatOptions,
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Slice, Error> {
        let mut left = conflicts.unwrap_or(u64::MAX);
        let stop = budget.stop();
        while left > 0 && !budget.is_stopped() {
            let now = left.min(CONFLICTS_PER_LOOK);
            left -= now;
            if let Some(effort) = budget.effort_left() {
                self.solver.limit_ticks(effort.times(TICK));
            }
            let [conflicts, ticks] = self.effort();
            let answer = self.solver.solve(&[], Some(conflict_limit(now)), stop);
            let [all_conflicts, all_ticks] = self.effort();
            // The conflicts were paid ahead. In a large formula they take longer, as the ticks tell.
            budget.report(all_conflicts - conflicts);
            let _ = budget.spend((all_ticks - ticks) - (all_conflicts - conflicts));
            let slice = Slice::of(&answer, &self.encoded, instance);
            if !matches!(slice, Slice::Open) {
                return Ok(slice);
            }
            let bytes = self.encoded.clauses * BYTES_PER_CLAUSE
                + self.solver.learned_clauses() * BYTES_PER_LEARNED_CLAUSE;
            self.memory
                .resize(bytes as usize)
                .map_err(|_| options.no_answer(true))?;
        }
        Ok(Slice::Open)
    }
}
