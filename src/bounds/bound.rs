//! A lower bound, with the argument for it.

use crate::outcome::Argument;
use crate::plan::Objective;

/// A proven lower bound on a plan's cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) value: u64,
    pub(crate) argument: Argument,
}

impl Bound {
    pub(crate) fn new(value: u64, argument: Argument) -> Self {
        Self { value, argument }
    }

    /// The higher of two bounds; on a tie, the first.
    pub(super) fn or(self, other: Self) -> Self {
        if other.value > self.value {
            other
        } else {
            self
        }
    }

    /// The bound on two sets of components together.
    pub(crate) fn beside(self, other: Self, objective: Objective) -> Self {
        match objective {
            Objective::Depth => self.or(other),
            Objective::Swaps | Objective::SumOfCosts | Objective::Weight => {
                Self::new(self.value + other.value, Argument::Components)
            }
        }
    }
}
