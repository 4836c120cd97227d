//! Which cost to refute next. Counts go up one by one, but weights would take too many such steps.

use crate::budget::Effort;
use crate::instance::Prices;

/// A refutation that takes less than this is too short to tell how the effort grows.
const BRIEF: Effort = Effort::micros(2000);

/// Steers its step so that each refutation takes a few times as long as the last, as in controlled
/// re-expansion for IDA* (Sarkar, Chakrabarti, Ghose and De Sarkar, 1991).
pub(crate) struct Cutoffs {
    step: u64,
    is_steered: bool,
    last: Effort,
    /// The lowest cutoff that could not be refuted.
    open: u64,
}

impl Cutoffs {
    pub(crate) fn new(prices: &Prices) -> Self {
        Self {
            step: prices.typical().div_ceil(4).into(),
            is_steered: prices.are_weights(),
            last: Effort::default(),
            open: u64::MAX,
        }
    }

    /// At least `lower` and below `upper`, or `None` if all that is left has failed.
    pub(crate) fn next(&self, lower: u64, upper: Option<u64>) -> Option<u64> {
        let last = upper.unwrap_or(u64::MAX).checked_sub(1)?;
        let mut cutoff = lower.saturating_add(self.step - 1);
        // A small step at the end would cost as much as a whole one.
        if cutoff.saturating_add(self.step / 2) >= last {
            cutoff = last;
        }
        if cutoff >= self.open {
            cutoff = lower.midpoint(self.open);
        }
        (lower..self.open).contains(&cutoff).then_some(cutoff)
    }

    pub(crate) fn refuted(&mut self, effort: Effort) {
        let last = self.last.max(BRIEF);
        self.last = effort;
        if self.is_steered && effort < last * 2 {
            self.step = self.step.saturating_mul(2);
        } else if effort > last * 6 {
            self.step -= self.step / 3;
        }
    }

    pub(crate) fn failed(&mut self, cutoff: u64) {
        self.open = cutoff;
    }
}
