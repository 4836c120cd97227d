//! Making a plan of any length within a budget.

use std::time::Duration;

use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::{Colour, Instance, Vertex};
use crate::plan::{BYTES_PER_SWAP, Plan, Schedule, Swap};

/// The swaps between two looks at the budget.
const POLL: usize = 1 << 10;
/// Less than any machine takes to sort and replay a swap, and enough to free it.
const NANOS_TO_FINISH: u64 = 4;

/// Refuses a plan that is known to have at least this many `swaps`, and so cannot fit.
pub(crate) fn affords(budget: &Budget, swaps: u64) -> Result<(), Exhausted> {
    if swaps > (budget.memory_left() / BYTES_PER_SWAP) as u64 {
        return Err(Exhausted::Memory);
    }
    in_time(budget, swaps.saturating_mul(2))
}

fn in_time(budget: &Budget, swaps: u64) -> Result<(), Exhausted> {
    let needed = Duration::from_nanos(swaps.saturating_mul(NANOS_TO_FINISH));
    budget
        .has_time_for(needed)
        .then_some(())
        .ok_or(Exhausted::Stopped)
}

/// For a pass over the steps of a plan of `swaps`: ends it while there is still time to free it.
pub(super) fn watch(budget: &Budget, swaps: u64) -> impl FnMut(&[Swap]) -> Result<(), Exhausted> {
    let mut unpolled = 0;
    move |step| {
        unpolled += step.len();
        if unpolled < POLL {
            return Ok(());
        }
        unpolled = 0;
        in_time(budget, swaps / 2)
    }
}

/// A [`Schedule`] that leases its memory, and gives up when it cannot be finished in time.
pub(crate) struct PlanBuilder<'a> {
    schedule: Schedule,
    budget: &'a Budget,
    lease: Lease,
    swaps: u64,
    /// A plan that grows deeper is given up.
    pub(super) most_steps: usize,
}

impl<'a> PlanBuilder<'a> {
    pub(crate) fn new(instance: &Instance, budget: &'a Budget) -> Result<Self, Exhausted> {
        Ok(Self {
            lease: budget.lease(instance.start().len() * size_of::<Swap>())?,
            schedule: Schedule::new(instance),
            budget,
            swaps: 0,
            most_steps: usize::MAX,
        })
    }

    /// The colour on each vertex after the swaps so far.
    pub(super) fn placement(&self) -> &[Colour] {
        self.schedule.placement()
    }

    /// The first step after the swaps so far on `vertex`.
    pub(super) fn idle_from(&self, vertex: Vertex) -> u32 {
        self.schedule.idle_from(vertex)
    }

    #[inline]
    pub(crate) fn push(&mut self, swap: Swap) -> Result<(), Exhausted> {
        self.schedule.push(swap);
        self.swaps += 1;
        if self.swaps.is_multiple_of(POLL as u64) {
            self.lease.resize(self.schedule.bytes())?;
            in_time(self.budget, self.swaps)?;
            if self.schedule.depth() > self.most_steps {
                return Err(Exhausted::Steps);
            }
        }
        Ok(())
    }

    /// The plan, whose lease is then for the caller to take.
    pub(crate) fn finish(self) -> Result<Plan, Exhausted> {
        self.schedule.finish(watch(self.budget, self.swaps))
    }
}
