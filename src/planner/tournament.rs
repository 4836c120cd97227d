//! Simulated annealing by [`Rewriting`], with successive halving of fresh plans (Jamieson and
//! Talwalkar, AISTATS 2016). It counts swaps alone, and ignores depth.
//!
//! Annealing seldom changes which way round a cycle a token goes, so fresh plans compete in a
//! knockout: each is cooled briefly, and the better of two is cooled for longer, without end. The
//! best plan known is cooled again and again beside that.

use rand::RngCore;

use super::rewriting::Rewriting;
use super::rng::SplitMix;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Plan, Swap};

/// The passes of a cooling in the first round. They double with each round.
const FIRST_PASSES: u64 = 48;
/// Later rounds are no longer than this one, and their winners stay in it.
const LAST_ROUND: usize = 9;
/// The least share by which a warm plan is longer than a cold one.
const WARMTH: f64 = 0.003;
/// The limits of the chance that adds swaps.
const HEATS: (f64, f64) = (1e-4, 0.3);

/// One plan on its way from warm to cold.
struct Cooling {
    /// Its round in the knockout, unless it is the best plan known.
    round: Option<usize>,
    passes: u64,
    done: u64,
    /// How much longer than the shortest so far the plan is kept at first.
    excess: f64,
    /// The least cost in this cooling, and its swaps.
    shortest: Entrant,
}

type Entrant = (usize, Vec<Swap>);

pub(super) struct Tournament<'a> {
    instance: &'a Instance,
    rewriting: Rewriting<'a>,
    heat: f64,
    cooling: Option<Cooling>,
    /// By round, a plan that has been through it and waits for a rival.
    waiting: [Option<Entrant>; LAST_ROUND + 1],
    /// A winner, and the round that it enters.
    promoted: Option<(usize, Entrant)>,
    /// The passes of the knockout, and those of the best plan.
    passes: [u64; 2],
    /// Where the best plan's last cooling ended. It drifts among plans of one length.
    leader: Option<Entrant>,
}

impl<'a> Tournament<'a> {
    pub(super) fn new(instance: &'a Instance, known: &Plan, rng: &mut SplitMix) -> Self {
        Self {
            instance,
            rewriting: Rewriting::new(instance, known.swap_count() as usize, rng.next_u64()),
            heat: HEATS.0,
            cooling: None,
            waiting: Default::default(),
            promoted: None,
            passes: [0; 2],
            leader: None,
        }
    }

    /// Goes on for `work`, and returns a plan that is shorter than `known` if it finds one. `fresh`
    /// gives a new plan and the work that it took, if it can.
    pub(super) fn resume(
        &mut self,
        known: &Plan,
        work: u64,
        mut fresh: impl FnMut(&mut SplitMix) -> Option<(Plan, u64)>,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Plan> {
        let until = self.rewriting.work + work;
        let (mut record, mut best) = (known.swap_count() as usize, None);
        while self.rewriting.work < until && !budget.is_stopped() {
            let mut cooling = match self.cooling.take() {
                Some(cooling) => cooling,
                None => self.next_cooling(best.as_ref().unwrap_or(known), &mut fresh, rng),
            };
            while cooling.done < cooling.passes && self.rewriting.work < until {
                let heat = self.regulate(&cooling);
                if self.rewriting.pass(heat, budget).is_err() {
                    self.rewriting.load(&cooling.shortest.1);
                    break;
                }
                cooling.done += 1;
                let (cost, is_last) = (self.rewriting.cost(), cooling.done == cooling.passes);
                if cost < cooling.shortest.0 + usize::from(is_last) {
                    cooling.shortest = (cost, self.rewriting.swaps());
                }
            }
            if cooling.shortest.0 < record {
                record = cooling.shortest.0;
                best = Some(self.plan(&cooling.shortest.1));
            }
            if cooling.done < cooling.passes {
                self.cooling = Some(cooling);
            } else {
                self.finish(cooling);
            }
        }
        best
    }

    /// Without the swaps that heat has just added, which come in twos and undo each other.
    fn plan(&self, swaps: &[Swap]) -> Plan {
        let mut kept = Vec::with_capacity(swaps.len());
        for &swap in swaps {
            if kept.pop_if(|last| *last == swap).is_none() {
                kept.push(swap);
            }
        }
        Plan::schedule(self.instance, kept)
    }

    /// The heat for the next pass. What a given heat does differs a hundredfold between graphs, so
    /// it is steered by the length of the plan, whose allowed excess falls to nothing.
    fn regulate(&mut self, cooling: &Cooling) -> f64 {
        let left = 1.0 - cooling.done as f64 / (0.9 * cooling.passes as f64);
        let allowed = cooling.shortest.0 as f64 + cooling.excess * left;
        let cost = self.rewriting.cost() as f64;
        if left <= 0.0 || cooling.done < 4 || cost > allowed + cooling.excess {
            return 0.0;
        }
        let factor = if cost > allowed { 0.85 } else { 1.15 };
        self.heat = (self.heat * factor).clamp(HEATS.0, HEATS.1);
        self.heat
    }

    fn next_cooling(
        &mut self,
        known: &Plan,
        mut fresh: impl FnMut(&mut SplitMix) -> Option<(Plan, u64)>,
        rng: &mut SplitMix,
    ) -> Cooling {
        let entrant = |plan: &Plan| (plan.swap_count() as usize, plan.swaps().collect());

        let mut contender = None;
        if 2 * self.passes[0] < self.passes[1] {
            contender = self.promoted.take().or_else(|| {
                let (plan, work) = fresh(rng)?;
                self.rewriting.work += work;
                Some((0, entrant(&plan)))
            });
        }
        let (round, passes, shortest) = match contender {
            Some((round, entrant)) => (Some(round), FIRST_PASSES << round, entrant),
            None => {
                let is_best = |leader: &Entrant| leader.0 as u64 <= known.swap_count();
                let leader = self.leader.take().filter(is_best);
                let passes = self.passes[1].clamp(FIRST_PASSES, FIRST_PASSES << LAST_ROUND);
                (None, passes, leader.unwrap_or_else(|| entrant(known)))
            }
        };
        self.passes[usize::from(round.is_none())] += passes;
        self.rewriting.load(&shortest.1);
        let excess = 1.0 + WARMTH * shortest.0 as f64 * f64::from(1 << rng.below(3));
        Cooling {
            round,
            passes,
            done: 0,
            excess: excess.max(2.0),
            shortest,
        }
    }

    fn finish(&mut self, cooling: Cooling) {
        let entrant = cooling.shortest;
        let Some(round) = cooling.round else {
            self.leader = Some(entrant);
            return;
        };
        match self.waiting[round].take() {
            None => self.waiting[round] = Some(entrant),
            Some(rival) => {
                let winner = if rival.0 < entrant.0 { rival } else { entrant };
                self.promoted = Some((LAST_ROUND.min(round + 1), winner));
            }
        }
    }
}
