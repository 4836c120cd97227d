//! A lower bound on the swaps of a node: those of its decided steps, and what the rest needs.

use std::rc::Rc;

use super::mdd::{Action, AgentMdd, Hop};
use super::model::Model;
use crate::instance::Vertex;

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
    let decided = mdds.iter().flat_map(|mdd| &mdd.hops()[..open]);
    let mut made: u64 = decided.map(halves).sum();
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
