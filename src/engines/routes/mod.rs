//! The engine for a few distinct tokens with much room, where the search drowns in lone moves.
//!
//! There, swaps are the tokens' moves less their meetings, and tokens are seldom in each other's
//! way. So this engine works on meetings alone. Its bounds always hold. Where only such blocking
//! stands between an agenda and a plan, it hands what is left of the level to a SAT solver.

mod agendas;
mod balance;
mod circles;
mod diagram;
mod enact;
mod exact;
mod program;
mod split;
mod tables;
#[cfg(test)]
mod tests;
mod trips;
mod unfold;

use crate::budget::{Budget, Effort};

use self::program::RouteLp;
use self::tables::{MOVE, Tables};
use self::trips::Trips;
use super::incumbent::{Event, Incumbent};
use crate::bounds::Shortlist;
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::{Plan, PlanError, Swap};

/// The distances between vertices take up to the square of this.
const MAX_VERTICES: usize = 6000;
const BYTES_PER_COLUMN: usize = 40;

/// Why work ends early.
#[derive(Debug)]
enum Halt {
    Found(Vec<Swap>),
    /// The run is over, or has moved on from what is being worked on.
    Moot,
    TooLarge,
}

/// Hears of work, in microseconds.
type Pace<'a> = &'a dyn Fn(u64) -> Result<(), Halt>;

/// Whether the engine handles `instance` in `memory` bytes.
pub(super) fn suits(instance: &Instance, memory: usize) -> bool {
    instance.graph().vertex_count() <= MAX_VERTICES
        && Trips::new(instance).is_some_and(|trips| fixed_memory(&trips) < memory)
}

fn fixed_memory(trips: &Trips<'_>) -> usize {
    let numbers = Tables::entries(trips) + trips.graph.vertex_count().pow(2);
    numbers * size_of::<i32>() + RouteLp::columns(trips) * BYTES_PER_COLUMN
}

/// The incumbent's rules must be plain, and its instance connected and one that [`suits`]. What is left
/// of a level goes to the `referee`, which may settle it, and reports its work.
pub(super) fn run<E: From<PlanError>>(
    incumbent: &Incumbent<'_>,
    budget: &Budget,
    referee: impl Fn(&Shortlist) -> Result<(), E>,
) -> Result<(), E> {
    let Some(trips) = Trips::new(incumbent.instance) else {
        return Ok(());
    };
    let memory = budget.memory_left();
    let pace = |microseconds| {
        budget
            .spend(Effort::micros(microseconds))
            .map_err(|_| Halt::Moot)
    };
    let Ok(tables) = split_costs(incumbent, &trips, &pace) else {
        return Ok(());
    };
    let memory = memory.saturating_sub(fixed_memory(&trips));
    while let Some(shortlist) = deepen(incumbent, &tables, memory, &pace)? {
        let meetings = shortlist.meetings.len() / 2;
        incumbent.tell(Event::Detail(&format!(
            "agendas: {meetings} meetings are left, but tokens are in each other's way"
        )));
        referee(&shortlist)?;
        if incumbent.lower() <= shortlist.swaps {
            break;
        }
    }
    Ok(())
}

/// Solves the LP, and raises the bound whenever it has run for longer than the tables take.
fn split_costs<'a>(
    incumbent: &Incumbent<'_>,
    trips: &'a Trips<'a>,
    pace: Pace<'_>,
) -> Result<Tables<'a>, Halt> {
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
            incumbent.raise(total.div_ceil(MOVE as u32).into(), Argument::RouteLp);
            if program.is_finished() {
                incumbent.tell(Event::Detail(&format!(
                    "route LP: at least {:.2} swaps",
                    f64::from(total) / f64::from(MOVE)
                )));
                return Ok(tables);
            }
        }
    }
}

/// Refutes level after level, up to one that has agendas.
fn deepen(
    incumbent: &Incumbent<'_>,
    tables: &Tables<'_>,
    memory: usize,
    pace: Pace<'_>,
) -> Result<Option<Shortlist>, PlanError> {
    while !incumbent.stop.is_raised() {
        let swaps = incumbent.lower();
        incumbent.tell(Event::Detail(&format!("agendas: trying {swaps} swaps")));
        let pace = |microseconds| {
            if incumbent.lower() > swaps {
                Err(Halt::Moot)
            } else {
                pace(microseconds)
            }
        };
        match agendas::search(tables, swaps as i32, memory, &pace) {
            Err(Halt::Found(swaps)) => {
                incumbent.offer(Plan::schedule(incumbent.instance, swaps))?
            }
            Ok(None) => incumbent.raise(swaps + 1, Argument::Agendas),
            Ok(Some(shortlist)) => return Ok(Some(shortlist)),
            Err(Halt::Moot) => {}
            Err(Halt::TooLarge) => {
                incumbent.tell(Event::Detail("agendas: out of memory"));
                break;
            }
        }
    }
    Ok(None)
}
