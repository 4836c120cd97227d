//! Two steps on a complete graph: a cycle of k tokens is a product of two reflections, which have
//! k - 1 swaps between them. No plan makes the same permutation in fewer swaps.

use crate::analysis::{Shape, unsolved_components};
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::plan::{Plan, Swap};
use crate::planner::builder::PlanBuilder;
use crate::technique::Technique;

/// `plan`, with the swaps of each complete component redone in two steps, by swap moves. `None` if
/// there is nothing to gain, or no time or memory.
pub(crate) fn in_two_steps(instance: &Instance, plan: &Plan, budget: &Budget) -> Option<Plan> {
    let graph = instance.graph();
    let vertices = instance.start().len();
    if plan.depth() <= 2 || !budget.uses(Technique::Involutions) || budget.is_late() {
        return None;
    }
    let mut cliques = unsolved_components(instance);
    cliques.retain(|component| Shape::of(graph, component.iter().copied()) == Some(Shape::Clique));
    if cliques.is_empty() {
        return None;
    }
    // By vertex of a clique: where the token that ends there began.
    let mut origin: Vec<Option<Vertex>> = vec![None; vertices];
    for &vertex in cliques.iter().flatten() {
        origin[vertex.index()] = Some(vertex);
    }
    let mut builder = PlanBuilder::new(instance, budget).ok()?;
    for swap in plan.swaps() {
        match origin[swap.ends().0.index()] {
            Some(_) => swap.apply(&mut origin),
            None => builder.push(swap).ok()?,
        }
    }
    // The first step takes home the token on a cycle's second vertex, and for sum of costs that
    // had better be a real one. So cycles begin where they are empty.
    let is_empty = |vertex: &Vertex| instance.start()[vertex.index()].is_empty();
    for first in graph.vertices().filter(is_empty).chain(graph.vertices()) {
        let mut cycle = Vec::new();
        let mut at = first;
        while let Some(before) = origin[at.index()].take() {
            cycle.push(at);
            at = before;
        }
        // Round the cycle, the token on place i goes to 1 - i, and from there to i - 1.
        for sum in [cycle.len() + 1, cycle.len()] {
            for (place, &vertex) in cycle.iter().enumerate() {
                let mirror = (sum - place) % cycle.len();
                if place < mirror {
                    builder.push(Swap::new(vertex, cycle[mirror])).ok()?;
                }
            }
        }
    }
    builder.finish().ok()
}
