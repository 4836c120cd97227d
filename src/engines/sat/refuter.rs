//! Raising the lower bound, on formulas that leave out no plan.

use super::attempt::{Query, Reply, Slot};
use super::sat_loop::Stride;
use super::{Progress, SatError, SatOptions};
use crate::bounds::Shortlist;
use crate::engines::board::Board;

/// The conflicts in the first slice of [`settle`], and roughly the microseconds of one.
const FIRST_SLICE: u64 = 500;
const CONFLICT_TIME: u64 = 100;

#[derive(Default)]
pub(super) struct Refuter {
    slot: Slot<'static>,
    stride: Stride,
}

impl Refuter {
    /// Asks for a plan at the lower bound, or above it while the answers come quickly.
    pub(super) fn work(
        &mut self,
        board: &Board<'_>,
        options: &SatOptions,
        effort: Option<u64>,
    ) -> Result<Progress, SatError> {
        // Without a limit on the effort, a question that is too bold might never be answered.
        // With prices, each step past the lower bound costs many times more than the last.
        let is_cautious = effort.is_none() || board.prices.get().is_some();
        let beyond = if is_cautious {
            0
        } else {
            self.stride.length() - 1
        };
        let lower = board.lower();
        let halfway = board
            .upper()
            .map_or(u64::MAX, |upper| lower.midpoint(upper));
        let bound = (lower + beyond).min(halfway);
        match self
            .slot
            .ask(board, options, Query::complete(board, bound), effort)
        {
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
    board: &Board<'_>,
    options: &SatOptions,
    shortlist: &Shortlist,
    spend: &dyn Fn(u64),
) -> Result<(), SatError> {
    let (mut slot, query) = (
        Slot::within(shortlist),
        Query::complete(board, shortlist.swaps),
    );
    let mut effort = FIRST_SLICE;
    while slot.ask(board, options, query, Some(effort))? == Reply::Undecided {
        spend(effort * CONFLICT_TIME);
        effort = options.next_effort(effort);
    }
    Ok(())
}
