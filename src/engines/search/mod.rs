//! The search for the fewest swaps: IDA* over placements (Korf, "Depth-First Iterative-Deepening",
//! 1985).
//!
//! Each threshold, or *level*, is the incumbent's lower bound, which other engines raise too. The
//! search runs from the start or from the goal, whichever took fewer nodes on the small levels.

mod hitting;
mod level;
mod parallel;
mod position;
mod set;
#[cfg(test)]
mod tests;
mod walk;
mod worker;

use self::level::{Level, Profile};
use self::walk::{MAX_BYTES_PER_SWAP, MAX_VERTICES};
use super::incumbent::{Event, Incumbent};
use super::interrupt::Interrupt;
use crate::analysis::Potentials;
use crate::bounds::Conflicts;
use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::FewestSwaps;
use crate::plan::{Plan, PlanError, Swap};
use crate::relaxation::Duals;
use crate::technique::Technique;

/// A level of this many nodes is searched from both ends, to see which is the better.
const TRIAL_NODES: std::ops::Range<u64> = 1_000..2_000_000;

/// The walk recurses once per swap.
const MAX_SWAPS: usize = 2048;
/// No table of conflicts is larger.
const MAX_CONFLICT_BYTES: usize = 64 << 20;
/// What a copy of the instance takes for each vertex and edge.
const BYTES_PER_ELEMENT: usize = 64;

/// The search from the start, or from the goal. Either can be many times quicker.
struct Direction<'a> {
    instance: &'a Instance,
    is_reversed: bool,
    with_conflicts: bool,
    potentials: Potentials,
    workers: usize,
    last_level: Profile,
    _memory: Lease,
}

impl<'a> Direction<'a> {
    /// Its tables of conflicts take `table_bytes` at most.
    fn new(
        instance: &'a Instance,
        is_reversed: bool,
        table_bytes: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        budget.check()?;
        let (vertices, colours) = (instance.graph().vertex_count(), instance.colours().len());
        // The potentials grow by doubling. The search from the goal also has its copy of the duals.
        let potentials = 2 * colours * vertices * size_of::<i32>();
        let duals = colours * (vertices * size_of::<i32>() + colours * size_of::<i64>());
        let memory = budget.lease(potentials + usize::from(is_reversed) * duals)?;
        let workers = budget.cores();
        Ok(Self {
            instance,
            is_reversed,
            with_conflicts: budget.uses(Technique::Conflicts)
                && Conflicts::bytes(instance) <= (table_bytes / workers).min(MAX_CONFLICT_BYTES),
            potentials: Potentials::new(instance, budget)?,
            workers,
            last_level: Profile::default(),
            _memory: memory,
        })
    }

    fn refute(
        &mut self,
        incumbent: &Incumbent<'_>,
        swaps: u32,
        to_beat: Option<u64>,
        budget: &Budget,
    ) -> Result<(), Interrupt> {
        let duals = (incumbent.duals.get()).filter(|_| budget.uses(Technique::SearchDuals));
        let reversed = duals.filter(|_| self.is_reversed).map(Duals::reversed);
        let level = Level {
            incumbent,
            instance: self.instance,
            potentials: &self.potentials,
            duals: reversed.as_ref().or(duals),
            swaps,
            with_conflicts: self.with_conflicts,
            to_beat,
        };
        let result = parallel::refute(&level, &self.last_level, self.workers, budget);
        match result {
            Ok(profile) => self.last_level = profile,
            Err(Interrupt::Found(plan)) if self.is_reversed => {
                return Err(Interrupt::Found(plan.into_iter().rev().collect()));
            }
            Err(interrupt) => return Err(interrupt),
        }
        Ok(())
    }
}

/// Whether the search can take the incumbent's next level in `memory` bytes.
pub(super) fn suits(incumbent: &Incumbent<'_>, memory: usize) -> bool {
    incumbent.instance.graph().vertex_count() <= MAX_VERTICES
        && incumbent.lower() <= MAX_SWAPS.min(memory / MAX_BYTES_PER_SWAP) as u64
}

/// Searches until the incumbent is settled, the budget runs out, or the level no longer [`suits`].
/// The incumbent's rules must be plain, and its instance connected.
pub(super) fn run(
    _: FewestSwaps,
    incumbent: &Incumbent<'_>,
    budget: &Budget,
) -> Result<(), PlanError> {
    match deepen(incumbent, budget) {
        Ok(Some(swaps)) => return incumbent.offer(Plan::schedule(incumbent.instance, swaps)),
        Err(Exhausted::Memory) => incumbent.tell(Event::Detail("search: out of memory")),
        Ok(None) | Err(_) => {}
    }
    Ok(())
}

/// Refutes level after level, up to one that has a plan.
fn deepen(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<Option<Vec<Swap>>, Exhausted> {
    let (memory, graph) = (budget.memory_left(), incumbent.instance.graph());
    if !suits(incumbent, memory) {
        return Ok(None);
    }
    let _copy = budget.lease((graph.vertex_count() + graph.edges().len()) * BYTES_PER_ELEMENT)?;
    let reversed = incumbent.instance.reversed();
    let mut better = Direction::new(incumbent.instance, false, memory / 2, budget)?;
    let mut worse = None;
    while !incumbent.stop.is_raised() && suits(incumbent, memory) {
        budget.check()?;
        let swaps = incumbent.lower() as u32;
        incumbent.tell(Event::Detail(&format!("search: trying {swaps} swaps")));
        match better.refute(incumbent, swaps, None, budget) {
            Ok(()) => incumbent.raise(u64::from(swaps) + 1, Argument::Search),
            Err(Interrupt::Found(swaps)) => return Ok(Some(swaps)),
            Err(Interrupt::Overtaken) => continue,
            Err(Interrupt::Exhausted(cause)) => return Err(cause),
        }
        let nodes = better.last_level.nodes();
        incumbent.tell(Event::Detail(&format!(
            "search: refuted {swaps} swaps in {nodes} nodes"
        )));
        if !TRIAL_NODES.contains(&nodes) || !budget.uses(Technique::Backwards) {
            continue;
        }
        // Where the other direction does not fit, this one goes on alone.
        worse = worse.or_else(|| Direction::new(&reversed, true, memory / 2, budget).ok());
        if let Some(worse) = &mut worse
            && worse.refute(incumbent, swaps, Some(nodes), budget).is_ok()
            && worse.last_level.nodes() < nodes
        {
            std::mem::swap(&mut better, worse);
        }
    }
    Ok(None)
}
