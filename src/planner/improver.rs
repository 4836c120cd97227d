//! Better plans, a slice of work at a time.

use rand::RngCore;
use tswap_solvers::Stop;

use super::annealing::Annealing;
use super::descent::{self, Style};
use super::dice::Dice;
use super::rerouting::Rerouting;
use super::tokens::Tokens;
use super::{Best, Rank, rank};
use crate::instance::{Instance, Vertex};
use crate::plan::{Moves, Objective, Plan, Rules, Swap};

/// The work of one slice, in labels of the pathfinder. Longer plans get longer slices.
const SLICE: u64 = 1 << 14;
/// The steps along a braid that take as long as one label.
const STEPS_PER_LABEL: u64 = 8;
/// Plans longer than this gain more from further annealing than from a fresh start.
const RESTART_LIMIT: u64 = 150;
const SAMPLE_STEPS_PER_SWAP: u64 = 256;
/// Plans longer than this are left alone: merely copying one keeps the stop waiting.
const LENGTH_LIMIT: u64 = 1 << 21;
/// Four times what a braid and the copies of a plan take, as they get a quarter of the memory.
const BYTES_PER_SWAP: u64 = 384;

/// Searches for ever better plans. The same seed and the same calls give the same plans.
pub(crate) struct Improver<'a> {
    instance: &'a Instance,
    rules: Rules,
    dice: Dice,
    memory_bytes: usize,
    /// Of every four turns, those that go to rerouting. Annealing gets the rest.
    rerouting_share: u64,
    turn: u64,
    /// Built when first needed; `None` inside if the instance is too large for it.
    tokens: Option<Option<Tokens<'a>>>,
    rerouting: Option<Option<Rerouting<'a>>>,
    annealing: Option<Annealing<'a>>,
    /// The best that each method has held. It takes over a known plan that is better.
    annealed: Option<Rank>,
    rerouted: Option<Rank>,
}

