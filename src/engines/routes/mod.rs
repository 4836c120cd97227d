//! The engine for a few distinct tokens with much room, where the search drowns in lone moves.
//!
//! There, swaps are the tokens' moves less their meetings, and tokens are seldom in each other's
//! way. So this engine works on meetings alone. Its bounds always hold, and it ends at the first
//! level where only that blocking stands between an agenda and a plan.

mod agenda;
mod enact;
mod program;
mod tables;
#[cfg(test)]
mod tests;
mod trips;

use std::cell::RefCell;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::agenda::{Agendas, Found, Meeting};
use self::program::RouteLp;
use self::tables::{MOVE, Tables};
use self::trips::Trips;
use super::board::{Board, Event};
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::{Plan, PlanError};

/// The distances between vertices take up to the square of this.
const MAX_VERTICES: usize = 6000;
const BYTES_PER_COLUMN: usize = 40;
/// The tries at enacting one agenda.
const TRIES: usize = 4;

/// The run is over, or has moved on from what is being worked on.
struct Interrupted;

/// Hears of work, in microseconds.
type Pace<'a> = &'a dyn Fn(u64) -> Result<(), Interrupted>;

/// Whether the engine handles `instance` in `memory` bytes.
pub(super) fn suits(instance: &Instance, memory: usize) -> bool {
    instance.graph().vertex_count() <= MAX_VERTICES
        && Trips::new(instance).is_some_and(|trips| fixed_memory(&trips) < memory)
}

fn fixed_memory(trips: &Trips<'_>) -> usize {
    let numbers = Tables::entries(trips) + trips.graph.vertex_count().pow(2);
    numbers * size_of::<i32>() + RouteLp::columns(trips) * BYTES_PER_COLUMN
}

/// The board's rules must be plain, and its instance connected and one that [`suits`].
pub(super) fn run(
    board: &Board<'_>,
    memory: usize,
    spend: impl FnMut(u64),
) -> Result<(), PlanError> {
    let Some(trips) = Trips::new(board.instance) else {
        return Ok(());
    };
    let spend = RefCell::new(spend);
    let pace = |microseconds| {
        spend.borrow_mut()(microseconds);
        if board.stop.is_raised() {
            Err(Interrupted)
        } else {
            Ok(())
        }
    };
    match split_costs(board, &trips, &pace) {
        Ok(tables) => deepen(
            board,
            &tables,
            memory.saturating_sub(fixed_memory(&trips)),
            &pace,
        ),
        Err(Interrupted) => Ok(()),
    }
}

/// Solves the LP, and raises the bound whenever it has run for longer than the tables take.
fn split_costs<'a>(
    board: &Board<'_>,
    trips: &'a Trips<'a>,
    pace: Pace<'_>,
) -> Result<Tables<'a>, Interrupted> {
    let mut program = RouteLp::new(trips);
    let mut until_tables = Tables::entries(trips) as u64 / 20;
    let mut spent = 0;
    loop {
        let microseconds = program.advance();
        pace(microseconds)?;
        spent += microseconds;
        if spent > until_tables || program.is_finished() {
            until_tables = until_tables.max(spent / 4) + spent;
            let tables = Tables::new(trips, program.shares(), pace)?;
            let total = tables.total().max(0).unsigned_abs();
            board.raise(total.div_ceil(MOVE as u32).into(), Argument::RouteLp);
            if program.is_finished() {
                board.tell(Event::Detail(&format!(
                    "route LP: at least {:.2} swaps",
                    f64::from(total) / f64::from(MOVE)
                )));
                return Ok(tables);
            }
        }
    }
}

fn deepen(
    board: &Board<'_>,
    tables: &Tables<'_>,
    memory: usize,
    pace: Pace<'_>,
) -> Result<(), PlanError> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    while !board.stop.is_raised() {
        let swaps = board.lower();
        board.tell(Event::Detail(&format!("agendas: trying {swaps} swaps")));
        let pace = |microseconds| {
            if board.lower() > swaps {
                Err(Interrupted)
            } else {
                pace(microseconds)
            }
        };
        let mut plan = None;
        let mut visit = |agenda: &[Meeting]| {
            plan = (0..TRIES).find_map(|_| enact::enact(tables.trips, agenda, &mut rng));
            if plan.is_some() {
                Err(Interrupted)
            } else {
                pace(TRIES as u64 * swaps)
            }
        };
        match (
            Agendas::search(tables, swaps as i32, memory, &pace, &mut visit),
            plan,
        ) {
            (_, Some(swaps)) => return board.offer(Plan::schedule(board.instance, swaps)),
            (Ok(Found::Nothing), _) => board.raise(swaps + 1, Argument::Agendas),
            (Ok(Found::Agendas), _) => break,
            (Err(Interrupted), _) => {}
        }
    }
    board.tell(Event::Detail("agendas: done"));
    Ok(())
}
