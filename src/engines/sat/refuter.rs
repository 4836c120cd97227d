//! Raising the lower bound, on formulas that leave out no plan.

use super::attempt::{Query, Reply, Slot};
use super::sat_loop::Stride;
use super::{Progress, SatError, SatOptions};
use crate::bounds::Shortlist;
use crate::engines::incumbent::Incumbent;

/// The conflicts in the first slice of [`settle`], and roughly the microseconds of one.
const FIRST_SLICE: u64 = 500;

#[derive(Default)]
pub(super) struct Refuter {
    slot: Slot<'static>,
    stride: Stride,
}

impl Refuter {
    /// Asks for a plan at the lower bound, or above it while the answers come quickly.
    pub(super) fn work(
        &mut self,
        incumbent: &Incumbent<'_>,
        options: &SatOptions,
        effort: Option<u64>,
    ) -> Result<Progress, SatError> {
        // Without a limit on the effort, a question that is too bold might never be answered.
        // With duals, each step past the lower bound costs many times more than the last.
        let is_cautious = effort.is_none() || incumbent.duals.get().is_some();
        let beyond = if is_cautious {
            0
        } else {
            self.stride.length() - 1
        };
        let lower = incumbent.lower();
        let halfway = incumbent
            .upper()
            .map_or(u64::MAX, |upper| lower.midpoint(upper));
        let bound = (lower + beyond).min(halfway);
        match self.slot.ask(
            incumbent,
            options,
            Query::complete(incumbent, bound),
            effort,
        ) {
            Ok(Reply::Refuted) => self.stride.lengthen(),
            Ok(Reply::Found | Reply::Dropped) => {}
            Ok(Reply::Undecided) => {
                self.stride.settle();
                return Ok(Progress::Stalled);
            }
            Err(error) if error.is_too_large() && bound > lower => self.stride.settle(),
            Err(error) => return Err(error),
        }
        Ok(Progress::Advanced)
    }
}

/// Asks for a plan of the shortlist's swaps, until it is answered here or elsewhere, or stopped.
/// `spend` hears of the microseconds of each slice.
pub(crate) fn settle(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    shortlist: &Shortlist,
    budget: &crate::budget::Budget,
) -> Result<(), SatError> {
    let (mut slot, query) = (
        Slot::within(shortlist),
        Query::complete(incumbent, shortlist.swaps),
    );
    let mut effort = FIRST_SLICE;
    while slot.ask(incumbent, options, query, Some(effort))? == Reply::Undecided {
        let _ = budget.spend(crate::budget::Effort::CONFLICT * effort);
        effort = options.next_effort(effort);
    }
    Ok(())
}
