//! The cutting-plane loop (Kelley, 1960) around the flow LP.

use super::flow::FlowLp;
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, Prices};
use crate::relaxation::dual::Duals;

/// A smaller gain of the objective, in swaps, is a stall.
const GAIN: f64 = 0.02;
/// Cuts are sought after this many advances in a stall, and after this many in any case.
const STALL: u32 = 3;
const LONGEST_WAIT: u32 = 20;
/// It ends after a stall of this many advances, or of half of all if that is more.
const PATIENCE: u32 = 40;

/// The best duals that the budget reaches. `goes_on` hears of the best so far after each advance.
/// `None` if the LP is too large.
pub(crate) fn solve(
    instance: &Instance,
    prices: &Prices,
    budget: &Budget,
    mut goes_on: impl FnMut(&Duals) -> bool,
) -> Option<Duals> {
    let mut program = FlowLp::new(instance, prices, budget)?;
    let mut best = program.duals();
    let (mut gained_at, mut gained_to) = (0, best.objective());
    let (mut cut_at, mut next_cut) = (0, Effort::default());
    for advance in 1_u32.. {
        let Ok(is_solved) = program.advance(budget) else {
            break;
        };
        let duals = program.duals();
        let is_near_best = duals.objective() > best.objective() - 5.0 * GAIN;
        if duals.objective() > best.objective() {
            best = duals.after(best);
        }
        if best.objective() > gained_to + GAIN {
            (gained_at, gained_to) = (advance, best.objective());
        }
        if !goes_on(&best)
            || advance - gained_at > PATIENCE.max(advance / 2) && is_near_best
            || advance - gained_at > 8 * PATIENCE
        {
            break;
        }
        let is_stalled = is_near_best && advance - gained_at.max(cut_at) >= STALL;
        // Separation gets no more effort than the solver.
        if is_solved
            || (is_stalled || advance - cut_at >= LONGEST_WAIT) && budget.spent() >= next_cut
        {
            let before = budget.spent();
            match program.cut(budget) {
                Ok(has_cuts) if has_cuts || !is_solved => {}
                _ => break,
            }
            (cut_at, next_cut) = (advance, budget.spent() + (budget.spent() - before));
        }
    }
    debug_assert!(Duals::from_record(instance, prices, &best.record()).is_some());
    Some(best)
}
