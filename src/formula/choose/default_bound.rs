//! What to ask for when no bound is given.

use super::floor::least_steps;
use crate::budget::Budget;
use crate::error::Error;
use crate::formula::options::MOST_CLAUSES_FOR_CLOCKS;
use crate::formula::prune::{Request, ceiling};
use crate::plan::{Moves, Objective};
use crate::technique::Technique;
use crate::{bounds, planner};

pub(super) struct DefaultBound<'a> {
    pub(super) request: Request<'a>,
    /// Whether the bound is the cost of a plan.
    pub(super) has_plan: bool,
    /// Whether the rules' depth limit is that plan's depth.
    pub(super) has_horizon: bool,
}

impl<'a> DefaultBound<'a> {
    /// The cost of a quick plan, with its depth if that is wanted and makes a difference. If none is
    /// found within a depth limit, the bound is one that loses no optimum.
    pub(super) fn find(
        open: Request<'a>,
        wants_horizon: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        open.check()?;
        let (instance, mut rules) = (open.instance, open.rules);
        let takes_horizon = wants_horizon && rules.objective.is_per_swap() && !open.is_paper();

        // Each node and arc of an MDD has two clauses or more. Clocks has more still for paths that
        // long, but its pruning may leave few of a small formula's.
        let limit = open.options.max_clauses.max(MOST_CLAUSES_FOR_CLOCKS) / 2;
        let horizon = |longest: u64, sum: u64| {
            // A swap moves two tokens, and without a plan's depth each swap may need a step.
            let needs_more = rules.objective.is_per_swap() && !takes_horizon;
            let steps = longest.max(if needs_more { sum / 2 } else { 0 });
            open.within_depth(steps as i64) as u64
        };
        let steps = least_steps(open, limit, horizon, budget)?;
        let is_too_shallow = rules.max_depth.is_some_and(|depth| steps > depth.into());

        // A plan is given up once it is too deep for any formula, which can save minutes.
        let tokens = instance.start().len() - instance.colour_counts()[0];
        let most_steps = limit as usize / tokens.max(1);
        let seek = || planner::quick(instance, rules, most_steps, budget);
        let mut plan = (!is_too_shallow).then(seek).flatten();
        if open.uses(Technique::Improver) {
            let least = || bounds::quick(instance, rules, budget).value;
            plan = plan.map(|plan| planner::improved(instance, rules, plan, least, budget));
        }
        budget.check()?;
        let always_has_plan = rules.moves == Moves::Swap && rules.max_depth.is_none();
        if plan.is_none() && always_has_plan && rules.objective != Objective::SumOfCosts {
            return Err(open.too_large());
        }
        let cost = plan
            .as_ref()
            .and_then(|plan| plan.verify(instance, rules).ok());
        let bound = cost.or(ceiling(instance, rules)).ok_or(Error::input(
            "no plan was found quickly, so there is no default bound; give --cost N or --depth T",
        ))?;
        let depth = plan.filter(|_| takes_horizon).map(|plan| plan.depth());
        if let Some(depth) = depth {
            rules.max_depth = depth.try_into().ok();
        }
        Ok(Self {
            request: Request::new(instance, rules, bound, open.options),
            has_plan: cost.is_some(),
            has_horizon: depth.is_some(),
        })
    }
}
