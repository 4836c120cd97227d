//! The distances from many goals to every vertex, with few searches.

use crate::budget::{Budget, Effort};
use crate::instance::{Graph, UNREACHABLE, Vertex};

/// What a breadth-first search takes for each edge.
const PER_EDGE: Effort = Effort::nanos(12);
/// Searching together scans the graph once for each level, so it pays only up to this many.
const MOST_LEVELS: u16 = 16;
const TOGETHER: usize = u64::BITS as usize;

/// A row for each of the `goals`, of which the first means nothing and has zeros. Other components
/// are `u16::MAX` away. `None` if some distance is as long as that, or on a stop.
pub(super) fn distances(graph: &Graph, goals: &[Vertex], budget: &Budget) -> Option<Vec<u16>> {
    let vertices = graph.vertex_count().max(1);
    let mut table = vec![0; goals.len() * vertices];
    let mut rows = &mut table[vertices..];
    let mut goals = &goals[1..];
    let _ = budget.spend(PER_EDGE * (goals.len() * graph.edges().len()) as u64);
    while let Some(first) = goals.first_chunk()
        && !budget.is_stopped()
        && search_together(graph, first, &mut rows[..TOGETHER * vertices])
    {
        (rows, goals) = (&mut rows[TOGETHER * vertices..], &goals[TOGETHER..]);
    }
    search_in_turn(graph, goals, rows, budget)?;
    Some(table)
}

/// A bit for each goal (Then et al., VLDB 2014). Says whether it was done within [`MOST_LEVELS`].
fn search_together(graph: &Graph, goals: &[Vertex; TOGETHER], rows: &mut [u16]) -> bool {
    let vertices = graph.vertex_count();
    let mut seen = vec![0_u64; vertices];
    let mut onward = vec![0_u64; vertices];
    for (bit, goal) in goals.iter().enumerate() {
        onward[goal.index()] = 1 << bit;
    }
    rows.fill(u16::MAX);
    for level in 0..=MOST_LEVELS {
        if onward == seen {
            return true;
        }
        for (vertex, (seen, now)) in seen.iter_mut().zip(&onward).enumerate() {
            let mut fresh = now & !std::mem::replace(seen, *now);
            while fresh != 0 {
                rows[fresh.trailing_zeros() as usize * vertices + vertex] = level;
                fresh &= fresh - 1;
            }
        }
        for (vertex, bits) in graph
            .vertices()
            .zip(&mut onward)
            .filter(|it| *it.1 != u64::MAX)
        {
            *bits = (graph.neighbours(vertex).iter()).fold(*bits, |all, v| all | seen[v.index()]);
        }
    }
    false
}

/// A goal with only searched goals around it needs no search of its own.
fn search_in_turn(
    graph: &Graph,
    goals: &[Vertex],
    rows: &mut [u16],
    budget: &Budget,
) -> Option<()> {
    let vertices = graph.vertex_count();
    let may_be_too_far = vertices > u16::MAX.into();
    let row = |index: u32| index as usize * vertices..(index as usize + 1) * vertices;
    let mut searched = vec![None; vertices];
    let mut derived = Vec::new();
    for (index, goal) in (0..).zip(goals) {
        searched[goal.index()] = Some(index);
    }
    for (index, &goal) in (0..).zip(goals) {
        let is_searched = |v: &Vertex| searched[v.index()].is_some();
        if !may_be_too_far && graph.neighbours(goal).iter().all(is_searched) {
            searched[goal.index()] = None;
            derived.push((index, goal));
            continue;
        }
        let found = graph.distances_from([goal]);
        let too_far = u16::MAX.into()..UNREACHABLE;
        if may_be_too_far && found.iter().any(|it| too_far.contains(it)) || budget.is_stopped() {
            return None;
        }
        for (cell, distance) in rows[row(index)].iter_mut().zip(found) {
            *cell = distance.min(u16::MAX.into()) as u16;
        }
    }
    for (index, goal) in derived {
        let mut least = vec![u16::MAX; vertices];
        for next in graph.neighbours(goal) {
            for (cell, onward) in least.iter_mut().zip(&rows[row(searched[next.index()]?)]) {
                *cell = onward.saturating_add(1).min(*cell);
            }
        }
        least[goal.index()] = 0;
        rows[row(index)].copy_from_slice(&least);
    }
    Some(())
}

#[test]
fn every_row_is_that_of_a_search_of_its_own() {
    use crate::planner::rng::SplitMix;
    for seed in 0..200 {
        let mut rng = SplitMix::new(seed);
        let (vertices, reach) = (1 + rng.below(300), [3, 300][seed as usize % 2]);
        let edges = (0..rng.below(4 * vertices)).map(|_| {
            let u = rng.below(vertices);
            (u, (u + rng.below(reach)) % vertices)
        });
        let graph = Graph::numbered(vertices, edges);
        let mut goals = vec![Vertex::new(0)];
        goals.extend(graph.vertices().filter(|_| seed % 3 > 0 || rng.chance(0.8)));
        let table = distances(&graph, &goals, &Budget::unlimited()).unwrap();
        for (row, &goal) in table.chunks(vertices).zip(&goals).skip(1) {
            let expected = graph.distances_from([goal]).into_iter();
            let expected = expected.map(|it| it.min(u16::MAX.into()) as u16);
            assert!(expected.eq(row.iter().copied()), "seed {seed}");
        }
    }
}
