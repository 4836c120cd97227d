//! What to ask for when no bound is given.

use std::cell::LazyCell;

use super::floor::{Floor, on_clique};
use crate::budget::Budget;
use crate::formula::error::FormulaError;
use crate::formula::options::{Encoding, MOST_CLAUSES_FOR_CLOCKS};
use crate::formula::prune::{Candidates, Request, ceiling};
use crate::plan::{Objective, Rules};
use crate::technique::Technique;
use crate::{bounds, planner};

pub(super) struct DefaultBound<'a> {
    pub(super) request: Request<'a>,
    /// Whether the bound is the cost of a plan.
    pub(super) has_plan: bool,
    /// Whether the rules' depth limit is that plan's depth.
    pub(super) has_horizon: bool,
    /// If it is [needed](Floor::is_needed), and the formula may have time steps.
    pub(super) floor: Option<Floor>,
}

impl<'a> DefaultBound<'a> {
    /// The cost of a quick plan, with its depth if that is wanted and makes a difference.
    pub(super) fn find(
        open: Request<'a>,
        wants_horizon: bool,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let Request {
            instance,
            mut rules,
            options,
            ..
        } = open;
        open.check()?;
        let takes_horizon = wants_horizon && rules.objective.is_per_swap() && !open.is_paper();
        let is_clocks = options.encoding == Encoding::Clocks;
        let tries_clocks = open.tries_clocks()?;
        if is_clocks && !Candidates::may_fit(open) {
            return Err(open.too_large());
        }
        let sampled = (!is_clocks).then(|| Floor::if_needed(instance)).flatten();
        // With weights, `auto` tries clocks even if no plan is found, and the duals may then refute it.
        let may_be_refuted = rules.max_depth.is_some() && tries_clocks;
        let may_be_clocks = |floor: &Floor| {
            open.may_choose_clocks()
                && (may_be_refuted || floor.clocks() <= MOST_CLAUSES_FOR_CLOCKS)
                && Candidates::may_fit(open.within(MOST_CLAUSES_FOR_CLOCKS))
        };
        let floor = sampled.as_ref().filter(|floor| !may_be_clocks(floor));
        // `least` counts swaps in place of weight.
        let check = |least: u64| {
            let Some(floor) = floor else { return Ok(()) };
            let least = least.max(floor.steps());
            let mut smallest = Request {
                bound: open.swap_costs.cost_of(least as i64),
                ..open
            };
            if takes_horizon {
                let steps = floor.steps().max(bounds::steps_for(instance, least));
                smallest.rules.max_depth = open.within_depth(steps as i64).try_into().ok();
            }
            // Under a depth limit there may be no plan, and then the MDDs may be empty.
            let clauses = match rules.max_depth {
                Some(_) => floor.timed(smallest),
                None => floor.timed_with_plan(smallest),
            };
            let may_fit = clauses.max(on_clique(smallest)) <= options.max_clauses;
            may_fit.then_some(()).ok_or(open.too_large())
        };
        // On the largest instances, even a quick bound takes seconds.
        check(0)?;
        let quick = |objective| bounds::quick(instance, Rules { objective, ..rules }, budget).value;
        let least = LazyCell::new(|| quick(rules.objective));
        let swaps = LazyCell::new(|| match rules.objective {
            Objective::Swaps => *least,
            _ => quick(Objective::Swaps),
        });
        let most_steps = floor.and_then(|floor| floor.most_steps(open));
        let is_limited = most_steps.is_some() || rules.max_depth.is_some();
        let wants_bound = !(is_limited && planner::gives_up_soon(instance));
        // Seeking a plan takes longest where there is none.
        let is_too_shallow = rules.max_depth.map(u64::from).is_some_and(|depth| {
            depth
                < sampled
                    .as_ref()
                    .map_or_else(|| Floor::new(instance).steps(), Floor::steps)
                || wants_bound && depth < bounds::steps_for(instance, *swaps)
        });
        if floor.is_some() && !is_too_shallow && wants_bound {
            check(match rules.objective {
                Objective::Weight => *swaps,
                _ => *least,
            })?;
        }

        let seek = || planner::quick(instance, rules, most_steps.unwrap_or(usize::MAX), budget);
        let mut plan = (!is_too_shallow).then(seek).flatten();
        if open.uses(Technique::Improver) {
            plan = plan.map(|plan| planner::improved(instance, rules, plan, || *least, budget));
        }
        budget.check()?;
        if plan.is_none() && most_steps.is_some() {
            return Err(open.too_large());
        }
        let found = plan.and_then(|plan| Some((plan.verify(instance, rules).ok()?, plan.depth())));
        let bound = found.map(|(cost, _)| cost).or(ceiling(instance, rules));
        let horizon = found.map(|(_, depth)| depth).filter(|_| takes_horizon);
        if let Some(depth) = horizon {
            rules.max_depth = depth.try_into().ok();
        }
        let request = Request::new(
            instance,
            rules,
            bound.ok_or(FormulaError::NoBound)?,
            options,
        );
        let is_too_large = |floor: &Floor| floor.timed_with_plan(request) > options.max_clauses;
        if found.is_some() && floor.is_some_and(is_too_large) {
            return Err(open.too_large());
        }
        Ok(Self {
            request,
            has_plan: found.is_some(),
            has_horizon: horizon.is_some(),
            floor: sampled,
        })
    }
}
