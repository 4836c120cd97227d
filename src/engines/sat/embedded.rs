//! A formula in the embedded solver, which keeps what it has learned from slice to slice.

use tswap_solvers::Cadical;

use super::options::BYTES_PER_CLAUSE;
use super::query::Query;
use super::slice::{Slice, conflict_limit};
use super::{SatError, SatOptions, cegar};
use crate::bounds::Shortlist;
use crate::budget::{Budget, Lease};
use crate::engines::incumbent::Incumbent;
use crate::formula::{Abstraction, Encoded, Restrictions};
use crate::instance::Instance;

/// The conflicts between two looks at how much has been learned.
const CONFLICTS_PER_LOOK: u64 = 20_000;
/// A learned clause of these formulas has some tens of literals, and garbage collection copies it.
const BYTES_PER_LEARNED_CLAUSE: u64 = 512;

pub(super) struct Embedded {
    solver: Cadical,
    meaning: Meaning,
    clauses: u64,
    memory: Lease,
}

enum Meaning {
    Whole(Encoded),
    Abstract(Box<Abstraction>),
}

impl Embedded {
    pub(super) fn new(
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        query: Query,
        shortlist: Option<&Shortlist>,
        budget: &Budget,
    ) -> Result<Self, SatError> {
        let (instance, stop, mut solver) = (incumbent.instance, budget.stop(), Cadical::new());
        let lease = |clauses: u64| {
            let memory = budget.lease((clauses * BYTES_PER_CLAUSE) as usize);
            memory.map_err(|_| options.no_answer(true))
        };
        let (memory, clauses, meaning, kind) = if options.uses_abstraction(instance, query.rules) {
            let options = options.formula_in_memory();
            let restrictions = Restrictions {
                shortlist: shortlist.cloned(),
                ..query.restrictions(incumbent, options, budget)?
            };
            let abstraction =
                Abstraction::new(instance, query.bound as i64, options, restrictions, budget)?;
            let (memory, clauses) = (lease(abstraction.clauses)?, abstraction.clauses);
            abstraction.encode(&mut solver, stop)?;
            (
                memory,
                clauses,
                Meaning::Abstract(abstraction.into()),
                " without time",
            )
        } else {
            let formula = query.formula(incumbent, options, shortlist, budget)?;
            let encoded = formula.encode(&mut solver, stop)?;
            (
                lease(encoded.clauses)?,
                encoded.clauses,
                Meaning::Whole(encoded),
                "",
            )
        };
        query.announce(incumbent, format_args!("embedded, {clauses} clauses{kind}"));
        Ok(Self {
            solver,
            meaning,
            clauses,
            memory,
        })
    }

    pub(super) fn solve(
        &mut self,
        instance: &Instance,
        options: &SatOptions,
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Slice, SatError> {
        let (mut left, stop) = (conflicts.unwrap_or(u64::MAX), budget.stop());
        while left > 0 && !budget.is_stopped() {
            let now = left.min(CONFLICTS_PER_LOOK);
            left -= now;
            let slice = match &self.meaning {
                Meaning::Whole(encoded) => {
                    let answer = self.solver.solve(&[], Some(conflict_limit(now)), stop);
                    Slice::of(&answer, encoded, instance)
                }
                Meaning::Abstract(abstraction) => {
                    cegar::solve(abstraction, &mut self.solver, instance, now, stop)
                }
            };
            if !matches!(slice, Slice::Open) {
                return Ok(slice);
            }
            let bytes = self.clauses * BYTES_PER_CLAUSE
                + self.solver.learned_clauses() * BYTES_PER_LEARNED_CLAUSE;
            self.memory
                .resize(bytes as usize)
                .map_err(|_| options.no_answer(true))?;
        }
        Ok(Slice::Open)
    }
}
