//! Variables and literals, numbered as in DIMACS.

use std::fmt;
use std::ops::Not;

/// A propositional variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(i32);

impl Var {
    /// The most variables that a formula can have, since solvers read literals as 32-bit integers.
    pub const MAX: u64 = i32::MAX as u64;

    /// The variable with this DIMACS number, which counts from 1.
    pub fn from_dimacs(number: i32) -> Option<Self> {
        (number > 0).then_some(Self(number))
    }

    /// The DIMACS number, which counts from 1.
    #[inline]
    pub fn to_dimacs(self) -> i32 {
        self.0
    }

    /// The position among all variables, which counts from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize - 1
    }

    /// The literal that is true when this variable is.
    #[inline]
    pub fn lit(self) -> Lit {
        Lit(self.0)
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(i32);

impl Lit {
    /// The literal with this DIMACS number. Zero and `i32::MIN` name none.
    #[inline]
    pub fn from_dimacs(number: i32) -> Option<Self> {
        (number != 0 && number != i32::MIN).then_some(Self(number))
    }

    /// The positive literal of the variable at `index`. Indices past the last variable share it:
    /// a counter must be able to run on into a formula that it will refuse.
    #[inline]
    pub(crate) fn at(index: u64) -> Self {
        Self(index.min(Var::MAX - 1) as i32 + 1)
    }

    /// The DIMACS number, negative for a negation.
    #[inline]
    pub fn to_dimacs(self) -> i32 {
        self.0
    }

    /// The literal's variable.
    #[inline]
    pub fn var(self) -> Var {
        Var(self.0.abs())
    }

    /// Whether this is the variable itself, not its negation.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    /// This literal if `keep`, else its negation.
    #[inline]
    #[must_use]
    pub fn signed(self, keep: bool) -> Self {
        if keep { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(-self.0)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Consecutive variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Block {
    start: u64,
    len: usize,
}

impl Block {
    /// The `len` variables that follow the first `used`.
    #[inline]
    pub fn after(used: u64, len: usize) -> Self {
        Self { start: used, len }
    }

    /// How many variables there are.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The positive literal of the variable at `offset`, which must be below [`len`](Self::len).
    #[inline]
    pub fn lit(self, offset: usize) -> Lit {
        debug_assert!(offset < self.len);
        Lit::at(self.start.wrapping_add(offset as u64))
    }

    /// The positive literals, in order.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Lit> + ExactSizeIterator + Clone {
        (0..self.len).map(move |offset| self.lit(offset))
    }
}
