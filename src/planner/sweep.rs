//! The plan of last resort, in linear memory: fill the goals of a spanning tree from its leaves
//! inwards, as in the quadratic upper bound of Yamanaka et al. (2015).

use std::time::Duration;

use super::draft::Draft;
use crate::budget::{Budget, Exhausted};
use crate::instance::{Graph, Instance, Vertex};
use crate::plan::{Plan, Swap};

/// The arcs that searches for shortest routes may scan in all. Later routes follow a tree.
const SEARCH_ARCS: usize = 1 << 28;
/// The same after a stop. Where colours repeat, the nearest token is close and any other is far.
const HURRIED_ARCS: usize = 1 << 23;
const BYTES_PER_VERTEX: usize = 48;
const BYTES_PER_COLOUR: usize = 56;
/// Each colour has a list of its own to free.
const NANOS_PER_COLOUR: u64 = 250;

/// Extends `draft` to a plan, by swap moves. Soon after a stop the time is linear in the plan.
pub(super) fn complete(
    instance: &Instance,
    mut draft: Draft<'_>,
    budget: &Budget,
) -> Result<Plan, Exhausted> {
    if draft.placement() != instance.goal() {
        let (vertices, colours) = (instance.start().len(), instance.colours().len());
        let _tables = budget.lease(vertices * BYTES_PER_VERTEX + colours * BYTES_PER_COLOUR)?;
        let freeing = colours as u64 * NANOS_PER_COLOUR;
        // Making the tables takes twice as long again, with no look at the clock.
        if !budget.has_time_for(Duration::from_nanos(3 * freeing)) {
            return Err(Exhausted::Stopped);
        }
        draft.set_aside(freeing);
        let forest = Forest::new(instance.graph());
        let mut sweep = Sweep::new(instance, &mut draft);
        for tree in forest.order.chunk_by(|_, v| forest.depth[v.index()] > 0) {
            sweep.fill(tree, &forest, budget)?;
        }
    }
    draft.finish()
}

/// A breadth-first tree of each component.
struct Forest {
    order: Vec<Vertex>,
    parent: Vec<Vertex>,
    depth: Vec<u32>,
}

impl Forest {
    fn new(graph: &Graph) -> Self {
        let mut order = Vec::with_capacity(graph.vertex_count());
        let mut parent: Vec<Vertex> = graph.vertices().collect();
        let mut depth = vec![u32::MAX; graph.vertex_count()];
        for component in graph.components() {
            let root = component[component.len() / 2];
            let mut next = order.len();
            depth[root.index()] = 0;
            order.push(root);
            while let Some(&u) = order.get(next) {
                next += 1;
                for &v in graph.neighbours(u) {
                    if depth[v.index()] == u32::MAX {
                        (parent[v.index()], depth[v.index()]) = (u, depth[u.index()] + 1);
                        order.push(v);
                    }
                }
            }
        }
        Self {
            order,
            parent,
            depth,
        }
    }

    fn route(&self, mut from: Vertex, mut to: Vertex) -> Vec<Vertex> {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        while from != to {
            if self.depth[from.index()] > self.depth[to.index()] {
                up.push(from);
                from = self.parent[from.index()];
            } else {
                down.push(to);
                to = self.parent[to.index()];
            }
        }
        up.push(from);
        up.extend(down.into_iter().rev());
        up
    }
}

struct Sweep<'a, 'b> {
    instance: &'a Instance,
    draft: &'a mut Draft<'b>,
    filled: Vec<bool>,
    /// By colour: where the tokens of this component are that fill no goal yet.
    loose: Vec<Vec<Vertex>>,
    /// By vertex: its token's place in `loose`, if it is there.
    slot: Vec<Option<u32>>,
    /// By vertex: the goal of the last search to reach it, and the next vertex towards that.
    reached: Vec<Option<(Vertex, Vertex)>>,
    arcs_left: usize,
}

impl<'a, 'b> Sweep<'a, 'b> {
    fn new(instance: &'a Instance, draft: &'a mut Draft<'b>) -> Self {
        let vertices = instance.start().len();
        Self {
            instance,
            draft,
            filled: vec![false; vertices],
            loose: vec![Vec::new(); instance.colours().len()],
            slot: vec![None; vertices],
            reached: vec![None; vertices],
            arcs_left: SEARCH_ARCS,
        }
    }

    fn fill(&mut self, tree: &[Vertex], forest: &Forest, budget: &Budget) -> Result<(), Exhausted> {
        for &vertex in tree {
            let colour = self.draft.placement()[vertex.index()];
            if !colour.is_empty() {
                self.slot[vertex.index()] = Some(self.loose[colour.index()].len() as u32);
                self.loose[colour.index()].push(vertex);
            }
        }
        for &goal in tree.iter().rev() {
            let colour = self.instance.goal()[goal.index()];
            let Some(&any) = self.loose[colour.index()].last() else {
                continue;
            };
            if self.draft.placement()[goal.index()] != colour {
                if self.arcs_left > HURRIED_ARCS && budget.is_stopped() {
                    self.arcs_left = HURRIED_ARCS;
                }
                let searching = self.arcs_left > 0;
                let shortest = searching.then(|| self.shortest_route(goal)).flatten();
                self.carry(&shortest.unwrap_or_else(|| forest.route(any, goal)))?;
            }
            self.filled[goal.index()] = true;
            if let Some(slot) = self.slot[goal.index()].take() {
                let loose = &mut self.loose[colour.index()];
                loose.swap_remove(slot as usize);
                if let Some(moved) = loose.get(slot as usize) {
                    self.slot[moved.index()] = Some(slot);
                }
            }
        }
        Ok(())
    }

    /// From the nearest loose token that `goal` wants, around the filled goals.
    fn shortest_route(&mut self, goal: Vertex) -> Option<Vec<Vertex>> {
        let mut queue = vec![goal];
        let mut next = 0;
        self.reached[goal.index()] = Some((goal, goal));
        while self.draft.placement()[queue.get(next)?.index()] != self.instance.goal()[goal.index()]
        {
            let u = queue[next];
            next += 1;
            for &v in self.instance.graph().neighbours(u) {
                self.arcs_left = self.arcs_left.saturating_sub(1);
                let reached = &mut self.reached[v.index()];
                if !self.filled[v.index()] && reached.is_none_or(|(by, _)| by != goal) {
                    *reached = Some((goal, u));
                    queue.push(v);
                }
            }
        }
        let onwards = |v: &Vertex| Some(self.reached[v.index()].filter(|_| *v != goal)?.1);
        Some(std::iter::successors(Some(queue[next]), onwards).collect())
    }

    /// Takes a token along `route`, and puts back each run of filled goals that it passes.
    fn carry(&mut self, route: &[Vertex]) -> Result<(), Exhausted> {
        let mut last_open = 0;
        for at in 1..route.len() {
            self.swap(route[at - 1], route[at])?;
            if !self.filled[route[at].index()] {
                for back in (last_open + 1..at).rev() {
                    self.swap(route[back], route[back - 1])?;
                }
                last_open = at;
            }
        }
        Ok(())
    }

    fn swap(&mut self, u: Vertex, v: Vertex) -> Result<(), Exhausted> {
        let swap = Swap::new(u, v);
        self.draft.push(swap)?;
        swap.apply(&mut self.slot);
        for end in [u, v] {
            if let Some(slot) = self.slot[end.index()] {
                self.loose[self.draft.placement()[end.index()].index()][slot as usize] = end;
            }
        }
        Ok(())
    }
}
