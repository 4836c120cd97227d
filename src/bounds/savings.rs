//! What meetings can save when there are few real tokens.
//!
//! Swaps are the moves of real tokens less their *meetings*, the swaps of two of them. An optimal
//! plan has each pair meet once at most: dropping two swaps of the same tokens changes only which
//! of them makes the moves in between.

use crate::analysis::Distances;
use crate::budget::Budget;
use crate::instance::{Graph, Instance, Vertex};

/// The passes over the arcs that one token's detours cost, and the pairs that one pass compares.
const PASSES_PER_TOKEN: usize = 3;
const PAIRS_PER_PASS: usize = 32;

/// The most by which the meetings of an optimal plan exceed the detours of its real tokens.
/// `instance` must be connected.
pub(super) fn most(instance: &Instance, work: usize, budget: &Budget) -> u64 {
    let graph = instance.graph();
    let counts = instance.colour_counts();
    let tokens = graph.vertex_count() - counts[0];
    let pairs = tokens * tokens.saturating_sub(1) / 2;
    let passes = tokens * PASSES_PER_TOKEN + pairs / PAIRS_PER_PASS;
    let are_distinct = counts[1..].iter().all(|&count| count <= 1);
    let bytes = tokens * (2 * graph.edges().len() + 16 * tokens);
    let is_affordable =
        passes.saturating_mul(graph.arc_count()) <= work && budget.require(bytes).is_ok();
    if !are_distinct || counts[0] == 0 || !is_affordable {
        return pairs as u64;
    }
    let starts = Distances::to_starts(instance);
    let goals = Distances::to_goals(instance);
    let trips = instance
        .colours()
        .skip(1)
        .flat_map(|colour| starts.sites(colour).iter().zip(goals.sites(colour)));
    let detours: Vec<_> = trips
        .map(|(&start, &goal)| detours(graph, start, goal))
        .collect();

    // For each token and partner, the least detour that the one who strays farther makes to meet.
    let mut costs = vec![Vec::new(); tokens];
    let mut free = 0;
    for (i, [along, against]) in detours.iter().enumerate() {
        for (j, [other_along, other_against]) in detours[..i].iter().enumerate() {
            match least_detour(along, other_against).min(least_detour(against, other_along)) {
                0 => free += 1,
                cost => {
                    costs[i].push(u64::from(cost));
                    costs[j].push(u64::from(cost));
                }
            }
        }
    }
    // Credit each other meeting to the one who strays farther, who pays for its own detour.
    let best_gain = |mut costs: Vec<u64>| {
        costs.sort_unstable();
        (1_u64..)
            .zip(costs)
            .map(|(meetings, detour)| meetings.saturating_sub(detour))
            .max()
    };
    (free + costs.into_iter().filter_map(best_gain).sum::<u64>()).min(pairs as u64)
}

/// The least, over the edges, of the greater of two tokens' detours.
fn least_detour(one: &[u8], other: &[u8]) -> u8 {
    let greater = one.iter().zip(other).map(|(a, b)| *a.max(b));
    greater.fold(u8::MAX, u8::min)
}

/// The detour that it takes to use each edge from its smaller end, and from its larger one.
fn detours(graph: &Graph, start: Vertex, goal: Vertex) -> [Vec<u8>; 2] {
    let from_start = graph.distances_from([start]);
    let to_goal = graph.distances_from([goal]);
    let detour = |u: Vertex, v: Vertex| {
        let extra = from_start[u.index()] + 1 + to_goal[v.index()] - to_goal[start.index()];
        extra.try_into().unwrap_or(u8::MAX)
    };
    let edges = graph.edges().iter();
    [
        edges.clone().map(|&(u, v)| detour(u, v)).collect(),
        edges.map(|&(u, v)| detour(v, u)).collect(),
    ]
}
