//! Giving the flow LP's bound and duals to the other engines.

use super::incumbent::{Event, Incumbent};
use crate::budget::Budget;
use crate::lp::FlowLp;
use crate::outcome::Argument;

/// Solves the LP, as far as it fits the budget.
pub(super) fn run(incumbent: &Incumbent<'_>, budget: &Budget) {
    let Some(mut program) = FlowLp::new(incumbent.instance, budget) else {
        return;
    };
    let mut best = program.duals();
    while !program.is_finished() && program.advance(budget).is_ok() {
        let duals = program.duals();
        if duals.objective() > best.objective() {
            incumbent.raise(duals.bound(), Argument::FlowLp);
            best = duals;
        }
    }
    incumbent.tell(Event::Detail(&format!(
        "flow LP: at least {:.2} swaps",
        best.objective()
    )));
    incumbent.duals.get_or_init(|| best);
}
