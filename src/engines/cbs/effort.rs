//! Keeps count of work and memory, and watches the stop.

use std::cell::Cell;
use std::rc::Rc;

use tswap_solvers::Stop;

/// The work between two looks at the stop. A unit is one hop visited.
const POLL_INTERVAL: u64 = 1 << 16;
const WORK_PER_MICROSECOND: u64 = 150;

/// Hears roughly how many microseconds of work were done since its last call, and may block.
pub(crate) type Pace<'a> = &'a dyn Fn(u64);

/// Why work on a node ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    /// No plan within the target obeys the node's constraints.
    Refuted,
    /// The stop is raised, or the work allowed is done.
    Stopped,
    OutOfMemory,
}

pub(super) struct Effort<'a> {
    stop: &'a Stop,
    pace: Pace<'a>,
    work_limit: u64,
    memory_limit: usize,
    work: Cell<u64>,
    last_poll: Cell<u64>,
    memory: Rc<Cell<usize>>,
}

impl<'a> Effort<'a> {
    pub(super) fn new(
        stop: &'a Stop,
        pace: Pace<'a>,
        work_limit: u64,
        memory_limit: usize,
    ) -> Self {
        Self {
            stop,
            pace,
            work_limit,
            memory_limit,
            work: Cell::new(0),
            last_poll: Cell::new(0),
            memory: Rc::default(),
        }
    }

    /// A new count that allows `work_limit`, in the memory that is left.
    pub(super) fn limited_to(&self, work_limit: u64) -> Self {
        Self::new(self.stop, self.pace, work_limit, self.memory_left())
    }

    pub(super) fn work(&self) -> u64 {
        self.work.get()
    }

    pub(super) fn spend(&self, work: usize) -> Result<(), Cut> {
        self.work.set(self.work() + work as u64);
        if self.work() >= self.last_poll.get() + POLL_INTERVAL {
            let done = self.work() - self.last_poll.replace(self.work());
            (self.pace)(done / WORK_PER_MICROSECOND);
            if self.work() > self.work_limit || self.stop.is_raised() {
                return Err(Cut::Stopped);
            }
        }
        Ok(())
    }

    /// Sets `bytes` aside until the lease is dropped.
    pub(super) fn lease(&self, bytes: usize) -> Result<Lease, Cut> {
        let total = self.memory.get().saturating_add(bytes);
        if total > self.memory_limit {
            return Err(Cut::OutOfMemory);
        }
        self.memory.set(total);
        let memory = Rc::clone(&self.memory);
        Ok(Lease { bytes, memory })
    }

    pub(super) fn memory_left(&self) -> usize {
        self.memory_limit - self.memory.get()
    }
}

pub(super) struct Lease {
    bytes: usize,
    memory: Rc<Cell<usize>>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.memory.set(self.memory.get() - self.bytes);
    }
}
