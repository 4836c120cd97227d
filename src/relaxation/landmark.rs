//! A set of two tokens' moves without which they cannot both get home. `cuts::pairs` finds and checks them.

use crate::instance::Colour;

/// The plans that a landmark speaks of. None swaps two tokens twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum When {
    /// Those in which the two never swap.
    Apart,
    /// Those in which they do.
    Meeting,
    Always,
}

impl When {
    pub(crate) const ALL: [Self; 3] = [Self::Apart, Self::Meeting, Self::Always];

    /// A plan makes at least `constant + slope * meetings` of the landmark's moves.
    pub(super) fn constant_and_slope(self) -> (i32, i32) {
        match self {
            Self::Apart => (1, -1),
            Self::Meeting => (0, 1),
            Self::Always => (1, 0),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PairLandmark {
    /// Two colours that have one token each.
    pub(crate) colours: [Colour; 2],
    pub(crate) when: When,
    /// For each of them, arcs by number, ascending.
    pub(crate) arcs: [Vec<usize>; 2],
}
