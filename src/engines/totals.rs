//! Turning the bounds of the components into bounds of the whole.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::incumbent::{Event, Observer};
use crate::instance::Decimal;

pub(super) struct Totals<'a> {
    observer: Observer<'a>,
    sums: Mutex<Sums>,
}

struct Sums {
    lower: Decimal,
    upper: Decimal,
    without_plan: usize,
    /// What was last heard of the component at work.
    current: (Decimal, Option<Decimal>),
}

impl<'a> Totals<'a> {
    pub(super) fn new(parts: usize, observer: Observer<'a>) -> Self {
        Self {
            observer,
            sums: Mutex::new(Sums {
                lower: Decimal::ZERO,
                upper: Decimal::ZERO,
                without_plan: parts,
                current: (Decimal::ZERO, None),
            }),
        }
    }

    /// Notes that so many `parts` have become one with another.
    pub(super) fn merge(&self, parts: usize) {
        self.sums().without_plan -= parts;
    }

    /// The observer of the next component at work, whose bounds so far are these. An incumbent
    /// tells one bound at a time, so the sums need no lock to be heard in order.
    pub(super) fn of_part(
        &self,
        lower: Decimal,
        upper: Option<Decimal>,
    ) -> impl Fn(Event<'_>) + Sync {
        self.sums().current = (lower, upper);
        |event: Event<'_>| {
            (self.observer)(match event {
                Event::Bounds { lower, upper } => self.add(lower, upper),
                other => other,
            });
        }
    }

    fn add(&self, lower: Decimal, upper: Option<Decimal>) -> Event<'static> {
        let mut sums = self.sums();
        let (old_lower, old_upper) = std::mem::replace(&mut sums.current, (lower, upper));
        sums.lower = sums.lower - old_lower + lower;
        sums.upper = sums.upper + upper.unwrap_or_default() - old_upper.unwrap_or_default();
        sums.without_plan -= usize::from(old_upper.is_none() && upper.is_some());
        Event::Bounds {
            lower: sums.lower,
            upper: (sums.without_plan == 0).then_some(sums.upper),
        }
    }

    fn sums(&self) -> MutexGuard<'_, Sums> {
        self.sums.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
