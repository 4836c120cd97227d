//! A formula in a solver's hands.

use std::fs::File;
use std::path::PathBuf;

use tswap_solvers::{Answer, Scratch};

use super::SatOptions;
#[cfg(feature = "embedded")]
use super::embedded::Embedded;
use super::options::RESTART_GROWTH;
use super::options::unwritable_temporary;
use super::query::Query;
use super::slice::{Slice, conflict_limit};
use crate::bounds::ResidualProblem;
use crate::budget::{Budget, Effort};
use crate::engines::incumbent::Incumbent;
use crate::error::Error;
use crate::formula::Encoded;
use crate::instance::Instance;

pub(super) enum Backend {
    File {
        encoded: Encoded,
        path: PathBuf,
        last_slice: u64,
    },
    #[cfg(feature = "embedded")]
    Embedded(Box<Embedded>),
}

impl Backend {
    /// A file goes in `scratch`, which is made when first needed.
    pub(super) fn new(
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        query: Query,
        residual: Option<&ResidualProblem>,
        scratch: &mut Option<Scratch>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let options = &options.within(budget);
        let mut formula = query.formula(incumbent, options, residual, budget)?;
        if let Some(command) = &options.card_command {
            formula.count_by(command, budget.stop())?;
        }
        let announce = |encoded: &Encoded| {
            budget.report(Effort::CLAUSE * encoded.clauses);
            query.announce(incumbent, options, &formula, encoded);
        };
        #[cfg(feature = "embedded")]
        if matches!(options.solver, tswap_solvers::Solver::Embedded) {
            let embedded = Embedded::new(&formula, options, budget)?;
            announce(&embedded.encoded);
            return Ok(Self::Embedded(embedded.into()));
        }
        let folder = scratch
            .take()
            .map_or_else(Scratch::new, Ok)
            .map_err(unwritable_temporary)?;
        let path = scratch.insert(folder).path().join("formula.cnf");
        let file = File::create(&path).map_err(unwritable_temporary)?;
        let encoded = formula.write(file, budget.stop())?;
        announce(&encoded);
        Ok(Self::File {
            encoded,
            path,
            last_slice: 0,
        })
    }

    /// Works for about this many `conflicts`, or without limit.
    pub(super) fn solve(
        &mut self,
        instance: &Instance,
        options: &SatOptions,
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Slice, Error> {
        match self {
            #[cfg(feature = "embedded")]
            Self::Embedded(embedded) => embedded.solve(instance, options, conflicts, budget),
            Self::File {
                encoded,
                path,
                last_slice,
            } => {
                let limit = conflicts
                    .map(|conflicts| conflict_limit(conflicts.max(*last_slice * RESTART_GROWTH)));
                *last_slice = limit.unwrap_or(0).into();
                let mut job = options.within(budget).job(path, encoded.variables);
                let mut stop = budget.stop().clone();
                let counted = limit.filter(|_| options.solver.takes_conflict_limit());
                if let Some(limit) = counted {
                    job = job.with_conflict_limit(limit);
                } else if let Some(limit) = limit {
                    stop = stop.within((Effort::CONFLICT * limit.into()).duration());
                }
                let run = options.solver.run(&job, &stop)?;
                let made = run.conflicts.or(limit.map(u64::from));
                budget.report(Effort::CONFLICT * made.unwrap_or(0));
                // At the greatest limit, asking again would never end.
                let was_counted_out = counted.is_some_and(|limit| limit < conflict_limit(u64::MAX));
                let was_cut_short = was_counted_out || stop.is_raised();
                if run.answer == Answer::Unknown && (run.out_of_memory || !was_cut_short) {
                    return Err(options.no_answer(run.out_of_memory));
                }
                Ok(Slice::of(&run.answer, encoded, instance))
            }
        }
    }
}
