//! Sharing a few cores among more engines.
//!
//! Each engine has a thread, but runs only while it holds one of the cores. The next to run is the
//! one that has had the least time for its share. With one core, time is the engines' own count
//! of their work, so that a run is the same every time.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Instant;
use std::{io, panic};

/// The microseconds that an engine runs before it offers its core.
const TURN: u64 = 2000;
/// The searches recurse once per swap. Only the pages that they reach are ever mapped.
const STACK: usize = 64 << 20;

pub(super) struct Turns {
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
    now: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    clock: u64,
    number: usize,
}

impl Turns {
    pub(super) fn new(cores: usize) -> Self {
        Self {
            cores,
            queue: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    pub(super) fn cores(&self) -> usize {
        self.cores
    }

    /// Joins the queue. The place must be taken up or dropped soon: it holds up those behind it.
    pub(super) fn lane(&self, share: u64) -> Lane<'_> {
        let mut queue = self.queue();
        queue.issued += 1;
        let ticket = Ticket {
            clock: queue.now,
            number: queue.issued,
        };
        queue.waiting.push(ticket);
        Lane {
            turns: self,
            ticket,
            share,
            spent: 0,
            credit: 0,
            since: None,
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One engine's place in the queue.
pub(super) struct Lane<'a> {
    turns: &'a Turns,
    ticket: Ticket,
    /// Out of [`Lane::FULL_SHARE`].
    pub(super) share: u64,
    spent: u64,
    credit: u64,
    /// When it got the core that it holds.
    since: Option<Instant>,
}

impl<'a> Lane<'a> {
    pub(super) const FULL_SHARE: u64 = 64;

    pub(super) fn turns(&self) -> &'a Turns {
        self.turns
    }

    /// Does `work` in a new thread, from the first turn on.
    pub(super) fn spawn<'scope, T: Send + 'scope>(
        mut self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(&mut Self) -> T + Send + 'scope,
    ) -> io::Result<ScopedJoinHandle<'scope, T>>
    where
        'a: 'scope,
    {
        thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, move || {
                self.wait(self.turns.queue());
                work(&mut self)
            })
    }

    /// Before work that cannot be interrupted: waits as if it had been done, so that the other
    /// engines go first. The next call settles the difference.
    pub(super) fn pay_ahead(&mut self, microseconds: u64) {
        let used = if self.turns.cores > 1 {
            self.elapsed()
        } else {
            self.credit
        };
        self.requeue((used + microseconds).saturating_sub(self.credit));
        self.credit = microseconds;
    }

    /// Reports work of about this many microseconds, and may then wait for another turn.
    pub(super) fn spend(&mut self, microseconds: u64) {
        self.spent = if self.turns.cores > 1 {
            self.elapsed()
        } else {
            self.spent + microseconds
        };
        if self.spent >= TURN {
            self.requeue(self.spent);
        }
    }

    /// Gives up the core while `wait` runs. That makes the order depend on timing.
    pub(super) fn idle_during<T>(&mut self, wait: impl FnOnce() -> T) -> T {
        self.release();
        let result = wait();
        let mut queue = self.turns.queue();
        queue.waiting.push(self.ticket);
        self.wait(queue);
        result
    }

    fn elapsed(&self) -> u64 {
        self.since
            .map_or(0, |since| since.elapsed().as_micros() as u64)
    }

    fn requeue(&mut self, microseconds: u64) {
        self.ticket.clock += microseconds * Self::FULL_SHARE / self.share.max(1);
        self.spent = 0;
        // Back in the queue before the core is free, or the order would depend on timing.
        let mut queue = self.turns.queue();
        queue.running -= 1;
        queue.waiting.push(self.ticket);
        if queue.waiting.iter().any(|other| *other < self.ticket) {
            self.turns.changed.notify_all();
        }
        self.wait(queue);
    }

    fn wait(&mut self, queue: MutexGuard<'_, Queue>) {
        let must_wait = |queue: &mut Queue| {
            queue.running >= self.turns.cores
                || queue.waiting.iter().any(|other| *other < self.ticket)
        };
        let mut queue = self
            .turns
            .changed
            .wait_while(queue, must_wait)
            .unwrap_or_else(PoisonError::into_inner);
        queue.waiting.retain(|other| *other != self.ticket);
        queue.running += 1;
        queue.now = queue.now.max(self.ticket.clock);
        self.since = Some(Instant::now());
        self.turns.changed.notify_all();
    }

    fn release(&mut self) {
        let mut queue = self.turns.queue();
        queue.running -= usize::from(self.since.take().is_some());
        queue.waiting.retain(|other| *other != self.ticket);
        self.turns.changed.notify_all();
    }
}

impl Drop for Lane<'_> {
    fn drop(&mut self) {
        self.release();
    }
}

/// The result of a thread, whose panic goes on here.
pub(super) fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|cause| panic::resume_unwind(cause))
}
