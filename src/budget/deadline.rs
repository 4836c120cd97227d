//! The moment by which a run has ended: a short grace after its stop.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use tswap_solvers::Stop;

/// How long after a stop a plan that is under way may still be finished.
pub(crate) const GRACE: Duration = Duration::from_millis(800);

pub(super) struct Deadline {
    stop: Stop,
    time_out: Option<Instant>,
    /// When the stop came. One that was raised by hand counts from when it was first noticed.
    stopped_at: OnceLock<Instant>,
}

impl Deadline {
    pub(super) fn after(stop: &Stop) -> Self {
        Self {
            stop: stop.clone(),
            time_out: stop
                .remaining()
                .and_then(|left| Instant::now().checked_add(left)),
            stopped_at: OnceLock::new(),
        }
    }

    pub(super) fn time_left(&self) -> Duration {
        if !self.stop.is_raised() {
            return self.stop.remaining().map_or(Duration::MAX, |it| it + GRACE);
        }
        let now = Instant::now();
        let earliest = || self.time_out.map_or(now, |time_out| time_out.min(now));
        GRACE.saturating_sub(now - *self.stopped_at.get_or_init(earliest))
    }
}
