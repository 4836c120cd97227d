//! Parallel depth-first search by tree splitting at a fixed depth, without work stealing.
//!
//! All workers walk the top of the tree, and each subtree below it goes to the first that gets
//! there. A worker takes the subtrees before its own as refuted, and has its own table, so no
//! refutation rests on a later subtree.

use std::sync::atomic::AtomicU64;
use std::thread;

use super::level::{Level, Profile};
use super::table::Table;
use super::walk;
use super::worker::{Team, Worker};
use crate::budget::{Budget, Lease, join};
use crate::engines::interrupt::Interrupt;

/// A level is shared out if the one before it had this many nodes per worker at some depth.
const SUBTREES_PER_WORKER: u64 = 200;

/// Uses a worker per table if the `previous` level shows that to be worth it.
pub(super) fn refute(
    level: &Level<'_>,
    previous: &Profile,
    tables: &mut [Table],
    budget: &Budget,
) -> Result<Profile, Interrupt> {
    let enough = SUBTREES_PER_WORKER * tables.len() as u64;
    let shared_depth = (previous.0.iter())
        .position(|&nodes| nodes >= enough)
        .filter(|_| tables.len() > 1);
    let team = &Team {
        stop: level.incumbent.stop.child(),
        shared_depth: shared_depth.unwrap_or(0),
        claimed: AtomicU64::new(0),
    };
    let work = &|table: &mut Table, memory: Lease, budget: &Budget| {
        walk::run(level, table, Worker::new(level, team, budget, memory))
            .inspect_err(|_| team.stop.raise())
    };
    let (own, others) = tables.split_at_mut(1);
    let own_memory = budget.lease(walk::bytes(level))?;
    if shared_depth.is_none() {
        return work(&mut own[0], own_memory, budget);
    }
    let results: Vec<_> = thread::scope(|scope| {
        // A worker that cannot start has claimed nothing, and is not missed.
        let help = |table| {
            let memory = budget.lease(walk::bytes(level)).ok()?;
            budget
                .fork()
                .spawn(scope, move |budget| work(table, memory, budget))
                .ok()
        };
        let helpers: Vec<_> = others.iter_mut().filter_map(help).collect();
        let own = work(&mut own[0], own_memory, budget);
        budget.idle_during(|| helpers.into_iter().map(join).chain([own]).collect())
    });
    let (mut total, mut interrupts) = (Profile(vec![0; level.swaps as usize + 1]), Vec::new());
    for result in results {
        match result {
            Ok(part) => {
                for (depth, (all, nodes)) in total.0.iter_mut().zip(part.0).enumerate() {
                    *all = nodes + if depth > team.shared_depth { *all } else { 0 };
                }
            }
            Err(interrupt) => interrupts.push(interrupt),
        }
    }
    // One worker's plan, or its want of memory, is what overtakes the others.
    let cause = interrupts
        .into_iter()
        .min_by_key(|interrupt| match interrupt {
            Interrupt::Found(_) => 0,
            Interrupt::Exhausted(_) => 1,
            Interrupt::Overtaken => 2,
        });
    let Some(cause) = cause else {
        return Ok(total);
    };
    // Entries may rest on subtrees that nobody finished.
    tables.iter_mut().for_each(Table::clear);
    Err(cause)
}
