//! Odd-even transposition sort (Habermann, 1972). Each swap is of two tokens that have to pass
//! each other, so no plan has fewer. In turns by parity, a line takes no more steps than it has vertices.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::budget::Exhausted;
use crate::instance::Vertex;
use crate::plan::Swap;
use crate::planner::builder::PlanBuilder;

/// Takes the token on each place of `line` to the place that is its target.
pub(super) fn sort_line(
    line: &[Vertex],
    targets: &[u32],
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    // No way leads over the ends, so the edge that would close the ring is never used.
    let ways = (0..).zip(targets).map(|(place, &to)| i64::from(to) - place);
    sort_ring(line, ways.collect(), builder)
}

/// Takes the token on each place of `ring` as many places onwards as its way says.
pub(super) fn sort_ring(
    ring: &[Vertex],
    mut ways: Vec<i64>,
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    let last = ring.len() - 1;
    // Only the edges beside a swap are looked at again.
    let mut queue: VecDeque<usize> = (0..=last).step_by(2).chain((1..=last).step_by(2)).collect();
    while let Some(here) = queue.pop_front() {
        let next = if here == last { 0 } else { here + 1 };
        if ways[here] > ways[next] + 1 {
            ways.swap(here, next);
            ways[here] += 1;
            ways[next] -= 1;
            builder.push(Swap::new(ring[here], ring[next]))?;
            queue.extend([here.checked_sub(1).unwrap_or(last), next]);
        }
    }
    Ok(())
}

/// Which of two swaps on one vertex is made first.
#[derive(Clone, Copy)]
pub(crate) enum Priority {
    /// That of the step's parity. Once the line is idle, it takes a step for each vertex at most.
    Parity,
    /// That of the token with the farthest to go. It mostly saves a step or two, but can lose many.
    Distance,
}

/// Like [`sort_line`], for a line whose vertices are busy until different steps.
pub(super) fn sort_when_idle(
    line: &[Vertex],
    mut targets: Vec<usize>,
    priority: Priority,
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    let mut step = line
        .iter()
        .map(|&v| builder.idle_from(v))
        .min()
        .unwrap_or(0);
    while !targets.is_sorted() {
        let mut due = Vec::from_iter(0..line.len() - 1);
        due.retain(|&here| targets[here] > targets[here + 1]);
        let way = |place: usize| targets[place] as i64 - place as i64;
        match priority {
            Priority::Parity => due.sort_by_key(|&here| (here + step as usize) % 2),
            Priority::Distance => due.sort_by_key(|&here| Reverse(way(here).max(-way(here + 1)))),
        }
        for here in due {
            let [u, v] = [line[here], line[here + 1]];
            if builder.idle_from(u).max(builder.idle_from(v)) <= step {
                targets.swap(here, here + 1);
                builder.push(Swap::new(u, v))?;
            }
        }
        step += 1;
    }
    Ok(())
}
