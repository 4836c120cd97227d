//! The high-level search: depth first through the constraint tree, for one cost target.

use std::rc::Rc;

use super::cover::{self, Dependency};
use super::cutoff::{Cutoff, hop_visits};
use super::mdd::AgentMdd;
use super::model::{CostQuery, Model};
use super::pairs::PairWalk;
use super::prefix;
use super::propagate::Propagator;
use super::routes::{self, AgentRoute, Conflict, Router};
use super::split::{self, HopConstraint};
use crate::budget::{Budget, Effort};
use crate::plan::{Objective, Plan, Swap};
use crate::technique::Technique;

/// Where a node with conflicts is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SplitOrder {
    /// At the conflict that is hardest to avoid.
    Tightest,
    /// At the first open step on the way to the conflicts, so that prefixes can be compared.
    Earliest,
}

/// A node of the constraint tree. Its constraints are the hops missing from its MDDs.
#[derive(Clone)]
struct ConstraintNode {
    mdds: Vec<Rc<AgentMdd>>,
    routes: Vec<AgentRoute>,
    /// The steps in which every agent is known to have one hop left.
    decided: usize,
}

enum Finding {
    Plan,
    Split(HopConstraint),
    /// The MDDs shrank, so the node is worth another look.
    Narrowed,
}

pub(super) struct HighLevelSearch<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget,
    question: CostQuery,
    order: SplitOrder,
    horizon: usize,
    /// Nodes to visit, the next one last, each with the constraint that it has yet to take on.
    open: Vec<(ConstraintNode, Option<HopConstraint>)>,
    propagator: Propagator<'a>,
    router: Router<'a>,
    walk: PairWalk<'a>,
    /// By agent and step: how many constraints there were refuted at once.
    failures: Vec<u32>,
}

impl<'a> HighLevelSearch<'a> {
    pub(super) fn new(
        model: &'a Model<'a>,
        question: CostQuery,
        order: SplitOrder,
        budget: &'a Budget,
    ) -> Result<Self, Cutoff> {
        let mdds = model.mdds(question, budget)?;
        let root = ConstraintNode {
            routes: vec![AgentRoute::from([]); mdds.len()],
            mdds: mdds.into_iter().map(Rc::new).collect(),
            decided: 0,
        };
        let horizon = model.horizon(question);
        let cost_limit = model.cost_limit(question)?;
        // Sum of costs charges for waiting, so it needs no rule against that.
        let greedy = order == SplitOrder::Earliest
            && question.rules.objective != Objective::SumOfCosts
            && budget.uses(Technique::CbsSymmetry);
        Ok(Self {
            model,
            budget,
            question,
            order,
            horizon,
            open: vec![(root, None)],
            propagator: Propagator::new(model, budget, horizon, cost_limit, greedy),
            router: Router::new(model.vertex_count(), budget),
            walk: PairWalk::new(model.vertex_count(), budget),
            failures: vec![0; model.agents.len() * horizon],
        })
    }

    /// Goes on for about `work` more. `Cutoff::Refuted` means that the whole tree is.
    pub(super) fn resume(&mut self, work: Effort) -> Result<Option<Plan>, Cutoff> {
        let pause_at = self.budget.spent() + work;
        while self.budget.spent() < pause_at {
            let (mut node, constraint) = self.open.pop().ok_or(Cutoff::Refuted)?;
            match self.visit(&mut node, constraint) {
                Ok(Finding::Plan) => return Ok(Some(self.plan(&node))),
                Ok(Finding::Narrowed) => self.push(node, None)?,
                Ok(Finding::Split(first)) => {
                    self.push(node.clone(), Some(first.negated()))?;
                    self.push(node, Some(first))?;
                }
                Err(Cutoff::Refuted) => {
                    if let Some(failed) = constraint {
                        let count = &mut self.failures[failed.agent * self.horizon + failed.step];
                        *count = count.saturating_add(1);
                    }
                }
                Err(cutoff) => return Err(cutoff),
            }
        }
        Ok(None)
    }

    fn push(
        &mut self,
        node: ConstraintNode,
        constraint: Option<HopConstraint>,
    ) -> Result<(), Cutoff> {
        let bytes =
            size_of_val(&*node.mdds) + size_of_val(&*node.routes) + 4 * size_of::<ConstraintNode>();
        // The search in the other order may have as many.
        self.budget.require(2 * self.open.len() * bytes)?;
        self.open.push((node, constraint));
        Ok(())
    }

    fn impose(&self, node: &mut ConstraintNode, constraint: HopConstraint) -> Result<(), Cutoff> {
        let mdd = &mut node.mdds[constraint.agent];
        AgentMdd::ban(mdd, constraint.step, self.budget, |hop| {
            constraint.forbids(hop)
        })
    }

