//! Lagrangian decomposition by token (Guignard and Kim, "Lagrangean Decomposition", 1987), for a
//! few distinct tokens with much room, where placements multiply with every lone move.
//!
//! Swaps are the tokens' moves less their *meetings*, the swaps of two real tokens. Each token has
//! its own copy of each meeting, and the equality of the two copies is dualised. Time and blocking
//! are dropped altogether, so the bounds always hold. Where only blocking stands between an agenda
//! and a plan, what is left of the level goes to a SAT solver.
//!
//! Four files rule things out, all in integers: `tables` gives the first bound, `unfold` leaves out
//! routes, `subproblem` bounds and filters a node, and `branch` divides it. They rely on `cuts` for
//! valid inequalities with multipliers of at least 0. `lp` and `ascent` only suggest multipliers.

mod agendas;
mod ascent;
mod branch;
mod cuts;
mod diagram;
mod level;
mod lp;
mod marginals;
mod realise;
mod subproblem;
mod tables;
#[cfg(test)]
mod tests;
mod trips;
mod unfold;

use self::level::Team;
use self::lp::RouteLp;
use self::tables::{MOVE, Multipliers, Tables};
use self::trips::Trips;
use super::deepening::{Interrupt, conclude, deepen};
use super::incumbent::{Event, Incumbent};
use crate::bounds::ResidualProblem;
use crate::budget::{Budget, Effort, Exhausted};
use crate::error::Error;
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::FewestSwaps;
use crate::technique::Technique;

const NAME: &str = "agendas";

/// The distances between vertices take up to the square of this.
const MAX_VERTICES: usize = 6000;

/// Whether the engine handles `instance` in `memory` bytes.
pub(super) fn suits(instance: &Instance, memory: usize) -> bool {
    let bytes = |trips| Trips::bytes(instance) + Tables::bytes(&trips) + RouteLp::bytes(&trips);
    instance.graph().vertex_count() <= MAX_VERTICES
        && Trips::new(instance).is_some_and(|trips| bytes(trips) < memory)
}

/// The incumbent's instance must be connected, and one that [`suits`]. What is left of a level goes
/// to `settle`, which may find a plan in it or refute it.
pub(super) fn run(
    _: FewestSwaps,
    incumbent: &Incumbent<'_>,
    budget: &Budget,
    settle: impl Fn(&ResidualProblem) -> Result<(), Error>,
) -> Result<(), Error> {
    conclude(NAME, incumbent, search(incumbent, budget, settle))
}

fn search(
    incumbent: &Incumbent<'_>,
    budget: &Budget,
    settle: impl Fn(&ResidualProblem) -> Result<(), Error>,
) -> Result<(), Interrupt> {
    let trips = Trips::new(incumbent.instance).ok_or(Interrupt::GaveUp)?;
    let _tables = budget.lease(Trips::bytes(incumbent.instance) + Tables::bytes(&trips))?;
    let tables = solve_lp(incumbent, &trips, budget)?;
    let tell = |text: String| incumbent.tell(Event::Detail(&format!("{NAME}: {text}")));
    let mut cores = budget.cores();
    deepen(NAME, Argument::Agendas, incumbent, budget, |swaps| {
        let team = Team::new(incumbent, swaps, cores);
        match agendas::search(&tables, &team.level(budget)) {
            Ok(None) => {
                let cuts = team.most_cuts.into_inner();
                tell(format!(
                    "refuted {swaps} swaps with up to {cuts} cycle cuts"
                ));
                Ok(())
            }
            Ok(Some(residual)) => {
                let meetings = residual.meetings.len() / 2;
                tell(format!(
                    "{meetings} meetings are left, but tokens are in each other's way"
                ));
                settle(&residual)?;
                Err(if incumbent.lower() > swaps {
                    Interrupt::Overtaken
                } else {
                    Interrupt::GaveUp
                })
            }
            // Each thread holds a branch of the tree, so one alone may still fit.
            Err(Interrupt::Exhausted(Exhausted::Memory)) if cores > 1 && team.has_shared() => {
                cores = 1;
                Err(Interrupt::Overtaken)
            }
            Err(interrupt) => Err(interrupt),
        }
    })
}

/// Solves the LP, and raises the bound whenever it has run for longer than the tables take.
fn solve_lp<'a>(
    incumbent: &Incumbent<'_>,
    trips: &'a Trips<'a>,
    budget: &Budget,
) -> Result<Tables<'a>, Exhausted> {
    if !budget.uses(Technique::RouteLp) {
        return Tables::new(trips, Multipliers::new(trips, |_, _, _| MOVE / 2), budget);
    }
    let mut program = RouteLp::new(trips, budget)?;
    let mut until_tables = Effort::micros(Tables::entries(trips) as u64 / 20);
    let mut spent = Effort::default();
    loop {
        let before = budget.spent();
        program.advance(budget)?;
        spent = spent + (budget.spent() - before);
        if spent > until_tables || program.is_finished() {
            until_tables = until_tables.max(spent / 4) + spent;
            let tables = Tables::new(trips, program.multipliers(), budget)?;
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
