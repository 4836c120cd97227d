//! One question to a SAT solver, worked on in slices.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tswap_solvers::{Scratch, Stop};

use super::backend::{Backend, Verdict};
use super::{SatError, SatOptions};
use crate::bounds::Shortlist;
use crate::engines::incumbent::{Event, Incumbent};
use crate::formula::{Formula, FormulaError, Tuning, ceiling};
use crate::outcome::Argument;
use crate::plan::{Objective, Plan, Rules};

/// How soon a question is dropped once another engine has answered it.
const WATCH_PERIOD: Duration = Duration::from_millis(5);

/// Is there a plan under these rules that costs at most `bound`?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Query {
    /// The incumbent's, or stricter ones.
    pub(super) rules: Rules,
    pub(super) bound: u64,
    pub(super) any_order: bool,
    pub(super) detour: Option<u32>,
    /// Whether to prune with the incumbent's duals.
    pub(super) with_duals: bool,
}

impl Query {
    /// The question with no plan left out.
    pub(super) fn complete(incumbent: &Incumbent<'_>, bound: u64) -> Self {
        Self {
            rules: incumbent.rules,
            bound,
            any_order: false,
            detour: None,
            with_duals: incumbent.duals.get().is_some(),
        }
    }

    pub(super) fn formula<'a>(
        self,
        incumbent: &Incumbent<'a>,
        options: &SatOptions,
        shortlist: Option<&Shortlist>,
        stop: &Stop,
    ) -> Result<Formula<'a>, FormulaError> {
        let tuning = Tuning {
            any_order: self.any_order,
            detour: self.detour,
            duals: incumbent.duals.get().filter(|_| self.with_duals),
            shortlist,
            timeless: options.is_timeless(incumbent.instance, self.rules),
        };
        let options = options.formula_in_memory();
        Formula::tuned(
            incumbent.instance,
            self.rules,
            self.bound as i64,
            options,
            tuning,
            stop,
        )
    }

    /// Runs `work` with a stop that is also raised when the incumbent answers this question.
    pub(super) fn watched<T>(self, incumbent: &Incumbent<'_>, work: impl FnOnce(&Stop) -> T) -> T {
        let stop = incumbent.stop.child();
        let (finished, wait) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let stop = &stop;
            scope.spawn(move || {
                while wait.recv_timeout(WATCH_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if self.is_pointless(incumbent) {
                        stop.raise();
                    }
                }
            });
            let result = work(stop);
            drop(finished);
            result
        })
    }

    fn is_pointless(self, incumbent: &Incumbent<'_>) -> bool {
        if self.rules.objective == incumbent.rules.objective {
            incumbent.lower() > self.bound
                || incumbent.upper().is_some_and(|upper| upper <= self.bound)
        } else {
            // Another objective serves only to find a first plan.
            incumbent.upper().is_some()
        }
    }

    /// Checks a solver's `plan`, puts it on the incumbent and returns its cost.
    pub(super) fn record_plan(
        self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        plan: Plan,
    ) -> Result<u64, SatError> {
        let wrong = |error| options.wrong_answer(error);
        let cost = plan.verify(incumbent.instance, self.rules).map_err(wrong)?;
        if cost > self.bound {
            return Err(options.wrong_answer("its plan is above the bound"));
        }
        incumbent.offer(plan).map_err(wrong)?;
        Ok(cost)
    }

    /// Puts on the incumbent what follows if the answer is no.
    pub(super) fn record_refutation(
        self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        argument: Argument,
    ) -> Result<(), SatError> {
        let (instance, rules) = (incumbent.instance, incumbent.rules);
        if self.detour.is_some() || self.rules.max_depth != rules.max_depth {
            return Ok(());
        }
        if ceiling(instance, self.rules).is_some_and(|ceiling| self.bound >= ceiling) {
            let Some(limit) = rules.max_depth.filter(|_| incumbent.upper().is_none()) else {
                return Err(options.wrong_answer("it refutes a formula that has a model"));
            };
            incumbent.declare_too_deep(limit.into());
        } else if self.rules == rules {
            if incumbent.upper().is_some_and(|upper| upper <= self.bound) {
                return Err(options.wrong_answer("it refutes a formula that has a model"));
            }
            incumbent.raise(self.bound + 1, argument);
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    /// The plan is on the incumbent.
    Found,
    /// What follows is on the incumbent.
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
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        query: Query,
        effort: Option<u64>,
    ) -> Result<Reply, SatError> {
        let kept = self.attempt.take().filter(|(asked, _)| *asked == query);
        query.watched(incumbent, |stop| {
            let mut backend = match kept.map_or_else(
                || self.encode(incumbent, options, query, stop),
                |kept| Ok(kept.1),
            ) {
                Err(SatError::Formula(FormulaError::Stopped)) => return Ok(Reply::Dropped),
                backend => backend?,
            };
            Ok(
                match backend.solve(incumbent.instance, options, effort, stop)? {
                    Verdict::Plan(plan) => {
                        query.record_plan(incumbent, options, plan)?;
                        Reply::Found
                    }
                    Verdict::NoPlan => {
                        query.record_refutation(incumbent, options, Argument::Sat)?;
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
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        query: Query,
        stop: &Stop,
    ) -> Result<Backend, SatError> {
        let formula = query.formula(incumbent, options, self.shortlist, stop)?;
        let question = formula.question();
        let backend = Backend::new(formula, options, &mut self.scratch, stop)?;
        let detour = query
            .detour
            .map(|most| format!(" and no detour above {most}"))
            .unwrap_or_default();
        let who = backend.describe(options);
        incumbent.tell(Event::Detail(&format!("{question}{detour}? ({who})")));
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
