//! The joint MDD of two agents, walked without being built, as in the pairwise pruning of Sharon,
//! Stern, Goldenberg and Felner ("The Increasing Cost Tree Search", 2013).
//!
//! One such walk settles what would take many splits: two tokens that cross in open ground, or
//! that face each other in a corridor.

use std::rc::Rc;

use super::cutoff::{Cutoff, hop_visits};
use super::mdd::{Action, AgentMdd, Hop, LayerValues};
use crate::budget::Budget;
use crate::instance::Vertex;

/// Proving a weight takes a walk for each way to split each lower one.
const MAX_WEIGHT: u32 = 3;

/// A set of the leader's vertices in one layer.
type VertexBits = u64;

/// Follows the routes of a leader beside those of a follower.
pub(super) struct PairWalk<'a> {
    budget: &'a Budget,
    /// By vertex: its bit in the leader's layer.
    bits: LayerValues<VertexBits>,
    /// By bit: where the leader can go from there.
    successors: [VertexBits; VertexBits::BITS as usize],
    /// By node of the follower: where the leader can be meanwhile.
    beside: LayerValues<VertexBits>,
}

impl<'a> PairWalk<'a> {
    pub(super) fn new(vertex_count: usize, budget: &'a Budget) -> Self {
        Self {
            budget,
            bits: LayerValues::new(vertex_count),
            successors: [0; VertexBits::BITS as usize],
            beside: LayerValues::new(vertex_count),
        }
    }

    /// A lower bound on what two agents must pay, beyond their cheapest routes, to avoid each other.
    pub(super) fn weight(&mut self, a: &AgentMdd, b: &AgentMdd) -> Result<u32, Cutoff> {
        for weight in 0..MAX_WEIGHT {
            let affordable = weight.saturating_sub(b.spread)..=weight.min(a.spread);
            for part in affordable {
                // The agent that pays less has the narrower layers, so it leads.
                let mut sides = [(a, part), (b, weight - part)];
                sides.sort_by_key(|&(_, excess)| excess);
                if !self.always_conflict(sides)? {
                    return Ok(weight);
                }
            }
        }
        Ok(MAX_WEIGHT)
    }

    /// True only if every two routes conflict that keep within these excesses.
    fn always_conflict(&mut self, sides: [(&AgentMdd, u32); 2]) -> Result<bool, Cutoff> {
        let [(leader, leader_excess), (follower, follower_excess)] = sides;
        let work = leader.hops().len() + follower.hops().len();
        self.budget.spend(hop_visits(work))?;
        self.begin(leader, follower);
        for step in 0..leader.steps() {
            if !self.lead(leader.within(step, leader_excess)) {
                break;
            }
            if !self.follow(follower.within(step, follower_excess)) {
                return Ok(true);
            }
            self.advance();
        }
        Ok(false)
    }

    /// Bans the hops of `follower` that it cannot reach while `leader` takes a cheapest route.
    pub(super) fn give_way(
        &mut self,
        leader: &AgentMdd,
        follower: &mut Rc<AgentMdd>,
    ) -> Result<(), Cutoff> {
        let work = leader.hops().len() + 4 * follower.hops().len();
        self.budget.spend(hop_visits(work))?;
        self.begin(leader, follower);
        for step in 0..leader.steps() {
            if !self.lead(leader.cheapest(step)) {
                break;
            }
            self.follow(follower.step(step).iter());
            AgentMdd::ban(follower, step, self.budget, |hop| self.after(hop) == 0)?;
            self.advance();
        }
        Ok(())
    }

    fn begin(&mut self, leader: &AgentMdd, follower: &AgentMdd) {
        let start = leader.step(0)[0].from.index();
        self.bits.begin([start].into_iter(), 1);
        self.beside.begin(follower.step(0).iter().map(Hop::tail), 1);
    }

    fn advance(&mut self) {
        self.bits.advance();
        self.beside.advance();
    }

    /// Numbers the leader's next layer. False when it is too wide, and nothing more is learnt.
    fn lead<'h>(&mut self, hops: impl Iterator<Item = &'h Hop>) -> bool {
        self.successors.fill(0);
        let mut fresh: VertexBits = 1;
        for hop in hops {
            let to = self.bits.next.get(hop.to.index()).unwrap_or(fresh);
            if to == 0 {
                return false;
            }
            if to == fresh {
                self.bits.next.set(hop.to.index(), to);
                fresh <<= 1;
            }
            let from = self.bits.known.get(hop.from.index()).unwrap_or(1);
            self.successors[from.trailing_zeros() as usize] |= to;
        }
        true
    }

    /// Whether any of `hops` can be taken.
    fn follow<'h>(&mut self, hops: impl Iterator<Item = &'h Hop>) -> bool {
        let mut any = false;
        for hop in hops {
            let places = self.after(hop);
            self.beside.next.merge(hop.head(), places, |a, b| a | b);
            any |= places != 0;
        }
        any
    }

    /// Where the leader can be once the follower has taken `hop`.
    fn after(&self, hop: &Hop) -> VertexBits {
        let now = |vertex: Vertex| self.bits.known.get(vertex.index()).unwrap_or(0);
        let next = |vertex: Vertex| self.bits.next.get(vertex.index()).unwrap_or(0);
        let onwards = |mut places: VertexBits| {
            let mut reached = 0;
            while places != 0 {
                reached |= self.successors[places.trailing_zeros() as usize];
                places &= places - 1;
            }
            reached
        };
        let places = self.beside.known.get(hop.tail()).unwrap_or(0);
        let apart = onwards(places & !now(hop.to)) & !next(hop.to) & !next(hop.from);
        match hop.action {
            Action::Meet => apart | onwards(places & now(hop.to)) & next(hop.from),
            _ => apart,
        }
    }
}
