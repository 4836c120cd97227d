//! Node potentials: the dual of a colour's minimum-cost flow from its starts to its goals, found by
//! the primal-dual method (Ahuja, Magnanti and Orlin, *Network Flows*, 1993).
//!
//! Potentials differ by at most 1 across an edge. A move from `u` to `v` *wastes* its reduced cost
//! `1 + potential(v) - potential(u)`, which is 0, 1 or 2. Summed over a plan, a colour's moves equal
//! its *descent*, the potentials of its starts less those of its goals, plus its waste. Any
//! potentials are sound; the greater the descent, the less is left to waste.

use crate::instance::{Graph, Vertex};

/// The vertices that [`Potential::augment`] may visit before it settles for what it has.
const MAX_VISITS: usize = 1 << 22;

pub(crate) struct Potential {
    values: Vec<u32>,
}

impl Potential {
    /// For one token, the distance to its goal, level beyond `radius`. For several, the dual of
    /// their cheapest matching to goals. `starts` and `goals` ascend.
    pub(crate) fn new(graph: &Graph, starts: &[Vertex], goals: &[Vertex], radius: u32) -> Self {
        Self::within(graph, starts, goals, radius, |visits| visits < MAX_VISITS)
    }

    /// The same, but the matching lasts only while `goes_on` accepts its visits to vertices so far.
    pub(crate) fn within(
        graph: &Graph,
        starts: &[Vertex],
        goals: &[Vertex],
        radius: u32,
        goes_on: impl Fn(usize) -> bool,
    ) -> Self {
        let without = |these: &[Vertex], those: &[Vertex]| -> Vec<Vertex> {
            let only_here = |v: &&Vertex| those.binary_search(v).is_err();
            these.iter().filter(only_here).copied().collect()
        };
        let surplus = without(starts, goals);
        let vacant = without(goals, starts);
        let lowest = if vacant.is_empty() { goals } else { &vacant };
        let mut values = graph.distances_from(lowest.iter().copied());
        for value in &mut values {
            *value = (*value).min(radius + 1);
        }
        let mut potential = Self { values };
        if surplus.len() > 1 {
            potential.augment(graph, surplus, &vacant, goes_on);
        }
        potential
    }

    /// By vertex.
    pub(crate) fn values(&self) -> &[u32] {
        &self.values
    }

    pub(crate) fn at(&self, vertex: Vertex) -> u32 {
        self.values[vertex.index()]
    }

    pub(crate) fn waste(&self, from: Vertex, to: Vertex) -> u32 {
        1 + self.at(to) - self.at(from)
    }

    pub(crate) fn descent(&self, starts: &[Vertex], goals: &[Vertex]) -> i64 {
        let sum = |sites: &[Vertex]| sites.iter().map(|&v| i64::from(self.at(v))).sum::<i64>();
        sum(starts) - sum(goals)
    }

    /// The primal-dual method for a least-cost flow: send each surplus token to a vacant goal
    /// without waste, and where it reaches none, raise all that it does reach.
    fn augment(
        &mut self,
        graph: &Graph,
        mut surplus: Vec<Vertex>,
        vacant: &[Vertex],
        goes_on: impl Fn(usize) -> bool,
    ) {
        let mut is_vacant = vec![false; graph.vertex_count()];
        for goal in vacant {
            is_vacant[goal.index()] = true;
        }
        // By arc: the tokens that were sent along it, less those against it.
        let mut flow = vec![0_i32; graph.arc_count()];
        let mut parent: Vec<Option<Vertex>> = vec![None; graph.vertex_count()];
        let mut visits = 0;
        while let Some(&source) = surplus.last()
            && goes_on(visits)
        {
            let mut reached = vec![source];
            parent[source.index()] = Some(source);
            let mut next = 0;
            while let Some(&u) = reached.get(next).filter(|u| !is_vacant[u.index()]) {
                next += 1;
                let here = self.at(u);
                for (v, arc) in graph.exits(u) {
                    if (self.at(v) < here || flow[arc] < 0) && parent[v.index()].is_none() {
                        parent[v.index()] = Some(u);
                        reached.push(v);
                    }
                }
            }
            if let Some(&goal) = reached.get(next) {
                is_vacant[goal.index()] = false;
                surplus.pop();
                let mut v = goal;
                while let Some(u) = parent[v.index()]
                    && let Some(arc) = graph.arc_between(u, v)
                {
                    flow[arc] += 1;
                    flow[arc ^ 1] -= 1;
                    v = u;
                }
            } else {
                // Every move out of `reached` wastes something, so no neighbour outside is lower.
                for vertex in &reached {
                    self.values[vertex.index()] += 1;
                }
            }
            visits += reached.len();
            for vertex in reached {
                parent[vertex.index()] = None;
            }
        }
    }
}
