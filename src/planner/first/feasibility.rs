//! Whether mapf moves can reach the goal at all, where that is cheap to know: the cheap cases of
//! pebble motion on graphs (Kornhauser, Miller and Spirakis, FOCS 1984), and breadth-first search.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::{Shape, unsolved_components, walk};
use crate::budget::Budget;
use crate::instance::{Colour, Instance, Vertex, VertexName};
use crate::plan::{Plan, Swap};

/// The tokens that the search may store in all, over the placements that it reaches.
const STORAGE_LIMIT: usize = 1 << 22;
/// What a stored token takes, with its share of the index and of spare capacity.
const BYTES_PER_STORED: usize = 32;
/// The most placements in a component that is searched. Often half or more are out of reach.
const PLACEMENT_LIMIT: f64 = 1e6;

/// The tokens that are looked at between two looks at the stop.
const POLL: usize = 1 << 12;

/// What is known about an instance under mapf moves and no depth limit.
pub(crate) enum Feasibility {
    Infeasible(Obstacle),
    /// This plan has the fewest moves.
    Solvable(Plan),
    Unknown,
}

/// Why mapf moves cannot solve the component of a vertex.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("no token can move in the component of vertex {0}, which has no empty vertex")]
    Full(VertexName),
    #[error("the tokens on the path or ring through vertex {0} cannot change their order")]
    Order(VertexName),
    #[error("no placement that the tokens in the component of vertex {0} can reach is their goal")]
    Exhausted(VertexName),
}

/// Checks each component of an instance that swaps can solve. The work is bounded.
pub(crate) fn mapf_feasibility(instance: &Instance, budget: &Budget) -> Feasibility {
    let mut components = unsolved_components(instance);
    if let Some(obstacle) = components.iter().find_map(|c| by_shape(instance, c)) {
        return Feasibility::Infeasible(obstacle);
    }
    components.sort_by_key(Vec::len);
    let mut storage = STORAGE_LIMIT.min(budget.memory_left() / BYTES_PER_STORED);
    let mut swaps = Vec::new();
    for component in &components {
        match exhaust(instance, component, &mut storage, budget) {
            Feasibility::Solvable(plan) => swaps.extend(plan.swaps()),
            other => return other,
        }
    }
    Feasibility::Solvable(Plan::schedule(instance, swaps))
}

fn by_shape(instance: &Instance, component: &[Vertex]) -> Option<Obstacle> {
    let graph = instance.graph();
    let id = instance.name(component[0]);
    if sites(instance.start(), component).len() == component.len() {
        return Some(Obstacle::Full(id));
    }
    let (first, is_ring) = match Shape::of(graph, component.iter().copied())? {
        Shape::Path { end } => (end, false),
        Shape::Ring => (component[0], true),
        Shape::Clique if component.len() == 3 => (component[0], true),
        Shape::Clique | Shape::Star { .. } => return None,
    };
    let line = walk(graph, first);
    let [start, goal] = [instance.start(), instance.goal()].map(|side| {
        let mut order: Vec<Colour> = sites(side, &line).iter().map(|site| site.0).collect();
        if is_ring {
            let shift = least_rotation(&order);
            order.rotate_left(shift);
        }
        order
    });
    (start != goal).then_some(Obstacle::Order(id))
}

/// Where the lexicographically least rotation of `ring` begins, in linear time.
fn least_rotation(ring: &[Colour]) -> usize {
    let mut best = 0;
    let mut rival = 1;
    let mut agreed = 0;
    while rival < ring.len() && agreed < ring.len() {
        let [ours, theirs] = [best, rival].map(|from| ring[(from + agreed) % ring.len()]);
        if ours == theirs {
            agreed += 1;
            continue;
        }
        if ours < theirs {
            rival += agreed + 1;
        } else {
            best = rival.max(best + agreed + 1);
            rival = best + 1;
        }
        agreed = 0;
    }
    best
}

/// The real tokens on `vertices`.
fn sites(side: &[Colour], vertices: &[Vertex]) -> Vec<(Colour, Vertex)> {
    let all = vertices.iter().map(|&v| (side[v.index()], v));
    all.filter(|(colour, _)| !colour.is_empty()).collect()
}

/// Breadth-first search over the placements of one component, if they are few.
fn exhaust(
    instance: &Instance,
    component: &[Vertex],
    storage: &mut usize,
    budget: &Budget,
) -> Feasibility {
    let [mut placements, goal] = [instance.start(), instance.goal()].map(|side| {
        let mut placement = sites(side, component);
        placement.sort_unstable();
        placement
    });
    let size = goal.len();
    let repeats = goal.chunk_by(|a, b| a.0 == b.0).flat_map(|c| 1..=c.len());
    let choices = (1..=component.len()).rev().zip(repeats);
    let count: f64 = choices.map(|(n, k)| n as f64 / k as f64).product();
    if count > PLACEMENT_LIMIT {
        return Feasibility::Unknown;
    }
    // By placement: the one before it and the move between. The index is by hash, probed in turn.
    let mut reached_by: Vec<Option<(usize, Swap)>> = vec![None];
    let mut index = FxHashMap::from_iter([(FxBuildHasher.hash_one(&placements), 0)]);
    let mut current = 0;
    let mut next = Vec::new();
    let mut unpolled = POLL;
    while current < reached_by.len() {
        let placement = placements[current * size..][..size].to_vec();
        if placement == goal {
            let way = std::iter::successors(reached_by[current], |&(from, _)| reached_by[from]);
            let mut steps: Vec<_> = way.map(|(_, swap)| vec![swap]).collect();
            steps.reverse();
            return Feasibility::Solvable(Plan::from_steps(steps));
        }
        for (token, &(_, from)) in placement.iter().enumerate() {
            for &to in instance.graph().neighbours(from) {
                unpolled += size;
                if *storage == 0 || (unpolled > POLL && budget.is_stopped()) {
                    return Feasibility::Unknown;
                }
                if unpolled > POLL {
                    unpolled = 0;
                }
                if placement.iter().any(|site| site.1 == to) {
                    continue;
                }
                next.clone_from(&placement);
                next[token].1 = to;
                next.sort_unstable();
                let mut key = FxBuildHasher.hash_one(&next);
                let differs = |&other: &usize| placements[other * size..][..size] != next;
                while index.get(&key).is_some_and(differs) {
                    key = key.wrapping_add(1);
                }
                index.entry(key).or_insert_with(|| {
                    *storage = storage.saturating_sub(size.max(8));
                    placements.extend_from_slice(&next);
                    reached_by.push(Some((current, Swap::new(from, to))));
                    reached_by.len() - 1
                });
            }
        }
        current += 1;
    }
    Feasibility::Infeasible(Obstacle::Exhausted(instance.name(component[0])))
}
