//! Whether mapf moves can reach the goal at all, where that is cheap to know.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tswap_solvers::Stop;

use super::shapes::walk;
use crate::instance::{Colour, Instance, Vertex, VertexId};
use crate::plan::{Plan, Swap};

/// The tokens that the search may store in all, over the placements that it reaches.
const STORAGE_LIMIT: usize = 1 << 22;
/// The most placements in a component that is searched. Often half or more are out of reach.
const PLACEMENT_LIMIT: f64 = 1e6;

/// What is known about an instance under mapf moves and no depth limit.
pub(crate) enum Verdict {
    Infeasible(Obstacle),
    /// This plan has the fewest moves.
    Solvable(Plan),
    Unknown,
}

/// Why mapf moves cannot solve the component of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("no token can move in the component of vertex {0}, which has no empty vertex")]
    Full(VertexId),
    #[error("the tokens on the path or ring through vertex {0} cannot change their order")]
    Order(VertexId),
    #[error("no placement that the tokens in the component of vertex {0} can reach is their goal")]
    Exhausted(VertexId),
}

/// Checks each component of an instance that swaps can solve. The work is bounded.
pub(crate) fn mapf_verdict(instance: &Instance, stop: &Stop) -> Verdict {
    let mut components = instance.graph().components();
    let is_wrong = |v: &Vertex| instance.start()[v.index()] != instance.goal()[v.index()];
    components.retain(|component| component.iter().any(is_wrong));
    if let Some(obstacle) = components.iter().find_map(|c| by_shape(instance, c)) {
        return Verdict::Infeasible(obstacle);
    }
    components.sort_by_key(Vec::len);
    let mut storage = STORAGE_LIMIT;
    let mut swaps = Vec::new();
    for component in &components {
        match exhaust(instance, component, &mut storage, stop) {
            Verdict::Solvable(plan) => swaps.extend(plan.swaps()),
            other => return other,
        }
    }
    Verdict::Solvable(Plan::schedule(instance, swaps))
}

fn by_shape(instance: &Instance, component: &[Vertex]) -> Option<Obstacle> {
    let graph = instance.graph();
    let id = instance.id(component[0]);
    if sites(instance.start(), component).len() == component.len() {
        return Some(Obstacle::Full(id));
    }
    let degree = |v: &&Vertex| graph.neighbours(**v).len();
    if component.iter().any(|v| degree(&v) > 2) {
        return None;
    }
    let first = component.iter().min_by_key(degree)?;
    let line = walk(graph, *first);
    let [start, goal] = [instance.start(), instance.goal()].map(|side| {
        let mut order: Vec<Colour> = sites(side, &line).iter().map(|site| site.0).collect();
        if degree(&first) == 2 {
            let shift = least_rotation(&order);
            order.rotate_left(shift);
        }
        order
    });
    (start != goal).then_some(Obstacle::Order(id))
}

/// Where the lexicographically least rotation of `ring` begins, in linear time.
fn least_rotation(ring: &[Colour]) -> usize {
    let (mut best, mut rival, mut agreed) = (0, 1, 0);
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
fn exhaust(instance: &Instance, component: &[Vertex], storage: &mut usize, stop: &Stop) -> Verdict {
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
        return Verdict::Unknown;
    }
    // By placement: the one before it and the move between. The index is by hash, probed in turn.
    let mut reached_by: Vec<Option<(usize, Swap)>> = vec![None];
    let mut index = FxHashMap::from_iter([(FxBuildHasher.hash_one(&placements), 0)]);
    let (mut current, mut next) = (0, Vec::new());
    while current < reached_by.len() {
        let placement = placements[current * size..][..size].to_vec();
        if placement == goal {
            let way = std::iter::successors(reached_by[current], |&(from, _)| reached_by[from]);
            let mut steps: Vec<_> = way.map(|(_, swap)| vec![swap]).collect();
            steps.reverse();
            return Verdict::Solvable(Plan::from_steps(steps));
        }
        for (token, &(_, from)) in placement.iter().enumerate() {
            if *storage == 0 || ((current * size + token) % 256 == 0 && stop.is_raised()) {
                return Verdict::Unknown;
            }
            let is_empty = |to: &&Vertex| placement.iter().all(|site| site.1 != **to);
            for &to in instance.graph().neighbours(from).iter().filter(is_empty) {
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
    Verdict::Infeasible(Obstacle::Exhausted(instance.id(component[0])))
}
