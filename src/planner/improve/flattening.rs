//! Fewer steps for about the same swaps: the swaps wander, and may leave the last step but not
//! enter it. For swap moves only.

use super::by_edits::{BY_DEPTH, in_order, wiring};
use super::wiring::STEP;
use crate::analysis::Distances;
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::outcome::Outcome;
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::planner::best::replayed;
use crate::planner::first::involutions::in_two_steps;
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

/// The most swaps or vertices for [`drained`], and its most work: some 10 ms.
const SIZE_LIMIT: u64 = 1 << 12;
const MOST_WORK: u64 = 1 << 20;
/// The edits for each swap, after which the plan is scheduled anew.
const EDITS_PER_SWAP: u64 = 4;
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
    if rules.objective == Objective::Swaps && budget.uses(Technique::Flattening) {
        attempt(drained);
    }
    outcome
}

/// A plan of fewer steps and no more swaps than `plan`, if one is found at once. The work is small
/// and counted, so it is done even after a stop.
pub(crate) fn drained(instance: &Instance, plan: &Plan, budget: &Budget) -> Option<Plan> {
    let swaps = plan.swap_count();
    let vertices = instance.start().len();
    if plan.depth() < 2 || swaps.max(vertices as u64) > SIZE_LIMIT || is_shallowest(instance, plan)
    {
        return None;
    }
    let work = (32 * swaps * swaps).min(MOST_WORK);
    let flat = flatten(instance, plan, 1, 0.0, work, &mut SplitMix::new(0), budget);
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

/// Works on `plan` until it has at most `depth` steps, or `work` is done. The share of edits that
/// add swaps rises from 0 to `heat`. The result is never deeper than `plan`.
pub(super) fn flatten(
    instance: &Instance,
    plan: &Plan,
    depth: u64,
    heat: f64,
    work: u64,
    rng: &mut SplitMix,
    budget: &Budget,
) -> Plan {
    let mut plan = plan.clone();
    let mut done = 0;
    while done < work && plan.depth() > depth {
        let mut wiring = wiring(instance, BY_DEPTH, &plan, rng);
        let heat = heat * done as f64 / work as f64;
        for _ in 0..EDITS_PER_SWAP * plan.swap_count() {
            if done + wiring.work >= work {
                break;
            }
            wiring.edit(heat, 0.0, rng);
        }
        done += wiring.work + instance.start().len() as u64 + 8 * plan.swap_count();
        plan = in_order(instance, wiring.swaps().collect());
    }
    let _ = budget.spend(STEP * done);
    plan
}
