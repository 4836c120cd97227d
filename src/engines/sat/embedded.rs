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
            let learned = self.solver.learned_clauses();
            let answer = self.solver.solve(&[], Some(conflict_limit(now)), stop);
            let slice = Slice::of(&answer, &self.encoded, instance);
            if !matches!(slice, Slice::Open) {
                // It does not tell its conflicts, but each teaches it a clause.
                let made = self.solver.learned_clauses().saturating_sub(learned);
                budget.report(Effort::CONFLICT * made);
                return Ok(slice);
            }
            budget.report(Effort::CONFLICT * now);
            let bytes = self.encoded.clauses * BYTES_PER_CLAUSE
                + self.solver.learned_clauses() * BYTES_PER_LEARNED_CLAUSE;
            self.memory
                .resize(bytes as usize)
                .map_err(|_| options.no_answer(true))?;
        }
        Ok(Slice::Open)
    }
}
