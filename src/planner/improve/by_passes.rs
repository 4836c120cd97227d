//! Cooling a plan by passes of [`Rewriting`]. It counts or weighs swaps, and ignores depth.

use rand::RngCore;

use super::annealing::{Cooling, first_temperature};
use super::rewriting::Rewriting;
use crate::budget::{Budget, Effort};
use crate::instance::Instance;
use crate::plan::{Plan, Rules, Swap};
use crate::planner::best::Rank;
use crate::planner::rng::SplitMix;

/// The passes of a cooling in the first round. They double with each round.
const FIRST_PASSES: u64 = 48;
/// A cooling begins with so many cold passes, which take out what is plainly wasted.
const COLD_PASSES: u64 = 4;
/// The least share by which a warm plan is longer than a cold one.
const WARMTH: f64 = 0.003;
/// The limits of the chance that adds swaps.
const LEAST_HEAT: f64 = 1e-4;
const MOST_HEAT: f64 = 0.3;

pub(super) struct ByPasses<'a> {
    instance: &'a Instance,
    rewriting: Rewriting<'a>,
    /// It lasts from one cooling to the next.
    heat: f64,
    passes: u64,
    done: u64,
    /// How much dearer than the cheapest so far the plan is kept at first.
    excess: f64,
    /// With weights, the first temperature.
    temperature: f64,
    /// The least cost in this cooling, and its swaps.
    least: u64,
    cheapest: Vec<Swap>,
}

impl ByPasses<'_> {
    /// The heat for the next pass. What a given heat does differs a hundredfold between graphs, so
    /// it is steered by the length of the plan, whose allowed excess falls to nothing.
    fn regulate(&mut self) -> f64 {
        let left = 1.0 - self.done as f64 / (0.9 * self.passes as f64);
        if left <= 0.0 || self.done < COLD_PASSES {
            self.rewriting.temperature = 0.0;
            return 0.0;
        }
        self.rewriting.temperature = self.temperature * left;
        let allowed = self.least as f64 + self.excess * left;
        let cost = self.rewriting.cost() as f64;
        if cost > allowed + self.excess {
            return 0.0;
        }
        let factor = if cost > allowed { 0.85 } else { 1.15 };
        self.heat = (self.heat * factor).clamp(LEAST_HEAT, MOST_HEAT);
        self.heat
    }
}

impl<'a> Cooling<'a> for ByPasses<'a> {
    fn new(instance: &'a Instance, rules: Rules, plan: &Plan, rng: &mut SplitMix) -> Self {
        let prices = rules.objective.prices(instance);
        let mut cooling = Self {
            instance,
            rewriting: Rewriting::new(instance, prices, plan.swap_count() as usize, rng.next_u64()),
            heat: LEAST_HEAT,
            passes: 0,
            done: 0,
            excess: 0.0,
            temperature: 0.0,
            least: 0,
            cheapest: Vec::new(),
        };
        cooling.reheat(plan, 0, rng);
        cooling
    }

    fn reheat(&mut self, plan: &Plan, round: usize, rng: &mut SplitMix) {
        self.cheapest = plan.swaps().collect();
        self.rewriting.load(&self.cheapest);
        self.least = self.rewriting.cost();
        self.passes = FIRST_PASSES << round;
        self.done = 0;
        let swap = f64::from(self.rewriting.prices.typical());
        let excess = swap + WARMTH * self.least as f64 * f64::from(1 << rng.below(3));
        self.excess = excess.max(2.0 * swap);
        self.temperature = first_temperature(&self.rewriting.prices, rng);
    }

    fn cool(&mut self, until: Effort, _: &mut SplitMix, budget: &Budget) -> (Plan, Rank) {
        while !self.is_cold() && budget.spent() < until {
            let heat = self.regulate();
            if self.rewriting.pass(heat, budget).is_err() {
                self.rewriting.load(&self.cheapest);
                break;
            }
            self.done += 1;
            let cost = self.rewriting.cost();
            if cost < self.least || cost == self.least && self.is_cold() {
                self.least = cost;
                self.cheapest = self.rewriting.swaps();
            }
        }
        // The swaps that heat has just added come in twos, and undo each other.
        let mut kept = Vec::with_capacity(self.cheapest.len());
        for &swap in &self.cheapest {
            if kept.pop_if(|last| *last == swap).is_none() {
                kept.push(swap);
            }
        }
        let plan = Plan::schedule(self.instance, kept);
        let cost = self.rewriting.prices.of_swaps(plan.swaps().map(Swap::ends));
        let rank = (cost, plan.swap_count());
        (plan, rank)
    }

    fn is_cold(&self) -> bool {
        self.done == self.passes
    }
}
