//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with successive halving of fresh
//! plans (Jamieson and Talwalkar, AISTATS 2016). For swap moves only.
//!
//! The best plan known is cooled again and again. That seldom changes which way round a cycle a
//! token goes, so fresh plans compete beside it: each is cooled briefly, and the better of two is
//! cooled for longer, without end.

use super::restarts::Restarts;
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, Prices};
use crate::plan::{Plan, Rules};
use crate::planner::best::Rank;
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

/// Later rounds are no longer than this one, and their winners stay in it.
const LAST_ROUND: usize = 9;
/// Longer plans than this do not get far enough for fresh ones to compete.
const MOST_SWAPS_TO_COMPETE: u64 = 1 << 10;
/// Where steps count, a fresh plan competes if it is at most so many times as deep as the best.
const DEEPEST: u64 = 4;
/// The share of fresh plans that follow balanced paths.
const BALANCED: f64 = 0.6;

/// One plan on its way from warm to cold, by some kind of edits.
pub(crate) trait Cooling<'a> {
    /// Begins with `plan`, which may break the depth limit, in the first round.
    fn new(instance: &'a Instance, rules: Rules, plan: &Plan, rng: &mut SplitMix) -> Self;

    /// Begins anew with `plan`. A later `round` takes longer.
    fn reheat(&mut self, plan: &Plan, round: usize, rng: &mut SplitMix);

    /// Goes on `until` the budget has spent so much, and returns a good plan from the way.
    fn cool(&mut self, until: Effort, rng: &mut SplitMix, budget: &Budget) -> (Plan, Rank);

    fn is_cold(&self) -> bool;
}

pub(super) struct Annealing<C> {
    rules: Rules,
    cooling: C,
    /// The round of the fresh plan that is being cooled, or `None` for the best plan known.
    round: Option<usize>,
    /// By round, a fresh plan that has been through it and waits for a rival.
    waiting: [Option<(Plan, Rank)>; LAST_ROUND + 1],
    /// A winner, and the round that it enters.
    promoted: Option<(usize, Plan)>,
    /// Where the best plan's last cooling ended. It drifts among plans of one cost.
    leader: Option<(Plan, Rank)>,
    /// Its coolings grow longer, as those of the winners do.
    leader_round: usize,
    spent_on_leader: Effort,
    spent_on_fresh: Effort,
    /// The least cost that it has heard of.
    least: u64,
}

impl<'a, C: Cooling<'a>> Annealing<C> {
    pub(super) fn new(
        instance: &'a Instance,
        rules: Rules,
        known: &Plan,
        rng: &mut SplitMix,
    ) -> Self {
        Self {
            rules,
            cooling: C::new(instance, rules, known, rng),
            round: None,
            waiting: Default::default(),
            promoted: None,
            leader: None,
            leader_round: 0,
            spent_on_leader: Effort::default(),
            spent_on_fresh: Effort::default(),
            least: 0,
        }
    }

    /// Goes on for `effort`, and returns a plan that beats the `known` one if it finds one.
    pub(super) fn resume(
        &mut self,
        (known, mut record): (&Plan, Rank),
        effort: Effort,
        restarts: &mut Restarts<'_>,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Plan> {
        let until = budget.spent() + effort;
        if record.0 < self.least && self.round.is_none() {
            // Another method has overtaken the plan that is being cooled.
            self.cooling.reheat(known, self.leader_round, rng);
        }
        let mut best = None;
        while budget.spent() < until && budget.check().is_ok() {
            let before = budget.spent();
            if self.cooling.is_cold() {
                self.begin_next(
                    (best.as_ref().unwrap_or(known), record),
                    restarts,
                    rng,
                    budget,
                );
            }
            let (plan, rank) = self.cooling.cool(until, rng, budget);
            let spent = match self.round {
                Some(_) => &mut self.spent_on_fresh,
                None => &mut self.spent_on_leader,
            };
            *spent = *spent + (budget.spent() - before);
            if self.cooling.is_cold() {
                self.finish(plan.clone(), rank);
            }
            if rank < record {
                record = rank;
                best = Some(plan);
            }
        }
        self.least = record.0;
        best
    }

    /// Fresh plans get up to a third of the effort.
    fn begin_next(
        &mut self,
        (known, (cost, swaps)): (&Plan, Rank),
        restarts: &mut Restarts<'_>,
        rng: &mut SplitMix,
        budget: &Budget,
    ) {
        if swaps <= MOST_SWAPS_TO_COMPETE
            && self.spent_on_fresh * 2 < self.spent_on_leader
            && budget.uses(Technique::Halving)
            && let Some((round, plan)) = self.contender(known, restarts, rng, budget)
        {
            self.round = Some(round);
            return self.cooling.reheat(&plan, round, rng);
        }
        let leader = self.leader.take().filter(|(_, rank)| rank.0 <= cost);
        let plan = leader.as_ref().map_or(known, |(plan, _)| plan);
        self.round = None;
        self.cooling.reheat(plan, self.leader_round, rng);
        self.leader_round = LAST_ROUND.min(self.leader_round + 1);
    }

    /// The last winner, or else a fresh plan, with the round that it enters.
    fn contender(
        &mut self,
        known: &Plan,
        restarts: &mut Restarts<'_>,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<(usize, Plan)> {
        self.promoted.take().or_else(|| {
            let plan = restarts.next(rng.chance(BALANCED), rng, budget)?;
            (self.rules.is_timeless() || plan.depth() <= DEEPEST * known.depth())
                .then_some((0, plan))
        })
    }

    fn finish(&mut self, plan: Plan, rank: Rank) {
        let Some(round) = self.round else {
            self.leader = Some((plan, rank));
            return;
        };
        match self.waiting[round].take() {
            None => self.waiting[round] = Some((plan, rank)),
            Some((rival, rivals_rank)) => {
                let winner = if rivals_rank < rank { rival } else { plan };
                self.promoted = Some((LAST_ROUND.min(round + 1), winner));
            }
        }
    }
}

/// A random share of the typical weight, or 0 if there are no weights.
pub(super) fn first_temperature(prices: &Prices, rng: &mut SplitMix) -> f64 {
    if prices.are_weights() {
        f64::from(prices.typical()) * [0.05, 0.1, 0.2][rng.below(3)]
    } else {
        0.0
    }
}

/// A random limit on the weight of a swap that heat adds. The heavier an edge, the less often it is within it.
pub(super) fn heaviest_to_add(prices: &Prices, rng: &mut SplitMix) -> f64 {
    if prices.are_weights() {
        f64::from(prices.typical()) * (0.5 + rng.exponential())
    } else {
        f64::INFINITY
    }
}
