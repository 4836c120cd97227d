//! One model for all rules: tokens take routes, pay for each hop, and share a cost limit.

use super::cutoff::{Cutoff, hop_visits};
use super::mdd::{Action, AgentMdd, BANNED, Hop, LayerValues};
use crate::analysis::Distances;
use crate::bounds::SwapCosts;
use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::{Colour, Instance, Prices, Vertex};
use crate::plan::{Moves, Objective, Rules};

/// A pass over more hops than this would keep the stop waiting.
const MOST_HOPS: usize = 1 << 23;
/// What the scratch tables of two searches take.
const BYTES_PER_VERTEX: usize = 352;
const BYTES_PER_EDGE: usize = 32;

/// A real token. Empty vertices are whatever the tokens leave free.
#[derive(Clone, Copy)]
pub(super) struct Agent {
    pub(super) start: Vertex,
    pub(super) colour: Colour,
}

/// What stays the same for every target.
pub(super) struct Model<'a> {
    pub(super) instance: &'a Instance,
    /// Sorted by colour.
    pub(super) agents: Vec<Agent>,
    pub(super) to_goals: Distances<'a>,
    /// If weights are the cost: the distances by those, and the swaps that a cost pays for.
    weighted: Option<(Distances<'a>, SwapCosts)>,
    _lease: Lease,
}

/// Is there a plan that obeys `rules` and costs at most `target`?
#[derive(Clone, Copy)]
pub(super) struct CostQuery {
    pub(super) rules: Rules,
    pub(super) target: u64,
}

