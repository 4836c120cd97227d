//! Setting memory aside for a large table.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Exhausted;

/// Bytes that are taken from a budget until this is dropped.
#[derive(Debug)]
#[must_use]
pub(crate) struct Lease {
    bytes: usize,
    /// What the budget has left.
    left: Arc<AtomicUsize>,
}

impl Lease {
    pub(super) fn new(bytes: usize, left: &Arc<AtomicUsize>) -> Result<Self, Exhausted> {
        let mut lease = Self {
            bytes: 0,
            left: Arc::clone(left),
        };
        lease.grow(bytes)?;
        Ok(lease)
    }

    /// Holds `bytes` in all from now on. If they are not to be had, it holds what it did.
    pub(crate) fn resize(&mut self, bytes: usize) -> Result<(), Exhausted> {
        let take = |left: usize| (left + self.bytes).checked_sub(bytes);
        let taken = self.left.fetch_update(Relaxed, Relaxed, take);
        taken.map_err(|_| Exhausted::Memory)?;
        self.bytes = bytes;
        Ok(())
    }

    /// Holds `bytes` more.
    pub(crate) fn grow(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.resize(self.bytes.saturating_add(bytes))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.left.fetch_add(self.bytes, Relaxed);
    }
}
