//! A shallow plan on any graph, in linear memory: cut the graph in two, take every token to
//! the half with its goal, and go on in both halves at once.
//!
//! At one cut there are only two kinds of token, so a single flow says where the swaps are needed.
//! Unlike a descent, that cannot stall. Vertices that wait meanwhile sort the tokens of one kind.

mod cut;
mod flow;

use self::cut::Cut;
use super::embedding::Embedding;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Graph, Instance, Vertex};
use crate::plan::{Plan, Swap};
use crate::planner::builder::PlanBuilder;
use crate::planner::rng::SplitMix;

/// The cuts of a graph with so many edges take about a second.
const MOST_EDGES: u64 = 1 << 21;
/// The most edges times the length of a long way. On a lattice, the flows and the steps take less
/// than [`PER_EDGE_AND_LENGTH`] for each. Behind a narrow cut they take far more, and are given up.
const MOST_WORK: u64 = 1 << 29;
const PER_EDGE_AND_LENGTH: Effort = Effort::nanos(400);
/// Past so many cuts within cuts, the graph has no even ones, and the work would be quadratic.
const MOST_LEVELS: usize = 40;
/// The graphs, the flow and the offers of a region.
const BYTES_PER_VERTEX_OR_EDGE: usize = 96;
/// What it takes to cut a region, for each vertex and edge, and to look at an edge in one step.
const PER_CUT: Effort = Effort::nanos(300);
const PER_EDGE: Effort = Effort::nanos(15);
/// A vertex that has made its swaps of the flow is left to the next cut. But in a region of up to
/// so many vertices, it sorts on while this share of the flow remains.
const SMALL: usize = 1 << 10;
const EARLY: f32 = 0.4;
/// The least gain for which two tokens of one kind swap.
const LEAST_GAIN: f32 = 1.0;

/// A plan by swap moves, unless that is too much work. Only one that `is_timed` spends swaps to
/// save steps.
pub(crate) fn plan(
    instance: &Instance,
    is_timed: bool,
    budget: &Budget,
) -> Result<Plan, Exhausted> {
    let graph = instance.graph();
    let components = graph.components();
    let distances = graph.distances_from(components.iter().map(|members| members[0]));
    let edges = graph.edges().len() as u64;
    let work = edges * u64::from(distances.into_iter().max().unwrap_or(0));
    if edges > MOST_EDGES || work > MOST_WORK {
        return Err(Exhausted::Effort);
    }
    let cuts = PER_CUT * (graph.vertex_count() as u64 + edges) * MOST_LEVELS as u64;
    let budget = &budget.with_effort(cuts + PER_EDGE_AND_LENGTH * work);
    let _tables =
        budget.lease((graph.vertex_count() + graph.edges().len()) * BYTES_PER_VERTEX_OR_EDGE)?;
    let mut bisection = Bisection {
        instance,
        is_timed,
        builder: PlanBuilder::new(instance, budget)?,
        rng: SplitMix::new(0),
        budget,
    };
    for component in components {
        bisection.sort(&component, 0)?;
    }
    bisection.builder.finish()
}

struct Bisection<'a> {
    instance: &'a Instance,
    is_timed: bool,
    builder: PlanBuilder<'a>,
    rng: SplitMix,
    budget: &'a Budget,
}

/// A connected part of the graph that holds the tokens for its goals. Its vertices are numbered anew.
struct Region<'a> {
    members: &'a [Vertex],
    graph: Graph,
    embedding: Embedding,
}

/// A token, as one cut sees it.
#[derive(Clone, Copy, Default)]
struct Traveller {
    /// Whether it belongs in the second half.
    is_for_second: bool,
    /// Unknown where several in the region have its colour.
    goal: Option<Vertex>,
}