impl<'a> Improver<'a> {
    /// `instance` must be solvable by swaps. A method that `memory_bytes` cannot hold is left out.
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        seed: u64,
        memory_bytes: usize,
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
            dice: Dice::new(seed),
            memory_bytes,
            rerouting_share,
            turn: 0,
            tokens: None,
            rerouting: None,
            annealing: None,
            annealed: None,
            rerouted: None,
        }
    }

    /// Works for a few milliseconds, or longer on a large instance. Returns a plan that obeys the
    /// rules and costs less than `known`, or the same in fewer swaps, if it finds one.
    pub(crate) fn improve(&mut self, known: Option<&Plan>, stop: &Stop) -> Option<Plan> {
        let swaps = known.map_or(0, Plan::swap_count);
        if swaps > LENGTH_LIMIT.min(self.memory_bytes as u64 / BYTES_PER_SWAP) {
            return None;
        }
        self.work_on(known, SLICE.max(8 * swaps), stop)
    }

    pub(super) fn work_on(&mut self, known: Option<&Plan>, work: u64, stop: &Stop) -> Option<Plan> {
        let mut best = Best::new(self.instance, self.rules);
        best.rank = known.and_then(|plan| rank(self.instance, self.rules, plan));
        let reroutes = self.turn % 4 < self.rerouting_share && self.rerouting().is_some();
        self.turn += 1;
        let found = match known.zip(best.rank) {
            Some((_, (_, 0))) => None,
            Some((plan, rank)) if reroutes => self.reroute(plan, rank, work, stop),
            Some(_) if self.rules.moves == Moves::Mapf => None,
            Some((plan, rank)) => self.anneal(plan, rank, work, stop),
            None if reroutes => {
                let rerouting = self.rerouting.as_mut()?.as_mut()?;
                rerouting.construct(work, &mut self.dice, stop)
            }
            None if self.rules.moves == Moves::Mapf => None,
            None => self.flatten(work, stop),
        };
        best.consider(found?);
        let record = if reroutes {
            &mut self.rerouted
        } else {
            &mut self.annealed
        };
        *record = record.and(best.rank);
        best.plan
    }

    fn rerouting(&mut self) -> Option<&mut Rerouting<'a>> {
        let build = || Rerouting::new(self.instance, self.rules, self.memory_bytes / 2);
        self.rerouting.get_or_insert_with(build).as_mut()
    }

    /// A new plan, by a randomised descent.
    fn descend(&mut self, stop: &Stop) -> Option<Plan> {
        let build = || Tokens::new(self.instance, self.memory_bytes / 4, stop);
        let tokens = self.tokens.get_or_insert_with(build).as_ref()?;
        let style = Style {
            in_steps: !self.rules.is_plain(),
            progress: self.dice.pick(&[0, 2, 8, 64])?,
            noise: 8,
            seed: self.dice.next_u64(),
        };
        let opening = opening(self.instance, &mut self.dice);
        let swaps = descent::descend(tokens, &opening, style, stop);
        (!stop.is_raised()).then(|| Plan::schedule(self.instance, swaps))
    }

    /// With no plan within the depth limit yet: makes one that is too deep shallower.
    fn flatten(&mut self, work: u64, stop: &Stop) -> Option<Plan> {
        if self.annealing.is_none() {
            let by_depth = Rules {
                objective: Objective::Depth,
                max_depth: None,
                ..self.rules
            };
            let plan = self.descend(stop)?;
            self.annealing = Some(Annealing::new(
                self.instance,
                by_depth,
                &plan,
                &mut self.dice,
            ));
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.dice, stop))
    }

    fn anneal(&mut self, known: &Plan, rank: Rank, work: u64, stop: &Stop) -> Option<Plan> {
        let is_news = self.annealed.is_none_or(|held| rank.0 < held.0);
        let is_short = rank.1 <= RESTART_LIMIT;
        if !is_news && is_short && self.dice.chance(0.4) {
            return self.sample(rank, work, stop);
        }
        if is_news || (is_short && self.dice.chance(0.1)) {
            self.annealing = Some(self.annealing_from(known));
            self.annealed = Some(rank);
        }
        let annealing = self.annealing.as_mut()?;
        Some(annealing.resume(work * STEPS_PER_LABEL, &mut self.dice, stop))
    }

    fn annealing_from(&mut self, plan: &Plan) -> Annealing<'a> {
        Annealing::new(self.instance, self.rules, plan, &mut self.dice)
    }

    /// Anneals several fresh plans briefly: which way round a cycle the tokens go is hard to
    /// change later. Annealing goes on from the best if that is as cheap as the known plan.
    fn sample(&mut self, known: Rank, work: u64, stop: &Stop) -> Option<Plan> {
        let each = known.1 * SAMPLE_STEPS_PER_SWAP;
        let mut best = Best::new(self.instance, self.rules);
        let descent = self.instance.graph().edges().len() as u64;
        for _ in 0..(work * STEPS_PER_LABEL).div_ceil(descent + each) {
            let plan = self.descend(stop)?;
            if plan.verify(self.instance, self.rules).is_ok() {
                best.consider(
                    self.annealing_from(&plan)
                        .resume(each, &mut self.dice, stop),
                );
            }
        }
        let plan = best.plan?;
        if best.rank?.0 <= known.0 {
            self.annealing = Some(self.annealing_from(&plan));
        }
        Some(plan)
    }

    fn reroute(&mut self, known: &Plan, rank: Rank, work: u64, stop: &Stop) -> Option<Plan> {
        let rerouting = self.rerouting.as_mut()?.as_mut()?;
        if self.rerouted.is_none_or(|held| rank.0 < held.0) || self.dice.chance(0.01) {
            rerouting.adopt(known);
            self.rerouted = Some(rank);
        }
        let temperature = self.dice.pick(&[0.15, 0.2, 0.3, 0.5])?;
        rerouting.resume(work, temperature, &mut self.dice, stop)
    }
}

/// Sends a few tokens on random walks, so that a descent may take them home another way.
fn opening(instance: &Instance, dice: &mut Dice) -> Vec<Swap> {
    let mut swaps = Vec::new();
    for _ in 0..dice.below(6) {
        let mut at = Vertex::new(dice.below(instance.start().len()));
        let mut behind = at;
        for _ in 0..2 + dice.below(12) {
            let next = dice.pick(instance.graph().neighbours(at));
            if let Some(next) = next.filter(|&next| next != behind) {
                swaps.push(Swap::new(at, next));
                (behind, at) = (at, next);
            }
        }
    }
    swaps
}
