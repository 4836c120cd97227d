//! The fewest swaps on paths, rings and stars, and on cliques whose real tokens are distinct: the
//! plans that meet `bounds::closed_forms`, which names the sources.

use super::odd_even::{sort_line, sort_ring};
use crate::analysis::{Shape, best_ways, inversions, targets, unsolved_components, walk};
use crate::budget::{Budget, Exhausted};
use crate::instance::{Instance, Vertex};
use crate::plan::{Plan, Swap};
use crate::planner::builder::{PlanBuilder, affords};

/// The plan, if every component with work to do is a path, a ring, a star or a clique. It may be
/// given up once it has over `most_steps`.
pub(crate) fn solve(
    instance: &Instance,
    most_steps: usize,
    budget: &Budget,
) -> Result<Option<Plan>, Exhausted> {
    let graph = instance.graph();
    let components = unsolved_components(instance);
    let shape = |component: &[Vertex]| Shape::of(graph, component.iter().copied());
    if components.iter().any(|c| shape(c).is_none()) {
        return Ok(None);
    }
    let mut builder = PlanBuilder::new(instance, budget)?;
    builder.most_steps = most_steps;
    let mut wanting = Wanting::default();
    for component in &components {
        match shape(component) {
            // Three in a row are a star too.
            Some(Shape::Path { end }) if component.len() == 3 => {
                star(
                    instance,
                    graph.neighbours(end)[0],
                    &mut wanting,
                    &mut builder,
                )?;
            }
            Some(Shape::Path { end }) => {
                let line = walk(graph, end);
                let targets = targets(instance, &line);
                affords(budget, inversions(&targets))?;
                sort_line(&line, &targets, &mut builder)?;
            }
            Some(Shape::Star { hub }) => star(instance, hub, &mut wanting, &mut builder)?,
            Some(Shape::Clique) => clique(instance, component, &mut builder)?,
            Some(Shape::Ring) => {
                let ring = walk(graph, component[0]);
                let Some(ways) = best_ways(instance, &ring, budget) else {
                    return Ok(None);
                };
                affords(budget, ways.swaps)?;
                sort_ring(&ring, ways.by_place, &mut builder)?;
            }
            None => return Ok(None),
        }
    }
    builder.finish().map(Some)
}

/// Whether every component with work to do is a path or a star.
pub(crate) fn are_trees(instance: &Instance) -> bool {
    unsolved_components(instance).iter().all(|component| {
        let shape = Shape::of(instance.graph(), component.iter().copied());
        matches!(shape, Some(Shape::Path { .. } | Shape::Star { .. }))
    })
}

/// For each colour, a linked stack of the wrong leaves that want it. A star leaves them empty.
#[derive(Default)]
struct Wanting {
    top: Vec<Option<Vertex>>,
    below: Vec<Option<Vertex>>,
}

/// A wrong leaf is an arc from the colour it wants to the colour it holds. The hub serves the arcs
/// along Euler trails, and pays one more swap for each trail that its own colour is not on.
fn star(
    instance: &Instance,
    hub: Vertex,
    Wanting { top, below }: &mut Wanting,
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    top.resize(instance.colours().len(), None);
    below.resize(instance.start().len(), None);
    let leaves = instance.graph().neighbours(hub);
    for &leaf in leaves.iter().filter(|&&leaf| instance.is_misplaced(leaf)) {
        below[leaf.index()] = top[instance.goal()[leaf.index()].index()].replace(leaf);
    }
    for &first in [hub].iter().chain(leaves) {
        // Hierholzer's method, which yields the trail backwards.
        let mut open = Vec::new();
        let mut trail = Vec::new();
        loop {
            let held = instance.start()[open.last().copied().unwrap_or(first).index()];
            if let Some(leaf) = top[held.index()] {
                top[held.index()] = below[leaf.index()];
                open.push(leaf);
            } else if let Some(leaf) = open.pop() {
                trail.push(leaf);
            } else {
                break;
            }
        }
        let entry = trail.first().filter(|_| first != hub);
        for &leaf in entry.into_iter().chain(trail.iter().rev()) {
            builder.push(Swap::new(hub, leaf))?;
        }
    }
    Ok(())
}

/// Each swap fills a goal, and fills two where it can.
fn clique(
    instance: &Instance,
    vertices: &[Vertex],
    builder: &mut PlanBuilder<'_>,
) -> Result<(), Exhausted> {
    let wrong = vertices.iter().filter(|&&v| instance.is_misplaced(v));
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
                builder.push(Swap::new(vertex, wrong[giver].0))?;
                (wrong[at].1, wrong[giver].1) = (wanted, held);
            }
        }
    }
    Ok(())
}
