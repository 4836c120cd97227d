//! The native search for the fewest swaps: iterative deepening over placements.

mod landmarks;
mod level;
mod position;
mod set;
mod sleep;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use self::level::{Halt, Level, MAX_VERTICES, Profile};
use self::table::Table;
use super::incumbent::{Event, Incumbent};
use crate::analysis::Potentials;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::lp::Duals;
use crate::outcome::Argument;
use crate::plan::{Plan, PlanError};

/// A level of this many nodes is searched from both ends, to see which is the better.
const TRIAL_NODES: std::ops::Range<u64> = 1_000..2_000_000;

/// The walk recurses once per swap, and keeps lists for each.
const MAX_SWAPS: usize = 2048;
const BYTES_PER_SWAP: usize = 32 << 10;

/// The search from the start, or from the goal. Either can be many times quicker.
struct Direction<'a> {
    instance: &'a Instance,
    is_reversed: bool,
    potentials: Potentials,
    tables: Vec<Table>,
    last_level: Profile,
}

impl Direction<'_> {
    fn refute(
        &mut self,
        incumbent: &Incumbent<'_>,
        swaps: u32,
        to_beat: Option<u64>,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let reversed = incumbent
            .duals
            .get()
            .filter(|_| self.is_reversed)
            .map(Duals::reversed);
        let duals = if self.is_reversed {
            reversed.as_ref()
        } else {
            incumbent.duals.get()
        };
        let level = Level {
            incumbent,
            instance: self.instance,
            potentials: &self.potentials,
            duals,
            swaps,
            to_beat,
        };
        match level.refute(&self.last_level, &mut self.tables, budget) {
            Ok(profile) => self.last_level = profile,
            Err(Halt::Found(plan)) if self.is_reversed => {
                return Err(Halt::Found(plan.into_iter().rev().collect()));
            }
            Err(halt) => return Err(halt),
        }
        Ok(())
    }
}

/// Whether the search can take the incumbent's next level in `memory` bytes.
pub(super) fn suits(incumbent: &Incumbent<'_>, memory: usize) -> bool {
    incumbent.instance.graph().vertex_count() <= MAX_VERTICES
        && incumbent.lower() <= MAX_SWAPS.min(memory / BYTES_PER_SWAP) as u64
}

/// Searches until the incumbent is settled or stopped, or no longer [`suits`]. Its rules must be
/// plain, and its instance connected.
pub(super) fn run(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), PlanError> {
    let memory = budget.memory_left();
    let (workers, reversed) = (budget.cores(), incumbent.instance.reversed());
    let mut directions =
        [(incumbent.instance, false), (&reversed, true)].map(|(instance, is_reversed)| Direction {
            instance,
            is_reversed,
            potentials: Potentials::new(instance),
            tables: (0..workers)
                .map(|_| Table::new(memory / 2 / workers))
                .collect(),
            last_level: Profile::default(),
        });
    while !incumbent.stop.is_raised() && suits(incumbent, memory) {
        let swaps = incumbent.lower() as u32;
        incumbent.tell(Event::Detail(&format!("search: trying {swaps} swaps")));
        let [better, worse] = &mut directions;
        match better.refute(incumbent, swaps, None, budget) {
            Err(Halt::Found(swaps)) => {
                return incumbent.offer(Plan::schedule(incumbent.instance, swaps));
            }
            Err(Halt::Moot) => continue,
            Ok(()) => incumbent.raise(u64::from(swaps) + 1, Argument::Search),
        }
        let nodes = better.last_level.nodes();
        incumbent.tell(Event::Detail(&format!(
            "search: refuted {swaps} swaps in {nodes} nodes"
        )));
        if TRIAL_NODES.contains(&nodes)
            && worse.refute(incumbent, swaps, Some(nodes), budget).is_ok()
            && worse.last_level.nodes() < nodes
        {
            directions.swap(0, 1);
        }
    }
    Ok(())
}
