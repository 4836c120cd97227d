//! One question to a solver, and what follows from its answer.

use std::fmt::Display;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{SatError, SatOptions};
use crate::analysis::Permutation;
use crate::bounds::Shortlist;
use crate::budget::{Budget, Exhausted};
use crate::engines::incumbent::{Event, Incumbent};
use crate::formula::{
    Encoding, Formula, FormulaError, FormulaOptions, Restrictions, ceiling, question, tightened,
};
use crate::lp::Fixing;
use crate::outcome::Argument;
use crate::plan::{Moves, Objective, Plan, Rules};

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

    pub(super) fn restrictions(
        self,
        incumbent: &Incumbent<'_>,
        options: FormulaOptions,
        budget: &Budget,
    ) -> Result<Restrictions, FormulaError> {
        let instance = incumbent.instance;
        let duals = incumbent
            .duals
            .get()
            .filter(|_| self.with_duals && can_fix(self.rules, options));
        let fix = |duals| {
            let bound = tightened(
                instance,
                self.rules,
                self.bound as i64,
                Permutation::of(instance).as_ref(),
            );
            Fixing::new(
                instance,
                duals,
                bound.clamp(0, u32::MAX.into()) as u32,
                budget,
            )
        };
        Ok(Restrictions {
            any_order: self.any_order,
            detour: self.detour,
            fixing: match duals.map(fix) {
                Some(Ok(fixing)) => Some(fixing),
                Some(Err(Exhausted::Memory)) | None => None,
                Some(Err(Exhausted::Stopped | Exhausted::Effort)) => {
                    return Err(FormulaError::Stopped);
                }
            },
            shortlist: None,
        })
    }

    pub(super) fn formula<'a>(
        self,
        incumbent: &Incumbent<'a>,
        options: &SatOptions,
        shortlist: Option<&Shortlist>,
        budget: &Budget,
    ) -> Result<Formula<'a>, FormulaError> {
        let options = options.formula_in_memory();
        let restrictions = Restrictions {
            shortlist: shortlist.cloned(),
            ..self.restrictions(incumbent, options, budget)?
        };
        Formula::restricted(
            incumbent.instance,
            self.rules,
            self.bound as i64,
            options,
            restrictions,
            budget,
        )
    }

    /// Says that `who` has begun on this question.
    pub(super) fn announce(self, incumbent: &Incumbent<'_>, who: impl Display) {
        let mut text = question(self.rules, self.bound as i64);
        if let Some(most) = self.detour {
            text += &format!(" and no detour above {most}");
        }
        incumbent.tell(Event::Detail(&format!("{text}? ({who})")));
    }

    /// Runs `work` with a budget that also ends when another engine answers this question.
    pub(super) fn watched<T>(
        self,
        incumbent: &Incumbent<'_>,
        budget: &Budget,
        work: impl FnOnce(&Budget) -> T,
    ) -> T {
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

    fn is_pointless(self, incumbent: &Incumbent<'_>) -> bool {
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
    ) -> Result<u64, SatError> {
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

/// Whether reduced-cost fixing holds. Under mapf, a token may have to swap with one empty twice.
pub(super) fn can_fix(rules: Rules, options: FormulaOptions) -> bool {
    match rules.moves {
        Moves::Swap => rules.objective == Objective::Swaps && options.encoding != Encoding::Paper,
        Moves::Mapf => false,
    }
}

/// The same rules, with depth as the cost.
pub(super) fn by_depth(rules: Rules) -> Rules {
    Rules {
        objective: Objective::Depth,
        ..rules
    }
}
