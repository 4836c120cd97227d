//! Plans token by token: prioritised planning (Erdmann and Lozano-Pérez, 1987), and then large
//! neighbourhood search, which reroutes a few tokens at a time (MAPF-LNS; Li et al., IJCAI 2021).

mod pathfinder;
mod reservations;

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use self::pathfinder::{Pathfinder, Query};
use self::reservations::{NEVER, Reservations, Time};
use crate::budget::{Budget, Effort};
use crate::instance::Instance;
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

/// What a swap takes in the table, as two moves, and on its way to a plan.
const BYTES_PER_SWAP: usize = 96;
/// One unit of the pathfinder's work.
pub(crate) const LABEL: Effort = Effort::nanos(120);

pub(crate) struct Rerouting<'a> {
    rules: Rules,
    table: Reservations<'a>,
    finder: Pathfinder<'a>,
    /// The tokens that prioritised planning has yet to route.
    waiting: VecDeque<usize>,
    /// Whether a token has been stuck yet.
    is_repairing: bool,
    /// The pathfinder's work that has been spent as effort.
    paid: u64,
    /// The longest plan that there is memory for.
    most_swaps: u64,
}

impl<'a> Rerouting<'a> {
    /// `None` when the instance has no token, or is too large. The pathfinder takes `memory_bytes`,
    /// and a plan that is constructed as much again.
    pub(crate) fn new(instance: &'a Instance, rules: Rules, memory_bytes: usize) -> Option<Self> {
        let prices = rules.objective.prices(instance);
        let finder = Pathfinder::new(instance, rules.moves, &prices, memory_bytes)?;
        let table = Reservations::new(instance, prices);
        (!table.starts.is_empty()).then(|| Self {
            rules,
            waiting: (0..table.starts.len()).collect(),
            is_repairing: false,
            paid: 0,
            most_swaps: (memory_bytes / BYTES_PER_SWAP) as u64,
            table,
            finder,
        })
    }

