//! Raising the lower bound, on formulas that leave out no plan.

use super::attempt::{Attempt, Context, Reply};
use super::query::Query;
use super::slice::{Progress, Stride};
use crate::error::{Error, ErrorKind};

#[derive(Default)]
pub(super) struct Refuter {
    attempt: Attempt,
    stride: Stride,
}

impl Refuter {
    /// Asks for a plan at the lower bound, or above it while the answers come quickly.
    pub(super) fn work(
        &mut self,
        context: Context<'_>,
        conflicts: Option<u64>,
    ) -> Result<Progress, Error> {
        let incumbent = context.incumbent;
        // Without a limit on the conflicts, a question that is too bold might never be answered.
        // With duals, each step past the lower bound costs many times more than the last.
        // But weights have far too many values to try each.
        let has_weights = incumbent.prices.are_weights();
        let is_cautious = !has_weights && (conflicts.is_none() || incumbent.duals.get().is_some());
        let strides = if is_cautious { 1 } else { self.stride.length() };
        let lower = incumbent.lower();
        let step = u64::from(incumbent.prices.typical().div_ceil(4));
        let highest = incumbent.upper().map_or(u64::MAX, |upper| {
            lower
                .midpoint(upper)
                .max((lower + step).min(upper).saturating_sub(1))
        });
        let bound = (lower + strides * step - 1).min(highest);
        match self
            .attempt
            .ask(context, Query::complete(incumbent, bound), conflicts)
        {
            Ok(Reply::Refuted) => self.stride.lengthen(),
            Ok(Reply::Found | Reply::Dropped) => {}
            Ok(Reply::Undecided) if has_weights => {
                self.stride = Stride::default();
                return Ok(Progress::Stalled);
            }
            Ok(Reply::Undecided) => {
                self.stride.settle();
                return Ok(Progress::Stalled);
            }
            Err(error) if error.is(ErrorKind::TooLarge) && strides > 1 => self.stride.settle(),
            Err(error) => return Err(error),
        }
        Ok(Progress::Advanced)
    }
}
