//! Which formula to write, and for which bound.

mod default_bound;
mod duals;
mod floor;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use self::default_bound::DefaultBound;
use self::duals::own_duals;
use self::floor::least_steps;
use super::options::{Encoding, MOST_CLAUSES_FOR_CLOCKS};
use super::prune::{Candidates, Request, Restrictions};
use super::timed::Layout;
use super::{Body, Counting, Formula, clocks};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::plan::Objective;

/// Below this size, a lower limit on the clauses does not make `auto` give up clocks.
const ALWAYS_CLOCKS: u64 = 800_000;

impl<'a> Formula<'a> {
    /// The formula for the cost of a quick plan. The bound of the `open` request plays no part.
    ///
    /// If it `wants_horizon`, the plan's depth also limits the steps, where swaps are counted or weighed
    /// and the formula is not the paper's. That is far easier to satisfy, but it may leave out every
    /// optimal plan, so it is no formula to minimise.
    pub(crate) fn with_default_bound(
        open: Request<'a>,
        wants_horizon: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let default = DefaultBound::find(open, wants_horizon, budget)?;
        let request = default.request;
        let is_open =
            default.has_horizon && request.may_choose_clocks() && !request.prices().are_weights();
        let clocks = is_open.then(|| Self::easier_clocks(request, budget));
        let mut formula = match clocks.flatten() {
            Some(clocks) => clocks,
            None => Self::written(request, budget)?,
        };
        formula.has_plan = default.has_plan;
        Ok(formula)
    }

    /// With a plan's depth as the horizon, time steps are easier unless the duals prune far. So this is
    /// clocks only if it is at most twice as large.
    fn easier_clocks(request: Request<'a>, budget: &Budget) -> Option<Self> {
        let roomy = request.within(MOST_CLAUSES_FOR_CLOCKS);
        let candidates = Candidates::new(roomy, &own_duals(roomy, budget).ok()?, budget).ok()?;
        let clauses =
            Some(clocks::estimate(&candidates)).filter(|&it| it <= MOST_CLAUSES_FOR_CLOCKS)?;
        let compact = Self::timed(request.within(clauses / 2), Restrictions::default(), budget);
        let is_larger = compact.and_then(|it| it.measure(budget.stop())).is_err();
        is_larger.then(|| Self::of(request, Body::Clocks(candidates.into())))
    }

    /// The formula that `encode` writes. Only clocks has duals, so that compact is the same
    /// whichever way it was chosen.
    pub(crate) fn written(request: Request<'a>, budget: &Budget) -> Result<Self, Error> {
        request.check()?;
        if request.tries_clocks()
            && let Some(clocks) = Self::clocks(request, &own_duals(request, budget)?, budget)?
        {
            return Ok(clocks);
        }
        // With a sum of costs, a token may have to be home before the horizon.
        if request.rules.objective != Objective::SumOfCosts {
            let steps = request.steps(request.tightened(None) - 1) as u64;
            let limit = request.options.max_clauses.max(ALWAYS_CLOCKS) / 2;
            least_steps(request, limit, |_, _| steps, budget)?;
        }
        Self::timed(request, Restrictions::default(), budget)
    }

    /// The formula with what its caller knows, in place of an LP of its own.
    pub(crate) fn restricted(
        request: Request<'a>,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        request.check()?;
        if !request.tries_clocks() {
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
    ) -> Result<Option<Self>, Error> {
        let limit = request.options.max_clauses;
        let most = limit.clamp(ALWAYS_CLOCKS, MOST_CLAUSES_FOR_CLOCKS);
        let candidates = match request.options.encoding {
            Encoding::Auto => match Candidates::new(request.within(most), restrictions, budget) {
                Ok(candidates) if clocks::estimate(&candidates) <= most => candidates,
                Err(error) if !error.is(ErrorKind::TooLarge) => return Err(error),
                _ => return Ok(None),
            },
            _ => Candidates::new(request, restrictions, budget)?,
        };
        Ok(Some(Self::of(request, Body::Clocks(candidates.into()))))
    }

    fn timed(
        request: Request<'a>,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let layout = Layout::new(request, restrictions, budget)?;
        Ok(Self::of(request, Body::Timed(layout.into())))
    }

    fn of(request: Request<'a>, body: Body) -> Self {
        let mut options = request.options;
        options.encoding = match body {
            Body::Clocks(_) => Encoding::Clocks,
            Body::Timed(_) if request.is_paper() => Encoding::Paper,
            Body::Timed(_) => Encoding::Compact,
        };
        options.card = Some(options.card_for(request.rules.objective));
        options.order = options.order_for(request.instance, request.rules.objective);
        Self {
            instance: Cow::Borrowed(request.instance),
            rules: request.rules,
            bound: request.bound,
            options,
            has_plan: false,
            shuffle: None,
            counting: Counting::Own,
            body,
        }
    }
}
