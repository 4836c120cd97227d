//! Refusing a formula while its MDDs are made.

use super::request::Request;
use crate::error::Error;
use crate::formula::span::Span;

/// Pruning may leave a small part of what clocks began with, so a small limit does not hold until then.
const LEAST_ROOM: u64 = 400_000;
/// About a gigabyte of moves and meetings, each of which would have several clauses.
const MOST_ROOM: u64 = 40_000_000;

/// The nodes and arcs that the limit on clauses still allows. Each costs about two clauses at the least.
pub(crate) struct SizeLimit {
    left: u64,
    max_clauses: u64,
    /// Whether each counts once for each of its times.
    is_timed: bool,
}

impl SizeLimit {
    pub(crate) fn new(request: Request<'_>, is_timed: bool) -> Self {
        let max_clauses = request.options.max_clauses;
        let room = if is_timed {
            max_clauses
        } else {
            max_clauses.clamp(LEAST_ROOM, MOST_ROOM)
        };
        Self {
            left: room / 2,
            max_clauses,
            is_timed,
        }
    }

    #[inline]
    pub(super) fn check(&self, items: usize) -> Result<(), Error> {
        if items as u64 > self.left {
            return Err(Error::too_large(self.max_clauses));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn take(&mut self, items: usize) -> Result<(), Error> {
        self.check(items)?;
        self.left -= items as u64;
        Ok(())
    }

    /// Takes a node or an arc that exists at these `times`.
    #[inline]
    pub(super) fn take_at(&mut self, times: Span) -> Result<(), Error> {
        self.take(if self.is_timed { times.len() } else { 1 })
    }
}
