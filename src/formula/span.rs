//! Ranges of times, steps and counts.

use std::ops::Range;

/// The numbers from `first` up to, but without, `end`. Most spans are of times or steps:
/// step `t` leads from time `t` to time `t + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) first: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(first: u32, end: u32) -> Self {
        Self {
            first,
            end: end.max(first),
        }
    }

    pub(crate) fn len(self) -> usize {
        (self.end - self.first) as usize
    }

    pub(crate) fn is_empty(self) -> bool {
        self.first == self.end
    }

    pub(crate) fn iter(self) -> Range<u32> {
        self.first..self.end
    }

    pub(crate) fn overlap(self, other: Self) -> Self {
        Self::new(self.first.max(other.first), self.end.min(other.end))
    }

    /// The least span that holds both.
    pub(crate) fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.first.min(other.first), self.end.max(other.end)),
        }
    }

    pub(crate) fn hull_of(spans: impl Iterator<Item = Self>) -> Self {
        spans.fold(Self::default(), Self::hull)
    }

    /// Each number plus one.
    pub(crate) fn later(self) -> Self {
        Self::new(self.first + 1, self.end + 1)
    }
}
