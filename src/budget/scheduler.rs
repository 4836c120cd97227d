//! Sharing a few cores among more threads: stride scheduling, made cooperative.
//!
//! A thread runs only while it holds one of the cores. The next to run is the one that has had the
//! least time for its share. With one core, time is counted effort, so that a run is the same
//! every time.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::Effort;

/// The share of the time that an engine usually has.
pub(crate) const FULL_SHARE: u64 = 64;
/// How long a thread runs before it offers its core.
const QUANTUM: Effort = Effort::micros(2000);

pub(super) struct Scheduler {
    cores: usize,
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    running: usize,
    waiting: Vec<Ticket>,
    issued: usize,
    /// The clock of whoever got a core last. A newcomer starts from it.
    now: Effort,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    clock: Effort,
    number: usize,
}

impl Scheduler {
    pub(super) fn new(cores: usize) -> Arc<Self> {
        Arc::new(Self {
            cores,
            queue: Mutex::default(),
            changed: Condvar::new(),
        })
    }

    pub(super) fn cores(&self) -> usize {
        self.cores
    }

    /// Joins the queue.
    pub(super) fn enrol(self: &Arc<Self>, share: u64) -> Client {
        let mut queue = self.queue();
        queue.issued += 1;
        let ticket = Ticket {
            clock: queue.now,
            number: queue.issued,
        };
        queue.waiting.push(ticket);
        Client {
            scheduler: Arc::clone(self),
            ticket,
            share,
            yields: 1,
            spent: Effort::default(),
            credit: Effort::default(),
            since: None,
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A thread that takes turns.
pub(super) struct Client {
    scheduler: Arc<Scheduler>,
    ticket: Ticket,
    /// Beside [`FULL_SHARE`].
    pub(super) share: u64,
    /// What the share is divided by for now.
    pub(super) yields: u64,
    spent: Effort,
    /// What was paid ahead.
    credit: Effort,
    /// When it got the core that it holds.
    since: Option<Instant>,
}

impl Client {
    pub(super) fn scheduler(&self) -> &Arc<Scheduler> {
        &self.scheduler
    }

    pub(super) fn pay_ahead(&mut self, effort: Effort) {
        let used = self.measured().unwrap_or(self.credit);
        self.requeue(used + effort - self.credit);
        self.credit = effort;
    }

    pub(super) fn spend(&mut self, effort: Effort) {
        self.spent = self.measured().unwrap_or(self.spent + effort);
        if self.spent >= QUANTUM {
            self.requeue(self.spent);
        }
    }

    /// Blocks until this client, which must be in the queue, has a core.
    pub(super) fn await_turn(&mut self) {
        let scheduler = &self.scheduler;
        let must_wait = |queue: &mut Queue| {
            queue.running >= scheduler.cores
                || queue.waiting.iter().any(|other| *other < self.ticket)
        };
        let mut queue = scheduler
            .changed
            .wait_while(scheduler.queue(), must_wait)
            .unwrap_or_else(PoisonError::into_inner);
        queue.waiting.retain(|other| *other != self.ticket);
        queue.running += 1;
        queue.now = queue.now.max(self.ticket.clock);
        self.since = Some(Instant::now());
        scheduler.changed.notify_all();
    }

    pub(super) fn leave(&mut self) {
        let mut queue = self.scheduler.queue();
        queue.running -= usize::from(self.since.take().is_some());
        queue.waiting.retain(|other| *other != self.ticket);
        self.scheduler.changed.notify_all();
    }

    pub(super) fn come_back(&mut self) {
        self.scheduler.queue().waiting.push(self.ticket);
        self.await_turn();
    }

    /// The length of this turn by the clock, unless there is one core.
    fn measured(&self) -> Option<Effort> {
        let since = self.since.filter(|_| self.scheduler.cores > 1)?;
        Some(since.elapsed().into())
    }

    fn requeue(&mut self, effort: Effort) {
        let share = (self.share / self.yields).max(1);
        self.ticket.clock = self.ticket.clock + effort * FULL_SHARE / share;
        self.spent = Effort::default();
        {
            // Back in the queue before the core is free, or the order would depend on timing.
            let mut queue = self.scheduler.queue();
            queue.running -= 1;
            queue.waiting.push(self.ticket);
            if queue.waiting.iter().any(|other| *other < self.ticket) {
                self.scheduler.changed.notify_all();
            }
        }
        self.await_turn();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.leave();
    }
}
