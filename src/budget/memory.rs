//! Memory accounts. What a part leases is also charged to the whole.

use std::iter;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Exhausted;

#[derive(Debug)]
pub(super) struct Account {
    left: AtomicUsize,
    whole: Option<Arc<Account>>,
}

impl Account {
    pub(super) fn new(bytes: usize) -> Arc<Self> {
        Arc::new(Self {
            left: bytes.into(),
            whole: None,
        })
    }

    /// An account that may use up to `bytes` of this one.
    pub(super) fn part(self: &Arc<Self>, bytes: usize) -> Arc<Self> {
        Arc::new(Self {
            left: bytes.into(),
            whole: Some(Arc::clone(self)),
        })
    }

    pub(super) fn left(&self) -> usize {
        let each = self.chain().map(|account| account.left.load(Relaxed));
        each.min().unwrap_or(0)
    }

    pub(super) fn lease(self: &Arc<Self>, bytes: usize) -> Result<Lease, Exhausted> {
        self.take(bytes)?;
        Ok(Lease {
            bytes,
            account: Arc::clone(self),
        })
    }

    fn take(&self, bytes: usize) -> Result<(), Exhausted> {
        for (charged, account) in self.chain().enumerate() {
            let less = |left: usize| left.checked_sub(bytes);
            if account.left.fetch_update(Relaxed, Relaxed, less).is_err() {
                self.give_back(bytes, charged);
                return Err(Exhausted::Memory);
            }
        }
        Ok(())
    }

    fn give_back(&self, bytes: usize, accounts: usize) {
        for account in self.chain().take(accounts) {
            account.left.fetch_add(bytes, Relaxed);
        }
    }

    fn chain(&self) -> impl Iterator<Item = &Self> {
        iter::successors(Some(self), |account| account.whole.as_deref())
    }
}

/// Bytes that are set aside until this is dropped.
#[derive(Debug)]
#[must_use]
pub(crate) struct Lease {
    bytes: usize,
    account: Arc<Account>,
}

impl Lease {
    /// Holds `bytes` in all from now on. If they are not to be had, it holds what it did.
    pub(crate) fn resize(&mut self, bytes: usize) -> Result<(), Exhausted> {
        match bytes.checked_sub(self.bytes) {
            Some(more) => self.account.take(more)?,
            None => self.account.give_back(self.bytes - bytes, usize::MAX),
        }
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
        self.account.give_back(self.bytes, usize::MAX);
    }
}
