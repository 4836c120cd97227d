//! Sizing up a formula that is too large to count.

use super::Formula;
use super::default_bound::DefaultBound;
use super::extrapolate::Extrapolation;
use super::options::{Encoding, FormulaOptions};
use crate::bounds;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Objective, Rules};
use tswap_encodings::Format;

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
    let budget = Budget::unlimited();
    let roomy = FormulaOptions {
        max_clauses: options.max_clauses.max(MOST_COUNTED),
        ..options
    };
    let (rules, bound, formula) = match bound {
        Some(bound) => (rules, bound, None),
        None => match DefaultBound::find(instance, rules, roomy, !format.is_weighted()) {
            Ok(default) => (default.rules, default.bound, Some(default)),
            Err(_) => (rules, bounds::quick(instance, rules, &budget).value, None),
        },
    };
    let count = || {
        let formula = match formula {
            Some(default) => Formula::with_default(instance, &default, roomy),
            None => Formula::new(instance, rules, bound, roomy),
        };
        Some(formula.ok()?.measure(budget.stop()).ok()?.clauses)
    };
    let counted = (options.max_clauses < MOST_COUNTED).then(count).flatten();
    let sizes = Extrapolation::new(instance, rules, bound, options);
    let by_depth = Rules {
        objective: Objective::Depth,
        ..rules
    };
    let (mut fits, mut too_deep) = (
        bounds::quick(instance, by_depth, &budget).value,
        sizes.horizon,
    );
    // A third is left as a margin for the error of the estimate.
    let is_small = |depth| sizes.clauses(depth) <= options.max_clauses / 3 * 2;
    let has_fitting = options.encoding != Encoding::Clocks && fits < too_deep && is_small(fits);
    while has_fitting && fits + 1 < too_deep {
        let middle = fits.midpoint(too_deep);
        *(if is_small(middle) {
            &mut fits
        } else {
            &mut too_deep
        }) = middle;
    }
    SizeEstimate {
        clauses: counted.unwrap_or_else(|| sizes.clauses(sizes.horizon).max(roomy.max_clauses)),
        is_exact: counted.is_some(),
        fitting_depth: fits.try_into().ok().filter(|_| has_fitting),
    }
}
