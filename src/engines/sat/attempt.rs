//! One question to a SAT solver, worked on in slices.

use std::fs::File;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tswap_solvers::{Answer, Scratch, Stop};
#[cfg(feature = "embedded")]
use tswap_solvers::{Cadical, Solver};

use super::{SatError, SatOptions};
use crate::engines::board::{Board, Event};
use crate::formula::{
    Encoded, Encoding, Format, Formula, FormulaError, Tuning, ceiling, next_cost,
};
use crate::outcome::Argument;
use crate::plan::{Objective, Rules};

/// How soon a question is dropped once another engine has answered it.
const WATCH_PERIOD: Duration = Duration::from_millis(5);
/// Stands in for a conflict, for a solver that cannot be told to count them.
const TIME_PER_CONFLICT: Duration = Duration::from_micros(100);
/// An external solver starts from nothing in each slice, so each is this much longer than the last.
const RESTART_GROWTH: u64 = 3;

/// Is there a plan under these rules that costs at most `bound`?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Query {
    /// The board's, or stricter ones.
    pub(super) rules: Rules,
    pub(super) bound: u64,
    pub(super) any_order: bool,
    pub(super) detour: Option<u32>,
}

impl Query {
    /// The question with no plan left out.
    pub(super) fn complete(board: &Board<'_>, bound: u64) -> Self {
        Self {
            rules: board.rules,
            bound,
            any_order: false,
            detour: None,
        }
    }

