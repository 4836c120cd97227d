//! Parallel depth-first search by tree splitting at a fixed depth, without work stealing.
//!
//! All workers walk the top of the tree, and each subtree below it goes to the first that gets
//! there. A worker takes the subtrees before its own as refuted.

use std::sync::atomic::AtomicU64;
use std::thread;

use super::level::{Profile, SearchLevel};
use super::walk;
use super::worker::{TreeSplit, Worker};
use crate::budget::{Budget, join};
use crate::engines::deepening::Interrupt;

/// A level is shared out if the one before it had this many nodes per worker at some depth.
const SUBTREES_PER_WORKER: u64 = 200;

/// Uses all `workers` if the `previous` level shows that to be worth it.
pub(super) fn refute(
    level: &SearchLevel<'_>,
    previous: &Profile,
    workers: usize,
    budget: &Budget,
) -> Result<Profile, Interrupt> {
    let bytes = walk::bytes(level);
    let workers = workers.min(budget.memory_left() / bytes).max(1);
    let _walks = budget.lease(workers * bytes)?;
    let enough = SUBTREES_PER_WORKER * workers as u64;
    let shared_depth = (previous.0.iter())
        .position(|&nodes| nodes >= enough)
        .filter(|_| workers > 1);
    let team = &TreeSplit {
        stop: level.incumbent.stop.child(),
        shared_depth: shared_depth.unwrap_or(0),
        claimed: AtomicU64::new(0),
    };
    let work = &|budget: &Budget| {
        walk::run(level, Worker::new(level, team, budget)).inspect_err(|_| team.stop.raise())
    };
    if shared_depth.is_none() {
        return work(budget);
    }
    let results: Vec<_> = thread::scope(|scope| {
        // A worker that cannot start has claimed nothing, and is not missed.
        let help = |_| budget.fork().spawn(scope, work).ok();
        let helpers: Vec<_> = (1..workers).filter_map(help).collect();
        let own = work(budget);
        budget.idle_during(|| helpers.into_iter().map(join).chain([own]).collect())
    });
    let mut total = Profile(vec![0; level.swaps as usize + 1]);
    let mut interrupts = Vec::new();
    for result in results {
        match result {
            Ok(part) => {
                for (depth, (all, nodes)) in total.0.iter_mut().zip(part.0).enumerate() {
                    // Down to the shared depth, every worker has seen the same nodes.
                    if depth > team.shared_depth {
                        *all += nodes;
                    } else {
                        *all = nodes;
                    }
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
            Interrupt::GaveUp | Interrupt::Exhausted(_) | Interrupt::Failed(_) => 1,
            Interrupt::Overtaken => 2,
        });
    cause.map_or(Ok(total), Err)
}
