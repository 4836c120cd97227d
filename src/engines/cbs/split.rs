//! Disjoint splitting (Li et al., "Disjoint Splitting for Multi-Agent Path Finding with Conflict-Based
//! Search", 2019): one child demands what the other forbids. Here that may also be a meeting.

use std::rc::Rc;

use super::cover::{Dependency, weights};
use super::mdd::{Action, AgentMdd, Hop};
use super::routes::{AgentRoute, Cause, Conflict};
use crate::budget::{Budget, Exhausted};
use crate::instance::Vertex;

/// The conflicts between two looks at the clock. Settling one may take a pass over the agents.
const CONFLICTS_PER_CHECK: usize = 256;

/// Something that an agent may do in a step.
#[derive(Clone, Copy)]
enum HopCondition {
    EndsOn(Vertex),
    Crosses(Vertex, Vertex, Action),
    Rests,
    Parks,
}

#[derive(Clone, Copy)]
pub(super) struct HopConstraint {
    pub(super) agent: usize,
    pub(super) step: usize,
    event: HopCondition,
    demanded: bool,
}

impl HopConstraint {
    fn demand(agent: usize, step: usize, event: HopCondition) -> Self {
        Self {
            agent,
            step,
            event,
            demanded: true,
        }
    }

    fn crossing(agent: usize, step: usize, hop: &Hop) -> Self {
        Self::demand(
            agent,
            step,
            HopCondition::Crosses(hop.from, hop.to, hop.action),
        )
    }

    /// Under sum of costs: `agent` pays more than `cost`.
    pub(super) fn dearer_than(agent: usize, cost: u32) -> Self {
        Self::demand(agent, cost as usize, HopCondition::Rests).negated()
    }

    pub(super) fn negated(self) -> Self {
        Self {
            demanded: !self.demanded,
            ..self
        }
    }

    #[inline]
    pub(super) fn forbids(&self, hop: &Hop) -> bool {
        let done = match self.event {
            HopCondition::EndsOn(vertex) => hop.to == vertex,
            HopCondition::Crosses(from, to, action) => {
                (hop.from, hop.to, hop.action) == (from, to, action)
            }
            HopCondition::Rests => hop.action == Action::Rest,
            HopCondition::Parks => hop.parks(),
        };
        done != self.demanded
    }

    /// Whether both children would lose a hop.
    fn divides(&self, mdds: &[Rc<AgentMdd>]) -> bool {
        let hops = mdds[self.agent].step(self.step);
        hops.iter().any(|hop| self.forbids(hop)) && !hops.iter().all(|hop| self.forbids(hop))
    }
}

/// The split that settles `conflict`: in either child, one of the routes involved is gone.
fn settle(conflict: &Conflict, mdds: &[Rc<AgentMdd>], routes: &[AgentRoute]) -> HopConstraint {
    let Conflict { agent, step, cause } = *conflict;
    let hop = &routes[agent][step];
    match cause {
        // Asking when a token comes to rest settles all later conflicts on its goal too.
        Cause::Occupied { .. } if hop.action == Action::Rest => {
            HopConstraint::demand(agent, step, HopCondition::Rests)
        }
        Cause::Occupied { rival, .. } if routes[rival][step].action == Action::Rest => {
            HopConstraint::demand(rival, step, HopCondition::Rests)
        }
        // The time is not 0, as propagation keeps everyone off the others' starts.
        Cause::Occupied {
            rival,
            vertex,
            time,
        } => HopConstraint::demand(rival, time - 1, HopCondition::EndsOn(vertex)),
        Cause::Alone => {
            let own = HopConstraint::crossing(agent, step, hop);
            let oncoming = HopCondition::Crosses(hop.to, hop.from, Action::Meet);
            let partners =
                (0..mdds.len()).map(|other| HopConstraint::demand(other, step, oncoming));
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
    mdds: &[Rc<AgentMdd>],
    routes: &[AgentRoute],
    failures: impl Fn(&HopConstraint) -> u64,
    budget: &Budget,
) -> Result<HopConstraint, Exhausted> {
    let mut best: Option<(u64, HopConstraint)> = None;
    for batch in conflicts.chunks(CONFLICTS_PER_CHECK) {
        if batch.len() == CONFLICTS_PER_CHECK {
            budget.check()?;
        }
        let splits = batch.iter().map(|conflict| settle(conflict, mdds, routes));
        for split in splits.filter(|split| split.divides(mdds)) {
            let hops = mdds[split.agent].cheapest(split.step);
            let ways_round = hops.filter(|hop| split.forbids(hop)).count() as u64;
            let score = ((ways_round + 1) << 32) / (failures(&split) + 1);
            if best.is_none_or(|(least, _)| score < least) {
                best = Some((score, split));
            }
        }
    }
    let (_, split) = best.expect("propagation leaves no conflict between forced hops");
    Ok(split)
}

/// Under sum of costs: asks whether an agent in one of the `dependencies` pays more than it does now.
/// They must be sorted by their agents.
pub(super) fn who_pays(
    dependencies: &[Dependency],
    conflicts: &[Conflict],
    mdds: &[Rc<AgentMdd>],
    routes: &[AgentRoute],
) -> Option<HopConstraint> {
    let is_dependent = |pair| {
        dependencies
            .binary_search_by_key(&pair, |d| d.agents)
            .is_ok()
    };
    let on_goals = conflicts
        .iter()
        .filter(|conflict| conflict.pair().is_some_and(is_dependent))
        .map(|conflict| settle(conflict, mdds, routes))
        .filter(|split| matches!(split.event, HopCondition::Rests));
    let delay = |split: &HopConstraint| split.step - mdds[split.agent].cost as usize;
    on_goals.max_by_key(delay).or_else(|| {
        let agents = dependencies.iter().flat_map(|dependency| dependency.agents);
        let agent = agents.max_by_key(|&agent| weights(dependencies, agent).sum::<u32>())?;
        Some(HopConstraint::dearer_than(agent, mdds[agent].cost))
    })
}

/// Splits on a move of `step`, the first that is still open, and tries making it first.
/// A move that starts a route with a conflict is preferred.
pub(super) fn earliest(
    step: usize,
    conflicts: &[Conflict],
    mdds: &[Rc<AgentMdd>],
    routes: &[AgentRoute],
) -> HopConstraint {
    let agents = conflicts.iter().map(|c| c.agent).chain(0..mdds.len());
    let chosen = agents.map(|agent| (agent, &routes[agent][step]));
    let possible = (mdds.iter().enumerate())
        .flat_map(|(agent, mdd)| mdd.step(step).iter().map(move |hop| (agent, hop)));
    let crossings = (chosen.chain(possible))
        .filter(|(_, hop)| hop.moves())
        .map(|(agent, hop)| HopConstraint::crossing(agent, step, hop));
    let parkings =
        (0..mdds.len()).map(|agent| HopConstraint::demand(agent, step, HopCondition::Parks));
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