    /// Routes each token round those before it. One that is stuck sends another back to wait.
    /// Does `work` beyond a first try for each token.
    pub(crate) fn construct(
        &mut self,
        work: u64,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Plan> {
        let mut query = self.query();
        query.early |= match self.rules.moves {
            Moves::Swap => self.rules.max_depth.is_some(),
            Moves::Mapf => true,
        };
        let mut wasted = 0;
        while let Some(&token) = self.waiting.front() {
            if wasted >= work || self.table.swap_count() > self.most_swaps || budget.is_stopped() {
                return None;
            }
            let begun_at = self.finder.work;
            let is_retry = self.is_repairing;
            if is_retry {
                query.headstart = self.query().headstart * (1 + rng.below(16) as Time);
            }
            if self.route_all(&[token], query, rng, budget) == 1 {
                self.waiting.pop_front();
            } else {
                self.is_repairing = true;
                if let Some(blocker) = self.blocker(token, rng) {
                    self.table.take(blocker);
                    self.waiting.push_back(blocker);
                }
            }
            wasted += u64::from(is_retry) * (self.finder.work - begun_at);
        }
        Some(Plan::schedule(self.table.instance, self.table.swaps()))
    }

    /// A routed token that may be why `token` is stuck: the first to come near its start, or the
    /// last on a vertex on the way to its goal.
    fn blocker(&self, token: usize, rng: &mut SplitMix) -> Option<usize> {
        let table = &self.table;
        let graph = table.instance.graph();
        let mut vertex = table.starts[token];
        let is_overrun = !table.stays(vertex).is_empty();
        let near_start = is_overrun && rng.chance(0.7);
        if !near_start {
            let distance = self.finder.distances(table, token);
            let from_goal = rng
                .below(distance[vertex.index()] as usize + 1)
                .min(rng.below(4));
            while distance[vertex.index()] as usize > from_goal {
                let here = distance[vertex.index()];
                let next = rng.pick(graph.neighbours(vertex));
                vertex = next
                    .filter(|next| distance[next.index()] < here)
                    .unwrap_or(vertex);
            }
        }
        for _ in 0..rng.below(3) {
            vertex = rng.pick(graph.neighbours(vertex))?;
        }
        let stays = table.stays(vertex);
        let stay = if near_start {
            stays.first()
        } else {
            stays.last()
        };
        stay.map(|stay| stay.token as usize)
    }

    /// Makes `plan` the one that is worked on.
    pub(crate) fn adopt(&mut self, plan: &Plan) {
        self.waiting.clear();
        self.table.load(plan.swaps(), |earliest, _| earliest);
    }

    /// Anneals the adopted plan for `work`, and returns the best plan on the way that beats it.
    pub(crate) fn resume(
        &mut self,
        work: u64,
        temperature: f64,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Plan> {
        let pause_at = self.finder.work + work;
        let mut record = self.energy();
        let mut best = None;
        while self.finder.work < pause_at && !budget.is_stopped() {
            self.retime(rng, budget);
            for _ in 0..self.token_count().div_ceil(3) {
                let energy = self.reroute_some(temperature, rng, budget);
                if energy < record {
                    (record, best) = (energy, Some(self.table.swaps()));
                }
                if self.finder.work >= pause_at || budget.is_stopped() {
                    break;
                }
            }
        }
        debug_assert_eq!(self.table.swap_count(), self.table.swaps().count() as u64);
        best.map(|swaps| Plan::schedule(self.table.instance, swaps))
    }

    fn token_count(&self) -> usize {
        self.table.starts.len()
    }

    fn query(&self) -> Query {
        Query {
            early: !self.rules.objective.is_per_swap(),
            deadline: self.rules.max_depth.unwrap_or(NEVER).min(NEVER - 1),
            detour: u32::MAX,
            headstart: match self.rules.moves {
                Moves::Swap => 0,
                Moves::Mapf => 1,
            },
        }
    }

    /// The cost; for depth, one that also falls as fewer tokens are late.
    fn energy(&self) -> f64 {
        let arrivals = (0..self.token_count()).map(|token| f64::from(self.table.arrival(token)));
        match self.rules.objective {
            Objective::Swaps | Objective::Weight => self.table.cost as f64,
            Objective::SumOfCosts => arrivals.sum(),
            Objective::Depth => {
                let depth = arrivals.clone().fold(0.0, f64::max);
                let last = arrivals.filter(|&arrival| arrival == depth).count();
                depth * self.token_count() as f64 + last as f64
            }
        }
    }

    /// Where time is free, gives the swaps random times, so that other meetings fall in order.
    /// Elsewhere, makes every swap as early as it can be.
    fn retime(&mut self, rng: &mut SplitMix, budget: &Budget) {
        let swaps = self.table.swaps();
        self.finder.work += self.table.swap_count() / 2;
        let is_free = self.rules.objective.is_per_swap() && self.rules.max_depth.is_none();
        if !is_free || !budget.uses(Technique::Retiming) {
            return self.table.load(swaps, |earliest, _| earliest);
        }
        let tokens = self.token_count() as u64;
        let unit = u64::from(NEVER / 2) / (self.table.swap_count() + 1);
        let pause = (tokens as f64 / (self.table.swap_count() + 1) as f64).min(0.5);
        let mut has_begun = vec![false; self.token_count()];
        self.table.load(swaps, |earliest, token| {
            let is_first = !std::mem::replace(&mut has_begun[token], true);
            let long = is_first || rng.chance(pause);
            let delay = rng.below(if long { unit } else { unit / 32 } as usize);
            earliest + delay as Time
        });
    }

    /// Takes a few tokens out and routes them anew. Returns the energy that remains.
    fn reroute_some(&mut self, temperature: f64, rng: &mut SplitMix, budget: &Budget) -> f64 {
        let before = self.energy();
        let mut tokens = self.choose(rng);
        let mut query = self.query();
        if query.early {
            let latest = (0..self.token_count()).map(|t| self.table.arrival(t)).max();
            let leeway = 2 * Time::from(self.rules.objective == Objective::SumOfCosts);
            query.deadline = query.deadline.min(latest.unwrap_or(0) + leeway);
        } else {
            query.detour = (2 + 2 * u32::from(rng.chance(0.2))) * self.table.prices.typical();
        }
        let old: Vec<_> = tokens.iter().map(|&t| (t, self.table.take(t))).collect();
        tokens.shuffle(rng);
        self.finder.work += self.token_count() as u64 / 8;
        if self.route_all(&tokens, query, rng, budget) == tokens.len() {
            let after = self.energy();
            if after <= before || rng.chance(((before - after) / temperature).exp()) {
                return after;
            }
        }
        for &token in &tokens {
            self.table.take(token);
        }
        for (token, route) in old {
            self.table.put(token, route);
        }
        before
    }

    /// A token, and some that cross its route or that lie in its shortest way.
    fn choose(&self, rng: &mut SplitMix) -> Vec<usize> {
        let table = &self.table;
        let mut first = rng.below(self.token_count());
        if self.rules.objective == Objective::Depth && rng.chance(0.7) {
            let from_first = (first..self.token_count()).chain(0..first);
            first = from_first.max_by_key(|&t| table.arrival(t)).unwrap_or(0);
        }
        let most = if self.query().early { 8 } else { 3 };
        let size = 1 + rng.below(most);
        let mut tokens = vec![first];
        for _ in 0..4 * size {
            if tokens.len() == size {
                break;
            }
            let token = rng.pick(&tokens).unwrap_or(first);
            let route = table.route(token);
            let mut vertex = route[rng.below(route.len())].1;
            let distance = self.finder.distances(table, token);
            for _ in 0..rng.below(8) {
                let next = rng.pick(table.instance.graph().neighbours(vertex));
                let closer = next.filter(|next| distance[next.index()] <= distance[vertex.index()]);
                vertex = closer.unwrap_or(vertex);
            }
            let other = match rng.pick(table.stays(vertex)) {
                Some(stay) if rng.chance(0.9) => stay.token as usize,
                _ => rng.below(self.token_count()),
            };
            if !tokens.contains(&other) {
                tokens.push(other);
            }
        }
        tokens
    }

    /// Routes `tokens` in order, and returns how many found a way.
    fn route_all(
        &mut self,
        tokens: &[usize],
        query: Query,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> usize {
        for (done, &token) in tokens.iter().enumerate() {
            let found = self.finder.find(&self.table, token, query, rng, budget);
            let _ = budget.spend(LABEL * (self.finder.work - self.paid));
            self.paid = self.finder.work;
            match found {
                Some(route) => self.table.put(token, route),
                None => return done,
            }
        }
        tokens.len()
    }
}
