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
use super::board::{Board, Event};
use super::turns::Lane;
use crate::bounds::{Prices, Slopes};
use crate::instance::Instance;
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
    slopes: Slopes,
    tables: Vec<Table>,
    last_level: Profile,
}

impl Direction<'_> {
    fn refute(
        &mut self,
        board: &Board<'_>,
        swaps: u32,
        to_beat: Option<u64>,
        lane: &mut Lane<'_>,
    ) -> Result<(), Halt> {
        let reversed = board
            .prices
            .get()
            .filter(|_| self.is_reversed)
            .map(Prices::reversed);
        let prices = if self.is_reversed {
            reversed.as_ref()
        } else {
            board.prices.get()
        };
        let level = Level {
            board,
            instance: self.instance,
            slopes: &self.slopes,
            prices,
            swaps,
            to_beat,
        };
        match level.refute(&self.last_level, &mut self.tables, lane) {
            Ok(profile) => self.last_level = profile,
            Err(Halt::Found(plan)) if self.is_reversed => {
                return Err(Halt::Found(plan.into_iter().rev().collect()));
            }
            Err(halt) => return Err(halt),
        }
        Ok(())
    }
}

/// Whether the search can take the board's next level in `memory` bytes.
pub(super) fn suits(board: &Board<'_>, memory: usize) -> bool {
    board.instance.graph().vertex_count() <= MAX_VERTICES
        && board.lower() <= MAX_SWAPS.min(memory / BYTES_PER_SWAP) as u64
}

/// Searches until the board is settled or stopped, or no longer [`suits`]. Its rules must be
/// plain, and its instance connected.
pub(super) fn run(board: &Board<'_>, memory: usize, lane: &mut Lane<'_>) -> Result<(), PlanError> {
    let (workers, reversed) = (lane.turns().cores(), board.instance.reversed());
    let mut directions =
        [(board.instance, false), (&reversed, true)].map(|(instance, is_reversed)| Direction {
            instance,
            is_reversed,
            slopes: Slopes::new(instance),
            tables: (0..workers)
                .map(|_| Table::new(memory / 2 / workers))
                .collect(),
            last_level: Profile::default(),
        });
    while !board.stop.is_raised() && suits(board, memory) {
        let swaps = board.lower() as u32;
        board.tell(Event::Detail(&format!("search: trying {swaps} swaps")));
        let [better, worse] = &mut directions;
        match better.refute(board, swaps, None, lane) {
            Err(Halt::Found(swaps)) => return board.offer(Plan::schedule(board.instance, swaps)),
            Err(Halt::Moot) => continue,
            Ok(()) => board.raise(u64::from(swaps) + 1, Argument::Search),
        }
        let nodes = better.last_level.nodes();
        board.tell(Event::Detail(&format!(
            "search: refuted {swaps} swaps in {nodes} nodes"
        )));
        if TRIAL_NODES.contains(&nodes)
            && worse.refute(board, swaps, Some(nodes), lane).is_ok()
            && worse.last_level.nodes() < nodes
        {
            directions.swap(0, 1);
        }
    }
    Ok(())
}
