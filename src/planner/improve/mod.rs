//! Better plans, a slice of work at a time.

pub(super) mod annealing;
mod by_passes;
pub(super) mod by_sweeps;
pub(super) mod flattening;
mod restarts;
pub(super) mod rewriting;
mod timetable;

use self::annealing::{Annealing, Cooling};
use self::by_passes::ByPasses;
use self::by_sweeps::{BySweeps, rank_of_any_depth};
use self::restarts::Restarts;
use super::best::{Best, Rank, rank};
use super::first::tokens::Tokens;
use super::reroute::{LABEL, Rerouting};
use super::rng::SplitMix;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Instance;
use crate::plan::{Moves, Objective, Plan, Rules, Swap};
use crate::technique::Technique;

/// The work of one slice, in labels of the pathfinder. Longer plans get longer slices.
const SLICE: u64 = 1 << 14;
/// What a slice is charged if it finds nothing to do, so that it leaves the time to others.
const IDLE: Effort = Effort::micros(1000);
/// Up to this length, rewriting leaves half of the turns to others.
const SHORT: u64 = 150;
/// A cell of a timetable that has room for twice the steps, and of its copy.
const BYTES_PER_CELL: u64 = 16;
const FLATTENING_TRIES: u32 = 8;
/// Plans longer than this are left alone: a slice that is stopped could not finish one in time.
const LENGTH_LIMIT: u64 = 1 << 21;
/// Twice what rewriting and the copies of a plan take, as they get half of the memory.
const BYTES_PER_SWAP: usize = 384;
const BYTES_PER_VERTEX: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Annealing,
    Rerouting,
    Rewriting,
}

/// Searches for ever better plans. The same calls give the same plans.
pub(crate) struct Improver<'a> {
    instance: &'a Instance,
    rules: Rules,
    rng: SplitMix,
    memory_bytes: usize,
    /// The longest plan that there is room for.
    most_swaps: u64,
    slices: u64,
    /// The slices that rewriting has left to the others.
    turns: u64,
    /// Of every four turns, those that go to rerouting. Annealing gets the rest.
    rerouting_share: u64,
    restarts: Restarts<'a>,
    /// Built when first needed; `None` inside if the instance is too large for it.
    rerouting: Option<Option<Rerouting<'a>>>,
    /// The least cost that rerouting has held. It takes over a known plan that is cheaper.
    rerouted: u64,
    by_sweeps: Option<Annealing<BySweeps<'a>>>,
    by_passes: Option<Annealing<ByPasses<'a>>>,
    /// A short plan that may break the depth limit, and the tries at flattening so far.
    too_deep: Option<(Plan, u32)>,
    /// While there is no plan within the depth limit: the shallowest.
    shallowest: Option<Plan>,
}