    fn visit(
        &mut self,
        node: &mut ConstraintNode,
        constraint: Option<HopConstraint>,
    ) -> Result<Finding, Cutoff> {
        if let Some(constraint) = constraint {
            self.impose(node, constraint)?;
        }
        let slack = self.propagator.run(&mut node.mdds)?;
        if self.order == SplitOrder::Earliest {
            self.check_prefix(node)?;
        }
        let conflicts = self.route(node)?;
        if conflicts.is_empty() {
            return Ok(Finding::Plan);
        }
        if self.order == SplitOrder::Earliest {
            let split = split::earliest(node.decided, &conflicts, &node.mdds, &node.routes);
            return Ok(Finding::Split(split));
        }
        if self.question.rules.objective == Objective::SumOfCosts
            && self.budget.uses(Technique::CbsDependencies)
            && let Some(finding) = self.weigh_dependencies(node, &conflicts, slack)?
        {
            return Ok(finding);
        }
        let failures = |c: &HopConstraint| self.failures[c.agent * self.horizon + c.step].into();
        let split = split::tightest(&conflicts, &node.mdds, &node.routes, failures, self.budget)?;
        Ok(Finding::Split(split))
    }

    /// Replaces the routes that are gone.
    fn route(&mut self, node: &mut ConstraintNode) -> Result<Vec<Conflict>, Cutoff> {
        for (agent, mdd) in node.mdds.iter().enumerate() {
            if !routes::is_cheapest(&node.routes[agent], mdd) {
                self.router.reroute(agent, mdd, &mut node.routes)?;
            }
        }
        self.router.conflicts(&node.routes)
    }

    /// Refutes a node whose decided steps lead too far from the goal.
    fn check_prefix(&mut self, node: &mut ConstraintNode) -> Result<(), Cutoff> {
        let is_open = |&step: &usize| node.mdds.iter().any(|mdd| mdd.step(step).len() > 1);
        let Some(open) = (node.decided..self.horizon).find(is_open) else {
            return Ok(());
        };
        if self.question.rules.objective == Objective::Swaps
            && self.budget.uses(Technique::CbsPrefixBound)
        {
            let (made, places) = prefix::made_so_far(&node.mdds, open);
            let needed = prefix::swaps_needed(self.model, &places);
            if made + needed > self.question.target {
                return Err(Cutoff::Refuted);
            }
        }
        node.decided = open;
        Ok(())
    }

    /// Under sum of costs: two agents whose cheapest routes all conflict must pay more.
    fn weigh_dependencies(
        &mut self,
        node: &mut ConstraintNode,
        conflicts: &[Conflict],
        slack: u32,
    ) -> Result<Option<Finding>, Cutoff> {
        let mut pairs: Vec<_> = conflicts.iter().filter_map(Conflict::pair).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut dependencies = Vec::new();
        for agents in pairs {
            let weight = self
                .walk
                .weight(&node.mdds[agents[0]], &node.mdds[agents[1]])?;
            if weight > 0 {
                dependencies.push(Dependency { agents, weight });
            }
        }
        self.budget.spend(hop_visits(dependencies.len().pow(2)))?;
        let spare = slack.checked_sub(cover::least_cover(&dependencies, self.budget)?);
        let spare = spare.ok_or(Cutoff::Refuted)?;
        for (leader, follower) in dependencies
            .iter()
            .flat_map(|&Dependency { agents: [a, b], .. }| [(a, b), (b, a)])
        {
            // An agent that cannot pay more leaves it to the other.
            if node.mdds[leader].spread == 0 {
                if node.mdds[follower].spread == 0 {
                    return Err(Cutoff::Refuted);
                }
                let cost = node.mdds[follower].cost;
                let fixed = Rc::clone(&node.mdds[leader]);
                self.walk.give_way(&fixed, &mut node.mdds[follower])?;
                self.impose(node, HopConstraint::dearer_than(follower, cost))?;
                return Ok(Some(Finding::Narrowed));
            }
        }
        let mut narrowed = false;
        for (agent, mdd) in node.mdds.iter_mut().enumerate() {
            // The others pay for the cover, less the most that this agent can spare them.
            let gap = spare + cover::weights(&dependencies, agent).max().unwrap_or(0);
            if mdd.spread > gap {
                self.propagator.cap(mdd, mdd.cost + gap)?;
                narrowed = true;
            }
        }
        if narrowed {
            return Ok(Some(Finding::Narrowed));
        }
        let split = split::who_pays(&dependencies, conflicts, &node.mdds, &node.routes);
        Ok(split.map(Finding::Split))
    }

    fn plan(&self, node: &ConstraintNode) -> Plan {
        let mut swaps = Vec::new();
        for step in 0..self.horizon {
            let hops = node.routes.iter().map(|route| &route[step]);
            let made = hops.filter(|hop| hop.moves());
            let mut step: Vec<Swap> = made.map(|hop| Swap::new(hop.from, hop.to)).collect();
            step.sort_unstable();
            step.dedup();
            swaps.append(&mut step);
        }
        Plan::schedule(self.model.instance, swaps)
    }
}
