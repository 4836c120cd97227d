//! Better plans, a slice of work at a time.

use std::time::Duration;

use rand::RngCore;

use super::annealing::Annealing;
use super::balancing::balanced_paths;
use super::best::{Best, Rank, rank};
use super::descent::{self, Style};
use super::draft::Draft;
use super::flattening::flatten;
use super::rerouting::{NANOS_TO_FINISH, Rerouting};
use super::rng::SplitMix;
use super::tokens::Tokens;
use super::tournament::Tournament;
use crate::budget::{Budget, Exhausted, GRACE};
use crate::instance::{Instance, Vertex};
use crate::plan::{Moves, Objective, Plan, Rules, Swap};

/// The work of one slice, in labels of the pathfinder. Longer plans get longer slices.
const SLICE: u64 = 1 << 14;
/// The steps along a braid that take as long as one label.
const STEPS_PER_LABEL: u64 = 8;
/// Plans longer than this gain more from further annealing than from a fresh start.
const RESTART_LIMIT: u64 = 150;
const SAMPLE_STEPS_PER_SWAP: u64 = 256;
/// The knots and neighbours of a rewriting that take as long as one label.
const LOOKS_PER_LABEL: u64 = 8;
/// A pass of rewriting is not split among slices, so it is for plans up to this length.
const REWRITING_LIMIT: u64 = 1 << 15;
/// Nor do longer plans than this get far enough for fresh ones to compete.
const TOURNAMENT_LIMIT: u64 = 1 << 11;
/// Balancing searches the graph many times for each token: the most tokens times edges.
const BALANCING_LIMIT: usize = 1 << 17;
const FLATTENING_TRIES: u32 = 8;
/// Plans longer than this are left alone: merely copying one keeps the stop waiting.
const LENGTH_LIMIT: u64 = 1 << 21;
/// Four times what a braid and the copies of a plan take, as they get a quarter of the memory.
const BYTES_PER_SWAP: u64 = 384;
const BYTES_PER_VERTEX: u64 = 256;

