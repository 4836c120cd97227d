//! Cooling a plan by single edits of a [`Wiring`]: swaps wander and cancel, and heat adds new ones.

use super::annealing::{Cooling, first_temperature};
use super::wiring::{STEP, Time, Wiring};
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, Vertex};
use crate::plan::{Moves, Objective, Plan, Rules, Swap};
use crate::planner::best::{Rank, rank};
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

/// Later rounds are no longer than this one, since deadlines tighten only between coolings.
const LAST_ROUND: usize = 3;
/// The edits between two looks at the stop.
const BATCH: usize = 256;
/// Past this much work in a batch, the wires are so long that each edit is followed by a look.
const LONG_BATCH: u64 = 1 << 18;

pub(super) const BY_DEPTH: Rules = Rules {
    objective: Objective::Depth,
    moves: Moves::Swap,
    max_depth: None,
};

pub(crate) struct ByEdits<'a> {
    instance: &'a Instance,
    rules: Rules,
    wiring: Wiring<'a>,
    /// The share of edits that add swaps as a cooling begins. It falls to 0 over `length` work.
    heat: f64,
    length: u64,
    /// The share of moved swaps that go as early as they can.
    haste: f64,
    /// With weights, that of the wiring as a cooling begins. It falls with the heat.
    temperature: f64,
}

impl<'a> ByEdits<'a> {
    fn in_round(
        instance: &'a Instance,
        rules: Rules,
        plan: &Plan,
        round: usize,
        rng: &mut SplitMix,
    ) -> Self {
        let swaps = plan.swap_count() + 1;
        let (heat, haste) = if rules.objective.is_per_swap() {
            // A long plan cannot shed as large a share of new swaps as a short one.
            ((f64::from(1 << rng.below(4)) / swaps as f64).min(0.3), 0.0)
        } else {
            // Where time is the cost, more swaps often help.
            (
                [0.1, 0.2, 0.3][rng.below(3)],
                [0.0, 0.15, 0.3][rng.below(3)],
            )
        };
        let work_per_swap: u64 = match rules.objective {
            Objective::Swaps | Objective::Weight => 1 << 11,
            Objective::Depth => 1 << 7,
            Objective::SumOfCosts => 1 << 9,
        };
        Self {
            instance,
            rules,
            temperature: first_temperature(&rules.objective.prices(instance), rng),
            wiring: wiring(instance, rules, plan, rng),
            heat,
            length: (swaps * work_per_swap) << round.min(LAST_ROUND),
            haste,
        }
    }
}

impl<'a> Cooling<'a> for ByEdits<'a> {
    fn new(instance: &'a Instance, rules: Rules, plan: &Plan, rng: &mut SplitMix) -> Self {
        Self::in_round(instance, rules, plan, 0, rng)
    }

    fn reheat(&mut self, plan: &Plan, round: usize, rng: &mut SplitMix) {
        *self = Self::in_round(self.instance, self.rules, plan, round, rng);
    }

    /// Returns the plan at the end, or the cheapest on the way where swaps are the cost.
    fn cool(&mut self, until: Effort, rng: &mut SplitMix, budget: &Budget) -> (Plan, Rank) {
        // Copying a long plan after every batch would cost more than the edits.
        let watches = self.rules.objective.is_per_swap() && self.wiring.len() <= 4 * BATCH;
        let mut least = u64::MAX;
        let mut cheapest = Vec::new();
        if !budget.uses(Technique::EarlySwaps) {
            self.haste = 0.0;
        }
        while !self.is_cold() && budget.spent() < until && !budget.is_stopped() {
            let begun_at = self.wiring.work;
            let left = 1.0 - begun_at as f64 / self.length as f64;
            self.wiring.temperature = self.temperature * left;
            for _ in 0..BATCH {
                if self.wiring.work - begun_at > LONG_BATCH && budget.is_stopped() {
                    break;
                }
                self.wiring.edit(self.heat * left, self.haste, rng);
            }
            let _ = budget.spend(STEP * (self.wiring.work - begun_at));
            if watches && self.wiring.cost() < least {
                least = self.wiring.cost();
                cheapest = self.wiring.swaps().collect();
            }
        }
        if least >= self.wiring.cost() {
            cheapest = self.wiring.swaps().collect();
        }
        let plan = in_order(self.instance, cheapest);
        let rank = rank(self.instance, self.rules, &plan, budget);
        debug_assert!(rank.is_some(), "every edit keeps the plan within the rules");
        (plan, rank.unwrap_or((u64::MAX, u64::MAX)))
    }

    fn is_cold(&self) -> bool {
        self.wiring.work >= self.length
    }
}

/// The plan of a wiring's swaps.
pub(super) fn in_order(instance: &Instance, mut swaps: Vec<(Time, Swap)>) -> Plan {
    swaps.sort_unstable();
    Plan::schedule(instance, swaps.into_iter().map(|(_, swap)| swap))
}

/// Lays `plan` out in time, with deadlines that keep every edit within the rules.
pub(super) fn wiring<'a>(
    instance: &'a Instance,
    rules: Rules,
    plan: &Plan,
    rng: &mut SplitMix,
) -> Wiring<'a> {
    let depth = plan.depth() as Time;
    // With no limit on steps, time is cut so finely that a swap fits between any two.
    let tick = if rules.is_timeless() {
        Time::MAX / (depth + 2)
    } else {
        1
    };
    let steps = (1..).zip(plan.steps());
    let swaps = steps.flat_map(|(step, swaps)| swaps.iter().map(move |&s| (step * tick, s)));
    let mut last_swap = vec![0; instance.start().len()];
    for (time, swap) in swaps.clone() {
        let (u, v) = swap.ends();
        (last_swap[u.index()], last_swap[v.index()]) = (time, time);
    }
    let limit = rules.max_depth.unwrap_or(Time::MAX);
    let lenience = [0.0, 0.1, 0.4][rng.below(3)];
    let deadline = |vertex: Vertex| match (rules.objective, rules.max_depth) {
        (Objective::Swaps | Objective::Weight, None) => (depth + 1) * tick,
        (Objective::Swaps | Objective::Weight, Some(_)) => limit.min(4 * depth) + 1,
        // Swaps may leave the last step but not enter it, so it drains.
        (Objective::Depth, _) => depth,
        (Objective::SumOfCosts, _) if instance.goal()[vertex.index()].is_empty() => depth + 1,
        // Few tokens may arrive later than they did.
        (Objective::SumOfCosts, _) => {
            let leeway = Time::from(rng.chance(lenience));
            limit.min(last_swap[vertex.index()] + leeway) + 1
        }
    };
    Wiring::new(instance, rules.objective.prices(instance), swaps, deadline)
}
