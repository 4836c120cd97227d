//! Sizing up a formula that is too large to count.

use tswap_encodings::Format;

use super::default_bound::DefaultBound;
use super::extrapolate::Extrapolation;
use super::floor::Floor;
use crate::bounds;
use crate::budget::Budget;
use crate::formula::Formula;
use crate::formula::options::{Encoding, FormulaOptions};
use crate::formula::prune::Request;
use crate::instance::Instance;
use crate::plan::{Objective, Rules};
use crate::technique::{Technique, Without};

/// Up to here a formula is simply counted.
const MOST_COUNTED: u64 = 20_000_000;

/// What to tell someone whose formula was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SizeEstimate {
    /// The clauses of the formula.
    pub clauses: u64,
    /// Whether they were counted. If not, they may be off by a small factor.
    pub is_exact: bool,
    /// The greatest depth limit under which the formula should fit, unless that has no plan.
    pub fitting_depth: Option<u32>,
    /// The bound for which that holds.
    pub bound: u64,
    /// Whether the instance was too large to seek a plan for the default bound. The clauses are then
    /// those of the least cost and depth that a plan could have.
    pub is_least: bool,
}

/// The size of the formula that `encode` would write in `format`, for a solvable instance. If
/// `clocks` is too large to count, the size is that of `compact`.
pub fn estimate_size(
    instance: &Instance,
    rules: Rules,
    bound: Option<u64>,
    format: Format,
    options: FormulaOptions,
) -> SizeEstimate {
    let (budget, mut roomy) = (Budget::unlimited(), options);
    roomy.max_clauses = options.max_clauses.max(MOST_COUNTED);
    // What was refused is the whole formula, even if a token that the floor missed is too far.
    roomy.without = options.without | Without::of([Technique::TooFar]);
    let is_counted = options.max_clauses < MOST_COUNTED;
    let ask = |bound| Request::new(instance, rules, bound, roomy);
    let mut open = ask(0);
    if !is_counted {
        // For a rough size, the first plan will do.
        open.options.without = roomy.without | Without::of([Technique::Improver]);
    }
    let floor = Floor::is_needed(instance).then(|| Floor::rough(instance));
    let find = || DefaultBound::find(open, !format.is_weighted(), &budget).ok();
    let default = (bound.is_none() && (is_counted || floor.is_none()))
        .then(find)
        .flatten();
    let is_least = bound.is_none() && default.is_none();
    let asked = default.as_ref().map(|it| it.request).or(bound.map(ask));
    let count = || {
        let formula = match default {
            Some(default) => Formula::by_default(default, &budget),
            None => Formula::written(ask(bound?), &budget),
        };
        let encoded = formula.ok()?.measure_as(format, budget.stop());
        Some(encoded.ok()?.clauses)
    };
    let counted = is_counted.then(count).flatten();

    // Compact may well fit where clocks did not.
    let is_clocks = options.encoding == Encoding::Clocks;
    let refused = if is_clocks { 0 } else { roomy.max_clauses };
    let least = |objective| bounds::rough(instance, Rules { objective, ..rules }, &budget).value;
    let of_asked = asked.map(Extrapolation::new);
    let estimate = |cost: u64, shallowest: u64| {
        let request = asked.unwrap_or_else(|| ask(cost));
        let sizes = of_asked
            .clone()
            .unwrap_or_else(|| Extrapolation::new(request));
        let depth = if is_least {
            shallowest.min(sizes.horizon)
        } else {
            sizes.horizon
        };
        SizeEstimate {
            clauses: counted.unwrap_or_else(|| sizes.clauses(depth).max(refused)),
            is_exact: counted.is_some(),
            fitting_depth: fitting_depth(&sizes, shallowest, options),
            bound: request.bound.max(0) as u64,
            is_least,
        }
    };
    // The bounds take long on a large instance, and matter only if some depth may fit.
    let cost_of = |swaps: u64| open.swap_costs.cost_of(swaps as i64) as u64;
    let steps = floor.map(|floor| floor.steps());
    let rough = steps.map(|steps| estimate(cost_of(steps), steps));
    rough
        .filter(|it| is_clocks || it.clauses > roomy.max_clauses && it.fitting_depth.is_none())
        .unwrap_or_else(|| {
            let swaps = least(Objective::Swaps);
            let cost = match rules.objective {
                Objective::Swaps => swaps,
                other => least(other),
            };
            let steps = match steps {
                Some(steps) if is_least => steps,
                // A depth will be suggested, and a larger sample shows more that are too shallow.
                Some(steps) => steps.max(Floor::new(instance).steps()),
                None => least(Objective::Depth),
            };
            estimate(cost, steps.max(bounds::steps_for(instance, swaps)))
        })
}

fn fitting_depth(sizes: &Extrapolation, shallowest: u64, options: FormulaOptions) -> Option<u32> {
    // The estimate may be too low by a factor of 2.5.
    let is_small = |depth| sizes.clauses(depth) <= options.max_clauses / 5 * 2;
    let (mut fits, mut too_deep) = (shallowest, sizes.horizon);
    if options.encoding == Encoding::Clocks || fits >= too_deep || !is_small(fits) {
        return None;
    }
    while fits + 1 < too_deep {
        match fits.midpoint(too_deep) {
            middle if is_small(middle) => fits = middle,
            middle => too_deep = middle,
        }
    }
    fits.try_into().ok()
}
