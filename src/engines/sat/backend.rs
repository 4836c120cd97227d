//! A formula in a solver's hands, worked on in slices.

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use tswap_solvers::{Answer, Scratch, Stop};
#[cfg(feature = "embedded")]
use tswap_solvers::{Cadical, Solver};

use super::{SatError, SatOptions};
#[cfg(feature = "embedded")]
use crate::formula::Timeless;
use crate::formula::{Encoded, Format, Formula};
use crate::instance::Instance;
use crate::plan::Plan;

/// Stands in for a conflict, for a solver that cannot be told to count them.
const TIME_PER_CONFLICT: Duration = Duration::from_micros(100);
/// An external solver starts from nothing in each slice, so each is this much longer than the last.
pub(super) const RESTART_GROWTH: u64 = 3;

pub(super) enum Verdict {
    /// Not yet checked.
    Plan(Plan),
    NoPlan,
    /// The effort is spent, or the stop raised.
    Open,
}

pub(super) enum Backend {
    File {
        encoded: Encoded,
        path: PathBuf,
        last_effort: u64,
    },
    #[cfg(feature = "embedded")]
    Embedded(Encoded, Cadical),
    #[cfg(feature = "embedded")]
    Timeless(Box<Timeless>, Cadical),
}

impl Backend {
    /// A file goes in `scratch`, which is made when first needed.
    pub(super) fn new(
        formula: Formula<'_>,
        #[cfg_attr(
            not(feature = "embedded"),
            expect(unused_variables, reason = "there is no choice")
        )]
        options: &SatOptions,
        scratch: &mut Option<Scratch>,
        stop: &Stop,
    ) -> Result<Self, SatError> {
        #[cfg(feature = "embedded")]
        if options.is_timeless(formula.instance, formula.rules) {
            let mut solver = Cadical::new();
            return Ok(Self::Timeless(
                formula.into_timeless(&mut solver, stop)?.into(),
                solver,
            ));
        } else if matches!(options.solver, Solver::Embedded) {
            let mut solver = Cadical::new();
            return Ok(Self::Embedded(formula.encode(&mut solver, stop)?, solver));
        }
        let folder = scratch
            .take()
            .map_or_else(Scratch::new, Ok)
            .map_err(SatError::temporary)?;
        let path = scratch.insert(folder).path().join("formula.cnf");
        let file = File::create(&path).map_err(SatError::temporary)?;
        Ok(Self::File {
            encoded: formula.write(Format::Cnf, file, stop)?,
            path,
            last_effort: 0,
        })
    }

    /// Who works on what.
    pub(super) fn describe(&self, options: &SatOptions) -> String {
        match self {
            Self::File { encoded, .. } => {
                format!("{}, {} clauses", options.solver, encoded.clauses)
            }
            #[cfg(feature = "embedded")]
            Self::Embedded(encoded, _) => format!("embedded, {} clauses", encoded.clauses),
            #[cfg(feature = "embedded")]
            Self::Timeless(formula, _) => {
                format!("embedded, {} clauses without time", formula.clauses)
            }
        }
    }

    /// Works for about `effort` conflicts, or without limit.
    pub(super) fn solve(
        &mut self,
        instance: &Instance,
        options: &SatOptions,
        effort: Option<u64>,
        stop: &Stop,
    ) -> Result<Verdict, SatError> {
        let (answer, encoded) = match self {
            Self::File {
                encoded,
                path,
                last_effort,
            } => {
                let effort =
                    effort.map(|effort| conflicts(effort.max(*last_effort * RESTART_GROWTH)));
                *last_effort = effort.unwrap_or(0).into();
                let (mut job, mut stop) = (options.job(path, encoded.variables), stop.clone());
                let counted = effort.filter(|_| options.solver.takes_conflict_limit());
                if let Some(effort) = counted {
                    job = job.with_conflict_limit(effort);
                } else if let Some(effort) = effort {
                    stop = stop.within(TIME_PER_CONFLICT * effort);
                }
                let run = options.solver.run(&job, &stop)?;
                // At the greatest limit, asking again would never end.
                let was_counted_out = counted.is_some_and(|limit| limit < conflicts(u64::MAX));
                let was_cut_short = was_counted_out || stop.is_raised();
                if run.answer == Answer::Unknown && (run.out_of_memory || !was_cut_short) {
                    return Err(options.no_answer(run.out_of_memory));
                }
                (run.answer, encoded)
            }
            #[cfg(feature = "embedded")]
            Self::Embedded(encoded, solver) => {
                (solver.solve(&[], effort.map(conflicts), stop), encoded)
            }
            #[cfg(feature = "embedded")]
            Self::Timeless(formula, solver) => {
                return Ok(refine(
                    formula,
                    solver,
                    instance,
                    effort.unwrap_or(u64::MAX),
                    stop,
                ));
            }
        };
        Ok(match answer {
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                Verdict::Plan(encoded.plan(instance, &model))
            }
            Answer::Unsatisfiable => Verdict::NoPlan,
            Answer::Unknown => Verdict::Open,
        })
    }
}

fn conflicts(effort: u64) -> u32 {
    effort.min(i32::MAX as u64) as u32
}

/// Rules out one model after another, until one is a plan or none is left.
#[cfg(feature = "embedded")]
fn refine(
    formula: &Timeless,
    solver: &mut Cadical,
    instance: &Instance,
    effort: u64,
    stop: &Stop,
) -> Verdict {
    use tswap_encodings::Sink;

    // The solver does not say how many conflicts a call took, so each is charged its limit.
    const FIRST_LIMIT: u64 = 100;
    let (mut spent, mut limit) = (0, FIRST_LIMIT);
    while spent < effort && !stop.is_raised() {
        spent += limit;
        match solver.solve(&[], Some(conflicts(limit)), stop) {
            Answer::Unsatisfiable => return Verdict::NoPlan,
            Answer::Unknown => limit *= 2,
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                match formula.examine(instance, &model, stop) {
                    Ok(plan) => return Verdict::Plan(plan),
                    Err(clauses) => clauses.iter().for_each(|clause| solver.clause(clause)),
                }
                limit = FIRST_LIMIT;
            }
        }
    }
    Verdict::Open
}
