//! The one account of time, memory and effort that every computation draws on.
//!
//! Work [spends](Budget::spend) counted effort as it goes, which is also when it hears of a stop
//! and lets other engines run. Only the tables that can outgrow the instance
//! [lease](Budget::lease) their memory. Running out of anything is never a refutation.

mod deadline;
mod effort;
mod exhausted;
mod machine;
mod memory;
mod scheduler;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;
use std::{io, panic};

use tswap_solvers::Stop;

use self::deadline::Deadline;
pub(crate) use self::deadline::GRACE;
pub(crate) use self::effort::Effort;
pub(crate) use self::exhausted::Exhausted;
pub(crate) use self::machine::{address_space_left, available_memory};
pub(crate) use self::memory::Lease;
pub(crate) use self::scheduler::FULL_SHARE;
use self::scheduler::{Client, Scheduler};
use crate::error::Error;
use crate::technique::{Technique, Without};

/// The effort between two looks at the clock.
const POLL: Effort = Effort::micros(200);
/// The searches recurse once per swap. Only the pages that they reach are ever mapped.
const STACK: usize = 64 << 20;
const LEAST_STACK: usize = 2 << 20;

/// The time, memory and techniques that one thread may use. A clone draws on the same effort and memory.
#[derive(Clone)]
pub(crate) struct Budget {
    shared: Shared,
    meter: Rc<Meter>,
    /// The reading of the meter past which the effort is spent.
    limit: Effort,
}

/// What a budget passes on to other threads.
#[derive(Clone)]
struct Shared {
    stop: Stop,
    /// That of the whole run, whatever stop a part of it has.
    deadline: Arc<Deadline>,
    memory_left: Arc<AtomicUsize>,
    without: Without,
    /// The nanoseconds of effort that all threads have reported.
    total: Arc<AtomicU64>,
    /// The total at which to raise a stop.
    stop_at: Option<Arc<(Effort, Stop)>>,
}

/// The effort of one thread.
#[derive(Default)]
struct Meter {
    spent: Cell<Effort>,
    polled_at: Cell<Effort>,
    client: Option<RefCell<Client>>,
}

impl Budget {
    pub(crate) fn new(stop: &Stop, bytes: usize) -> Self {
        Self {
            shared: Shared {
                stop: stop.clone(),
                deadline: Arc::new(Deadline::after(stop)),
                memory_left: Arc::new(bytes.into()),
                without: Without::default(),
                total: Arc::default(),
                stop_at: None,
            },
            meter: Rc::default(),
            limit: Effort::MAX,
        }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(&Stop::default(), usize::MAX)
    }

    /// The same budget under another stop.
    #[must_use]
    pub(crate) fn with_stop(&self, stop: &Stop) -> Self {
        self.changed(|shared| shared.stop = stop.clone())
    }

    /// The same budget, which raises its stop once all its threads have spent `effort` more.
    #[must_use]
    pub(crate) fn stopping_after(&self, effort: Effort) -> Self {
        let stop_at = (self.total() + effort, self.stop().clone());
        let budget = self.changed(|shared| shared.stop_at = Some(stop_at.into()));
        budget.report(Effort::default());
        budget
    }

    /// The same budget, of which at most `effort` more may be spent.
    #[must_use]
    pub(crate) fn with_effort(&self, effort: Effort) -> Self {
        Self {
            limit: self.limit.min(self.spent() + effort),
            ..self.clone()
        }
    }

    /// The same budget, with up to `bytes` of what is left as memory of its own. What it leases is
    /// not charged to this one, so parts that work side by side must not add up to more.
    #[must_use]
    pub(crate) fn with_memory(&self, bytes: usize) -> Self {
        let bytes = bytes.min(self.memory_left());
        self.changed(|shared| shared.memory_left = Arc::new(bytes.into()))
    }

    /// The same budget, with these techniques off too.
    #[must_use]
    pub(crate) fn without(&self, techniques: Without) -> Self {
        self.changed(|shared| shared.without = shared.without | techniques)
    }