impl<'a> Improver<'a> {
    /// `instance` must be solvable by swaps. A method is left out if `most_bytes` or the budget
    /// cannot hold it.
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        seed: u64,
        most_bytes: usize,
        budget: &Budget,
    ) -> Self {
        // Rerouting needs room, and annealing needs tokens that touch.
        let empties = instance.colour_counts()[0];
        let vertices = instance.start().len();
        let rerouting_share = match rules.moves {
            Moves::Mapf => 4,
            Moves::Swap if 2 * empties > vertices => 3,
            Moves::Swap => u64::from(empties > 1 || rules.objective == Objective::SumOfCosts),
        };
        let memory_bytes = most_bytes.min(budget.memory_left());
        let fitting = memory_bytes.saturating_sub(vertices * BYTES_PER_VERTEX) / BYTES_PER_SWAP;
        let most_swaps = LENGTH_LIMIT.min(fitting as u64);
        Self {
            instance,
            rules,
            rng: SplitMix::new(seed),
            memory_bytes,
            most_swaps,
            slices: 0,
            turns: 0,
            rerouting_share,
            restarts: Restarts::new(instance, rules, memory_bytes / 4, most_swaps),
            rerouting: None,
            rerouted: u64::MAX,
            by_sweeps: None,
            by_passes: None,
            too_deep: None,
            shallowest: None,
        }
    }

    /// Takes over a table of distances, and need not build its own.
    pub(super) fn adopt(&mut self, tokens: Tokens<'a>) {
        self.restarts.tokens = Some(Some(tokens));
    }

    /// Spends a few milliseconds of effort, or more on a large instance. Returns a plan that obeys
    /// the rules and costs less than `known`, or the same in fewer swaps, if it finds one.
    ///
    /// # Errors
    /// There is no time or memory left for a plan of that length.
    pub(crate) fn improve(
        &mut self,
        known: Option<&Plan>,
        budget: &Budget,
    ) -> Result<Option<Plan>, Exhausted> {
        let swaps = known.map_or(0, Plan::swap_count);
        if swaps >= self.most_swaps {
            return Err(Exhausted::Memory);
        }
        budget.check()?;
        let least = budget.spent() + IDLE;
        self.slices += 1;
        let method = match known {
            Some(plan) if self.can_rewrite(plan, budget) && self.is_rewritings_turn(plan) => {
                Some(Method::Rewriting)
            }
            _ => self.choose(known, budget),
        };
        let found = self.run(method, known, SLICE.max(8 * swaps), budget);
        let _ = budget.spend(least - budget.spent());
        Ok(found)
    }

    /// The same for a small amount of `work`.
    pub(super) fn polish(
        &mut self,
        known: Option<&Plan>,
        work: u64,
        budget: &Budget,
    ) -> Option<Plan> {
        if known.is_some_and(|plan| plan.swap_count() >= self.most_swaps) {
            return None;
        }
        let method = self.choose(known, budget);
        self.run(method, known, work, budget)
    }

    fn can_rewrite(&self, plan: &Plan, budget: &Budget) -> bool {
        let swaps = plan.swap_count();
        // Each pass also looks at every edge.
        (self.rules.is_timeless()
            || (self.rules.objective, self.rules.moves) == (Objective::Swaps, Moves::Swap))
            && self.instance.graph().edges().len() as u64 <= 64 * swaps
            && budget.uses(Technique::Rewriting)
            && (self.rules.is_timeless() || budget.uses(Technique::Squeezing))
    }

    fn can_sweep(&self, plan: &Plan) -> bool {
        let cells = plan.depth() * self.instance.start().len() as u64;
        cells * BYTES_PER_CELL <= self.memory_bytes as u64 / 4
    }

    /// Rewriting gains the most on long plans in which most swaps move two real tokens.
    fn is_rewritings_turn(&self, plan: &Plan) -> bool {
        if 2 * lone_moves(self.instance, plan) > plan.swap_count() {
            self.slices.is_multiple_of(4)
        } else if plan.swap_count() <= SHORT || self.rules.max_depth.is_some() {
            self.slices.is_multiple_of(2)
        } else {
            !self.slices.is_multiple_of(16)
        }
    }

    /// Whose turn it is. A method that is off or does not fit leaves its turns to the others.
    fn choose(&mut self, known: Option<&Plan>, budget: &Budget) -> Option<Method> {
        let anneals = self.rules.moves == Moves::Swap
            && !self.rules.is_timeless()
            && known.is_none_or(|plan| self.can_sweep(plan))
            && budget.uses(Technique::Annealing);
        let other = if anneals {
            Some(Method::Annealing)
        } else {
            let rewritable = known.filter(|plan| self.can_rewrite(plan, budget));
            rewritable.map(|_| Method::Rewriting)
        };
        let is_wanted = self.turns % 4 < self.rerouting_share || other.is_none();
        self.turns += 1;
        let technique = if known.is_some() {
            Technique::Rerouting
        } else {
            Technique::PrioritisedPlanning
        };
        let build = || Rerouting::new(self.instance, self.rules, self.memory_bytes / 2);
        if is_wanted && budget.uses(technique) && self.rerouting.get_or_insert_with(build).is_some()
        {
            return Some(Method::Rerouting);
        }
        other
    }

    fn run(
        &mut self,
        method: Option<Method>,
        known: Option<&Plan>,
        work: u64,
        budget: &Budget,
    ) -> Option<Plan> {
        let method = method?;
        let mut best = Best::new(self.instance, self.rules, budget);
        best.rank = known.and_then(|plan| rank(self.instance, self.rules, plan, budget));
        let found = match (method, known.zip(best.rank)) {
            (_, Some((_, (_, 0)))) => None,
            (Method::Annealing, Some(known)) => self.anneal(known, work, budget),
            (Method::Rerouting, Some((plan, rank))) => self.reroute(plan, rank, work, budget),
            (Method::Rewriting, Some(known)) => match self.rules.max_depth {
                None => self.rewrite(known, work, budget),
                Some(_) => self.squeeze(known.0, work, budget),
            },
            (Method::Rerouting, None) => {
                let rerouting = self.rerouting.as_mut()?.as_mut()?;
                rerouting.construct(work, &mut self.rng, budget)
            }
            (_, None) => self.anneal_into_limit(work, budget),
        };
        best.consider(found?).ok()?;
        if let (Method::Rerouting, Some(_), Some((cost, _))) = (method, known, best.rank) {
            self.rerouted = cost;
        }
        best.into_plan()
    }

    fn anneal(&mut self, known: (&Plan, Rank), work: u64, budget: &Budget) -> Option<Plan> {
        let begin = || Annealing::new(self.instance, self.rules, known.0, &mut self.rng);
        let annealing = self.by_sweeps.get_or_insert_with(begin);
        let effort = LABEL * work;
        annealing.resume(known, effort, &mut self.restarts, &mut self.rng, budget)
    }

    fn rewrite(&mut self, known: (&Plan, Rank), work: u64, budget: &Budget) -> Option<Plan> {
        let rules = Rules {
            max_depth: None,
            ..self.rules
        };
        let begin = || Annealing::new(self.instance, rules, known.0, &mut self.rng);
        let annealing = self.by_passes.get_or_insert_with(begin);
        let effort = LABEL * work;
        annealing.resume(known, effort, &mut self.restarts, &mut self.rng, budget)
    }

    /// Under a depth limit: rewrites a plan of any depth, and then flattens it into the limit.
    fn squeeze(&mut self, known: &Plan, work: u64, budget: &Budget) -> Option<Plan> {
        let (free, tries) = self.too_deep.take().unwrap_or_else(|| (known.clone(), 0));
        let rank = (free.swap_count(), free.swap_count());
        let free = self.rewrite((&free, rank), work, budget).unwrap_or(free);
        if free.swap_count() >= known.swap_count() || !self.can_sweep(&free) || budget.is_stopped()
        {
            self.too_deep = Some((known.clone(), 0));
            return None;
        }
        let round = tries as usize / 2;
        let mut cooling =
            BySweeps::in_round(self.instance, self.rules, &free, round, &mut self.rng);
        let flat = cooling.cool(Effort::MAX, &mut self.rng, budget).0;
        // Another plan may be easier to squeeze.
        self.too_deep = (tries < FLATTENING_TRIES).then_some((free, tries + 1));
        Some(flat)
    }

    /// With no plan within the depth limit yet: makes one that is too deep shallower.
    fn anneal_into_limit(&mut self, work: u64, budget: &Budget) -> Option<Plan> {
        let shallowest = self.shallowest.take();
        let plan = shallowest.or_else(|| self.restarts.next(false, &mut self.rng, budget));
        let plan = plan.filter(|plan| self.can_sweep(plan))?;
        let rank = rank_of_any_depth(self.instance, self.rules, &plan, budget);
        self.shallowest = self.anneal((&plan, rank), work, budget).or(Some(plan));
        self.shallowest.clone()
    }

    fn reroute(&mut self, known: &Plan, rank: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let rerouting = self.rerouting.as_mut()?.as_mut()?;
        if rank.0 < self.rerouted || self.rng.chance(0.01) {
            rerouting.adopt(known);
            self.rerouted = rank.0;
        }
        let temperature = self.rng.pick(&[0.15, 0.2, 0.3, 0.5])?
            * f64::from(self.rules.objective.prices(self.instance).typical());
        rerouting.resume(work, temperature, &mut self.rng, budget)
    }
}

/// The swaps of `plan` that move a token into an empty vertex.
fn lone_moves(instance: &Instance, plan: &Plan) -> u64 {
    let mut placement = instance.start().to_vec();
    let is_lone = |swap: &Swap| {
        swap.apply(&mut placement);
        let (u, v) = swap.ends();
        placement[u.index()].is_empty() || placement[v.index()].is_empty()
    };
    plan.swaps().filter(is_lone).count() as u64
}
