//! The fewest swaps on paths and stars, and on cliques where one colour at most repeats.

use super::groups::groups_apart_from;
use super::{Bound, cycles};

use crate::instance::{Instance, Vertex};
use crate::outcome::Argument;

/// The optimum of a connected instance, if it has one of those shapes.
pub(super) fn swaps(instance: &Instance) -> Option<Bound> {
    let graph = instance.graph();
    let (size, edges) = (graph.vertex_count(), graph.edges().len());
    let degree = |v: &Vertex| graph.neighbours(*v).len();
    let hub = graph.vertices().max_by_key(degree)?;
    let is_tree = edges + 1 == size;
    if is_tree && degree(&hub) <= 2 {
        let end = graph.vertices().min_by_key(degree)?;
        Some(Bound::new(path(instance, end), Argument::Path))
    } else if is_tree && degree(&hub) == edges {
        Some(Bound::new(star(instance, hub), Argument::Star))
    } else if 2 * edges == size * (size - 1) {
        let repeated = instance
            .colour_counts()
            .into_iter()
            .filter(|&count| count > 1)
            .count();
        (repeated <= 1).then(|| Bound::new(cycles::swaps(instance), Argument::Clique))
    } else {
        None
    }
}

/// Tokens of one colour need never swap, so they keep their order, and that fixes each one's
/// goal. Every pair that is then out of order has to swap.
fn path(instance: &Instance, end: Vertex) -> u64 {
    let place = instance.graph().distances_from([end]);
    let [starts, goals] = [instance.start(), instance.goal()].map(|side| {
        let mut tokens: Vec<_> = side.iter().zip(&place).collect();
        tokens.sort_unstable();
        tokens
    });
    let mut targets = vec![0; place.len()];
    for ((_, &start), (_, &goal)) in starts.into_iter().zip(goals) {
        targets[start as usize] = goal as usize + 1;
    }
    // A Fenwick tree counts the targets that have been seen, from the far end.
    let mut seen = vec![0; targets.len() + 1];
    let mut inversions = 0;
    for &target in targets.iter().rev() {
        let mut below = target;
        while below > 0 {
            inversions += seen[below];
            below &= below - 1;
        }
        let mut above = target;
        while above < seen.len() {
            seen[above] += 1;
            above += above & above.wrapping_neg();
        }
    }
    inversions
}

/// Each wrong leaf takes a swap. Join the colours that a wrong leaf holds and wants: in a group
/// without the hub's colour, the first leaf to be touched receives a colour from outside the
/// group, and so takes one more.
fn star(instance: &Instance, hub: Vertex) -> u64 {
    let colours_on = |v: Vertex| {
        (
            instance.start()[v.index()].index(),
            instance.goal()[v.index()].index(),
        )
    };
    let leaves = instance
        .graph()
        .neighbours(hub)
        .iter()
        .map(|&leaf| colours_on(leaf));
    let wrong: Vec<_> = leaves.filter(|(held, wanted)| held != wanted).collect();
    let strangers = groups_apart_from(colours_on(hub).0, instance.colours().len(), &wrong);
    wrong.len() as u64 + strangers
}
