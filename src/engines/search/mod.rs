//! The search for the fewest swaps: IDA* over placements (Korf, "Depth-First Iterative-Deepening",
//! 1985).
//!
//! Each threshold, or *level*, is the incumbent's lower bound, which other engines raise too. The
//! search runs from the start or from the goal, whichever took fewer nodes on the small levels.

mod hitting;
mod level;
mod parallel;
mod set;
mod state;
#[cfg(test)]
mod tests;
mod walk;
mod worker;

use self::level::{Profile, SearchLevel};
use self::walk::{MAX_BYTES_PER_SWAP, MAX_VERTICES};
use super::deepening::{Interrupt, conclude, deepen};
use super::incumbent::{Event, Incumbent};
use crate::analysis::Potentials;
use crate::bounds::Conflicts;
use crate::budget::{Budget, Exhausted};
use crate::error::Error;
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::FewestSwaps;
use crate::relaxation::Duals;
use crate::technique::Technique;

const NAME: &str = "search";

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
        let workers = budget.cores();
        Ok(Self {
            instance,
            is_reversed,
            with_conflicts: budget.uses(Technique::Conflicts)
                && Conflicts::bytes(instance) <= (table_bytes / workers).min(MAX_CONFLICT_BYTES),
            potentials: Potentials::new(instance, budget)?,
            workers,
            last_level: Profile::default(),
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
        let level = SearchLevel {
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
/// The incumbent's instance must be connected.
pub(super) fn run(_: FewestSwaps, incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Error> {
    conclude(NAME, incumbent, search(incumbent, budget))
}

fn search(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Interrupt> {
    let memory = budget.memory_left();
    if !suits(incumbent, memory) {
        return Err(Interrupt::GaveUp);
    }
    let _tables = budget.lease(table_bytes(incumbent.instance))?;
    let reversed = incumbent.instance.reversed();
    let mut better = Direction::new(incumbent.instance, false, memory / 2, budget)?;
    let mut worse = None;
    // The last level that was refuted, until it has been tried in the other direction too.
    let mut untried = None;
    deepen(NAME, Argument::Search, incumbent, budget, |swaps| {
        if !suits(incumbent, memory) {
            return Err(Interrupt::GaveUp);
        }
        let nodes = better.last_level.nodes();
        if let Some(last) = untried.take()
            && TRIAL_NODES.contains(&nodes)
            && budget.uses(Technique::Backwards)
        {
            let other = match &mut worse {
                Some(other) => other,
                None => worse.insert(Direction::new(&reversed, true, memory / 2, budget)?),
            };
            if other.refute(incumbent, last, Some(nodes), budget).is_ok()
                && other.last_level.nodes() < nodes
            {
                std::mem::swap(&mut better, other);
            }
        }
        better.refute(incumbent, swaps as u32, None, budget)?;
        untried = Some(swaps as u32);
        let nodes = better.last_level.nodes();
        incumbent.tell(Event::Detail(&format!(
            "{NAME}: refuted {swaps} swaps in {nodes} nodes"
        )));
        Ok(())
    })
}

/// The potentials of both directions, which grow by doubling, and the reversed instance and duals.
fn table_bytes(instance: &Instance) -> usize {
    let graph = instance.graph();
    let colours = instance.colours().len();
    5 * colours * graph.vertex_count() * size_of::<i32>()
        + colours * colours * size_of::<i64>()
        + (graph.vertex_count() + graph.edges().len()) * BYTES_PER_ELEMENT
}
