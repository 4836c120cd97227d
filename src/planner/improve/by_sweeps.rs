//! Cooling a plan by sweeps of a [`Timetable`], where steps count.

use super::annealing::{Cooling, first_temperature};
use super::timetable::Timetable;
use crate::budget::{Budget, Effort};
use crate::instance::Instance;
use crate::plan::{Objective, Plan, Rules};
use crate::planner::best::{Rank, rank};
use crate::planner::rng::SplitMix;

/// Within a depth limit, many short coolings do better than a few long ones.
const LAST_ROUND: usize = 4;
/// The warmth from which on a plan that is past the depth limit gives up its last steps.
const DRAINING: f64 = 0.8;
/// The share of a cooling that is warm. The rest takes out what the heat has added.
const WARM: f64 = 0.85;

pub(crate) struct BySweeps<'a> {
    instance: &'a Instance,
    rules: Rules,
    table: Timetable<'a>,
    /// The heat, and with weights the temperature, as a cooling begins. Both fall to 0.
    heat: f64,
    temperature: f64,
    /// Under sum of costs, the chance that a token may arrive a step later than it did, at first.
    lenience: f64,
    /// The length of the cooling, which doubles with each round, and how much of it is done.
    shakes: u64,
    done: u64,
    /// The plan that was last taken from the table.
    latest: (Plan, Rank),
}

impl<'a> BySweeps<'a> {
    pub(super) fn in_round(
        instance: &'a Instance,
        rules: Rules,
        plan: &Plan,
        round: usize,
        rng: &mut SplitMix,
    ) -> Self {
        let prices = rules.objective.prices(instance);
        let limit = rules.max_depth.map_or(u64::MAX, u64::from);
        // Steps that are lent for a while let a plan leave a shape that the limit holds it in.
        let slack = if rng.chance(0.5) {
            1 + rng.below(3) as u64
        } else {
            0
        };
        let (horizon, heats, shakes) = match rules.objective {
            Objective::Swaps | Objective::Weight => (2 * plan.depth(), [0.03, 0.15, 0.6], 16),
            // The first cooling is too short to take back what much heat adds.
            Objective::Depth if round == 0 => (plan.depth(), [0.15; 3], 16),
            // Where time is the cost, more swaps often help.
            Objective::Depth => (plan.depth(), [0.3, 0.6, 0.9], 16),
            Objective::SumOfCosts => (plan.depth() + 2, [0.3, 0.6, 0.9], 48),
        };
        let last_round = if rules.max_depth.is_some() {
            LAST_ROUND
        } else {
            usize::MAX
        };
        Self {
            instance,
            rules,
            heat: heats[rng.below(3)],
            temperature: first_temperature(&prices, rng),
            lenience: [0.03, 0.1, 0.3][rng.below(3)],
            table: Timetable::new(
                instance,
                prices,
                plan,
                horizon.min(limit.saturating_add(slack)),
            ),
            shakes: shakes << round.min(last_round),
            done: 0,
            latest: (plan.clone(), (u64::MAX, u64::MAX)),
        }
    }

    /// Keeps what the last shake has gained in time. `warmth` falls from 1 to 0.
    fn tighten(&mut self, warmth: f64, rng: &mut SplitMix) {
        let limit = self.rules.max_depth.map_or(u64::MAX, u64::from);
        if self.table.depth() > limit {
            if warmth < DRAINING {
                self.table.close_last_step();
            }
            return;
        }
        match self.rules.objective {
            Objective::Swaps | Objective::Weight => self.table.set_deadline(usize::MAX),
            Objective::Depth => self.table.close_last_step(),
            Objective::SumOfCosts => {
                let leeway = || usize::from(rng.chance(self.lenience * warmth));
                self.table.hold_arrivals(leeway);
            }
        }
    }
}

impl<'a> Cooling<'a> for BySweeps<'a> {
    fn new(instance: &'a Instance, rules: Rules, plan: &Plan, rng: &mut SplitMix) -> Self {
        Self::in_round(instance, rules, plan, 0, rng)
    }

    fn reheat(&mut self, plan: &Plan, round: usize, rng: &mut SplitMix) {
        *self = Self::in_round(self.instance, self.rules, plan, round, rng);
    }

    fn cool(&mut self, until: Effort, rng: &mut SplitMix, budget: &Budget) -> (Plan, Rank) {
        let depth = self.table.depth();
        while !self.is_cold() && budget.spent() < until && budget.check().is_ok() {
            let warmth = (1.0 - self.done as f64 / (WARM * self.shakes as f64)).max(0.0);
            self.tighten(warmth, rng);
            self.table.temperature = self.temperature * warmth;
            self.table.shake(self.heat * warmth, rng, budget);
            self.done += 1;
        }
        // The run may end before the cooling does, so a gain in time is not left to wait.
        if self.is_cold()
            || self.table.depth() < depth
            || self.rules.objective == Objective::SumOfCosts
        {
            let mut quenched = self.table.clone();
            quenched.shake(0.0, rng, budget);
            let plan = quenched.plan();
            let rank = rank_of_any_depth(self.instance, self.rules, &plan, budget);
            self.latest = (plan, rank);
        }
        self.latest.clone()
    }

    fn is_cold(&self) -> bool {
        self.done == self.shakes
    }
}

/// A plan that breaks the depth limit ranks after all others, by its depth.
pub(super) fn rank_of_any_depth(
    instance: &Instance,
    rules: Rules,
    plan: &Plan,
    budget: &Budget,
) -> Rank {
    rank(instance, rules, plan, budget).unwrap_or_else(|| {
        debug_assert!(
            rules
                .max_depth
                .is_some_and(|limit| plan.depth() > limit.into())
        );
        (u64::MAX / 2 + plan.depth(), plan.swap_count())
    })
}
