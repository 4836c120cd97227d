//! Multi-valued decision diagrams (MDDs; Sharon, Stern, Goldenberg and Felner, 2013): where and when
//! the tokens of one colour can be. Here a vertex is one node with a span of times, and waste
//! prunes as well as the horizon.

use super::clauses::Span;
use crate::analysis::{Potential, reach};
use crate::instance::{Colour, Graph, UNREACHABLE, Vertex};

/// The tokens of one colour. Both lists ascend.
pub(super) struct Tokens {
    pub(super) colour: Colour,
    pub(super) starts: Vec<Vertex>,
    pub(super) goals: Vec<Vertex>,
}

impl Tokens {
    pub(super) fn is_single(&self) -> bool {
        self.starts.len() == 1
    }
}

/// What each token of the colour must keep to.
pub(super) struct Limits<'a> {
    pub(super) horizon: u32,
    /// From this time on it stays on a goal.
    pub(super) deadline: u32,
    /// What measures its waste, and the most that it may waste.
    pub(super) waste: Option<(&'a Potential, u32)>,
    pub(super) allows: &'a dyn Fn(Vertex, Vertex) -> bool,
}

/// What the size limit leaves for the MDDs.
pub(super) struct Room {
    left: u64,
    is_timed: bool,
}

impl Room {
    /// Each node and arc costs about two clauses at the least, at each time if there are times.
    pub(super) fn new(max_clauses: u64, is_timed: bool) -> Self {
        Self {
            left: max_clauses / 2,
            is_timed,
        }
    }

    fn take(&mut self, times: Span) -> Option<()> {
        let copies = if self.is_timed { times.len() } else { 1 };
        self.take_items(copies)
    }

    pub(super) fn take_items(&mut self, count: usize) -> Option<()> {
        self.left = self.left.checked_sub(count as u64)?;
        Some(())
    }
}

/// A vertex that the colour can visit.
pub(super) struct Node {
    pub(super) vertex: Vertex,
    pub(super) times: Span,
    pub(super) steps_to_goal: u32,
    pub(super) potential: u32,
    /// The least that a token wastes on its way here.
    pub(super) waste_before: u32,
    /// The least that it wastes from here on.
    pub(super) waste_after: u32,
    /// Ascending by target.
    pub(super) arcs: Vec<Arc>,
}

/// A move that the colour can make.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// The position of its target among the nodes.
    pub(super) to: usize,
    pub(super) steps: Span,
    pub(super) waste: u32,
}

pub(super) struct Mdd {
    pub(super) tokens: Tokens,
    /// The most that one token may waste.
    pub(super) max_waste: u32,
    /// Ascending by vertex.
    pub(super) nodes: Vec<Node>,
}

impl Mdd {
    /// Keeps what lies on a walk from a start to a goal within the limits. `None` when the `room`
    /// runs out.
    pub(super) fn new(
        graph: &Graph,
        tokens: Tokens,
        limits: &Limits<'_>,
        room: &mut Room,
    ) -> Option<Self> {
        let (deadline, allows) = (limits.deadline, limits.allows);
        let both_ways = |limit, cost: &dyn Fn(Vertex, Vertex) -> u32| {
            let forward = |u, v| allows(u, v).then(|| cost(u, v));
            (
                reach(graph, &tokens.starts, limit, forward),
                reach(graph, &tokens.goals, limit, |v, u| forward(u, v)),
            )
        };
        let (steps_before, steps_after) = both_ways(deadline, &|_, _| 1);
        let in_time = |v: Vertex| steps_before[v.index()] + steps_after[v.index()] <= deadline;

        let potential = limits.waste.map(|(potential, _)| potential);
        let max_waste = limits
            .waste
            .map_or(0, |(_, most)| most.min(UNREACHABLE - 1));
        let waste = |u, v| potential.map_or(0, |potential| potential.waste(u, v));
        let wastes = potential.map(|_| both_ways(max_waste, &waste));

        let mut nodes = Vec::new();
        for vertex in graph.vertices().filter(|&v| in_time(v)) {
            let index = vertex.index();
            let (waste_before, waste_after) = wastes
                .as_ref()
                .map_or((0, 0), |(before, after)| (before[index], after[index]));
            if waste_before + waste_after > max_waste {
                continue;
            }
            let last = match steps_after[index] {
                0 => limits.horizon,
                steps => deadline - steps,
            };
            let times = Span::new(steps_before[index], last + 1);
            room.take(times)?;
            nodes.push(Node {
                vertex,
                times,
                steps_to_goal: steps_after[index],
                potential: potential.map_or(0, |potential| potential.at(vertex)),
                waste_before,
                waste_after,
                arcs: Vec::new(),
            });
        }

        let mut mdd = Self {
            tokens,
            max_waste,
            nodes,
        };
        for from in 0..mdd.nodes.len() {
            let tail = &mdd.nodes[from];
            let arc =
                |&vertex| {
                    let to = mdd.position(vertex)?;
                    let head = &mdd.nodes[to];
                    let steps = Span::new(tail.times.first, deadline - head.steps_to_goal);
                    let waste = waste(tail.vertex, vertex);
                    let affordable = tail.waste_before + waste + head.waste_after <= max_waste;
                    (affordable && !steps.is_empty() && allows(tail.vertex, vertex))
                        .then_some(Arc { to, steps, waste })
                };
            let arcs: Vec<Arc> = graph
                .neighbours(tail.vertex)
                .iter()
                .filter_map(arc)
                .collect();
            arcs.iter().try_for_each(|arc| room.take(arc.steps))?;
            mdd.nodes[from].arcs = arcs;
        }
        Some(mdd)
    }

    /// The position of `vertex` among the nodes.
    pub(super) fn position(&self, vertex: Vertex) -> Option<usize> {
        let found = self.nodes.binary_search_by_key(&vertex, |node| node.vertex);
        found.ok()
    }

    /// The position of the node of `from`, and of the arc to `to` among its arcs.
    pub(super) fn arc_position(&self, from: Vertex, to: Vertex) -> Option<(usize, usize)> {
        let node = self.position(from)?;
        let target = |arc: &Arc| self.nodes[arc.to].vertex;
        let arc = self.nodes[node].arcs.binary_search_by_key(&to, target);
        Some((node, arc.ok()?))
    }

    pub(super) fn arc(&self, from: Vertex, to: Vertex) -> Option<Arc> {
        let (node, arc) = self.arc_position(from, to)?;
        Some(self.nodes[node].arcs[arc])
    }

    /// Every arc, after the position of the node that it leaves.
    pub(super) fn arcs(&self) -> impl Iterator<Item = (usize, Arc)> {
        let nodes = self.nodes.iter().enumerate();
        nodes.flat_map(|(from, node)| node.arcs.iter().map(move |&arc| (from, arc)))
    }

    /// What divides all waste: 2 for a single token on a bipartite graph.
    pub(super) fn waste_unit(&self) -> u32 {
        if self.arcs().any(|(_, arc)| arc.waste == 1) {
            1
        } else {
            2
        }
    }
}
