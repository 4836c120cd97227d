//! Putting the flow LP's bound and duals on the incumbent.

use super::incumbent::{Event, Incumbent};
use crate::budget::{Budget, Effort};
use crate::lp::FlowLp;
use crate::outcome::Argument;

/// Solves the LP, unless it does not fit the budget.
pub(super) fn run(incumbent: &Incumbent<'_>, budget: &Budget) {
    let memory = budget.memory_left();
    let spend = |time| budget.spend(Effort::micros(time));
    let Some(mut program) = FlowLp::new(incumbent.instance, memory) else {
        return;
    };
    let mut best = program.duals();
    while !program.is_finished() && !incumbent.stop.is_raised() {
        let _ = spend(program.advance());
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
