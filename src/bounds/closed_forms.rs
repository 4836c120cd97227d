//! Closed forms for the fewest swaps: inversions on a path (Knuth, *The Art of Computer
//! Programming*, volume 3), cycles on a star (Akers and Krishnamurthy, 1989; with colours, Bonnet,
//! Miltzow and Rzążewski, 2018), and on a clique where one colour at most repeats (Cayley, 1849),
//! and passes on a ring, for which `analysis::ring` has the argument.

use super::bound::Bound;
use super::cycles;
use crate::analysis::{Shape, best_ways, inversions, targets, walk};
use crate::budget::Budget;
use crate::instance::{Graph, Instance, Vertex};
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
    let held = |v: Vertex| instance.start()[v.index()].index();
    let wanted = |v: Vertex| instance.goal()[v.index()].index();
    let leaves = instance.graph().neighbours(hub).iter().copied();
    let wrong = leaves.filter(|&leaf| instance.is_misplaced(leaf));
    let links = wrong.clone().map(|leaf| (held(leaf), wanted(leaf)));
    let mut groups = Graph::numbered(instance.colours().len(), links).components();
    groups.retain(|group| group.len() > 1 && !group.contains(&Vertex::new(held(hub))));
    (wrong.count() + groups.len()) as u64
}
