//! The plan of last resort, in linear memory: fill the goals of a spanning tree from its leaves
//! inwards, as in the quadratic upper bound of Yamanaka et al. (2015).

use std::ops::Range;

use crate::budget::{Budget, Exhausted};
use crate::instance::{Graph, Instance, Vertex};
use crate::plan::{Plan, Swap};
use crate::planner::builder::PlanBuilder;

/// The arcs that searches for shortest routes may scan in all. Later routes follow a tree.
const SEARCH_ARCS: usize = 1 << 28;
/// The same after a stop. Where colours repeat, the nearest token is close and any other is far.
const HURRIED_ARCS: usize = 1 << 23;

/// Extends `builder` to a plan, by swap moves. Soon after a stop the time is linear in the plan.
pub(crate) fn complete(
    instance: &Instance,
    mut builder: PlanBuilder<'_>,
    budget: &Budget,
) -> Result<Plan, Exhausted> {
    if builder.placement() != instance.goal() {
        let forest = Forest::new(instance.graph());
        let mut filling = Filling::new(instance, &mut builder);
        for tree in forest.order.chunk_by(|_, v| forest.depth[v.index()] > 0) {
            filling.fill(tree, &forest, budget)?;
        }
    }
    builder.finish()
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

struct Filling<'a, 'b> {
    instance: &'a Instance,
    builder: &'a mut PlanBuilder<'b>,
    filled: Vec<bool>,
    /// Where the tokens of this component are that fill no goal yet, colour by colour.
    loose: Vec<Vertex>,
    /// By colour: its part of `loose`.
    parts: Vec<Range<u32>>,
    /// By vertex: its token's place in `loose`, if it is there.
    slot: Vec<Option<u32>>,
    /// By vertex: the goal of the last search to reach it, and the next vertex towards that.
    reached: Vec<Option<(Vertex, Vertex)>>,
    arcs_left: usize,
}

impl<'a, 'b> Filling<'a, 'b> {
    fn new(instance: &'a Instance, builder: &'a mut PlanBuilder<'b>) -> Self {
        let vertices = instance.start().len();
        let mut end = 0;
        let part = |count: usize| {
            let part = end..end;
            end += count as u32;
            part
        };
        Self {
            instance,
            builder,
            filled: vec![false; vertices],
            loose: vec![Vertex::new(0); vertices],
            parts: instance.colour_counts().into_iter().map(part).collect(),
            slot: vec![None; vertices],
            reached: vec![None; vertices],
            arcs_left: SEARCH_ARCS,
        }
    }

    fn fill(&mut self, tree: &[Vertex], forest: &Forest, budget: &Budget) -> Result<(), Exhausted> {
        for &vertex in tree {
            let colour = self.builder.placement()[vertex.index()];
            if !colour.is_empty() {
                let end = &mut self.parts[colour.index()].end;
                (self.slot[vertex.index()], self.loose[*end as usize]) = (Some(*end), vertex);
                *end += 1;
            }
        }
        for &goal in tree.iter().rev() {
            let colour = self.instance.goal()[goal.index()];
            let Some(last) = self.parts[colour.index()].next_back() else {
                continue;
            };
            if self.builder.placement()[goal.index()] != colour {
                if self.arcs_left > HURRIED_ARCS && budget.is_stopped() {
                    self.arcs_left = HURRIED_ARCS;
                }
                let searching = self.arcs_left > 0;
                let shortest = searching.then(|| self.shortest_route(goal)).flatten();
                self.carry(
                    &shortest.unwrap_or_else(|| forest.route(self.loose[last as usize], goal)),
                )?;
            }
            self.filled[goal.index()] = true;
            // The part has lost its last slot, whose token takes over the slot of `goal`.
            let slot = self.slot[goal.index()];
            let moved = self.loose[last as usize];
            debug_assert!(slot.is_some(), "a goal is filled by a loose token");
            self.place(moved, slot);
            self.slot[goal.index()] = None;
        }
        Ok(())
    }

    /// From the nearest loose token that `goal` wants, around the filled goals.
    fn shortest_route(&mut self, goal: Vertex) -> Option<Vec<Vertex>> {
        let graph = self.instance.graph();
        let wanted = self.instance.goal()[goal.index()];
        let mut queue = vec![goal];
        let mut next = 0;
        let mut found = None;
        self.reached[goal.index()] = Some((goal, goal));
        while let (None, Some(&u)) = (found, queue.get(next)) {
            next += 1;
            for &v in graph.neighbours(u) {
                let reached = &mut self.reached[v.index()];
                if !self.filled[v.index()] && reached.is_none_or(|(by, _)| by != goal) {
                    *reached = Some((goal, u));
                    if self.builder.placement()[v.index()] == wanted {
                        found = Some(v);
                        break;
                    }
                    queue.push(v);
                }
            }
        }
        // The arcs of all that were queued count, scanned or not, since the plan depends on when searching ends.
        let arcs = queue.iter().map(|&u| graph.neighbours(u).len()).sum();
        self.arcs_left = self.arcs_left.saturating_sub(arcs);
        let onwards = |v: &Vertex| Some(self.reached[v.index()].filter(|_| *v != goal)?.1);
        Some(std::iter::successors(Some(found?), onwards).collect())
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
        let slots = [u, v].map(|end| self.slot[end.index()]);
        self.place(u, slots[1]);
        self.place(v, slots[0]);
        self.builder.push(Swap::new(u, v))
    }

    fn place(&mut self, vertex: Vertex, slot: Option<u32>) {
        self.slot[vertex.index()] = slot;
        if let Some(slot) = slot {
            self.loose[slot as usize] = vertex;
        }
    }
}
