//! Where engines leave their plans and bounds for one another.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tswap_solvers::Stop;

use crate::instance::Instance;
use crate::outcome::{Argument, Outcome, Status};
use crate::plan::{Plan, PlanError, Rules};

/// News from a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A better plan or lower bound.
    Bounds {
        /// No plan costs less.
        lower: u64,
        /// The cost of the best plan so far.
        upper: Option<u64>,
    },
    /// What an engine is working on.
    Detail(&'a str),
    /// Something that the user should hear, such as a fallback.
    Notice(&'a str),
}

/// Receives [`Event`]s, from any thread.
pub(crate) type Observer<'a> = &'a (dyn Fn(Event<'_>) + Sync);

/// The shared state of one solve. Its stop is raised the moment that the instance is settled.
pub(crate) struct Board<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Rules,
    pub(crate) stop: Stop,
    observer: Observer<'a>,
    known: Mutex<Outcome>,
}

impl<'a> Board<'a> {
    /// `instance` must be solvable by swaps, and `rules` must suit it.
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        stop: &Stop,
        observer: Observer<'a>,
    ) -> Self {
        let known = Mutex::new(Outcome::unknown(rules.objective));
        Self {
            instance,
            rules,
            stop: stop.child(),
            observer,
            known,
        }
    }

    /// No plan costs less.
    pub(crate) fn lower(&self) -> u64 {
        self.known().lower_bound()
    }

    /// The cost of the best plan so far.
    pub(crate) fn upper(&self) -> Option<u64> {
        self.known().cost()
    }

    pub(crate) fn outcome(&self) -> Outcome {
        self.known().clone()
    }

    /// Replays `plan`, and keeps it if it costs less, or the same in fewer swaps.
    pub(crate) fn offer(&self, plan: Plan) -> Result<(), PlanError> {
        let offered = Outcome::of_plan(self.instance, self.rules, plan)?;
        let rank = |outcome: &Outcome| outcome.cost().zip(outcome.plan().map(Plan::swap_count));
        let mut known = self.known();
        if rank(&known).is_none_or(|best| rank(&offered) < Some(best)) {
            *known = offered.with_bound(known.lower_bound(), known.argument());
            self.announce(&known);
        }
        Ok(())
    }

    /// Records a proof that no plan costs less than `bound`.
    pub(crate) fn raise(&self, bound: u64, argument: Argument) {
        let mut known = self.known();
        if bound > known.lower_bound() {
            *known = known.clone().with_bound(bound, argument);
            self.announce(&known);
        }
    }

    /// Records a proof that no plan obeys the rules.
    pub(crate) fn declare_infeasible(&self, reason: impl Display) {
        let mut known = self.known();
        *known = Outcome::infeasible(self.rules.objective, reason);
        self.stop.raise();
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        (self.observer)(event);
    }

    fn announce(&self, known: &Outcome) {
        self.tell(Event::Bounds {
            lower: known.lower_bound(),
            upper: known.cost(),
        });
        if known.status() == Status::Optimal {
            self.stop.raise();
        }
    }

    fn known(&self) -> MutexGuard<'_, Outcome> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
