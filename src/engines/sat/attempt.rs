//! One question to a SAT solver, worked on in slices.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tswap_solvers::{Scratch, Stop};

use super::backend::{Backend, Verdict};
use super::{SatError, SatOptions};
use crate::bounds::Shortlist;
use crate::engines::board::{Board, Event};
use crate::formula::{Formula, FormulaError, Tuning, ceiling};
use crate::outcome::Argument;
use crate::plan::{Objective, Plan, Rules};

/// How soon a question is dropped once another engine has answered it.
const WATCH_PERIOD: Duration = Duration::from_millis(5);

/// Is there a plan under these rules that costs at most `bound`?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Query {
    /// The board's, or stricter ones.
    pub(super) rules: Rules,
    pub(super) bound: u64,
    pub(super) any_order: bool,
    pub(super) detour: Option<u32>,
    /// Whether to prune with the board's prices.
    pub(super) priced: bool,
}

impl Query {
    /// The question with no plan left out.
    pub(super) fn complete(board: &Board<'_>, bound: u64) -> Self {
        Self {
            rules: board.rules,
            bound,
            any_order: false,
            detour: None,
            priced: board.prices.get().is_some(),
        }
    }

    pub(super) fn formula<'a>(
        self,
        board: &Board<'a>,
        options: &SatOptions,
        shortlist: Option<&Shortlist>,
        stop: &Stop,
    ) -> Result<Formula<'a>, FormulaError> {
        let tuning = Tuning {
            any_order: self.any_order,
            detour: self.detour,
            prices: board.prices.get().filter(|_| self.priced),
            shortlist,
            timeless: options.is_timeless(board.instance, self.rules),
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

    /// Checks a solver's `plan`, puts it on the board and returns its cost.
    pub(super) fn record_plan(
        self,
        board: &Board<'_>,
        options: &SatOptions,
        plan: Plan,
    ) -> Result<u64, SatError> {
        let wrong = |error| options.wrong_answer(error);
        let cost = plan.verify(board.instance, self.rules).map_err(wrong)?;
        if cost > self.bound {
            return Err(options.wrong_answer("its plan is above the bound"));
        }
        board.offer(plan).map_err(wrong)?;
        Ok(cost)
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
            board.declare_too_deep(limit.into());
        } else if self.rules == rules {
            if board.upper().is_some_and(|upper| upper <= self.bound) {
                return Err(options.wrong_answer("it refutes a formula that has a model"));
            }
            board.raise(self.bound + 1, argument);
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
pub(super) struct Slot<'a> {
    /// What is known of the plans that every question here asks for.
    shortlist: Option<&'a Shortlist>,
    attempt: Option<(Query, Backend)>,
    scratch: Option<Scratch>,
}

impl<'a> Slot<'a> {
    pub(super) fn within(shortlist: &'a Shortlist) -> Self {
        Self {
            shortlist: Some(shortlist),
            ..Self::default()
        }
    }

    /// Works on `query` for about `effort` conflicts, or without limit.
    pub(super) fn ask(
        &mut self,
        board: &Board<'_>,
        options: &SatOptions,
        query: Query,
        effort: Option<u64>,
    ) -> Result<Reply, SatError> {
        let kept = self.attempt.take().filter(|(asked, _)| *asked == query);
        query.watched(board, |stop| {
            let mut backend = match kept.map_or_else(
                || self.encode(board, options, query, stop),
                |kept| Ok(kept.1),
            ) {
                Err(SatError::Formula(FormulaError::Stopped)) => return Ok(Reply::Dropped),
                backend => backend?,
            };
            Ok(
                match backend.solve(board.instance, options, effort, stop)? {
                    Verdict::Plan(plan) => {
                        query.record_plan(board, options, plan)?;
                        Reply::Found
                    }
                    Verdict::NoPlan => {
                        query.record_refutation(board, options, Argument::Sat)?;
                        Reply::Refuted
                    }
                    Verdict::Open if stop.is_raised() => Reply::Dropped,
                    Verdict::Open => {
                        self.attempt = Some((query, backend));
                        Reply::Undecided
                    }
                },
            )
        })
    }

    fn encode(
        &mut self,
        board: &Board<'_>,
        options: &SatOptions,
        query: Query,
        stop: &Stop,
    ) -> Result<Backend, SatError> {
        let formula = query.formula(board, options, self.shortlist, stop)?;
        let question = formula.question();
        let backend = Backend::new(formula, options, &mut self.scratch, stop)?;
        let detour = query
            .detour
            .map(|most| format!(" and no detour above {most}"))
            .unwrap_or_default();
        let who = backend.describe(options);
        board.tell(Event::Detail(&format!("{question}{detour}? ({who})")));
        Ok(backend)
    }
}

/// The same rules, with depth as the cost.
pub(super) fn by_depth(rules: Rules) -> Rules {
    Rules {
        objective: Objective::Depth,
        ..rules
    }
}
