//! How much a written formula spends on the flow LP.

use crate::budget::{Budget, Effort};
use crate::error::Error;
use crate::formula::clocks;
use crate::formula::options::MOST_CLAUSES_FOR_CLOCKS;
use crate::formula::prune::{Candidates, Request, Restrictions};
use crate::relaxation::{self, Duals};
use crate::technique::Technique;

/// The most in all. The LP is left out if it needs more memory.
const EFFORT: Effort = Effort::micros(2_000_000);
const BYTES: usize = 64 << 20;
/// Whether to go on is asked after this much, and again each time that the effort has doubled.
const FIRST_LOOK: Effort = Effort::micros(100_000);
/// Within so many swaps of the bound, the solver needs little time unless the formula is large.
const NARROW_GAP: f64 = 3.0;
const PER_CLAUSE: Effort = Effort::micros(2);
/// Duals prune nothing across this gap. The LP ends if so many of its last gains would still leave it.
const WIDE_GAP: f64 = 15.0;
const GAINS: f64 = 4.0;

/// The duals that a written formula uses. They depend on the request alone.
pub(super) fn own_duals(request: Request<'_>, budget: &Budget) -> Result<Restrictions, Error> {
    if !request.uses(Technique::FlowLp) || !request.uses(Technique::ReducedCosts) {
        return Ok(Restrictions::default());
    }
    let own = Budget::new(budget.stop(), BYTES).with_effort(EFFORT);
    let own = own.without(request.options.without);
    let is_large = |duals: &Duals| {
        let restrictions = Restrictions::with_duals(Some(duals.clone()));
        let left = Candidates::new(
            request.within(MOST_CLAUSES_FOR_CLOCKS),
            &restrictions,
            budget,
        );
        !left.is_ok_and(|left| PER_CLAUSE * clocks::estimate(&left) < own.spent())
    };
    let prices = request.prices();
    let mut next_look = FIRST_LOOK;
    let mut last_gap = f64::INFINITY;
    let mut is_hopeless = false;
    let duals = relaxation::solve(request.instance, &prices, &own, |duals| {
        let gap = request.bound as f64 / f64::from(prices.typical()) - duals.objective();
        if gap < 0.0 || own.spent() < next_look {
            return gap >= 0.0;
        }
        let gain = last_gap - gap;
        last_gap = gap;
        next_look = own.spent() * 2;
        is_hopeless = gap - GAINS * gain > WIDE_GAP;
        !is_hopeless && (gap > NARROW_GAP || is_large(duals))
    });
    budget.check()?;
    Ok(Restrictions::with_duals(duals.filter(|_| !is_hopeless)))
}
