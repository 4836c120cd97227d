//! Multi-valued decision diagrams (MDDs; Sharon, Stern, Goldenberg and Felner, 2013): where and when
//! the tokens of one colour can be. Here a vertex is one node with a span of times, and waste
//! prunes as well as the horizon.

use smallvec::SmallVec;

use super::size_limit::SizeLimit;
use crate::analysis::{Potential, Reach};
use crate::budget::Effort;
use crate::error::Error;
use crate::formula::span::Span;
use crate::instance::{Colour, Graph, Instance, UNREACHABLE, Vertex};

/// With this many vertices for each real token, it pays to follow those alone, with variables for
/// each pair of them.
pub(crate) const VERTICES_PER_SPARSE_TOKEN: usize = 2;

/// The work of a potential or an MDD.
pub(crate) fn pass_over(graph: &Graph) -> Effort {
    Effort::nanos(20) * (graph.vertex_count() + graph.edges().len()) as u64
}

/// Most colours have one token, and an instance may have a million.
type Sites = SmallVec<[Vertex; 2]>;

/// The tokens of one colour. Both lists ascend.
pub(crate) struct Tokens {
    pub(crate) colour: Colour,
    pub(crate) starts: Sites,
    pub(crate) goals: Sites,
}

impl Tokens {
    /// Of each colour that has some.
    pub(crate) fn all(instance: &Instance, with_empties: bool) -> Vec<Self> {
        let wanted = |colour: Colour| with_empties || !colour.is_empty();
        let none_yet = |colour| Self {
            colour,
            starts: Sites::new(),
            goals: Sites::new(),
        };
        let mut all = Vec::from_iter(instance.colours().map(none_yet));
        for v in instance.graph().vertices() {
            let [held, due] = [instance.start(), instance.goal()].map(|side| side[v.index()]);
            if wanted(held) {
                all[held.index()].starts.push(v);
            }
            if wanted(due) {
                all[due.index()].goals.push(v);
            }
        }
        all.retain(|each| !each.starts.is_empty());
        all
    }

    pub(crate) fn potential(&self, graph: &Graph, radius: u32) -> Potential {
        Potential::new(graph, &self.starts, &self.goals, radius)
    }

    pub(crate) fn descent(&self, potential: &Potential) -> i64 {
        potential.descent(&self.starts, &self.goals)
    }

    pub(crate) fn is_single(&self) -> bool {
        self.starts.len() == 1
    }

    /// The start and the goal, if there is one of each.
    pub(crate) fn ends(&self) -> Option<[Vertex; 2]> {
        match (&self.starts[..], &self.goals[..]) {
            (&[start], &[goal]) => Some([start, goal]),
            _ => None,
        }
    }
}

/// What each token of the colour must keep to.
pub(crate) struct Limits<'a> {
    pub(crate) horizon: u32,
    /// From this time on it stays on a goal.
    pub(crate) deadline: u32,
    /// The [potentials](Potential::values) that measure its waste, and the most that it may waste.
    /// With one start and goal, they matter only as far from the goal as that lets it walk.
    pub(crate) waste: Option<(&'a [u32], u32)>,
    pub(crate) allows: &'a dyn Fn(Vertex, Vertex) -> bool,
}

/// The tables that one MDD after another is made with, so that a small one takes little time on a large graph.
pub(crate) struct Scratch<'a> {
    graph: &'a Graph,
    /// From the starts, and to the goals.
    steps: [Reach<'a>; 2],
    wastes: [Reach<'a>; 2],
    /// Of each vertex among the nodes. Those of earlier MDDs stay.
    positions: Vec<u32>,
}

impl<'a> Scratch<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let both = || [Reach::new(graph), Reach::new(graph)];
        Self {
            graph,
            steps: both(),
            wastes: both(),
            positions: vec![0; graph.vertex_count()],
        }
    }

    /// As [`Reach::between`].
    pub(crate) fn distance(&mut self, ends: [Vertex; 2], limit: u32) -> Option<u32> {
        Reach::between(&mut self.steps, ends, limit)
    }
}

/// A vertex that the colour can visit.
pub(crate) struct Node {
    pub(crate) vertex: Vertex,
    pub(crate) times: Span,
    pub(crate) steps_to_goal: u32,
    pub(crate) potential: u32,
    /// The least that a token wastes on its way here.
    pub(crate) waste_before: u32,
    /// The least that it wastes from here on.
    pub(crate) waste_after: u32,
    /// Ascending by target.
    pub(crate) arcs: SmallVec<[Arc; 2]>,
}

impl Node {
    /// Its arc to the node at `position`.
    pub(crate) fn arc_to(&self, position: usize) -> Option<Arc> {
        let found = self.arcs.binary_search_by_key(&position, |arc| arc.to);
        found.ok().map(|index| self.arcs[index])
    }
}

/// A move that the colour can make.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    /// The position of its target among the nodes.
    pub(crate) to: usize,
    pub(crate) steps: Span,
    pub(crate) waste: u32,
}

pub(crate) struct Mdd {
    pub(crate) tokens: Tokens,
    /// The most that one token may waste.
    pub(crate) max_waste: u32,
    /// Ascending by vertex.
    pub(crate) nodes: Vec<Node>,
}

