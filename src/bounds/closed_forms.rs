//! Closed forms for the fewest swaps: inversions on a path (Knuth, *The Art of Computer
//! Programming*, volume 3), cycles on a star (Akers and Krishnamurthy, 1989; with colours, Bonnet,
//! Miltzow and Rzążewski, 2018), and on a clique where one colour at most repeats (Cayley, 1849),
//! and passes on a ring, for which `analysis::ring` has the argument.

use super::bound::Bound;
use super::cycles;
use crate::analysis::{Shape, best_ways, inversions, targets, walk};
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::outcome::Argument;

/// The optimum of a connected instance, if it has one of those shapes.
pub(super) fn swaps(instance: &Instance, budget: &Budget) -> Option<Bound> {
    let graph = instance.graph();
    match Shape::of(graph, graph.vertices())? {
        // Every pair that is out of order has to swap.
        Shape::Path { end } => {
            let targets = targets(instance, &walk(graph, end));
            Some(Bound::new(inversions(&targets), Argument::Path))
        }
        Shape::Star { hub } => Some(Bound::new(star(instance, hub), Argument::Star)),
        Shape::Clique => {
            let counts = instance.colour_counts();
            let repeated = counts.into_iter().filter(|&count| count > 1).count();
            (repeated <= 1).then(|| Bound::new(cycles::swaps(instance), Argument::Clique))
        }
        Shape::Ring => {
            let ways = best_ways(instance, &walk(graph, Vertex::new(0)), budget)?;
            Some(Bound::new(ways.swaps, Argument::Ring))
        }
    }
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

/// The groups that `links` form among the items below `count`, leaving out that of `own` and the
/// items with no link.
fn groups_apart_from(own: usize, count: usize, links: &[(usize, usize)]) -> u64 {
    let mut parent: Vec<usize> = (0..count).collect();
    for &(a, b) in links {
        let (a, b) = (root(&mut parent, a), root(&mut parent, b));
        parent[a] = b;
    }
    let mut is_counted = vec![false; count];
    is_counted[root(&mut parent, own)] = true;
    let is_new = |&&(a, _): &&(usize, usize)| {
        !std::mem::replace(&mut is_counted[root(&mut parent, a)], true)
    };
    links.iter().filter(is_new).count() as u64
}

fn root(parent: &mut [usize], mut item: usize) -> usize {
    while parent[item] != item {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    item
}
