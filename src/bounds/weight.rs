//! What distances say about a plan's weight, and about how many swaps a weight can pay for.
//!
//! Each swap costs the least weight, and a *surcharge* for what its edge weighs beyond that. So the
//! arguments about counts bound the first part, and distances bound the second.

use super::bound::Bound;
use super::travel::WORK;
use crate::analysis::Distances;
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::outcome::Argument;
use crate::plan::{Moves, Rules};
use crate::technique::{Technique, Without};

/// What Dijkstra's algorithm costs, in breadth-first searches.
const PASSES: usize = 8;
/// A formula asks for its [`SwapCosts`] several times. One that needs more than this is far too
/// large in any case.
const SURCHARGE_WORK: usize = WORK / 8;

/// A bound on the weight of a plan that has so many `swaps` or more.
pub(super) fn least(
    instance: &Instance,
    rules: Rules,
    swaps: Bound,
    work: usize,
    budget: &Budget,
) -> Bound {
    let by_distance = Bound::new(travel(instance, rules, 0, work, budget), Argument::Distance);
    if !budget.uses(Technique::Surcharges) {
        return by_distance;
    }
    let lightest = rules.objective.prices(instance).least();
    let surcharges = travel(instance, rules, lightest, work, budget);
    by_distance.or(Bound::new(
        swaps.value * u64::from(lightest) + surcharges,
        swaps.argument,
    ))
}

/// Turns the cost of a plan into its swaps, and back. With no weights, the two are the same.
#[derive(Clone, Copy)]
pub(crate) struct SwapCosts {
    lightest: i64,
    surcharges: i64,
    /// Some cheapest plan has no more swaps.
    most_swaps: i64,
}

impl SwapCosts {
    pub(crate) fn new(instance: &Instance, rules: Rules, without: Without) -> Self {
        let prices = rules.objective.prices(instance);
        let mut swap_costs = Self {
            lightest: prices.least().into(),
            surcharges: 0,
            most_swaps: i64::MAX,
        };
        if prices.are_weights() && !without.contains(Technique::Surcharges) {
            let budget = Budget::unlimited();
            let surcharges = travel(instance, rules, prices.least(), SURCHARGE_WORK, &budget);
            swap_costs.surcharges = surcharges as i64;
        }
        if prices.are_weights() && rules.moves == Moves::Swap {
            // No two tokens need swap twice, and none with its own colour.
            let counts = instance.colour_counts();
            let alike: usize = counts.iter().map(|count| count * count).sum();
            swap_costs.most_swaps = ((instance.start().len().pow(2) - alike) / 2) as i64;
        }
        swap_costs
    }

    /// If any plan is within `cost`, then one of at most so many swaps is.
    pub(crate) fn swaps_within(self, cost: i64) -> i64 {
        (cost - self.surcharges)
            .div_euclid(self.lightest)
            .min(self.most_swaps)
    }

    /// The least cost of a plan with so many `swaps`.
    pub(crate) fn cost_of(self, swaps: i64) -> i64 {
        swaps * self.lightest + self.surcharges
    }
}

/// The least that a plan pays if every edge is lighter by `discount`. A swap takes two colours nearer
/// by its weight at most, and under mapf moves one real token. Colours count while `work` lasts.
fn travel(
    instance: &Instance,
    rules: Rules,
    discount: u32,
    mut work: usize,
    budget: &Budget,
) -> u64 {
    let graph = instance.graph();
    let prices = rules.objective.prices(instance);
    let starts = Distances::to_starts(instance);
    let goals = Distances::to_goals(instance);
    // From each of `these` to the nearest of `those`.
    let mut ways = |these: &[Vertex], those: &[Vertex]| -> Option<u64> {
        work = work
            .checked_sub(PASSES * 2 * graph.edges().len())
            .filter(|_| !budget.is_late())?;
        let price = |u, v| Some((prices.of(u, v) - discount).into());
        let least = graph.cheapest_from(those.iter().copied(), i64::MAX, price);
        let reached = these
            .iter()
            .map(|v| least[v.index()])
            .filter(|&it| it < i64::MAX);
        Some(reached.sum::<i64>() as u64)
    };
    let mut all = 0;
    let mut real = 0;
    let mut most = 0;
    for colour in instance.colours() {
        let (from, to) = (starts.sites(colour), goals.sites(colour));
        let own = match from {
            _ if from == to => None,
            [_] => ways(from, to),
            _ => ways(from, to).max(ways(to, from)),
        };
        let own = own.unwrap_or(0);
        all += own;
        most = most.max(own);
        if rules.moves == Moves::Mapf && !colour.is_empty() {
            real += own;
        }
    }
    all.div_ceil(2).max(most).max(real)
}