impl Mdd {
    /// Keeps what lies on a walk from a start to a goal within the limits.
    pub(crate) fn new(
        scratch: &mut Scratch<'_>,
        tokens: Tokens,
        limits: &Limits<'_>,
        size_limit: &mut SizeLimit,
    ) -> Result<Self, Error> {
        let graph = scratch.graph;
        let Limits {
            deadline, allows, ..
        } = *limits;
        let (potential, max_waste) = limits.waste.unzip();
        let max_waste = max_waste.unwrap_or(0).min(UNREACHABLE - 1);
        let potential_at = |v: Vertex| potential.map_or(0, |values| values[v.index()]);
        let waste = |u, v| potential.map_or(0, |_| 1 + potential_at(v) - potential_at(u));

        // Between one start and one goal, a walk's moves are the descent plus its waste. So no walk
        // is longer than that allows, and the least wasteful ones are the shortest.
        let ends = tokens.ends().filter(|_| potential.is_some());
        let longest = ends.map_or(deadline, |[start, goal]| {
            deadline.min(potential_at(start) - potential_at(goal) + max_waste)
        });
        let [before, after] = &mut scratch.steps;
        after.by_steps(&tokens.goals, longest, |v, u| allows(u, v));
        before.by_steps(&tokens.starts, longest, allows);
        let (steps_before, steps_after) = (before.costs(), after.costs());
        let in_time = |v: Vertex| steps_before[v.index()] + steps_after[v.index()] <= longest;
        if potential.is_some() && ends.is_none() {
            let cost = |u, v| allows(u, v).then(|| waste(u, v));
            scratch.wastes[0].by_cost(&tokens.starts, max_waste, cost);
            scratch.wastes[1].by_cost(&tokens.goals, max_waste, |v, u| cost(u, v));
        }
        let wastes = |v: Vertex| match (potential, ends) {
            (None, _) => [0, 0],
            (_, None) => scratch.wastes.each_ref().map(|it| it.costs()[v.index()]),
            (_, Some([start, goal])) => [
                steps_before[v.index()] + potential_at(v) - potential_at(start),
                steps_after[v.index()] + potential_at(goal) - potential_at(v),
            ],
        };
        let reached = before.reached().iter().copied();
        let mut vertices = Vec::from_iter(
            reached.filter(|&v| in_time(v) && wastes(v).iter().sum::<u32>() <= max_waste),
        );
        vertices.sort_unstable();

        let mut nodes = Vec::with_capacity(vertices.len());
        for &vertex in &vertices {
            let index = vertex.index();
            let [waste_before, waste_after] = wastes(vertex);
            let last = match steps_after[index] {
                0 => limits.horizon,
                steps => deadline - steps,
            };
            let times = Span::new(steps_before[index], last + 1);
            size_limit.take_at(times)?;
            scratch.positions[index] = nodes.len() as u32;
            nodes.push(Node {
                vertex,
                times,
                steps_to_goal: steps_after[index],
                potential: potential_at(vertex),
                waste_before,
                waste_after,
                arcs: SmallVec::new(),
            });
        }

        let mut mdd = Self {
            tokens,
            max_waste,
            nodes,
        };
        for from in 0..mdd.nodes.len() {
            let tail = &mdd.nodes[from];
            let mut arcs = SmallVec::new();
            for &vertex in graph.neighbours(tail.vertex) {
                let to = scratch.positions[vertex.index()] as usize;
                if vertices.get(to) != Some(&vertex) {
                    continue;
                }
                let head = &mdd.nodes[to];
                let waste = waste(tail.vertex, vertex);
                debug_assert!(waste <= 2, "the counts of waste rest on this");
                let steps = Span::new(tail.times.first, deadline - head.steps_to_goal);
                let affordable = tail.waste_before + waste + head.waste_after <= max_waste;
                if affordable && !steps.is_empty() && allows(tail.vertex, vertex) {
                    size_limit.take_at(steps)?;
                    arcs.push(Arc { to, steps, waste });
                }
            }
            mdd.nodes[from].arcs = arcs;
        }
        Ok(mdd)
    }

    /// The position of `vertex` among the nodes.
    pub(crate) fn position(&self, vertex: Vertex) -> Option<usize> {
        let found = self.nodes.binary_search_by_key(&vertex, |node| node.vertex);
        found.ok()
    }

    /// The position of the node of `from`, and of the arc to `to` among its arcs.
    pub(crate) fn arc_position(&self, from: Vertex, to: Vertex) -> Option<(usize, usize)> {
        let node = self.position(from)?;
        let target = |arc: &Arc| self.nodes[arc.to].vertex;
        let arc = self.nodes[node].arcs.binary_search_by_key(&to, target);
        Some((node, arc.ok()?))
    }

    pub(crate) fn arc(&self, from: Vertex, to: Vertex) -> Option<Arc> {
        let (node, arc) = self.arc_position(from, to)?;
        Some(self.nodes[node].arcs[arc])
    }

    /// Every arc, after the position of the node that it leaves.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (usize, Arc)> {
        let nodes = self.nodes.iter().enumerate();
        nodes.flat_map(|(from, node)| node.arcs.iter().map(move |&arc| (from, arc)))
    }

    /// What divides all waste: 2 for a single token on a bipartite graph.
    pub(crate) fn waste_unit(&self) -> u32 {
        let is_odd = self.arcs().any(|(_, arc)| arc.waste == 1);
        if is_odd { 1 } else { 2 }
    }
}
