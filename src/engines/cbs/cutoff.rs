//! How work on a node is counted, and why it ends early.

use crate::budget::{Effort, Exhausted};

/// The effort of visiting `count` hops: 150 take a microsecond.
#[inline]
pub(super) const fn hop_visits(count: usize) -> Effort {
    Effort::nanos(count as u64 * 20 / 3)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cutoff {
    /// No plan within the target obeys the node's constraints.
    Refuted,
    Exhausted(Exhausted),
}

impl Cutoff {
    /// Past a limit of the engine's own, which counts as a want of memory.
    pub(super) const TOO_LARGE: Self = Self::Exhausted(Exhausted::Memory);
}

impl From<Exhausted> for Cutoff {
    fn from(cause: Exhausted) -> Self {
        Self::Exhausted(cause)
    }
}
