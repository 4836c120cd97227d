//! One question to a solver, and what follows from its answer.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::SatOptions;
use crate::bounds::ResidualProblem;
use crate::budget::Budget;
use crate::engines::incumbent::{Event, Incumbent};
use crate::error::Error;
use crate::formula::{Encoded, Encoding, Formula, Request, Restrictions, ceiling};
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

    fn restrictions(
        self,
        incumbent: &Incumbent<'_>,
        residual: Option<&ResidualProblem>,
    ) -> Restrictions {
        let duals = incumbent.duals.get().filter(|_| self.with_duals);
        let mut restrictions = Restrictions::with_duals(duals.cloned());
        restrictions.any_order = self.any_order;
        restrictions.detour = self.detour;
        restrictions.residual = residual.cloned();
        restrictions
    }

    pub(super) fn formula<'a>(
        self,
        incumbent: &Incumbent<'a>,
        options: &SatOptions,
        residual: Option<&ResidualProblem>,
        budget: &Budget,
    ) -> Result<Formula<'a>, Error> {
        let mut options = options.formula_in_memory();
        if options.encoding == Encoding::Clocks && self.rules.objective != incumbent.rules.objective
        {
            // Another objective serves only to find a first plan.
            options.encoding = Encoding::Compact;
        }
        let restrictions = self.restrictions(incumbent, residual);
        let request = Request::new(incumbent.instance, self.rules, self.bound, options);
        Formula::restricted(request, restrictions, budget)
    }

    /// Says that the solver has begun on this question.
    pub(super) fn announce(
        self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        formula: &Formula<'_>,
        encoded: &Encoded,
    ) {
        let detour = self
            .detour
            .map(|most| format!(" and no detour above {most}"));
        incumbent.tell(Event::Detail(&format!(
            "{}{}? ({}, {}, {} clauses)",
            formula.question(),
            detour.unwrap_or_default(),
            options.solver,
            formula.encoding(),
            encoded.clauses
        )));
    }

    /// Runs `work` with a budget that also ends when another engine answers this question.
    pub(super) fn watched<T>(
        self,
        incumbent: &Incumbent<'_>,
        budget: &Budget,
        work: impl FnOnce(&Budget) -> T,
    ) -> T {
        // On one core nobody else runs meanwhile, and a timer would only make runs differ.
        if budget.cores() == 1 {
            return work(budget);
        }
        let stop = &budget.stop().child();
        let (finished, wait) = mpsc::channel::<()>();
        thread::scope(|scope| {
            // With no thread to be had, the question is only dropped later.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while wait.recv_timeout(WATCH_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if self.is_pointless(incumbent) {
                        stop.raise();
                    }
                }
            });
            let result = work(&budget.with_stop(stop));
            drop(finished);
            result
        })
    }

    pub(super) fn is_pointless(self, incumbent: &Incumbent<'_>) -> bool {
        if self.rules.objective == incumbent.rules.objective {
            incumbent.lower() > self.bound
                || incumbent.upper().is_some_and(|upper| upper <= self.bound)
        } else {
            // Another objective serves only to find a first plan.
            incumbent.upper().is_some()
        }
    }

    /// Checks a solver's `plan`, offers it and returns its cost.
    pub(super) fn record_plan(
        self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        plan: Plan,
    ) -> Result<u64, Error> {
        let wrong = |error| options.wrong_answer(error);
        let cost = plan.verify(incumbent.instance, self.rules).map_err(wrong)?;
        if cost > self.bound {
            return Err(options.wrong_answer("its plan is above the bound"));
        }
        incumbent.offer(plan).map_err(wrong)?;
        Ok(cost)
    }

    /// Records what follows if the answer is no.
    pub(super) fn record_refutation(
        self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        argument: Argument,
    ) -> Result<(), Error> {
        let instance = incumbent.instance;
        let rules = incumbent.rules;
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

/// The same rules, with depth as the cost.
pub(super) fn by_depth(rules: Rules) -> Rules {
    Rules {
        objective: Objective::Depth,
        ..rules
    }
}