impl Bisection<'_> {
    /// Takes the tokens on the ascending `members` home.
    fn sort(&mut self, members: &[Vertex], level: usize) -> Result<(), Exhausted> {
        let is_home =
            |v: &Vertex| self.builder.placement()[v.index()] == self.instance.goal()[v.index()];
        if members.iter().all(is_home) {
            return Ok(());
        } else if level > MOST_LEVELS {
            return Err(Exhausted::Steps);
        }
        let halves = self.separate(members)?;
        halves
            .iter()
            .try_for_each(|half| self.sort(half, level + 1))
    }

    /// Cuts a region in two, and takes each token to its half.
    fn separate(&mut self, members: &[Vertex]) -> Result<[Vec<Vertex>; 2], Exhausted> {
        let graph = self.instance.graph().restricted_to(members);
        self.budget
            .spend(PER_CUT * (members.len() + graph.edges().len()) as u64)?;
        let embedding = Embedding::new(&graph, Vertex::new(self.rng.below(members.len())));
        let cut = Cut::sparsest(&graph, &embedding);
        let region = Region {
            members,
            graph,
            embedding,
        };
        let travellers = self.travellers(&region, &cut);
        let supply = |(token, &is_second): (&Traveller, &bool)| {
            i32::from(token.is_for_second) - i32::from(is_second)
        };
        let supplies = travellers.iter().zip(&cut.is_second).map(supply).collect();
        let flow = flow::spread(&region.graph, supplies, &mut self.rng, self.budget)?;
        self.carry(&region, travellers, flow)?;
        let mut halves = [Vec::new(), Vec::new()];
        for (&member, &is_second) in members.iter().zip(&cut.is_second) {
            halves[usize::from(is_second)].push(member);
        }
        Ok(halves)
    }

    /// Tokens of one colour keep their order across the cut, so those that cross are the nearest.
    fn travellers(&self, region: &Region<'_>, cut: &Cut) -> Vec<Traveller> {
        let [starts, goals] = [self.builder.placement(), self.instance.goal()].map(|colours| {
            let site = |&v: &Vertex| (colours[region.members[v.index()].index()], v);
            let mut sites: Vec<(Colour, Vertex)> = cut.order.iter().map(site).collect();
            sites.sort_by_key(|&(colour, _)| colour);
            sites
        });
        let mut travellers = vec![Traveller::default(); starts.len()];
        let same = |a: &(Colour, _), b: &(Colour, _)| a.0 == b.0;
        for (starts, goals) in starts.chunk_by(same).zip(goals.chunk_by(same)) {
            for (&(_, start), &(_, goal)) in starts.iter().zip(goals) {
                travellers[start.index()] = Traveller {
                    is_for_second: cut.is_second[goal.index()],
                    goal: (goals.len() == 1).then_some(goal),
                };
            }
        }
        travellers
    }

    /// Makes the swaps of `flow`, a greedy matching in each step. Some swap is always possible: from
    /// a token in the wrong half, the flow leads to a token of the other kind.
    fn carry(
        &mut self,
        region: &Region<'_>,
        mut travellers: Vec<Traveller>,
        mut flow: Vec<i32>,
    ) -> Result<(), Exhausted> {
        let edges = region.graph.edges();
        // By vertex: the swaps of the flow that it has yet to make.
        let mut pending = vec![0; travellers.len()];
        for (&(u, v), amount) in edges.iter().zip(&flow) {
            pending[u.index()] += amount.abs();
            pending[v.index()] += amount.abs();
        }
        let whole: i32 = flow.iter().map(|amount| amount.abs()).sum();
        let mut left = whole;
        let mut idle_from =
            Vec::from_iter(region.members.iter().map(|&v| self.builder.idle_from(v)));
        let mut step = idle_from.iter().copied().min().unwrap_or(0);
        let mut offers = Vec::new();
        loop {
            self.budget.spend(PER_EDGE * edges.len() as u64)?;
            let is_early = travellers.len() <= SMALL && left as f32 > EARLY * whole as f32;
            let mut is_done = true;
            for (edge, &(u, v)) in edges.iter().enumerate() {
                let [a, b] = [u, v].map(|end| travellers[end.index()]);
                let passage = i32::from(a.is_for_second) - i32::from(b.is_for_second);
                let is_due = passage * flow[edge] > 0;
                is_done &= !is_due;
                let load = pending[u.index()] + pending[v.index()];
                if idle_from[u.index()].max(idle_from[v.index()]) > step {
                    continue;
                } else if is_due {
                    // The busiest vertices decide when the flow ends.
                    offers.push((true, load, edge));
                } else if passage == 0 && self.is_timed && (is_early || load > 0) {
                    let gain = region.gain(a, u, v) + region.gain(b, v, u);
                    if gain > LEAST_GAIN {
                        offers.push((false, (4.0 * gain) as i32, edge));
                    }
                }
            }
            // Any flow that is left goes round in circles.
            if is_done {
                return Ok(());
            }
            offers.sort_unstable();
            for (is_due, _, edge) in offers.drain(..).rev() {
                let [u, v] = <[Vertex; 2]>::from(edges[edge]).map(Vertex::index);
                if idle_from[u].max(idle_from[v]) > step {
                    continue;
                }
                if is_due {
                    flow[edge] -= flow[edge].signum();
                    pending[u] -= 1;
                    pending[v] -= 1;
                    left -= 1;
                }
                travellers.swap(u, v);
                idle_from[u] = step + 1;
                idle_from[v] = step + 1;
                self.builder
                    .push(Swap::new(region.members[u], region.members[v]))?;
            }
            step += 1;
        }
    }
}

impl Region<'_> {
    fn gain(&self, token: Traveller, from: Vertex, to: Vertex) -> f32 {
        token
            .goal
            .map_or(0.0, |goal| self.embedding.gain(goal, from, to))
    }
}
