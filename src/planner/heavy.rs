//! Leaving out the edges that no lightest plan uses, so that they do not set the unit of the others.

use std::borrow::Cow;

use tswap_solvers::Stop;

use super::quick::first_plan;
use crate::budget::{Budget, available_memory};
use crate::instance::{Decimal, Instance};
use crate::outcome::Outcome;
use crate::plan::Rules;

/// A first plan is sought without the edges that weigh so many times the bottleneck.
const HEAVY: u64 = 100;

/// `instance` with the same lightest plans under `rules`. If its weights have too many digits for
/// a formula, the edges that weigh more than a whole plan are left out, which may be enough.
pub(crate) fn without_heavy_edges(instance: &Instance, rules: Rules) -> Cow<'_, Instance> {
    if !rules.rounds(instance) || instance.check_solvable().is_err() {
        return Cow::Borrowed(instance);
    }
    let budget = Budget::new(&Stop::default(), available_memory());
    let found = light_plan(instance, rules, instance.bottleneck(), &budget);
    match found.as_ref().and_then(Outcome::plan) {
        Some(plan) => Cow::Owned(instance.with_edges_up_to(plan.weight(instance))),
        None => Cow::Borrowed(instance),
    }
}

/// A quick plan that keeps off the edges which are far heavier than the `bottleneck`, if it can.
pub(crate) fn light_plan(
    instance: &Instance,
    rules: Rules,
    bottleneck: Decimal,
    budget: &Budget,
) -> Option<Outcome> {
    let light = instance.with_edges_up_to(bottleneck * HEAVY);
    let plan = |instance| first_plan(instance, rules, budget).ok().flatten();
    // Mapf moves or a depth limit may need a heavy edge after all.
    plan(&light).or_else(|| (light.graph() != instance.graph()).then(|| plan(instance))?)
}
