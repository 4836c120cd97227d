//! Better plans, a slice of work at a time.

pub(super) mod annealing;
pub(super) mod flattening;
mod halving;
mod restarts;
pub(super) mod rewriting;
mod wiring;

use self::annealing::Annealing;
use self::flattening::flatten;
use self::halving::Halving;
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
/// The steps along a wire that take as long as one label.
const STEPS_PER_LABEL: u64 = 8;
/// Plans longer than this gain more from further annealing than from a fresh start.
const RESTART_LIMIT: u64 = 150;
const RESTART_STEPS_PER_SWAP: u64 = 256;
/// A pass of rewriting is not split among slices, so it is for plans up to this length.
const REWRITING_LIMIT: u64 = 1 << 15;
const FLATTENING_TRIES: u32 = 8;
/// Plans longer than this are left alone: a slice that is stopped could not finish one in time.
const LENGTH_LIMIT: u64 = 1 << 21;
/// Four times what a wiring and the copies of a plan take, as they get a quarter of the memory.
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
    annealing: Option<Annealing<'a>>,
    halving: Option<Halving<'a>>,
    /// A short plan that may break the depth limit, and the tries at flattening so far.
    too_deep: Option<(Plan, u32)>,
    /// By method, the best that it has held. It takes over a known plan that is better.
    held: [Option<Rank>; 3],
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
        let (empties, vertices) = (instance.colour_counts()[0], instance.start().len());
        let rerouting_share = match rules.moves {
            Moves::Mapf => 4,
            Moves::Swap if 2 * empties > vertices => 3,
            Moves::Swap => u64::from(empties > 1 || rules.objective == Objective::SumOfCosts),
        };
        let memory_bytes = most_bytes.min(budget.memory_left());
        let room = memory_bytes.saturating_sub(vertices * BYTES_PER_VERTEX) / BYTES_PER_SWAP;
        let most_swaps = LENGTH_LIMIT.min(room as u64);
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
            annealing: None,
            halving: None,
            too_deep: None,
            held: [None; 3],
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
        let rewritable = known.filter(|plan| self.can_rewrite(plan, budget));
        let method = self.choose(rewritable, known.is_some(), budget);
        let found = self.run(method, known, SLICE.max(8 * swaps), budget);
        let _ = budget.spend(least - budget.spent());
        Ok(found)
    }

    /// The same for a small amount of `work`, which is too little for rewriting.
    pub(super) fn polish(
        &mut self,
        known: Option<&Plan>,
        work: u64,
        budget: &Budget,
    ) -> Option<Plan> {
        if known.is_some_and(|plan| plan.swap_count() >= self.most_swaps) {
            return None;
        }
        let method = self.choose(None, known.is_some(), budget);
        self.run(method, known, work, budget)
    }

    fn can_rewrite(&self, plan: &Plan, budget: &Budget) -> bool {
        let swaps = plan.swap_count();
        // Each pass also looks at every edge, and successive halving keeps a dozen plans.
        (self.rules.is_timeless()
            || (self.rules.objective, self.rules.moves) == (Objective::Swaps, Moves::Swap))
            && (1..=REWRITING_LIMIT.min(self.most_swaps / 4)).contains(&swaps)
            && self.instance.graph().edges().len() as u64 <= 64 * swaps
            && budget.uses(Technique::Rewriting)
            && (self.rules.is_timeless() || budget.uses(Technique::Squeezing))
    }

    /// Whose turn it is. A method that is off or does not fit leaves its turns to the others.
    fn choose(
        &mut self,
        rewritable: Option<&Plan>,
        has_plan: bool,
        budget: &Budget,
    ) -> Option<Method> {
        // Rewriting gains the most on long plans in which most swaps move two real tokens.
        let is_rewritings_turn = |plan: &Plan| {
            if 2 * lone_moves(self.instance, plan) > plan.swap_count() {
                self.slices.is_multiple_of(4)
            } else if plan.swap_count() <= RESTART_LIMIT || self.rules.max_depth.is_some() {
                self.slices.is_multiple_of(2)
            } else {
                !self.slices.is_multiple_of(16)
            }
        };
        if rewritable.is_some_and(is_rewritings_turn) {
            return Some(Method::Rewriting);
        }
        let anneals = self.rules.moves == Moves::Swap && budget.uses(Technique::Annealing);
        let other =
            (anneals.then_some(Method::Annealing)).or(rewritable.map(|_| Method::Rewriting));
        let is_wanted = self.turns % 4 < self.rerouting_share || other.is_none();
        self.turns += 1;
        let technique = match has_plan {
            true => Technique::Rerouting,
            false => Technique::PrioritisedPlanning,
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
            (Method::Annealing, Some((plan, rank))) => self.anneal(plan, rank, work, budget),
            (Method::Rerouting, Some((plan, rank))) => self.reroute(plan, rank, work, budget),
            (Method::Rewriting, Some((plan, _))) => match self.rules.max_depth {
                None => self.rewrite(plan, work, budget),
                Some(limit) => self.squeeze(plan, limit.into(), work, budget),
            },
            (Method::Rerouting, None) => {
                let rerouting = self.rerouting.as_mut()?.as_mut()?;
                rerouting.construct(work, &mut self.rng, budget)
            }
            (_, None) => self.anneal_into_limit(work, budget),
        };
        best.consider(found?).ok()?;
        let held = &mut self.held[method as usize];
        *held = held.and(best.rank);
        best.into_plan()
    }

    fn rewrite(&mut self, known: &Plan, work: u64, budget: &Budget) -> Option<Plan> {
        let begin = || {
            Halving::new(
                self.instance,
                self.rules.objective.prices(self.instance),
                known,
                &mut self.rng,
            )
        };
        let halving = self.halving.get_or_insert_with(begin);
        halving.resume(
            known,
            LABEL * work,
            &mut self.restarts,
            &mut self.rng,
            budget,
        )
    }

    /// Under a depth limit: rewrites a plan of any depth, and then flattens it into the limit.
    fn squeeze(&mut self, known: &Plan, limit: u64, work: u64, budget: &Budget) -> Option<Plan> {
        let (free, tries) = self.too_deep.take().unwrap_or_else(|| (known.clone(), 0));
        let free = self.rewrite(&free, work, budget).unwrap_or(free);
        if free.swap_count() >= known.swap_count() || budget.is_stopped() {
            self.too_deep = Some((known.clone(), 0));
            return None;
        }
        let (heat, steps) = (self.rng.pick(&[0.02, 0.1, 0.3])?, SLICE * STEPS_PER_LABEL);
        let flat = flatten(
            self.instance,
            &free,
            limit,
            heat,
            steps,
            &mut self.rng,
            budget,
        );
        // Another plan may be easier to squeeze.
        self.too_deep = (tries < FLATTENING_TRIES).then_some((free, tries + 1));
        (flat.depth() <= limit).then(|| {
            self.annealing_from(&flat)
                .resume(steps, &mut self.rng, budget)
        })
    }

    /// With no plan within the depth limit yet: makes one that is too deep shallower.
    fn anneal_into_limit(&mut self, work: u64, budget: &Budget) -> Option<Plan> {
        if self.annealing.is_none() {
            let plan = self.restarts.next(false, &mut self.rng, budget)?;
            self.annealing = Some(Annealing::new(
                self.instance,
                annealing::BY_DEPTH,
                &plan,
                &mut self.rng,
            ));
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.rng, budget))
    }

    fn anneal(&mut self, known: &Plan, rank: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let is_news = self.held[Method::Annealing as usize].is_none_or(|held| rank.0 < held.0);
        let is_short = rank.1 <= RESTART_LIMIT;
        if !is_news && is_short && budget.uses(Technique::AnnealingRestarts) && self.rng.chance(0.4)
        {
            return self.restart(rank, work, budget);
        }
        if is_news || (is_short && self.rng.chance(0.1)) {
            self.annealing = Some(self.annealing_from(known));
            self.held[Method::Annealing as usize] = Some(rank);
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.rng, budget))
    }

    fn annealing_from(&mut self, plan: &Plan) -> Annealing<'a> {
        Annealing::new(self.instance, self.rules, plan, &mut self.rng)
    }

    /// Anneals several fresh plans briefly, and goes on from the best if that is as cheap as the
    /// known plan.
    fn restart(&mut self, known: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let (each, until) = (
            known.1 * RESTART_STEPS_PER_SWAP,
            budget.spent() + LABEL * work,
        );
        let mut best = Best::new(self.instance, self.rules, budget);
        while budget.spent() < until {
            let plan = self.restarts.next(false, &mut self.rng, budget)?;
            if rank(self.instance, self.rules, &plan, budget).is_some() {
                let annealed = self
                    .annealing_from(&plan)
                    .resume(each, &mut self.rng, budget);
                best.consider(annealed).ok()?;
            }
        }
        let (cost, plan) = (best.rank?.0, best.into_plan()?);
        if cost <= known.0 {
            self.annealing = Some(self.annealing_from(&plan));
        }
        Some(plan)
    }

    fn reroute(&mut self, known: &Plan, rank: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let rerouting = self.rerouting.as_mut()?.as_mut()?;
        let held = &mut self.held[Method::Rerouting as usize];
        if held.is_none_or(|held| rank.0 < held.0) || self.rng.chance(0.01) {
            rerouting.adopt(known);
            *held = Some(rank);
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
