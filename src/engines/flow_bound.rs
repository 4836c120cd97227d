//! Giving the flow LP's bound and duals to the other engines, and branching on it.

use tswap_checker::Model;

use super::incumbent::{Event, Incumbent};
use crate::bounds::Cutoffs;
use crate::budget::{Budget, Exhausted};
use crate::outcome::Argument;
use crate::relaxation;
use crate::relaxation::Duals;
use crate::relaxation::{Program, Tree, numbered};
use crate::technique::Technique;

/// The last swap of a gap is left to the engines that find plans too. They do not take weights.
const LEAST_GAP: u64 = 2;

/// Solves the LP, as far as it fits the budget.
pub(super) fn run(incumbent: &Incumbent<'_>, budget: &Budget) {
    if !budget.uses(Technique::FlowLp) {
        return;
    }
    let raise = |duals: &Duals| {
        incumbent.raise(duals.bound(), Argument::FlowLp);
        true
    };
    let Some(best) = relaxation::solve(incumbent.instance, &incumbent.prices, budget, raise) else {
        return;
    };
    incumbent.tell(Event::Detail(&format!(
        "flow LP: at least {:.2} {}swaps",
        best.objective(),
        if incumbent.prices.are_weights() {
            "typical "
        } else {
            ""
        }
    )));
    incumbent.duals.get_or_init(|| best);
}

/// Raises the bound by branch and cut from the LP's duals, until that fails or the gap is narrow.
pub(super) fn branch(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Exhausted> {
    let prices = &incumbent.prices;
    let least_gap = if prices.are_weights() { 1 } else { LEAST_GAP };
    let is_wanted = || incumbent.upper() >= Some(incumbent.lower() + least_gap);
    let (instance, duals) = (incumbent.instance, incumbent.duals.get());
    if !budget.uses(Technique::BranchAndCut)
        || !incumbent.rules.is_timeless()
        || duals.is_none()
        || !is_wanted()
        || !Program::fits(instance)
    {
        return Ok(());
    }
    let (program, numbered) = (
        Program::new(instance, prices.clone(), budget)?,
        numbered(instance, prices),
    );
    let Ok(model) = Model::new(&numbered) else {
        return Ok(());
    };
    let mut tree = Tree::new(&program, &model, duals, budget)?;
    let mut cutoffs = Cutoffs::new(prices);
    while is_wanted()
        && let Some(cutoff) = cutoffs.next(incumbent.lower(), incumbent.upper())
    {
        budget.check()?;
        let before = budget.spent();
        let is_open =
            |bound| incumbent.lower() < bound && incumbent.upper() >= Some(bound) && is_wanted();
        match tree.prove(cutoff + 1, budget, &is_open)? {
            Some(proof) => {
                incumbent.raise(proof.bound, Argument::BranchAndCut);
                cutoffs.refuted(budget.spent() - before);
            }
            None if incumbent.lower() > cutoff => {}
            None => cutoffs.failed(cutoff),
        }
    }
    Ok(())
}
