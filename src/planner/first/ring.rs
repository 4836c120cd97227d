//! The fewest swaps on a ring: the plan that meets the count of `analysis::best_ways`.

use std::collections::VecDeque;

use crate::analysis::Ways;
use crate::budget::Exhausted;
use crate::instance::Vertex;
use crate::plan::Swap;
use crate::planner::builder::PlanBuilder;

/// Swaps neighbours that have to pass each other. The edges queue as in odd-even sorting, which
/// keeps the plan shallow.
pub(super) fn sort(
    ring: &[Vertex],
    ways: Ways,
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    let size = ring.len();
    let mut ways = ways.by_place;
    let mut queue: VecDeque<usize> = (0..size).step_by(2).chain((1..size).step_by(2)).collect();
    while let Some(here) = queue.pop_front() {
        let next = (here + 1) % size;
        if ways[here] > ways[next] + 1 {
            ways.swap(here, next);
            ways[here] += 1;
            ways[next] -= 1;
            builder.push(Swap::new(ring[here], ring[next]))?;
            queue.extend([(here + size - 1) % size, next]);
        }
    }
    Ok(())
}
