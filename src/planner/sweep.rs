//! The plan of last resort, in linear memory: fill the goals one by one, from the rim inwards.

use tswap_solvers::Stop;

use crate::instance::{Colour, Graph, Instance, Vertex};
use crate::plan::{Plan, Swap};

/// The arcs that searches for shortest routes may scan in all. Later routes follow a tree.
const SEARCH_BUDGET: usize = 1 << 28;

/// Extends `swaps` to a plan, by swap moves. After a stop the time is linear in the plan.
pub(super) fn complete(instance: &Instance, mut swaps: Vec<Swap>, stop: &Stop) -> Plan {
    let mut placement = instance.start().to_vec();
    swaps.iter().for_each(|swap| swap.apply(&mut placement));
    if placement != instance.goal() {
        let forest = Forest::new(instance.graph());
        let mut sweep = Sweep::new(instance, placement, swaps);
        for tree in forest.order.chunk_by(|_, v| forest.depth[v.index()] > 0) {
            sweep.fill(tree, &forest, stop);
        }
        swaps = sweep.swaps;
    }
    Plan::schedule(instance, swaps)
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

struct Sweep<'a> {
    instance: &'a Instance,
    placement: Vec<Colour>,
    swaps: Vec<Swap>,
    filled: Vec<bool>,
    /// By colour: where the tokens of this component are that fill no goal yet.
    loose: Vec<Vec<Vertex>>,
    /// By vertex: its token's place in `loose`, if it is there.
    slot: Vec<Option<u32>>,
    /// By vertex: the goal of the last search to reach it, and the next vertex towards that.
    reached: Vec<Option<(Vertex, Vertex)>>,
    scanned: usize,
}

impl<'a> Sweep<'a> {
    fn new(instance: &'a Instance, placement: Vec<Colour>, swaps: Vec<Swap>) -> Self {
        Self {
            instance,
            swaps,
            filled: vec![false; placement.len()],
            loose: vec![Vec::new(); instance.colours().len()],
            slot: vec![None; placement.len()],
            reached: vec![None; placement.len()],
            scanned: 0,
            placement,
        }
    }

    fn fill(&mut self, tree: &[Vertex], forest: &Forest, stop: &Stop) {
        for &vertex in tree {
            let colour = self.placement[vertex.index()];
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
            if self.placement[goal.index()] != colour {
                let searching = self.scanned < SEARCH_BUDGET && !stop.is_raised();
                let shortest = searching.then(|| self.shortest_route(goal)).flatten();
                self.carry(&shortest.unwrap_or_else(|| forest.route(any, goal)));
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
    }

    /// From the nearest loose token that `goal` wants, around the filled goals.
    fn shortest_route(&mut self, goal: Vertex) -> Option<Vec<Vertex>> {
        let mut queue = vec![goal];
        let mut next = 0;
        self.reached[goal.index()] = Some((goal, goal));
        while self.placement[queue.get(next)?.index()] != self.instance.goal()[goal.index()] {
            let u = queue[next];
            next += 1;
            for &v in self.instance.graph().neighbours(u) {
                self.scanned += 1;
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
    fn carry(&mut self, route: &[Vertex]) {
        let mut last_open = 0;
        for at in 1..route.len() {
            self.swap(route[at - 1], route[at]);
            if !self.filled[route[at].index()] {
                for back in (last_open + 1..at).rev() {
                    self.swap(route[back], route[back - 1]);
                }
                last_open = at;
            }
        }
    }

    fn swap(&mut self, u: Vertex, v: Vertex) {
        let swap = Swap::new(u, v);
        swap.apply(&mut self.placement);
        swap.apply(&mut self.slot);
        for end in [u, v] {
            if let Some(slot) = self.slot[end.index()] {
                self.loose[self.placement[end.index()].index()][slot as usize] = end;
            }
        }
        self.swaps.push(swap);
    }
}
