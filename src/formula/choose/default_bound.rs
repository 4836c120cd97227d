//! What to ask for when no bound is given.

use super::duals::own_duals;
use super::floor::least_steps;
use crate::budget::Budget;
use crate::error::Error;
use crate::formula::options::MOST_CLAUSES_FOR_CLOCKS;
use crate::formula::prune::{Candidates, Request, Restrictions, ceiling};
use crate::formula::{Body, Formula, clocks};
use crate::plan::{Moves, Objective, Plan};
use crate::technique::Technique;
use crate::{bounds, planner};

impl<'a> Formula<'a> {
    /// The formula for the cost of a quick plan. If none is found within a depth limit, the bound is one
    /// that loses no optimum. The bound of the `open` request plays no part.
    ///
    /// If it `wants_horizon`, the plan's depth also limits the steps, where swaps are counted or weighed
    /// and the formula is not the paper's. That is far easier to satisfy, but it may leave out every
    /// optimal plan, so it is no formula to minimise.
    pub(crate) fn with_default_bound(
        open: Request<'a>,
        wants_horizon: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        open.check()?;
        let (instance, mut rules) = (open.instance, open.rules);
        let takes_horizon = wants_horizon && rules.objective.is_per_swap() && !open.is_paper();
        let plan = quick_plan(open, takes_horizon, budget)?;
        let cost = plan.as_ref().and_then(|it| it.verify(instance, rules).ok());
        let bound = cost.or(ceiling(instance, rules)).ok_or(Error::input(
            "no plan was found quickly, so there is no default bound; give --cost N or --depth T",
        ))?;
        let horizon = plan.filter(|_| takes_horizon).map(|plan| plan.depth());
        if let Some(horizon) = horizon {
            rules.max_depth = horizon.try_into().ok();
        }
        let request = Request::new(instance, rules, bound, open.options);
        let mut formula = match horizon.and_then(|_| Self::easier_clocks(request, budget)) {
            Some(clocks) => clocks,
            None => Self::written(request, budget)?,
        };
        formula.has_plan = cost.is_some();
        Ok(formula)
    }

    /// With a plan's depth as the horizon, time steps are easier unless the duals prune far. So where
    /// `auto` counts swaps, this is clocks only if it is at most twice as large.
    fn easier_clocks(request: Request<'a>, budget: &Budget) -> Option<Self> {
        if !request.may_choose_clocks() || request.prices().are_weights() {
            return None;
        }
        let roomy = request.within(MOST_CLAUSES_FOR_CLOCKS);
        let candidates = Candidates::new(roomy, &own_duals(roomy, budget).ok()?, budget).ok()?;
        let clauses = clocks::estimate(&candidates);
        if clauses > MOST_CLAUSES_FOR_CLOCKS {
            return None;
        }
        let compact = Self::timed(request.within(clauses / 2), Restrictions::default(), budget);
        let is_larger = compact.and_then(|it| it.measure(budget.stop())).is_err();
        is_larger.then(|| Self::of(request, Body::Clocks(candidates.into())))
    }
}

/// The plan that gives the bound. An instance whose formula would be too large with any plan is refused.
fn quick_plan(
    open: Request<'_>,
    takes_horizon: bool,
    budget: &Budget,
) -> Result<Option<Plan>, Error> {
    let (instance, rules) = (open.instance, open.rules);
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
        plan = plan.map(|plan| planner::polished(instance, rules, plan, least, budget));
    }
    budget.check()?;
    let always_has_plan = rules.moves == Moves::Swap && rules.max_depth.is_none();
    if plan.is_none() && always_has_plan && rules.objective != Objective::SumOfCosts {
        return Err(open.too_large());
    }
    Ok(plan)
}
