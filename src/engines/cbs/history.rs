//! What the decided steps of a node say about the rest: lower bounds, and a transposition table.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::mdd::{Action, AgentMdd, Hop};
use super::model::Model;
use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::Vertex;

/// The placements that earlier nodes reached with all steps up to them decided.
///
/// A node that reaches one again, no sooner and no cheaper, is dropped: with the earlier prefix
/// in place of its own, its plan is either shorter or lies in a subtree searched before. Making
/// that plan greedy only adds swaps to the prefix's steps, and the child that makes a swap is
/// searched before the one that forbids it, so the greedy form does not lie later either.
pub(super) struct History {
    /// Per slot: steps + 1 (0 if unused), cost, then the agents' nodes. A clash overwrites.
    slots: Vec<u32>,
    stride: usize,
    stored: usize,
    lease: Lease,
}

impl History {
    const FIRST_SLOTS: usize = 1 << 6;
    /// Bounds the pause for growing the table.
    const MOST_WORDS: usize = 1 << 25;

    pub(super) fn new(agents: usize, budget: &Budget) -> Result<Self, Exhausted> {
        let words = Self::FIRST_SLOTS * (agents + 2);
        Ok(Self {
            lease: budget.lease(words * size_of::<u32>())?,
            slots: vec![0; words],
            stride: agents + 2,
            stored: 0,
        })
    }

    /// Whether the first `steps` steps, all decided, are no better than an earlier node's.
    pub(super) fn repeats(
        &mut self,
        model: &Model<'_>,
        mdds: &[Rc<AgentMdd>],
        steps: usize,
        budget: &Budget,
    ) -> bool {
        let paid = decided(mdds, steps).map(Hop::cost).sum();
        let mut entry = vec![steps as u32 + 1, paid];
        entry.extend(mdds.iter().map(|mdd| mdd.step(steps)[0].tail() as u32));
        let mut first = 2;
        for alike in model.agents.chunk_by(|a, b| a.colour == b.colour) {
            entry[first..][..alike.len()].sort_unstable();
            first += alike.len();
        }
        let old = self.slot(&entry);
        if old[0] != 0 && old[2..] == entry[2..] && old[0] <= entry[0] && old[1] <= entry[1] {
            return true;
        }
        old.copy_from_slice(&entry);
        self.stored += 1;
        if 2 * self.stored * self.stride > self.slots.len() {
            self.grow(budget);
        }
        false
    }

    fn slot(&mut self, entry: &[u32]) -> &mut [u32] {
        let slot = FxBuildHasher.hash_one(&entry[2..]) as usize % (self.slots.len() / self.stride);
        &mut self.slots[slot * self.stride..][..self.stride]
    }

    fn grow(&mut self, budget: &Budget) {
        let words = 2 * self.slots.len();
        let bytes = words * size_of::<u32>();
        if words <= Self::MOST_WORDS
            && bytes <= budget.memory_left() / 2
            && let Ok(lease) = budget.lease(bytes)
        {
            let old = std::mem::replace(&mut self.slots, vec![0; words]);
            for entry in old.chunks(self.stride).filter(|entry| entry[0] != 0) {
                self.slot(entry).copy_from_slice(entry);
            }
            self.lease = lease;
        }
    }
}

/// The hops of the first `steps` steps, which must be decided.
fn decided(mdds: &[Rc<AgentMdd>], steps: usize) -> impl Iterator<Item = &Hop> {
    mdds.iter().flat_map(move |mdd| &mdd.hops()[..steps])
}

/// The swaps made and the agents' places, after the steps before `open` and the swaps of that step
/// which everyone involved is bound to. Those can be made first, as a step's swaps commute.
pub(super) fn made_so_far(mdds: &[Rc<AgentMdd>], open: usize) -> (u64, Vec<Vertex>) {
    let forced = |mdd: &Rc<AgentMdd>| <[Hop; 1]>::try_from(mdd.step(open)).ok().map(|[hop]| hop);
    let moves = mdds.iter().filter_map(forced).filter(Hop::moves);
    let mut arcs: Vec<_> = moves.map(|hop| (hop.from, hop.to)).collect();
    arcs.sort_unstable();
    let is_agreed =
        |hop: &Hop| hop.action != Action::Meet || arcs.binary_search(&(hop.to, hop.from)).is_ok();
    let halves = |hop: &Hop| u64::from(hop.moves()) + u64::from(hop.action == Action::Slide);
    let mut made: u64 = decided(mdds, open).map(halves).sum();
    let places = mdds.iter().map(|mdd| match forced(mdd).filter(is_agreed) {
        Some(hop) => {
            made += halves(&hop);
            hop.to
        }
        None => mdd.step(open)[0].from,
    });
    let places = places.collect();
    (made / 2, places)
}

/// A lower bound on the swaps that take the agents home from `places`. It holds for plain token
/// swapping, and so under every move rule and depth limit, which only remove plans.
pub(super) fn swaps_needed(model: &Model<'_>, places: &[Vertex]) -> u64 {
    let mut distance = 0;
    let mut pairs = 0;
    let mut counted = 0;
    for (agent, place) in model.agents.iter().zip(places) {
        distance += u64::from(model.to_goals.of(agent.colour)[place.index()]);
    }
    for alike in model.agents.chunk_by(|a, b| a.colour == b.colour) {
        pairs += counted * alike.len() as u64;
        counted += alike.len() as u64;
    }
    // Swaps are moves less meetings, and in a shortest plan no two tokens meet twice.
    let by_meetings = distance.saturating_sub(pairs);
    let are_distinct = pairs == counted * counted.saturating_sub(1) / 2;
    if are_distinct {
        by_meetings.max(on_clique(model, places))
    } else {
        by_meetings
    }
}

/// The swaps that distinct tokens need if any two vertices may swap: one each, less one per cycle.
fn on_clique(model: &Model<'_>, places: &[Vertex]) -> u64 {
    let displaced_by = |agent: usize| {
        let wanted = model.instance.goal()[places[agent].index()];
        let by_colour = model.agents.binary_search_by_key(&wanted, |a| a.colour);
        by_colour.ok()
    };
    let mut seen = vec![false; places.len()];
    let mut cycles = 0;
    for first in 0..places.len() {
        let mut next = Some(first);
        while let Some(agent) = next.filter(|&agent| !seen[agent]) {
            seen[agent] = true;
            next = displaced_by(agent);
            cycles += u64::from(next == Some(first));
        }
    }
    places.len() as u64 - cycles
}
