//! Giving the flow LP's bound and duals to the other engines, and branching on it.

use super::incumbent::{Event, Incumbent};
use crate::budget::{Budget, Exhausted};
use crate::outcome::Argument;
use crate::relaxation::{Duals, FlowLp, Tree};
use crate::technique::Technique;

/// The last swap of a gap is left to the engines that find plans too. They do not take weights.
const LEAST_GAP: u64 = 2;

/// Solves the LP, as far as it fits the budget.
pub(super) fn run<'a>(incumbent: &Incumbent<'a>, budget: &Budget) -> Option<FlowLp<'a>> {
    if !budget.uses(Technique::FlowLp) {
        return None;
    }
    let raise = |duals: &Duals| {
        incumbent.raise(duals.bound(), Argument::FlowLp);
        true
    };
    let prices = &incumbent.prices;
    let mut lp = FlowLp::new(incumbent.instance, prices, budget).ok()?;
    let best = lp.solve(budget, raise).ok()?;
    let swaps = if prices.are_weights() {
        "typical swaps"
    } else {
        "swaps"
    };
    let detail = format!("flow LP: at least {:.2} {swaps}", best.objective());
    incumbent.tell(Event::Detail(&detail));
    incumbent.duals.get_or_init(|| best);
    Some(lp)
}

/// Solves the LP, and then raises the bound by branch and cut, until that fails or the gap is narrow.
pub(super) fn run_and_branch(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Exhausted> {
    let Some(lp) = run(incumbent, budget) else {
        return Ok(());
    };
    if !budget.uses(Technique::BranchAndCut) || !incumbent.rules.is_timeless() {
        return Ok(());
    }
    let least_gap = if incumbent.prices.are_weights() {
        1
    } else {
        LEAST_GAP
    };
    let open = || {
        let lower = incumbent.lower();
        let upper = incumbent.upper().filter(|&it| it >= lower + least_gap);
        lower..upper.unwrap_or(lower)
    };
    Tree::new(&lp, budget)?.raise_bound(budget, &open, |proof| {
        incumbent.raise(proof.bound, Argument::BranchAndCut);
    })
}