/// Searches for ever better plans. The same seed and the same calls give the same plans.
pub(crate) struct Improver<'a> {
    instance: &'a Instance,
    rules: Rules,
    rng: SplitMix,
    memory_bytes: usize,
    /// Of every four turns, those that go to rerouting. Annealing gets the rest.
    rerouting_share: u64,
    turn: u64,
    /// The calls of [`improve`](Self::improve), which gives some to rewriting before those two.
    slices: u64,
    /// Built when first needed; `None` inside if the instance is too large for it.
    tokens: Option<Option<Tokens<'a>>>,
    rerouting: Option<Option<Rerouting<'a>>>,
    annealing: Option<Annealing<'a>>,
    tournament: Option<Tournament<'a>>,
    /// A short plan that may break the depth limit, and the tries at flattening so far.
    too_deep: Option<(Plan, u32)>,
    /// The best that each method has held. It takes over a known plan that is better.
    annealed: Option<Rank>,
    rerouted: Option<Rank>,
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
        let rerouting_share = match rules.moves {
            Moves::Mapf => 4,
            Moves::Swap if 2 * empties > instance.start().len() => 3,
            Moves::Swap => u64::from(empties > 1 || rules.objective == Objective::SumOfCosts),
        };
        Self {
            instance,
            rules,
            rng: SplitMix::new(seed),
            memory_bytes: most_bytes.min(budget.memory_left()),
            rerouting_share,
            turn: 0,
            slices: 0,
            tokens: None,
            rerouting: None,
            annealing: None,
            tournament: None,
            too_deep: None,
            annealed: None,
            rerouted: None,
        }
    }

    /// Works for a few milliseconds, or longer on a large instance. Returns a plan that obeys the
    /// rules and costs less than `known`, or the same in fewer swaps, if it finds one.
    ///
    /// # Errors
    /// There is no time or memory left for a plan of that length.
    pub(crate) fn improve(
        &mut self,
        known: Option<&Plan>,
        budget: &Budget,
    ) -> Result<Option<Plan>, Exhausted> {
        let swaps = known.map_or(0, Plan::swap_count);
        if swaps > LENGTH_LIMIT || !self.has_room_for(swaps) {
            return Err(Exhausted::Memory);
        }
        // A slice that is stopped still has to turn its work into a plan, so it stops earlier.
        let finishing = Duration::from_nanos(3 * swaps * NANOS_TO_FINISH).saturating_sub(GRACE / 4);
        let stop = budget.stop();
        let earlier = stop
            .remaining()
            .map(|left| stop.within(left.saturating_sub(finishing)));
        let budget = &budget.with_stop(earlier.as_ref().unwrap_or(stop));
        budget.check()?;
        let work = SLICE.max(8 * swaps);
        self.slices += 1;
        let Some(known) = known.filter(|plan| self.is_rewritings_turn(plan)) else {
            return Ok(self.work_on(known, work, budget));
        };
        let mut best = Best::new(self.instance, self.rules, budget);
        best.rank = rank(self.instance, self.rules, known);
        let found = match self.rules.max_depth {
            None => self.rewrite(known, work, budget),
            Some(limit) => self.rewrite_and_flatten(known, limit.into(), work, budget),
        };
        Ok(found
            .and_then(|plan| best.consider(plan).ok())
            .and_then(|()| best.into_plan()))
    }

    fn has_room_for(&self, swaps: u64) -> bool {
        let vertices = self.instance.start().len() as u64;
        swaps * BYTES_PER_SWAP + vertices * BYTES_PER_VERTEX <= self.memory_bytes as u64
    }

    pub(super) fn work_on(
        &mut self,
        known: Option<&Plan>,
        work: u64,
        budget: &Budget,
    ) -> Option<Plan> {
        if known.is_some_and(|plan| !self.has_room_for(plan.swap_count())) {
            return None;
        }
        let mut best = Best::new(self.instance, self.rules, budget);
        best.rank = known.and_then(|plan| rank(self.instance, self.rules, plan));
        let reroutes = self.turn % 4 < self.rerouting_share && self.rerouting(budget).is_some();
        self.turn += 1;
        let found = match known.zip(best.rank) {
            Some((_, (_, 0))) => None,
            Some((plan, rank)) if reroutes => self.reroute(plan, rank, work, budget),

            Some((plan, rank)) => match self.rules.moves {
                Moves::Swap => self.anneal(plan, rank, work, budget),
                Moves::Mapf => None,
            },
            None if reroutes => {
                let rerouting = self.rerouting.as_mut()?.as_mut()?;
                rerouting.construct(work, &mut self.rng, budget)
            }
            None => match self.rules.moves {
                Moves::Swap => self.flatten(work, budget),
                Moves::Mapf => None,
            },
        };
        best.consider(found?).ok()?;
        let record = if reroutes {
            &mut self.rerouted
        } else {
            &mut self.annealed
        };
        *record = record.and(best.rank);
        best.into_plan()
    }

    fn rerouting(&mut self, budget: &Budget) -> Option<&mut Rerouting<'a>> {
        let build = || Rerouting::new(self.instance, self.rules, self.memory_bytes / 2, budget);
        self.rerouting.get_or_insert_with(build).as_mut()
    }

    fn is_rewritings_turn(&self, plan: &Plan) -> bool {
        let swaps = plan.swap_count();
        // Each pass also looks at every edge, and a tournament keeps a dozen plans.
        let suits = (self.rules.objective, self.rules.moves) == (Objective::Swaps, Moves::Swap)
            && (1..=REWRITING_LIMIT).contains(&swaps)
            && self.instance.graph().edges().len() as u64 <= 64 * swaps
            && self.has_room_for(4 * swaps);
        // It gains the most on long plans in which most swaps move two real tokens.
        suits
            && if 2 * lone_moves(self.instance, plan) > swaps {
                self.slices.is_multiple_of(4)
            } else if swaps <= RESTART_LIMIT || self.rules.max_depth.is_some() {
                self.slices.is_multiple_of(2)
            } else {
                !self.slices.is_multiple_of(16)
            }
    }

    /// Under a depth limit: seeks a shorter plan of any depth, and then squeezes it into the limit.
    fn rewrite_and_flatten(
        &mut self,
        known: &Plan,
        limit: u64,
        work: u64,
        budget: &Budget,
    ) -> Option<Plan> {
        let (free, tries) = self.too_deep.take().unwrap_or_else(|| (known.clone(), 0));
        let free = self.rewrite(&free, work, budget).unwrap_or(free);
        if free.swap_count() >= known.swap_count() || budget.is_stopped() {
            self.too_deep = Some((known.clone(), 0));
            return None;
        }
        let (heat, steps) = (self.rng.pick(&[0.02, 0.1, 0.3])?, SLICE * STEPS_PER_LABEL);
        let flat = flatten(self.instance, &free, limit, heat, steps, &mut self.rng);
        // Another plan may be easier to squeeze.
        self.too_deep = (tries < FLATTENING_TRIES).then_some((free, tries + 1));
        if flat.depth() > limit {
            return None;
        }
        Some(
            self.annealing_from(&flat)
                .resume(steps, &mut self.rng, budget),
        )
    }

    fn rewrite(&mut self, known: &Plan, work: u64, budget: &Budget) -> Option<Plan> {
        let mut rng = SplitMix::new(self.rng.next_u64());
        let begin = || Tournament::new(self.instance, known, &mut rng);
        let mut tournament = self.tournament.take().unwrap_or_else(begin);
        let competes = known.swap_count() <= TOURNAMENT_LIMIT;
        let fresh = |rng: &mut SplitMix| {
            let is_balanced = rng.chance(0.6);
            competes.then(|| self.descend(is_balanced, budget))?
        };
        let found = tournament.resume(known, work * LOOKS_PER_LABEL, fresh, &mut rng, budget);
        self.tournament = Some(tournament);
        found
    }

    /// A new plan, by a randomised descent, and its work in the looks of a rewriting. If it
    /// `is_balanced` and the instance is small, it follows balanced paths.
    fn descend(&mut self, is_balanced: bool, budget: &Budget) -> Option<(Plan, u64)> {
        let build = || Tokens::new(self.instance, self.memory_bytes / 4, budget);
        let tokens = self.tokens.get_or_insert_with(build).as_ref()?;
        let style = Style {
            in_steps: !self.rules.is_plain(),
            progress: self.rng.pick(&[0, 2, 8, 64])?,
            noise: 8,
            seed: self.rng.next_u64(),
        };
        let edges = tokens.graph.edges().len();
        let (opening, paths, work) =
            if is_balanced && tokens.real().len() * edges <= BALANCING_LIMIT {
                let (paths, arcs) = balanced_paths(tokens, &mut self.rng, budget).ok()?;
                (Vec::new(), Some(paths), 2 * arcs)
            } else {
                (opening(self.instance, &mut self.rng), None, 0)
            };
        let mut draft = Draft::new(self.instance, budget).ok()?;
        let descended = descent::descend(tokens, &opening, paths, style, &mut draft, budget);
        let plan = descended.and(budget.check()).and_then(|()| draft.finish());
        let fits =
            |plan: &Plan| plan.swap_count() <= LENGTH_LIMIT && self.has_room_for(plan.swap_count());
        let plan = plan.ok().filter(fits);
        if plan.is_none() {
            // The next one would be as long.
            self.tokens = Some(None);
        }
        let offers = 8 * edges as u64 / self.instance.start().len() as u64;
        plan.map(|plan| {
            let work = work + edges as u64 + 2 * offers * plan.swap_count();
            (plan, work)
        })
    }

    /// With no plan within the depth limit yet: makes one that is too deep shallower.
    fn flatten(&mut self, work: u64, budget: &Budget) -> Option<Plan> {
        if self.annealing.is_none() {
            let by_depth = Rules {
                objective: Objective::Depth,
                max_depth: None,
                ..self.rules
            };
            let (plan, _) = self.descend(false, budget)?;
            self.annealing = Some(Annealing::new(
                self.instance,
                by_depth,
                &plan,
                &mut self.rng,
            ));
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.rng, budget))
    }

    fn anneal(&mut self, known: &Plan, rank: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let is_news = self.annealed.is_none_or(|held| rank.0 < held.0);
        let is_short = rank.1 <= RESTART_LIMIT;
        if !is_news && is_short && self.rng.chance(0.4) {
            return self.sample(rank, work, budget);
        }
        if is_news || (is_short && self.rng.chance(0.1)) {
            self.annealing = Some(self.annealing_from(known));
            self.annealed = Some(rank);
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.rng, budget))
    }

    fn annealing_from(&mut self, plan: &Plan) -> Annealing<'a> {
        Annealing::new(self.instance, self.rules, plan, &mut self.rng)
    }

    /// Anneals several fresh plans briefly: which way round a cycle the tokens go is hard to
    /// change later. Annealing goes on from the best if that is as cheap as the known plan.
    fn sample(&mut self, known: Rank, work: u64, budget: &Budget) -> Option<Plan> {
        let each = known.1 * SAMPLE_STEPS_PER_SWAP;
        let mut best = Best::new(self.instance, self.rules, budget);
        let descent = self.instance.graph().edges().len() as u64;
        for _ in 0..(work * STEPS_PER_LABEL).div_ceil(descent + each) {
            let (plan, _) = self.descend(false, budget)?;
            if plan.verify(self.instance, self.rules).is_ok() {
                best.consider(
                    self.annealing_from(&plan)
                        .resume(each, &mut self.rng, budget),
                )
                .ok()?;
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
        if self.rerouted.is_none_or(|held| rank.0 < held.0) || self.rng.chance(0.01) {
            rerouting.adopt(known);
            self.rerouted = Some(rank);
        }
        let temperature = self.rng.pick(&[0.15, 0.2, 0.3, 0.5])?;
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

/// Sends a few tokens on random walks, so that a descent may take them home another way.
fn opening(instance: &Instance, rng: &mut SplitMix) -> Vec<Swap> {
    let mut swaps = Vec::new();
    for _ in 0..rng.below(6) {
        let mut at = Vertex::new(rng.below(instance.start().len()));
        let mut behind = at;
        for _ in 0..2 + rng.below(12) {
            let next = rng.pick(instance.graph().neighbours(at));
            if let Some(next) = next.filter(|&next| next != behind) {
                swaps.push(Swap::new(at, next));
                (behind, at) = (at, next);
            }
        }
    }
    swaps
}