    pub(super) fn formula<'a>(
        self,
        board: &Board<'a>,
        options: &SatOptions,
        stop: &Stop,
    ) -> Result<Formula<'a>, FormulaError> {
        let tuning = Tuning {
            any_order: self.any_order,
            detour: self.detour,
            arcs: None,
        };
        let options = options.formula_in_memory();
        Formula::tuned(
            board.instance,
            self.rules,
            self.bound as i64,
            options,
            tuning,
            stop,
        )
    }

    /// Runs `work` with a stop that is also raised when the board answers this question.
    pub(super) fn watched<T>(self, board: &Board<'_>, work: impl FnOnce(&Stop) -> T) -> T {
        let stop = board.stop.child();
        let (finished, wait) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let stop = &stop;
            scope.spawn(move || {
                while wait.recv_timeout(WATCH_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if self.is_pointless(board) {
                        stop.raise();
                    }
                }
            });
            let result = work(stop);
            drop(finished);
            result
        })
    }

    fn is_pointless(self, board: &Board<'_>) -> bool {
        if self.rules.objective == board.rules.objective {
            board.lower() > self.bound || board.upper().is_some_and(|upper| upper <= self.bound)
        } else {
            // Another objective serves only to find a first plan.
            board.upper().is_some()
        }
    }

    /// Puts on the board what follows if the answer is no.
    pub(super) fn record_refutation(
        self,
        board: &Board<'_>,
        options: &SatOptions,
        argument: Argument,
    ) -> Result<(), SatError> {
        let (instance, rules) = (board.instance, board.rules);
        if self.detour.is_some() || self.rules.max_depth != rules.max_depth {
            return Ok(());
        }
        if ceiling(instance, self.rules).is_some_and(|ceiling| self.bound >= ceiling) {
            let Some(limit) = rules.max_depth.filter(|_| board.upper().is_none()) else {
                return Err(options.wrong_answer("it refutes a formula that has a model"));
            };
            board.declare_infeasible(format_args!("no plan has a depth of at most {limit}"));
        } else if self.rules == rules {
            if board.upper().is_some_and(|upper| upper <= self.bound) {
                return Err(options.wrong_answer("it refutes a formula that has a model"));
            }
            let least = match options.formula.encoding {
                Encoding::Paper => self.bound + 1,
                Encoding::Compact => next_cost(instance, rules, self.bound),
            };
            board.raise(least, argument);
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    /// The plan is on the board.
    Found,
    /// What follows is on the board.
    Refuted,
    /// The effort is spent.
    Undecided,
    /// The run is over, or another engine has answered.
    Dropped,
}

/// Holds the last question asked, so that asking it again carries on.
#[derive(Default)]
pub(super) struct Slot {
    attempt: Option<Attempt>,
    scratch: Option<Scratch>,
}

struct Attempt {
    query: Query,
    encoded: Encoded,
    backend: Backend,
}

enum Backend {
    #[cfg(feature = "embedded")]
    Embedded(Cadical),
    File {
        path: PathBuf,
        last_effort: u64,
    },
}

impl Slot {
    /// Works on `query` for about `effort` conflicts, or without limit.
    pub(super) fn ask(
        &mut self,
        board: &Board<'_>,
        options: &SatOptions,
        query: Query,
        effort: Option<u64>,
    ) -> Result<Reply, SatError> {
        let kept = self.attempt.take().filter(|attempt| attempt.query == query);
        query.watched(board, |stop| {
            let mut attempt =
                match kept.map_or_else(|| self.encode(board, options, query, stop), Ok) {
                    Err(SatError::Formula(FormulaError::Stopped)) => return Ok(Reply::Dropped),
                    attempt => attempt?,
                };
            match attempt.solve(options, effort, stop)? {
                Answer::Satisfiable(model) | Answer::Optimum(model) => {
                    let plan = attempt.encoded.plan(board.instance, &model);
                    let cost = plan.verify(board.instance, query.rules);
                    if cost.map_err(|error| options.wrong_answer(error))? > query.bound {
                        return Err(options.wrong_answer("its plan is above the bound"));
                    }
                    board
                        .offer(plan)
                        .map_err(|error| options.wrong_answer(error))?;
                    Ok(Reply::Found)
                }
                Answer::Unsatisfiable => {
                    query.record_refutation(board, options, Argument::Sat)?;
                    Ok(Reply::Refuted)
                }
                Answer::Unknown if stop.is_raised() => Ok(Reply::Dropped),
                Answer::Unknown => {
                    self.attempt = Some(attempt);
                    Ok(Reply::Undecided)
                }
            }
        })
    }

    fn encode(
        &mut self,
        board: &Board<'_>,
        options: &SatOptions,
        query: Query,
        stop: &Stop,
    ) -> Result<Attempt, SatError> {
        let formula = query.formula(board, options, stop)?;
        let (encoded, backend) = match options.solver {
            #[cfg(feature = "embedded")]
            Solver::Embedded => {
                let mut solver = Cadical::new();
                (
                    formula.encode(&mut solver, stop)?,
                    Backend::Embedded(solver),
                )
            }
            _ => {
                let scratch = self.scratch.take().map_or_else(Scratch::new, Ok);
                let scratch = self.scratch.insert(scratch.map_err(SatError::temporary)?);
                let path = scratch.path().join("formula.cnf");
                let file = File::create(&path).map_err(SatError::temporary)?;
                let encoded = formula.write(Format::Cnf, file, stop)?;
                (
                    encoded,
                    Backend::File {
                        path,
                        last_effort: 0,
                    },
                )
            }
        };
        announce(board, options, &formula, &encoded);
        Ok(Attempt {
            query,
            encoded,
            backend,
        })
    }
}

pub(super) fn announce(
    board: &Board<'_>,
    options: &SatOptions,
    formula: &Formula<'_>,
    encoded: &Encoded,
) {
    let (solver, question, clauses) = (&options.solver, formula.question(), encoded.clauses);
    board.tell(Event::Detail(&format!(
        "{solver}: {question}? ({clauses} clauses)"
    )));
}

impl Attempt {
    /// The answer is unknown only at the end of the effort or at the stop.
    fn solve(
        &mut self,
        options: &SatOptions,
        effort: Option<u64>,
        stop: &Stop,
    ) -> Result<Answer, SatError> {
        let conflicts = |effort: u64| effort.min(i32::MAX as u64) as u32;
        match &mut self.backend {
            #[cfg(feature = "embedded")]
            Backend::Embedded(solver) => Ok(solver.solve(&[], effort.map(conflicts), stop)),
            Backend::File { path, last_effort } => {
                let effort =
                    effort.map(|effort| conflicts(effort.max(*last_effort * RESTART_GROWTH)));
                *last_effort = effort.unwrap_or(0).into();
                let (mut job, mut stop) = (options.job(path, self.encoded.variables), stop.clone());
                let counted = effort.filter(|_| options.solver.takes_conflict_limit());
                if let Some(effort) = counted {
                    job = job.with_conflict_limit(effort);
                } else if let Some(effort) = effort {
                    stop = stop.within(TIME_PER_CONFLICT * effort);
                }
                let run = options.solver.run(&job, &stop)?;
                let was_cut_short = counted.is_some() || stop.is_raised();
                if run.answer == Answer::Unknown && (run.out_of_memory || !was_cut_short) {
                    return Err(options.no_answer(run.out_of_memory));
                }
                Ok(run.answer)
            }
        }
    }
}

/// The same rules, with depth as the cost.
pub(super) fn by_depth(rules: Rules) -> Rules {
    Rules {
        objective: Objective::Depth,
        ..rules
    }
}
