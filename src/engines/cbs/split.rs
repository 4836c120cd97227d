//! Chooses how a node is split. A split is disjoint: one child demands what the other forbids.

use std::rc::Rc;

use super::cover::{Clash, tolls};
use super::mdd::{Action, Hop, Mdd};
use super::routes::{Cause, Conflict, Route};
use crate::instance::Vertex;

/// Something that an agent may do in a step.
#[derive(Clone, Copy)]
enum Deed {
    EndsOn(Vertex),
    Crosses(Vertex, Vertex, Action),
    Rests,
    Parks,
}

#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub(super) agent: usize,
    pub(super) step: usize,
    deed: Deed,
    demanded: bool,
}

impl Constraint {
    fn demand(agent: usize, step: usize, deed: Deed) -> Self {
        Self {
            agent,
            step,
            deed,
            demanded: true,
        }
    }

    fn crossing(agent: usize, step: usize, hop: &Hop) -> Self {
        Self::demand(agent, step, Deed::Crosses(hop.from, hop.to, hop.action))
    }

    /// Under sum of costs: `agent` pays more than `cost`.
    pub(super) fn dearer_than(agent: usize, cost: u32) -> Self {
        Self::demand(agent, cost as usize, Deed::Rests).negated()
    }

    pub(super) fn negated(self) -> Self {
        Self {
            demanded: !self.demanded,
            ..self
        }
    }

    #[inline]
    pub(super) fn forbids(&self, hop: &Hop) -> bool {
        let done = match self.deed {
            Deed::EndsOn(vertex) => hop.to == vertex,
            Deed::Crosses(from, to, action) => (hop.from, hop.to, hop.action) == (from, to, action),
            Deed::Rests => hop.action == Action::Rest,
            Deed::Parks => hop.parks,
        };
        done != self.demanded
    }

    /// Whether both children would lose a hop.
    fn divides(&self, mdds: &[Rc<Mdd>]) -> bool {
        let hops = mdds[self.agent].step(self.step);
        hops.iter().any(|hop| self.forbids(hop)) && !hops.iter().all(|hop| self.forbids(hop))
    }
}

/// The split that settles `conflict`: in either child, one of the routes involved is gone.
fn settle(conflict: &Conflict, mdds: &[Rc<Mdd>], routes: &[Route]) -> Constraint {
    let Conflict { agent, step, cause } = *conflict;
    let hop = &routes[agent][step];
    match cause {
        // Asking when a token comes to rest settles all later conflicts on its goal too.
        Cause::Occupied { .. } if hop.action == Action::Rest => {
            Constraint::demand(agent, step, Deed::Rests)
        }
        Cause::Occupied { rival, .. } if routes[rival][step].action == Action::Rest => {
            Constraint::demand(rival, step, Deed::Rests)
        }
        // The time is not 0, as propagation keeps everyone off the others' starts.
        Cause::Occupied {
            rival,
            vertex,
            time,
        } => Constraint::demand(rival, time - 1, Deed::EndsOn(vertex)),
        Cause::Alone => {
            let own = Constraint::crossing(agent, step, hop);
            let oncoming = Deed::Crosses(hop.to, hop.from, Action::Meet);
            let partners = (0..mdds.len()).map(|other| Constraint::demand(other, step, oncoming));
            let mut splits = [own].into_iter().chain(partners);
            // Nothing divides only where two agents are on one vertex, which is a conflict too.
            splits.find(|split| split.divides(mdds)).unwrap_or(own)
        }
    }
}

/// Settles the conflict whose agent has the fewest ways round it, for the times that a split
/// there has failed at once.
pub(super) fn tightest(
    conflicts: &[Conflict],
    mdds: &[Rc<Mdd>],
    routes: &[Route],
    failures: impl Fn(&Constraint) -> u64,
) -> Constraint {
    let splits = conflicts.iter().map(|c| settle(c, mdds, routes));
    let proper = splits.filter(|split| split.divides(mdds));
    let best = proper.min_by_key(|split| {
        let hops = mdds[split.agent].cheapest(split.step);
        let ways_round = hops.filter(|hop| split.forbids(hop)).count() as u64;
        ((ways_round + 1) << 32) / (failures(split) + 1)
    });
    best.expect("propagation leaves no conflict between forced hops")
}

/// Under sum of costs: asks whether an agent in one of the `clashes` pays more than it does now.
pub(super) fn who_pays(
    clashes: &[Clash],
    conflicts: &[Conflict],
    mdds: &[Rc<Mdd>],
    routes: &[Route],
) -> Option<Constraint> {
    let clashing = conflicts.iter().filter(|conflict| {
        let pair = conflict.pair();
        pair.is_some_and(|pair| clashes.iter().any(|clash| clash.agents == pair))
    });
    let on_goals = clashing
        .map(|conflict| settle(conflict, mdds, routes))
        .filter(|split| matches!(split.deed, Deed::Rests));
    let delay = |split: &Constraint| split.step - mdds[split.agent].cost as usize;
    on_goals.max_by_key(delay).or_else(|| {
        let agents = clashes.iter().flat_map(|clash| clash.agents);
        let agent = agents.max_by_key(|&agent| tolls(clashes, agent).sum::<u32>())?;
        Some(Constraint::dearer_than(agent, mdds[agent].cost))
    })
}

/// Splits on a move of `step`, the first that is still open, and tries making it first.
/// A move that starts a route with a conflict is preferred.
pub(super) fn earliest(
    step: usize,
    conflicts: &[Conflict],
    mdds: &[Rc<Mdd>],
    routes: &[Route],
) -> Constraint {
    let agents = conflicts.iter().map(|c| c.agent).chain(0..mdds.len());
    let chosen = agents.map(|agent| (agent, &routes[agent][step]));
    let possible = (mdds.iter().enumerate())
        .flat_map(|(agent, mdd)| mdd.step(step).iter().map(move |hop| (agent, hop)));
    let crossings = (chosen.chain(possible))
        .filter(|(_, hop)| hop.moves())
        .map(|(agent, hop)| Constraint::crossing(agent, step, hop));
    let parkings = (0..mdds.len()).map(|agent| Constraint::demand(agent, step, Deed::Parks));
    let mut splits = crossings.chain(parkings);
    let split = splits.find(|split| split.divides(mdds));
    split.expect("two hops from one node differ in their move or in parking")
}

impl Conflict {
    /// The two agents, the smaller first.
    pub(super) fn pair(&self) -> Option<[usize; 2]> {
        match self.cause {
            Cause::Occupied { rival, .. } => Some([self.agent.min(rival), self.agent.max(rival)]),
            Cause::Alone => None,
        }
    }
}