impl<'a> Model<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        rules: Rules,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let graph = instance.graph();
        let prices = rules.objective.prices(instance);
        let tables = if prices.are_weights() { 2 } else { 1 };
        let rows = tables * instance.colours().len() * size_of::<u32>();
        let bytes =
            graph.vertex_count() * (rows + BYTES_PER_VERTEX) + graph.edges().len() * BYTES_PER_EDGE;
        let lease = budget.lease(bytes)?;
        let mut agents: Vec<Agent> = (graph.vertices().zip(instance.start()))
            .filter(|(_, colour)| !colour.is_empty())
            .map(|(start, &colour)| Agent { start, colour })
            .collect();
        agents.sort_by_key(|agent| agent.colour);
        let model = Self {
            _lease: lease,
            instance,
            agents,
            to_goals: Distances::to_goals(instance),
            weighted: prices.are_weights().then(|| {
                (
                    Distances::to_goals(instance).by(&prices),
                    SwapCosts::new(instance, rules, budget.switched_off()),
                )
            }),
        };
        for colour in instance.colours() {
            budget.spend(hop_visits(model.ways(rules).of(colour).len()))?;
        }
        Ok(model)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.instance.start().len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.agents.len() == self.vertex_count()
    }

    /// The distances that `rules` charge for.
    fn ways(&self, rules: Rules) -> &Distances<'a> {
        match (&self.weighted, rules.objective) {
            (Some((by_weight, _)), Objective::Weight) => by_weight,
            _ => &self.to_goals,
        }
    }

    fn distances(&self, rules: Rules) -> impl Iterator<Item = u64> {
        let distance =
            move |agent: &Agent| self.ways(rules).of(agent.colour)[agent.start.index()].into();
        self.agents.iter().map(distance)
    }

    /// What the cheapest routes cost when the tokens ignore one another.
    pub(super) fn free_cost(&self, rules: Rules) -> u64 {
        let total: u64 = self.distances(rules).sum();
        match rules.objective {
            Objective::Swaps | Objective::Weight => {
                (total * u64::from(move_cost(rules)) + self.empties_distance(rules)).div_ceil(2)
            }
            Objective::Depth => self.distances(rules).max().unwrap_or(0),
            Objective::SumOfCosts => total,
        }
    }

    /// The half swaps that take each empty to its nearest goal. Slides pay only for the rest.
    fn empties_distance(&self, rules: Rules) -> u64 {
        if !counts_empties(rules) {
            return 0;
        }
        let distance = self.ways(rules).of(Colour::EMPTY);
        let starts = self.instance.start().iter().zip(distance);
        let empties = starts.filter(|(colour, _)| colour.is_empty());
        empties.map(|(_, &to_go)| u64::from(to_go)).sum()
    }

    /// What the routes may cost together.
    pub(super) fn cost_limit(&self, CostQuery { rules, target }: CostQuery) -> Result<u32, Cutoff> {
        let cost_limit = match rules.objective {
            Objective::Swaps | Objective::Weight => {
                (2 * target).checked_sub(self.empties_distance(rules))
            }
            Objective::Depth => Some(0),
            Objective::SumOfCosts => Some(target),
        };
        let cost_limit = u32::try_from(cost_limit.ok_or(Cutoff::Refuted)?).ok();
        cost_limit
            .filter(|&b| b < BANNED / 2)
            .ok_or(Cutoff::TOO_LARGE)
    }

    /// The steps that a plan within the target can need.
    pub(super) fn horizon(&self, CostQuery { rules, target }: CostQuery) -> usize {
        let needed = match rules.objective {
            // No step need be idle.
            Objective::Swaps | Objective::Depth => target,
            Objective::Weight => match &self.weighted {
                Some((_, costs)) => costs.swaps_within(target as i64).max(0) as u64,
                None => target,
            },
            // Every other token pays at least its distance.
            Objective::SumOfCosts => (target + self.distances(rules).max().unwrap_or(0))
                .saturating_sub(self.distances(rules).sum()),
        };
        needed.min(rules.max_depth.map_or(u64::MAX, u64::from)) as usize
    }

    /// Each token's routes within the horizon that leave the others enough for their distances.
    pub(super) fn mdds(
        &self,
        question: CostQuery,
        budget: &Budget,
    ) -> Result<Vec<AgentMdd>, Cutoff> {
        let horizon = self.horizon(question);
        let per_move = u64::from(move_cost(question.rules));
        let cost_limit = u64::from(self.cost_limit(question)?);
        let least = self.distances(question.rules).sum::<u64>() * per_move;
        if horizon == 0 || cost_limit < least {
            return Err(Cutoff::Refuted);
        }
        let slack = cost_limit - least;
        let mut costs = LayerValues::new(self.vertex_count());
        let each = self.agents.iter().zip(self.distances(question.rules));
        each.map(|(&agent, distance)| {
            let limit = distance * per_move + slack;
            self.unfold(agent, question.rules, horizon, limit, &mut costs, budget)
        })
        .collect()
    }

    fn unfold(
        &self,
        agent: Agent,
        rules: Rules,
        horizon: usize,
        limit: u64,
        costs: &mut LayerValues<u32>,
        budget: &Budget,
    ) -> Result<AgentMdd, Cutoff> {
        let distance = self.to_goals.of(agent.colour);
        let way = self.ways(rules).of(agent.colour);
        let prices = rules.objective.prices(self.instance);
        let must_park = rules.objective == Objective::SumOfCosts;
        // A growing vector briefly takes three times its length.
        let most_hops = MOST_HOPS.min(budget.memory_left() / (3 * size_of::<Hop>()));
        if horizon > most_hops {
            return Err(Cutoff::TOO_LARGE);
        }
        let mut hops = Vec::new();
        let mut first = Vec::with_capacity(horizon + 1);
        first.push(0);
        let mut layer = vec![(agent.start, false)];
        if must_park && distance[agent.start.index()] == 0 {
            layer.push((agent.start, true));
        }
        costs.begin([0, agent.start.index() + 1].into_iter(), 0);
        for step in 0..horizon {
            let steps_after = (horizon - step - 1) as u32;
            for (from, parked) in std::mem::take(&mut layer) {
                let before = hops.len();
                self.each_hop(from, parked, rules, &prices, distance, |hop| {
                    let [to_go, to_pay] = [distance, way]
                        .map(|it| it[hop.to.index()].max((must_park && !hop.parks()).into()));
                    let cost = costs.known.get(hop.tail()).unwrap_or(0) + hop.cost();
                    let least = u64::from(cost) + u64::from(to_pay) * u64::from(move_cost(rules));
                    let possible = hop.action != Action::Slide || !self.is_full();
                    if possible && to_go <= steps_after && least <= limit {
                        if costs.next.get(hop.head()).is_none() {
                            layer.push((hop.to, hop.parks()));
                        }
                        costs.next.merge(hop.head(), cost, u32::min);
                        hops.push(hop);
                    }
                });
                budget.spend(hop_visits(4 * (hops.len() - before) + 1))?;
                if hops.len() > most_hops {
                    return Err(Cutoff::TOO_LARGE);
                }
            }
            if layer.is_empty() {
                budget.spend(hop_visits(1))?;
            }
            costs.advance();
            first.push(hops.len() as u32);
        }
        hops.shrink_to_fit();
        AgentMdd::new(hops, first, budget)
    }

    fn each_hop(
        &self,
        from: Vertex,
        parked: bool,
        rules: Rules,
        prices: &Prices,
        distance: &[u32],
        mut visit: impl FnMut(Hop),
    ) {
        let graph = self.instance.graph();
        let cost = |action| u32::from(action_cost(rules.objective, action));
        let action = if parked { Action::Rest } else { Action::Wait };
        visit(Hop::new([from; 2], action, parked, 0, cost(action)));
        if parked {
            return;
        }
        for (to, arc) in graph.exits(from) {
            let may_park = rules.objective == Objective::SumOfCosts && distance[to.index()] == 0;
            let price = prices.of(from, to);
            for &parks in &[false, true][..1 + usize::from(may_park)] {
                let mut slide = price * cost(Action::Slide);
                if counts_empties(rules) {
                    // The empty goes the other way. Over a plan, its progress is `empties_distance`.
                    let to_go = self.ways(rules).of(Colour::EMPTY);
                    slide = slide + to_go[from.index()] - to_go[to.index()];
                }
                visit(Hop::new([from, to], Action::Slide, parks, 0, slide));
                if has_meetings(rules.moves) {
                    let cost = price * cost(Action::Meet);
                    visit(Hop::new([from, to], Action::Meet, parks, arc as u32, cost));
                }
            }
        }
    }
}

/// Under mapf moves every swap is a whole move of one token, which is the better count.
fn counts_empties(rules: Rules) -> bool {
    rules.objective.is_per_swap() && has_meetings(rules.moves)
}

/// Whether two real tokens may swap.
pub(super) fn has_meetings(moves: Moves) -> bool {
    match moves {
        Moves::Swap => true,
        Moves::Mapf => false,
    }
}

/// Swaps are paid in halves, as two tokens that meet share one, and weights multiply that.
/// Depth is paid by the horizon.
fn action_cost(objective: Objective, action: Action) -> u8 {
    match (objective, action) {
        (Objective::Swaps | Objective::Weight, Action::Slide) => 2,
        (Objective::Swaps | Objective::Weight, Action::Meet) => 1,
        (Objective::Swaps | Objective::Weight | Objective::Depth, _) | (_, Action::Rest) => 0,
        (Objective::SumOfCosts, _) => 1,
    }
}

/// The least that a move costs.
fn move_cost(rules: Rules) -> u8 {
    match rules.moves {
        Moves::Swap => action_cost(rules.objective, Action::Meet),
        Moves::Mapf => action_cost(rules.objective, Action::Slide),
    }
}
