//! Which formula to write, for which bound, and how large it would be.

mod default_bound;
mod duals;
mod estimate;
mod extrapolate;
mod floor;
#[cfg(test)]
mod tests;

pub use estimate::{SizeEstimate, estimate_size};

use self::default_bound::DefaultBound;
use self::duals::own_duals;
use self::extrapolate::Extrapolation;
use self::floor::{Floor, on_clique};
use super::error::FormulaError;
use super::options::{Encoding, FormulaOptions, MOST_CLAUSES_FOR_CLOCKS};
use super::prune::{Candidates, Request, Restrictions};
use super::timed::Layout;
use super::{Body, Formula, clocks};
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::Rules;
use crate::technique::Technique;

/// Below this size, a lower limit on the clauses does not make it take the other.
const ALWAYS_CLOCKS: u64 = 800_000;
impl<'a> Formula<'a> {
    /// The formula for a cost of at most `bound`.
    ///
    /// # Errors
    /// The instance has no plan, the rules do not suit it, or the formula is plainly too large.
    pub fn new(
        instance: &'a Instance,
        rules: Rules,
        bound: u64,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        let request = Request::new(instance, rules, bound, options);
        Self::written(request, &Budget::unlimited())
    }

    /// The formula for the cost of a quickly found plan. If none is found within a depth limit,
    /// the bound is one that loses no optimum.
    ///
    /// # Errors
    /// As for [`Formula::new`], or there is neither a plan nor a depth limit to go by.
    pub fn with_quick_bound(
        instance: &'a Instance,
        rules: Rules,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        Self::with_default_bound(
            Request::new(instance, rules, 0, options),
            false,
            &Budget::unlimited(),
        )
    }

    /// As [`Formula::with_quick_bound`], but the plan's depth also limits the steps, where swaps are
    /// counted or weighed and the formula is not the paper's. That is far easier to satisfy, but it may leave
    /// out every optimal plan, so it is no formula to minimise.
    ///
    /// # Errors
    /// As for [`Formula::with_quick_bound`].
    pub fn with_quick_horizon(
        instance: &'a Instance,
        rules: Rules,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        Self::with_default_bound(
            Request::new(instance, rules, 0, options),
            true,
            &Budget::unlimited(),
        )
    }

    /// The bound of the `open` request plays no part.
    pub(crate) fn with_default_bound(
        open: Request<'a>,
        wants_horizon: bool,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        Self::by_default(DefaultBound::find(open, wants_horizon, budget)?, budget)
    }

    fn by_default(default: DefaultBound<'a>, budget: &Budget) -> Result<Self, FormulaError> {
        let request = default.request;
        let is_open =
            default.has_horizon && request.may_choose_clocks() && !request.prices().are_weights();
        let clocks = is_open.then(|| easier_clocks(request, default.floor.as_ref(), budget));
        let mut formula = match clocks.flatten() {
            Some(candidates) => Self::of(request, Body::Clocks(candidates.into())),
            None => Self::above(|| default.floor, request, budget)?,
        };
        formula.has_plan = default.has_plan;
        debug_assert!(
            !(formula.has_plan && matches!(&formula.body, Body::Clocks(it) if it.is_refuted()))
        );
        Ok(formula)
    }

    /// The formula that `encode` writes. Only clocks has duals, so that compact is the same
    /// whichever way it was chosen.
    pub(crate) fn written(request: Request<'a>, budget: &Budget) -> Result<Self, FormulaError> {
        request.check()?;
        Self::above(|| Floor::if_needed(request.instance), request, budget)
    }

    /// The same for a checked request, which is refused if its `floor` is past the limit.
    fn above(
        floor: impl FnOnce() -> Option<Floor>,
        request: Request<'a>,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let (limit, is_clocks) = (
            request.options.max_clauses,
            request.options.encoding == Encoding::Clocks,
        );
        let tries_clocks = request.tries_clocks()?;
        if is_clocks && Floor::is_needed(request.instance) && on_clique(request) > limit {
            return Err(request.too_large());
        }
        if tries_clocks
            && let Some(clocks) = Self::clocks(request, &own_duals(request, budget)?, budget)?
        {
            return Ok(clocks);
        }
        if floor().is_some_and(|floor| floor.timed(request).max(on_clique(request)) > limit) {
            return Err(request.too_large());
        }
        Self::timed(request, Restrictions::default(), budget)
    }

    /// The formula with what its caller knows, in place of an LP of its own.
    pub(crate) fn restricted(
        request: Request<'a>,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        request.check()?;
        if !request.tries_clocks()? {
            return Self::timed(request, restrictions, budget);
        }
        let clocks = Self::clocks(request, &restrictions, budget)?;
        clocks.map_or_else(|| Self::timed(request, restrictions, budget), Ok)
    }

    /// `None` if `auto` finds it too large.
    fn clocks(
        request: Request<'a>,
        restrictions: &Restrictions,
        budget: &Budget,
    ) -> Result<Option<Self>, FormulaError> {
        let limit = request.options.max_clauses;
        let most = limit.clamp(ALWAYS_CLOCKS, MOST_CLAUSES_FOR_CLOCKS);
        let candidates = match request.options.encoding {
            Encoding::Auto => match Candidates::new(request.within(most), restrictions, budget) {
                Ok(candidates) if clocks::estimate(&candidates) <= most => candidates,
                Ok(_) | Err(FormulaError::TooLarge { .. }) => return Ok(None),
                Err(error) => return Err(error),
            },
            _ => Candidates::new(request, restrictions, budget)?,
        };
        Ok(Some(Self::of(request, Body::Clocks(candidates.into()))))
    }

    fn timed(
        request: Request<'a>,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let layout = Layout::new(request, restrictions, budget)?;
        Ok(Self::of(request, Body::Timed(layout.into())))
    }

    fn of(mut request: Request<'a>, body: Body) -> Self {
        request.options.encoding = match body {
            Body::Clocks(_) => Encoding::Clocks,
            Body::Timed(_) if request.is_paper() => Encoding::Paper,
            Body::Timed(_) => Encoding::Compact,
        };
        Self {
            request,
            has_plan: false,
            shuffle: None,
            body,
        }
    }
}

/// With a plan's depth as the horizon, time steps are easier unless the duals prune far. So this is
/// clocks only if it is not much larger.
fn easier_clocks(
    request: Request<'_>,
    floor: Option<&Floor>,
    budget: &Budget,
) -> Option<Candidates> {
    // On a clique, clocks is no smaller than compact.
    let least = match floor {
        Some(floor) => floor.clocks().max(on_clique(request)),
        None => Floor::new(request.instance).clocks(),
    };
    if least > MOST_CLAUSES_FOR_CLOCKS {
        return None;
    }
    let most = Extrapolation::new(request).for_choice().saturating_mul(2);
    let request = request.within(MOST_CLAUSES_FOR_CLOCKS);
    let candidates = Candidates::new(request, &own_duals(request, budget).ok()?, budget).ok()?;
    // Release 0.2.0 also took clocks, of any size, where the plan is proven optimal.
    let is_released = !request.uses(Technique::Pacing) && candidates.bound == candidates.least;
    let clauses = clocks::estimate(&candidates);
    ((clauses <= most || is_released) && clauses <= MOST_CLAUSES_FOR_CLOCKS).then_some(candidates)
}
