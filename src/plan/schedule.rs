//! As-soon-as-possible scheduling: from a sequence of swaps to steps.

use super::{Plan, Swap};
use crate::instance::{Colour, Instance, Vertex};

/// What a swap takes in a step, with the gaps that growing steps leave on the heap.
pub(crate) const BYTES_PER_SWAP: usize = 10;
/// What a step takes besides its swaps.
const BYTES_PER_STEP: usize = 56;

/// Gives each swap its earliest step, and drops those that exchange equal colours. No objective
/// gets worse and no move rule breaks: every vertex sees the same colours in the same order, only
/// sooner.
pub(crate) struct Schedule {
    placement: Vec<Colour>,
    free_from: Vec<u32>,
    steps: Vec<Vec<Swap>>,
    bytes: usize,
}

impl Schedule {
    pub(crate) fn new(instance: &Instance) -> Self {
        let vertices = instance.start().len();
        Self {
            placement: instance.start().to_vec(),
            free_from: vec![0; vertices],
            steps: Vec::new(),
            bytes: vertices * (size_of::<Colour>() + size_of::<u32>()),
        }
    }

    /// The colour on each vertex after the swaps so far.
    pub(crate) fn placement(&self) -> &[Colour] {
        &self.placement
    }

    /// The first step in which `vertex` is idle from then on.
    pub(crate) fn idle_from(&self, vertex: Vertex) -> u32 {
        self.free_from[vertex.index()]
    }

    /// The steps so far.
    pub(crate) fn depth(&self) -> usize {
        self.steps.len()
    }

    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub(crate) fn push(&mut self, swap: Swap) {
        let (u, v) = (swap.0.index(), swap.1.index());
        if self.placement[u] == self.placement[v] {
            return;
        }
        self.placement.swap(u, v);
        let index = self.free_from[u].max(self.free_from[v]);
        (self.free_from[u], self.free_from[v]) = (index + 1, index + 1);
        if index as usize == self.steps.len() {
            self.steps.push(Vec::new());
            self.bytes += BYTES_PER_STEP;
        }
        let step = &mut self.steps[index as usize];
        if step.len() == step.capacity() {
            // Doubling would leave up to half of a long plan's memory unused.
            let more = (step.len() / 4).max(step.len().clamp(3, 32));
            step.reserve_exact(more);
            self.bytes += more * BYTES_PER_SWAP;
        }
        step.push(swap);
    }

    /// The plan, unless `goes_on` refuses before one of its steps is sorted.
    pub(crate) fn finish<E>(
        mut self,
        mut goes_on: impl FnMut(&[Swap]) -> Result<(), E>,
    ) -> Result<Plan, E> {
        for step in &mut self.steps {
            goes_on(step)?;
            step.sort_unstable();
        }
        Ok(Plan::from_steps(self.steps))
    }
}

impl Plan {
    /// The [`Schedule`] of a whole sequence.
    pub(crate) fn schedule(instance: &Instance, sequence: impl IntoIterator<Item = Swap>) -> Self {
        let mut schedule = Schedule::new(instance);
        sequence.into_iter().for_each(|swap| schedule.push(swap));
        let Ok(plan) = schedule.finish(|_| Ok::<(), std::convert::Infallible>(()));
        plan
    }

    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        let bytes = |step: &Vec<Swap>| BYTES_PER_STEP + step.capacity() * BYTES_PER_SWAP;
        self.steps.iter().map(bytes).sum()
    }
}
