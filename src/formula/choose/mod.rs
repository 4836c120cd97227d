//! Which formula to write, and for which bound.

mod default_bound;
mod duals;
mod floor;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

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
        if request.tries_clocks()
            && let Some(clocks) = Self::clocks(request, &restrictions, budget)?
        {
            return Ok(clocks);
        }
        Self::timed(request, restrictions, budget)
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
