//! The graphs on which token swapping is sorting: paths, rings, stars and cliques.

use crate::instance::{Graph, Instance, Vertex};

/// A small graph has several shapes, and gets the first of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Path { end: Vertex },
    Star { hub: Vertex },
    Clique,
    Ring,
}

impl Shape {
    /// The shape of the connected `component`, if it has one.
    pub(crate) fn of(
        graph: &Graph,
        component: impl ExactSizeIterator<Item = Vertex> + Clone,
    ) -> Option<Self> {
        let degree = |v: &Vertex| graph.neighbours(*v).len();
        let size = component.len();
        let hub = component.clone().max_by_key(degree)?;
        let arcs: usize = component.clone().map(|v| degree(&v)).sum();
        let is_tree = arcs == 2 * (size - 1);
        if is_tree && degree(&hub) <= 2 {
            component.min_by_key(degree).map(|end| Self::Path { end })
        } else if is_tree && degree(&hub) == size - 1 {
            Some(Self::Star { hub })
        } else if arcs == size * (size - 1) {
            Some(Self::Clique)
        } else {
            (degree(&hub) == 2).then_some(Self::Ring)
        }
    }
}

/// The vertices of a path from its end `first`, or those of a ring, in order.
pub(crate) fn walk(graph: &Graph, first: Vertex) -> Vec<Vertex> {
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

/// For each place on the path `line`, the place that its token goes to. Tokens of one colour need
/// never swap, so they keep their order, and that fixes each one's goal.
pub(crate) fn targets(instance: &Instance, line: &[Vertex]) -> Vec<u32> {
    let [starts, goals] = [instance.start(), instance.goal()].map(|side| {
        let mut places: Vec<_> = line.iter().map(|v| side[v.index()]).zip(0_u32..).collect();
        places.sort_unstable();
        places
    });
    let mut targets = vec![0; line.len()];
    for ((_, start), (_, goal)) in starts.into_iter().zip(goals) {
        targets[start as usize] = goal;
    }
    targets
}

/// The pairs of a permutation that are out of order, counted with a Fenwick tree.
pub(crate) fn inversions(targets: &[u32]) -> u64 {
    let mut seen = vec![0_u32; targets.len() + 1];
    let mut inversions = 0;
    for &target in targets.iter().rev() {
        let mut below = target as usize + 1;
        while below > 0 {
            inversions += u64::from(seen[below]);
            below &= below - 1;
        }
        let mut above = target as usize + 1;
        while above < seen.len() {
            seen[above] += 1;
            above += above & above.wrapping_neg();
        }
    }
    inversions
}
