//! Weights with more digits than the engines take. They see them rounded down, and the plan and the
//! bound are then weighed truly, which may leave a tiny gap.

use super::incumbent::{Event, Observer};
use super::options::SolveOptions;
use crate::budget::Budget;
use crate::error::Error;
use crate::instance::{Decimal, Instance, MAX_WEIGHT};
use crate::outcome::{Argument, Outcome, Status};
use crate::plan::Objective;
use crate::planner;

/// An edge of fewer units has lost most of its digits.
const FEW_UNITS: u64 = 1000;
/// Where heavy edges are cut down to make room for the light ones, they stay so many times heavier.
const HEADROOM: u64 = 100;

/// Solves `instance` by calls of `in_units`: once, and again while that ends early and the unit can be finer.
pub(super) fn solve(
    instance: &Instance,
    options: &SolveOptions,
    budget: &Budget,
    observer: Observer<'_>,
    in_units: impl Fn(&Instance, Observer<'_>) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let rules = options.rules;
    let bottleneck = instance.bottleneck();
    let weight_of = |outcome: &Outcome| outcome.true_cost(instance);
    let first = planner::light_plan(instance, rules, bottleneck, budget);
    let mut rounded = match first.as_ref().and_then(weight_of) {
        Some(weight) => instance.with_edges_up_to(weight),
        None => instance.clone(),
    };
    let first = first.filter(|_| options.head_start);
    let mut best = first.unwrap_or(Outcome::unknown(rules.objective));
    let mut bound = Decimal::ZERO;
    let mut argument = Argument::Trivial;
    loop {
        let true_bound = |units: u64| {
            let weigh = |units| instance.true_bound(&rounded, units, rules.is_never_twice());
            // One swap weighs the bottleneck or more, however far its edge was cut down.
            let rest = units.saturating_sub(MAX_WEIGHT.into());
            weigh(units).max(bottleneck + weigh(rest))
        };
        let outcome = in_units(&rounded, &|event| match event {
            Event::Bounds { lower, upper } => observer(Event::Bounds {
                lower: true_bound(Objective::Weight.cost_within(&rounded, lower)).max(bound),
                upper: upper.into_iter().chain(weight_of(&best)).min(),
            }),
            other => observer(other),
        })?;
        if outcome.status() == Status::Infeasible {
            return Ok(outcome);
        }
        let is_finished = outcome.status() == Status::Optimal;
        let proven = true_bound(outcome.lower_bound());
        if proven > bound {
            bound = proven;
            argument = outcome.argument();
        }
        if weight_of(&outcome).is_some_and(|new| weight_of(&best).is_none_or(|old| new <= old)) {
            best = outcome;
        }
        if is_finished
            && !budget.is_stopped()
            && let Some(weight) = weight_of(&best)
            && weight > bound
            && let Some(next) = finer(&rounded, weight)
        {
            rounded = next;
        } else {
            return Ok(best.weighed(instance, bound, argument));
        }
    }
}

/// `rounded` in a smaller unit, given a plan of this `weight`, if that would tell more plans apart.
fn finer(rounded: &Instance, weight: Decimal) -> Option<Instance> {
    let unit = |instance: &Instance| Objective::Weight.decimal(instance, 1);
    let pruned = rounded.with_edges_up_to(weight);
    if pruned.has_exact_units() || unit(&pruned) < unit(rounded) {
        return (pruned != *rounded).then_some(pruned);
    }
    // A plan must cross some far heavier edge. Cut down, it leaves the others their digits.
    let weights = pruned.true_weights();
    let light = weights.iter().filter(|&&it| it < unit(rounded) * FEW_UNITS);
    if 2 * light.clone().count() < weights.len() {
        return None;
    }
    let cut = pruned.cut_down_to(*light.max()? * HEADROOM);
    (unit(&cut) < unit(rounded)).then_some(cut)
}
