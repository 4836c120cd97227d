//! Fewer steps for about the same swaps: the swaps wander, and may leave the last step but not
//! enter it. For swap moves only.

use super::timetable::Timetable;
use crate::analysis::Distances;
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, Prices, Vertex};
use crate::outcome::Outcome;
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::planner::best::replayed;
use crate::planner::first::involutions::in_two_steps;
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

/// The most cells of a timetable for [`drained`], its work for each swap, and its most work.
const MOST_CELLS: u64 = 1 << 20;
const PER_SWAP: Effort = Effort::micros(20);
const MOST_WORK: Effort = Effort::micros(10_000);
/// The swaps that [`is_shallowest`] looks at. Each takes two searches of the graph.
const MOST_TRIED: usize = 4;

/// `outcome`, with a plan of fewer steps and no greater cost if one is found at once.
pub(crate) fn shallower(
    instance: &Instance,
    rules: Rules,
    mut outcome: Outcome,
    budget: &Budget,
) -> Outcome {
    if rules.moves != Moves::Swap {
        return outcome;
    }
    let mut attempt = |method: fn(&Instance, &Plan, &Budget) -> Option<Plan>| {
        if let Some(plan) = outcome
            .plan()
            .and_then(|plan| method(instance, plan, budget))
            && let Ok(flat) = replayed(instance, rules, plan, budget)
            && flat.rank() <= outcome.rank()
        {
            outcome = flat.with_bound(outcome.lower_bound(), outcome.argument());
        }
    };
    attempt(in_two_steps);
    let counts = matches!(rules.objective, Objective::Swaps | Objective::Depth);
    if counts && budget.uses(Technique::Flattening) {
        attempt(drained);
    }
    outcome
}

/// A plan of fewer steps and no more swaps than `plan`, if one is found at once. The work is small
/// and counted, so it is done even after a stop.
pub(crate) fn drained(instance: &Instance, plan: &Plan, budget: &Budget) -> Option<Plan> {
    let cells = plan.depth() * instance.start().len() as u64;
    if plan.depth() < 2 || cells > MOST_CELLS || is_shallowest(instance, plan) {
        return None;
    }
    let work = (PER_SWAP * plan.swap_count()).min(MOST_WORK);
    let until = budget.spent() + work;
    let rng = &mut SplitMix::new(0);
    let mut table = Timetable::new(instance, Prices::default(), plan, 0);
    while budget.spent() < until && !budget.is_late() {
        table.close_last_step();
        table.shake(0.0, rng, budget);
    }
    let flat = table.plan();
    (flat.depth() < plan.depth()).then_some(flat)
}

/// Whether one of the first few vertices of the last step is as many edges from every token of its
/// goal's colour as `plan` has steps. A step moves a token by one edge at most.
fn is_shallowest(instance: &Instance, plan: &Plan) -> bool {
    let starts = Distances::to_starts(instance);
    let last = plan.steps().last().into_iter().flatten().take(MOST_TRIED);
    let mut ends = last.flat_map(|swap| <[Vertex; 2]>::from(swap.ends()));
    ends.any(|v| u64::from(starts.of(instance.goal()[v.index()])[v.index()]) == plan.depth())
}
