//! What to ask for when no bound is given.

use super::error::FormulaError;
use super::form::ceiling;
use super::layout::check_horizon;
use super::options::{Encoding, FormulaOptions};
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Objective, Rules};
use crate::{bounds, planner};

#[derive(Clone, Copy)]
pub(super) struct DefaultBound {
    pub(super) rules: Rules,
    pub(super) bound: u64,
    /// Whether the bound is the cost of a plan.
    pub(super) has_plan: bool,
    /// Whether the rules' depth limit is that plan's depth.
    pub(super) has_horizon: bool,
}

impl DefaultBound {
    /// The cost of a quick plan, with its depth if that is wanted and makes a difference.
    pub(super) fn find(
        instance: &Instance,
        rules: Rules,
        options: FormulaOptions,
        wants_horizon: bool,
    ) -> Result<Self, FormulaError> {
        FormulaError::check(instance, rules)?;
        let budget = Budget::unlimited();
        let has_horizon = wants_horizon
            && rules.objective == Objective::Swaps
            && options.encoding != Encoding::Paper;
        // On an instance that is far too large, this is quicker than finding a plan.
        let steps = match rules.objective {
            Objective::Swaps if !has_horizon => rules,
            _ => Rules {
                objective: Objective::Depth,
                ..rules
            },
        };
        let steps = bounds::quick(instance, steps, &budget).value;
        check_horizon(
            instance,
            steps.min(rules.max_depth.map_or(u64::MAX, u64::from)),
            options,
        )?;

        let plan = planner::quick(instance, rules, &budget);
        let found = plan.and_then(|plan| Some((plan.verify(instance, rules).ok()?, plan.depth())));
        let Some((bound, depth)) = found else {
            let bound = ceiling(instance, rules).ok_or(FormulaError::NoBound)?;
            return Ok(Self {
                rules,
                bound,
                has_plan: false,
                has_horizon: false,
            });
        };
        let max_depth = if has_horizon {
            depth.try_into().ok()
        } else {
            rules.max_depth
        };
        Ok(Self {
            rules: Rules { max_depth, ..rules },
            bound,
            has_plan: true,
            has_horizon,
        })
    }
}
