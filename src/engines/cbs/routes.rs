//! Gives each agent one of its cheapest routes, and finds the conflicts between them.

use std::rc::Rc;

use super::cutoff::{Cutoff, hop_visits};
use super::mdd::{Action, AgentMdd, Hop, LayerValues};
use crate::budget::Budget;
use crate::instance::Vertex;
use crate::planner::Stamped;

/// One hop per step.
pub(super) type AgentRoute = Rc<[Hop]>;

/// Outweighs every preference for few and early moves.
const CONFLICT_PENALTY: u64 = 1 << 36;

#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub(super) agent: usize,
    pub(super) step: usize,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// The hop needs `vertex` to be free of others before step `time`, but `rival` is there.
    Occupied {
        rival: usize,
        vertex: Vertex,
        time: usize,
    },
    /// The hop is a meeting, but nobody comes the other way.
    Alone,
}

pub(super) struct Router<'a> {
    budget: &'a Budget,
    /// By vertex: the agent that is there before the step, and after it.
    before: Stamped<u32>,
    after: Stamped<u32>,
    /// The least penalty of a way to each node, and the index of its last hop.
    best: LayerValues<(u64, u32)>,
    /// By hop: the hop before it on that way.
    previous: Vec<u32>,
}

impl<'a> Router<'a> {
    pub(super) fn new(vertex_count: usize, budget: &'a Budget) -> Self {
        Self {
            budget,
            before: Stamped::new(vertex_count),
            after: Stamped::new(vertex_count),
            best: LayerValues::new(vertex_count),
            previous: Vec::new(),
        }
    }

    /// Gives `agent` the cheapest route that has the fewest conflicts with the others.
    pub(super) fn reroute(
        &mut self,
        agent: usize,
        mdd: &AgentMdd,
        routes: &mut [AgentRoute],
    ) -> Result<(), Cutoff> {
        let hops = mdd.hops();
        self.budget
            .spend(hop_visits(hops.len() + mdd.steps() * routes.len()))?;
        if hops.len() > self.previous.len() {
            self.previous.resize(hops.len(), 0);
        }
        self.best.begin(mdd.step(0).iter().map(Hop::tail), (0, 0));
        for step in 0..mdd.steps() {
            let has_choice = mdd.cheapest(step).nth(1).is_some();
            if has_choice {
                self.before.clear();
                self.after.clear();
                for (other, route) in routes.iter().enumerate() {
                    if let Some(hop) = route.get(step).filter(|_| other != agent) {
                        self.place(other, hop);
                    }
                }
            }
            for index in mdd.span(step).filter(|&index| hops[index].excess == 0) {
                let hop = &hops[index];
                let (mut penalty, previous) = self.best.known.get(hop.tail()).unwrap_or_default();
                self.previous[index] = previous;
                if has_choice {
                    let causes = self.causes(agent, step, hop, routes);
                    penalty += causes.iter().flatten().count() as u64 * CONFLICT_PENALTY;
                    penalty += u64::from(hop.moves()) * (mdd.steps() + step) as u64;
                }
                let way = (penalty, index as u32);
                self.best.next.merge(hop.head(), way, Ord::min);
            }
            self.best.advance();
        }
        let ends = mdd.cheapest(mdd.steps() - 1);
        let ways = ends.filter_map(|hop| self.best.known.get(hop.head()));
        let (_, mut index) = ways.min().expect("a tight MDD has a cheapest route");
        let mut route = vec![hops[0]; mdd.steps()];
        for hop in route.iter_mut().rev() {
            *hop = hops[index as usize];
            index = self.previous[index as usize];
        }
        routes[agent] = route.into();
        Ok(())
    }

    /// The conflicts, step by step. With none, the routes are a plan.
    pub(super) fn conflicts(&mut self, routes: &[AgentRoute]) -> Result<Vec<Conflict>, Cutoff> {
        let mut conflicts = Vec::new();
        for step in 0..routes[0].len() {
            self.budget.spend(hop_visits(2 * routes.len()))?;
            self.before.clear();
            self.after.clear();
            for (agent, route) in routes.iter().enumerate() {
                self.place(agent, &route[step]);
            }
            for (agent, route) in routes.iter().enumerate() {
                for cause in self.causes(agent, step, &route[step], routes) {
                    conflicts.extend(cause.map(|cause| Conflict { agent, step, cause }));
                }
            }
        }
        Ok(conflicts)
    }

    #[inline]
    fn place(&mut self, agent: usize, hop: &Hop) {
        self.before.set(hop.from.index(), agent as u32);
        self.after.set(hop.to.index(), agent as u32);
    }

    #[inline]
    fn causes(
        &self,
        agent: usize,
        step: usize,
        hop: &Hop,
        routes: &[AgentRoute],
    ) -> [Option<Cause>; 3] {
        let occupied = |side: &Stamped<u32>, vertex: Vertex, time| {
            let rival = side.get(vertex.index())? as usize;
            (rival != agent).then_some(Cause::Occupied {
                rival,
                vertex,
                time,
            })
        };
        let crash = occupied(&self.after, hop.to, step + 1);
        match hop.action {
            Action::Wait | Action::Rest => [crash, None, None],
            Action::Slide => [
                crash,
                occupied(&self.before, hop.to, step),
                occupied(&self.after, hop.from, step + 1),
            ],
            Action::Meet => {
                let met = self.before.get(hop.to.index()).is_some_and(|other| {
                    let oncoming = &routes[other as usize][step];
                    oncoming.action == Action::Meet && oncoming.to == hop.from
                });
                [crash, (!met).then_some(Cause::Alone), None]
            }
        }
    }
}

/// Whether `route` is still one of the cheapest in `mdd`.
pub(super) fn is_cheapest(route: &[Hop], mdd: &AgentMdd) -> bool {
    let same = |a: &Hop, b: &Hop| (a.tail(), a.head(), a.action) == (b.tail(), b.head(), b.action);
    !route.is_empty()
        && (route.iter().enumerate()).all(|(step, a)| mdd.cheapest(step).any(|b| same(a, b)))
}