    #[inline]
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.shared.without.contains(technique)
    }

    pub(crate) fn switched_off(&self) -> Without {
        self.shared.without
    }

    fn changed(&self, change: impl FnOnce(&mut Shared)) -> Self {
        let mut budget = self.clone();
        change(&mut budget.shared);
        budget
    }

    pub(crate) fn stop(&self) -> &Stop {
        &self.shared.stop
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop().is_raised()
    }

    /// Whether work of this `length` would end within [`GRACE`] of the whole run's stop. A plan
    /// half made is worth nothing, so its maker asks this in place of [`check`](Self::check).
    pub(crate) fn has_time_for(&self, length: Duration) -> bool {
        length < self.shared.deadline.time_left()
    }

    /// Whether what is left of the grace is only for finishing a plan.
    pub(crate) fn is_late(&self) -> bool {
        !self.has_time_for(GRACE * 3 / 4)
    }

    /// Whether work may go on. Reads the clock, so hot loops call [`spend`](Self::spend) instead.
    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        if self.is_stopped() {
            Err(Exhausted::Stopped)
        } else if self.spent() > self.limit {
            Err(Exhausted::Effort)
        } else {
            Ok(())
        }
    }

    /// All that this thread has spent.
    pub(crate) fn spent(&self) -> Effort {
        self.meter.spent.get()
    }

    /// All that the threads have spent, but for what each did since it last looked at the clock.
    pub(crate) fn total(&self) -> Effort {
        Effort::nanos(self.shared.total.load(Ordering::Relaxed))
    }

    /// What may still be spent before the stop is raised, if that is limited.
    pub(crate) fn effort_left(&self) -> Option<Effort> {
        Some(self.shared.stop_at.as_ref()?.0 - self.total())
    }

    /// Adds to the total. Work that was [paid ahead](Self::pay_ahead) calls this when it is done.
    pub(crate) fn report(&self, effort: Effort) {
        let nanos = effort.duration().as_nanos() as u64;
        self.shared.total.fetch_add(nanos, Ordering::Relaxed);
        if let Some((total, stop)) = self.shared.stop_at.as_deref()
            && self.total() >= *total
        {
            stop.raise();
        }
    }

    /// Counts work that was done. Now and then, that also lets others run and makes a
    /// [`check`](Self::check).
    #[inline]
    pub(crate) fn spend(&self, effort: Effort) -> Result<(), Exhausted> {
        let spent = self.spent() + effort;
        self.meter.spent.set(spent);
        if spent - self.meter.polled_at.get() < POLL {
            return Ok(());
        }
        self.poll()
    }

    #[cold]
    fn poll(&self) -> Result<(), Exhausted> {
        let since = self.spent() - self.meter.polled_at.replace(self.spent());
        self.report(since);
        self.as_client(|client| client.spend(since));
        self.check()
    }

    /// Before work that cannot be interrupted: waits as if it had been done, so that other
    /// engines go first. The next call settles the difference.
    pub(crate) fn pay_ahead(&self, effort: Effort) {
        self.as_client(|client| client.pay_ahead(effort));
    }

    /// Sets `bytes` aside until the lease is dropped.
    pub(crate) fn lease(&self, bytes: usize) -> Result<Lease, Exhausted> {
        Lease::new(bytes, &self.shared.memory_left)
    }

    /// Whether `bytes` fit beside the leases, for a table that is gone before the next one is made.
    pub(crate) fn require(&self, bytes: usize) -> Result<(), Exhausted> {
        self.lease(bytes).map(drop)
    }

    pub(crate) fn memory_left(&self) -> usize {
        self.shared.memory_left.load(Ordering::Relaxed)
    }

    /// How many threads run at a time.
    pub(crate) fn cores(&self) -> usize {
        self.as_client(|client| client.scheduler().cores())
            .unwrap_or(1)
    }

    /// Changes this thread's share of the time, out of [`FULL_SHARE`].
    pub(crate) fn set_share(&self, share: u64) {
        self.as_client(|client| client.share = share);
    }

    /// From now on, this thread takes its share divided by `factor`.
    pub(crate) fn yield_by(&self, factor: u64) {
        self.as_client(|client| client.yields = factor);
    }

    /// Budgets for threads that take turns on `cores`, each with its share of the time and its
    /// bytes. All queue before any starts, so that their order is always the same.
    pub(crate) fn divide(
        &self,
        cores: usize,
        parts: impl IntoIterator<Item = (u64, usize)>,
    ) -> Vec<Fork> {
        let scheduler = Scheduler::new(cores);
        let fork = |(share, bytes)| Fork {
            shared: self.with_memory(bytes).shared,
            client: Some(scheduler.enrol(share)),
        };
        parts.into_iter().map(fork).collect()
    }

    /// A budget for one more thread, with this one's share and from this one's memory.
    pub(crate) fn fork(&self) -> Fork {
        Fork {
            shared: self.shared.clone(),
            client: self.as_client(|client| client.scheduler().enrol(client.share)),
        }
    }

    /// Gives up the core while `wait` runs. That makes the order of turns depend on timing.
    pub(crate) fn idle_during<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.as_client(Client::leave);
        let result = wait();
        self.as_client(Client::come_back);
        result
    }

    fn as_client<T>(&self, act: impl FnOnce(&mut Client) -> T) -> Option<T> {
        let client = self.meter.client.as_ref()?;
        Some(act(&mut client.borrow_mut()))
    }
}

/// A budget on its way to a new thread. It holds up those that queue behind it, so it must be
/// spawned or dropped soon.
pub(crate) struct Fork {
    shared: Shared,
    client: Option<Client>,
}

impl Fork {
    /// Does `work` in a new thread, from its first turn on.
    pub(crate) fn spawn<'scope, T: Send + 'scope>(
        self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(&Budget) -> T + Send + 'scope,
    ) -> io::Result<ScopedJoinHandle<'scope, T>> {
        let run = move || {
            let budget = Budget {
                meter: Rc::new(Meter {
                    client: self.client.map(RefCell::new),
                    ..Meter::default()
                }),
                shared: self.shared,
                limit: Effort::MAX,
            };
            budget.as_client(Client::await_turn);
            work(&budget)
        };
        let stack =
            address_space_left().map_or(STACK, |left| (left / 32).clamp(LEAST_STACK, STACK));
        let builder = thread::Builder::new().stack_size(stack);
        builder.spawn_scoped(scope, run)
    }
}

/// The result of a thread, whose panic goes on here.
pub(crate) fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|cause| panic::resume_unwind(cause))
}

impl From<Exhausted> for Error {
    fn from(_: Exhausted) -> Self {
        Self::stopped()
    }
}
