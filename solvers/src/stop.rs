//! Telling work to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A request to stop, raised by hand or by a deadline. Clones share the request.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    own: Arc<AtomicBool>,
    inherited: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

impl Stop {
    /// Stops when this one does, and can also be raised on its own.
    #[must_use]
    pub fn child(&self) -> Self {
        let mut inherited = self.inherited.clone();
        inherited.push(Arc::clone(&self.own));
        Self {
            own: Arc::default(),
            inherited,
            deadline: self.deadline,
        }
    }

    /// A child that also stops once `limit` has passed.
    #[must_use]
    pub fn within(&self, limit: Duration) -> Self {
        let deadlines = [self.deadline, Instant::now().checked_add(limit)];
        Self {
            deadline: deadlines.into_iter().flatten().min(),
            ..self.child()
        }
    }

    /// Stops all work that follows this request, a clone or a child.
    pub fn raise(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Whether work should end. Reads the clock, so hot loops ask only now and then.
    pub fn is_raised(&self) -> bool {
        self.inherited
            .iter()
            .chain([&self.own])
            .any(|flag| flag.load(Ordering::Relaxed))
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
