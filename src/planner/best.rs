//! Keeping the best of several plans.

use super::builder::watch;
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::error::Error;
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::{Plan, Rules};

/// What it takes to schedule and replay a plan, for each swap and each vertex.
const PER_SWAP: Effort = Effort::nanos(60);
const PER_VERTEX: Effort = Effort::nanos(10);

/// What plans are compared by: cost, then swaps.
pub(super) type Rank = (u64, u64);

/// `None` for a plan that breaks `rules`.
pub(super) fn rank(
    instance: &Instance,
    rules: Rules,
    plan: &Plan,
    budget: &Budget,
) -> Option<Rank> {
    charge(instance, plan, budget);
    Some((plan.verify(instance, rules).ok()?, plan.swap_count()))
}

/// Counts the work of making and replaying `plan`.
pub(super) fn charge(instance: &Instance, plan: &Plan, budget: &Budget) {
    let _ = budget.spend(PER_SWAP * plan.swap_count() + PER_VERTEX * instance.start().len() as u64);
}

/// Why a plan did not become an outcome.
pub(crate) enum Rejected {
    Wrong(Error),
    Exhausted(Exhausted),
}

impl From<Error> for Rejected {
    fn from(error: Error) -> Self {
        Self::Wrong(error)
    }
}

/// [`Outcome::of_plan`], within a budget.
pub(crate) fn replayed(
    instance: &Instance,
    rules: Rules,
    plan: Plan,
    budget: &Budget,
) -> Result<Outcome, Rejected> {
    let mut goes_on = watch(budget, plan.swap_count());
    Outcome::of_plan_while(instance, rules, plan, |step| {
        goes_on(step).map_err(Rejected::Exhausted)
    })
}

/// Keeps the best candidate that obeys the rules.
pub(super) struct Best<'a> {
    instance: &'a Instance,
    rules: Rules,
    budget: &'a Budget,
    /// What a candidate has to beat.
    pub(super) rank: Option<Rank>,
    kept: Option<(Outcome, Lease)>,
}

impl<'a> Best<'a> {
    pub(super) fn new(instance: &'a Instance, rules: Rules, budget: &'a Budget) -> Self {
        Self {
            instance,
            rules,
            budget,
            rank: None,
            kept: None,
        }
    }

    pub(super) fn consider(&mut self, plan: Plan) -> Result<(), Exhausted> {
        charge(self.instance, &plan, self.budget);
        let lease = self.budget.lease(plan.bytes())?;
        match replayed(self.instance, self.rules, plan, self.budget) {
            Ok(outcome) if self.rank.is_none() || outcome.rank() < self.rank => {
                (self.rank, self.kept) = (outcome.rank(), Some((outcome, lease)));
            }
            Ok(_) => {}
            // A method may ignore the depth limit or the move rule.
            Err(Rejected::Wrong(error)) => {
                debug_assert!(!error.cause().contains("whose goal is"), "{error}")
            }
            Err(Rejected::Exhausted(what)) => return Err(what),
        }
        Ok(())
    }

    pub(super) fn plan(&self) -> Option<&Plan> {
        self.kept.as_ref()?.0.plan()
    }

    pub(super) fn into_outcome(self) -> Option<Outcome> {
        self.kept.map(|(outcome, _)| outcome)
    }

    pub(super) fn into_plan(self) -> Option<Plan> {
        self.into_outcome()?.into_plan()
    }
}
