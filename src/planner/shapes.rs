//! The fewest swaps on paths and stars, and on cliques whose real tokens are distinct.

use rustc_hash::FxHashMap;

use crate::instance::{Colour, Graph, Instance, Vertex};
use crate::plan::Swap;

/// The swaps, if every component with work to do is a path, a star or a clique.
pub(super) fn solve(instance: &Instance) -> Option<Vec<Swap>> {
    let graph = instance.graph();
    let mut swaps = Vec::new();
    for component in graph.components() {
        if !component.iter().any(|&v| is_wrong(instance, v)) {
            continue;
        }
        let degree = |v: &Vertex| graph.neighbours(*v).len();
        let others = component.len() - 1;
        let arcs: usize = component.iter().map(degree).sum();
        let hub = component.iter().copied().max_by_key(degree)?;
        if arcs == others * component.len() {
            clique(instance, &component, &mut swaps);
        } else if arcs != 2 * others {
            return None;
        } else if degree(&hub) == others {
            star(instance, hub, &mut swaps);
        } else if degree(&hub) == 2 {
            let end = component.iter().copied().min_by_key(degree)?;
            path(instance, &walk(graph, end), &mut swaps);
        } else {
            return None;
        }
    }
    Some(swaps)
}

/// The vertices of a path from its end `first`, or those of a ring, in order.
pub(super) fn walk(graph: &Graph, first: Vertex) -> Vec<Vertex> {
    let mut line = vec![first];
    let (mut previous, mut current) = (first, first);
    let onwards = |from, at| {
        let mut neighbours = graph.neighbours(at).iter().copied();
        neighbours.find(|&next| next != from && next != first)
    };
    while let Some(next) = onwards(previous, current) {
        line.push(next);
        (previous, current) = (current, next);
    }
    line
}

fn is_wrong(instance: &Instance, vertex: Vertex) -> bool {
    instance.start()[vertex.index()] != instance.goal()[vertex.index()]
}

/// Equal colours keep their order, and an insertion sort undoes one inversion per swap.
fn path(instance: &Instance, line: &[Vertex], swaps: &mut Vec<Swap>) {
    let [starts, goals] = [instance.start(), instance.goal()].map(|side| {
        let mut places: Vec<usize> = (0..line.len()).collect();
        places.sort_by_key(|&place| side[line[place].index()]);
        places
    });
    let mut target = vec![0; line.len()];
    for (start, goal) in starts.into_iter().zip(goals) {
        target[start] = goal;
    }
    for sorted in 1..line.len() {
        let mut at = sorted;
        while at > 0 && target[at - 1] > target[at] {
            target.swap(at - 1, at);
            swaps.push(Swap::new(line[at - 1], line[at]));
            at -= 1;
        }
    }
}

/// A wrong leaf is an arc from the colour it wants to the colour it holds. The hub serves the arcs
/// along Euler trails, and pays one more swap for each trail that its own colour is not on.
fn star(instance: &Instance, hub: Vertex, swaps: &mut Vec<Swap>) {
    let held = |v: Vertex| instance.start()[v.index()];
    let leaves = instance.graph().neighbours(hub);
    let mut wanting: FxHashMap<Colour, Vec<Vertex>> = FxHashMap::default();
    for &leaf in leaves.iter().filter(|&&leaf| is_wrong(instance, leaf)) {
        let wanted = instance.goal()[leaf.index()];
        wanting.entry(wanted).or_default().push(leaf);
    }
    for &first in [hub].iter().chain(leaves) {
        // Hierholzer's method, which yields the trail backwards.
        let (mut open, mut trail) = (Vec::new(), Vec::new());
        loop {
            let colour = held(open.last().copied().unwrap_or(first));
            if let Some(leaf) = wanting.get_mut(&colour).and_then(Vec::pop) {
                open.push(leaf);
            } else if let Some(leaf) = open.pop() {
                trail.push(leaf);
            } else {
                break;
            }
        }
        let entry = trail.first().filter(|_| first != hub);
        let visits = entry.into_iter().chain(trail.iter().rev());
        swaps.extend(visits.map(|&leaf| Swap::new(hub, leaf)));
    }
}

/// Each swap fills a goal, and fills two where it can.
fn clique(instance: &Instance, vertices: &[Vertex], swaps: &mut Vec<Swap>) {
    let wrong = vertices.iter().filter(|&&v| is_wrong(instance, v));
    let mut wrong: Vec<_> = wrong
        .map(|&v| (v, instance.start()[v.index()], instance.goal()[v.index()]))
        .collect();
    for mutual_only in [true, false] {
        for at in 0..wrong.len() {
            let (vertex, held, wanted) = wrong[at];
            if held == wanted || wanted.is_empty() {
                continue;
            }
            let givers = (0..wrong.len()).filter(|&i| wrong[i].1 == wanted && wrong[i].2 != wanted);
            let best = givers.min_by_key(|&i| wrong[i].2 != held);
            if let Some(giver) = best.filter(|&i| !mutual_only || wrong[i].2 == held) {
                swaps.push(Swap::new(vertex, wrong[giver].0));
                (wrong[at].1, wrong[giver].1) = (wanted, held);
            }
        }
    }
}
