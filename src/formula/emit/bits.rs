//! Variables that pruning may have replaced by constants.

use std::ops::Not;

use tswap_encodings::{Block, Lit};

use crate::formula::span::Span;

/// A literal or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bit {
    False,
    True,
    Lit(Lit),
}

impl Bit {
    pub(crate) fn lit(self) -> Option<Lit> {
        match self {
            Self::Lit(lit) => Some(lit),
            Self::False | Self::True => None,
        }
    }
}

impl Not for Bit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::True => Self::False,
            Self::Lit(lit) => Self::Lit(!lit),
        }
    }
}

/// One variable for each number of a span, and false outside it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Series {
    pub(super) first: u32,
    pub(super) block: Block,
}

impl Series {
    #[inline]
    pub(crate) fn at(self, number: u32) -> Bit {
        let offset = number.wrapping_sub(self.first) as usize;
        if offset < self.block.len() {
            Bit::Lit(self.block.lit(offset))
        } else {
            Bit::False
        }
    }

    pub(crate) fn span(self) -> Span {
        Span::new(self.first, self.first + self.block.len() as u32)
    }

    pub(crate) fn lits(self) -> impl Iterator<Item = Lit> + Clone {
        self.block.iter()
    }

    /// The same variables, but false outside `span` too.
    pub(crate) fn within(self, span: Span) -> Self {
        let span = self.span().overlap(span);
        match self.at(span.first).lit() {
            Some(first) => Self {
                first: span.first,
                block: Block::after(first.var().index() as u64, span.len()),
            },
            None => Self::default(),
        }
    }
}

/// The least span that holds those of all `series`.
pub(crate) fn hull(series: &[Series]) -> Span {
    Span::hull_of(series.iter().map(|each| each.span()))
}

/// The member of each of `series` at `number`.
#[inline]
pub(crate) fn each_at(series: &[Series], number: u32) -> impl Iterator<Item = Bit> + Clone {
    series.iter().map(move |each| each.at(number))
}
