//! Work that is counted, not timed, so that a run can be the same every time.

use std::ops::{Add, Div, Mul, Sub};
use std::time::Duration;

/// An amount of work, as the nanoseconds that it takes on a typical core. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effort(u64);

impl Effort {
    pub(crate) const MAX: Self = Self(u64::MAX);
    /// One conflict of a SAT solver.
    pub(crate) const CONFLICT: Self = Self::micros(50);
    /// Making a clause and giving it to a solver.
    pub(crate) const CLAUSE: Self = Self::nanos(500);

    pub(crate) const fn nanos(count: u64) -> Self {
        Self(count)
    }

    pub(crate) const fn micros(count: u64) -> Self {
        Self(count.saturating_mul(1000))
    }

    /// How many of a `unit` it takes to spend this.
    pub(crate) const fn times(self, unit: Self) -> u64 {
        self.0.div_ceil(unit.0)
    }

    /// About how long it takes.
    pub(crate) const fn duration(self) -> Duration {
        Duration::from_nanos(self.0)
    }
}

impl From<Duration> for Effort {
    fn from(time: Duration) -> Self {
        Self(time.as_nanos().try_into().unwrap_or(u64::MAX))
    }
}

impl Add for Effort {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Effort {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u64> for Effort {
    type Output = Self;

    #[inline]
    fn mul(self, times: u64) -> Self {
        Self(self.0.saturating_mul(times))
    }
}

impl Div<u64> for Effort {
    type Output = Self;

    fn div(self, parts: u64) -> Self {
        Self(self.0 / parts)
    }
}
