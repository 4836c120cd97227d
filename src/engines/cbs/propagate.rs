//! Constraint propagation over the MDDs of a node, to a fixpoint. Plain CBS has none.

use std::rc::Rc;

use super::cutoff::{Cutoff, hop_visits};
use super::mdd::{Action, AgentMdd, Hop, LayerValues};
use super::model::Model;
use crate::budget::Budget;
use crate::planner::Stamped;

/// Stands for two or more different agents, or colours.
const SEVERAL: u32 = u32::MAX;

fn one_or_several(old: u32, new: u32) -> u32 {
    if old == new { old } else { SEVERAL }
}

pub(super) struct Propagator<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget,
    cost_limit: u32,
    /// Whether each swap after the first step must touch a swap of the step before.
    greedy: bool,
    /// The steps whose hops changed since they were last compared.
    changed: Vec<bool>,
    costs: LayerValues<u32>,
    /// By vertex: the agent that must be there before the step, and after it.
    held_before: Stamped<u32>,
    held_after: Stamped<u32>,
    /// By arc: the colours that can meet along it.
    traffic: Stamped<u32>,
    /// The vertices that a swap of the step before can touch.
    touched: Stamped<()>,
}

impl<'a> Propagator<'a> {
    pub(super) fn new(
        model: &'a Model<'a>,
        budget: &'a Budget,
        horizon: usize,
        cost_limit: u32,
        greedy: bool,
    ) -> Self {
        let vertices = model.vertex_count();
        Self {
            model,
            budget,
            cost_limit,
            greedy,
            changed: vec![true; horizon],
            costs: LayerValues::new(vertices),
            held_before: Stamped::new(vertices),
            held_after: Stamped::new(vertices),
            traffic: Stamped::new(2 * model.instance.graph().edges().len()),
            touched: Stamped::new(vertices),
        }
    }

    /// Returns the slack: what the cost limit leaves once every agent has its cheapest route.
    pub(super) fn run(&mut self, mdds: &mut [Rc<AgentMdd>]) -> Result<u32, Cutoff> {
        let slack = self.reach_fixpoint(mdds);
        self.changed.fill(false);
        slack
    }

    /// Drops the routes of `mdd` that cost more than `limit`; the next run takes note.
    pub(super) fn cap(&mut self, mdd: &mut Rc<AgentMdd>, limit: u32) -> Result<(), Cutoff> {
        self.budget.spend(hop_visits(3 * mdd.hops().len()))?;
        AgentMdd::edit(mdd, self.budget)?.tighten(limit, &mut self.costs, &mut self.changed)
    }

    fn reach_fixpoint(&mut self, mdds: &mut [Rc<AgentMdd>]) -> Result<u32, Cutoff> {
        let paid: u32 = mdds.iter().map(|mdd| mdd.cost).sum();
        let mut slack = self.cost_limit.checked_sub(paid).ok_or(Cutoff::Refuted)?;
        loop {
            // Banned hops go first: they may use up slack, which then prunes everyone.
            for stale_only in [true, false] {
                for mdd in mdds.iter_mut() {
                    if mdd.stale || (!stale_only && mdd.spread > slack) {
                        let limit = mdd.cost + slack;
                        self.cap(mdd, limit)?;
                        slack = limit - mdd.cost;
                    }
                }
            }
            let mut after_change = false;
            for step in 0..self.changed.len() {
                let changed = std::mem::take(&mut self.changed[step]);
                if changed || (self.greedy && after_change) {
                    self.compare(mdds, step)?;
                }
                after_change = changed;
            }
            if !mdds.iter().any(|mdd| mdd.stale) {
                return Ok(slack);
            }
        }
    }

    /// Bans the hops of one step that the other agents' hops rule out.
    fn compare(&mut self, mdds: &mut [Rc<AgentMdd>], step: usize) -> Result<(), Cutoff> {
        self.survey(mdds, step)?;
        for (agent, mdd) in mdds.iter_mut().enumerate() {
            let colour = self.model.agents[agent].colour.index() as u32;
            AgentMdd::ban(mdd, step, self.budget, |hop| {
                !self.allows(hop, agent as u32, colour) || self.is_late(hop, step)
            })?;
        }
        Ok(())
    }

    fn survey(&mut self, mdds: &[Rc<AgentMdd>], step: usize) -> Result<(), Cutoff> {
        self.held_before.clear();
        self.held_after.clear();
        self.traffic.clear();
        self.touched.clear();
        for ((agent, mdd), token) in (0..).zip(mdds).zip(&self.model.agents) {
            let hops = mdd.step(step);
            self.budget.spend(hop_visits(2 * hops.len()))?;
            let Hop { from, to, .. } = hops[0];
            if hops.iter().all(|hop| hop.from == from) {
                self.held_before.merge(from.index(), agent, one_or_several);
            }
            if hops.iter().all(|hop| hop.to == to) {
                self.held_after.merge(to.index(), agent, one_or_several);
            }
            let colour = token.colour.index() as u32;
            for hop in hops.iter().filter(|hop| hop.action == Action::Meet) {
                self.traffic.merge(hop.arc(), colour, one_or_several);
            }
            if self.greedy && step > 0 {
                for hop in mdd.step(step - 1).iter().filter(|hop| hop.moves()) {
                    self.touched.set(hop.from.index(), ());
                    self.touched.set(hop.to.index(), ());
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn allows(&self, hop: &Hop, agent: u32, colour: u32) -> bool {
        let (from, to) = (hop.from.index(), hop.to.index());
        let free = |held: &Stamped<u32>, vertex| held.get(vertex).is_none_or(|by| by == agent);
        free(&self.held_before, from)
            && free(&self.held_after, to)
            && if hop.action == Action::Meet {
                // A swap of equal colours changes nothing, so no plan needs one.
                let oncoming = self.traffic.get(hop.arc() ^ 1);
                oncoming.is_some_and(|other| other != colour)
            } else {
                free(&self.held_before, to) && free(&self.held_after, from)
            }
    }

    /// A swap whose vertices were both idle could be made a step sooner, at no cost.
    #[inline]
    fn is_late(&self, hop: &Hop, step: usize) -> bool {
        let idle = |vertex: usize| self.touched.get(vertex).is_none();
        self.greedy && step > 0 && hop.moves() && idle(hop.from.index()) && idle(hop.to.index())
    }
}
