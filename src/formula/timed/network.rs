//! The time-expanded network (Ford and Fulkerson, 1958), with one commodity for each colour.
//!
//! - `X(uv, t)`: step `t` swaps across the edge `uv`.
//! - `Y(c, v, t)`: at time `t`, vertex `v` holds colour `c`.

use tswap_encodings::Sink;

use super::layout::Layout;
use crate::formula::emit::{Bit, Clauses, Series, Tally, each_at, hull, name};
use crate::formula::file::{SwapMap, SwapRun};
use crate::formula::options::Order;
use crate::formula::prune::{Mdd, Node};
use crate::formula::span::Span;
use crate::instance::{Graph, Instance, Prices, Vertex};
use crate::plan::Swap;

/// One colour's MDD, with `Y` for each node.
pub(super) struct Commodity<'a> {
    pub(super) mdd: &'a Mdd,
    pub(super) places: Vec<Series>,
}

impl Commodity<'_> {
    /// `Y` for `vertex`.
    pub(super) fn on(&self, vertex: Vertex) -> Series {
        let position = self.mdd.position(vertex);
        position.map(|node| self.places[node]).unwrap_or_default()
    }

    /// Each node with its `Y`.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (&Node, Series)> {
        self.mdd.nodes.iter().zip(self.places.iter().copied())
    }
}

pub(super) struct Network<'a> {
    pub(super) graph: &'a Graph,
    pub(super) horizon: u32,
    /// `X` for each edge.
    pub(super) swaps: Vec<Series>,
    pub(super) commodities: Vec<Commodity<'a>>,
    /// Whether every vertex holds a colour that has a commodity.
    pub(super) is_full: bool,
    /// For each vertex, `Y` for the colours that can be there.
    residents: Vec<Vec<Series>>,
    /// For each vertex, the neighbours that it can swap with, each with its `X`.
    partners: Vec<Vec<(Vertex, Series)>>,
}

impl<'a> Network<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        layout: &'a Layout,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let graph = instance.graph();
        let tokens: usize = layout.mdds.iter().map(|mdd| mdd.tokens.starts.len()).sum();
        let is_full = tokens == graph.vertex_count();

        let mut crossings = vec![[Span::default(); 2]; graph.edges().len()];
        for mdd in &layout.mdds {
            for (from, arc) in mdd.arcs() {
                let (u, v) = (mdd.nodes[from].vertex, mdd.nodes[arc.to].vertex);
                let steps = &mut crossings[edge_index(graph, u, v)][usize::from(u < v)];
                *steps = steps.hull(arc.steps);
            }
        }
        // A swap needs a token each way. With no commodity for the empties, one token is enough.
        let combine = if is_full { Span::overlap } else { Span::hull };
        let (mut swaps, mut partners) = (Vec::new(), vec![Vec::new(); graph.vertex_count()]);
        for ([down, up], &(u, v)) in crossings.into_iter().zip(graph.edges()) {
            let swap = out.series(combine(down, up), name!(X, u, v), "step");
            swaps.push(swap);
            if !swap.span().is_empty() {
                partners[u.index()].push((v, swap));
                partners[v.index()].push((u, swap));
            }
        }

        let (mut commodities, mut residents) = (Vec::new(), vec![Vec::new(); graph.vertex_count()]);
        for mdd in &layout.mdds {
            let (colour, mut places) = (mdd.tokens.colour, Vec::new());
            for &Node { vertex, times, .. } in &mdd.nodes {
                let place = out.series(times, name!(Y, colour, vertex), "time");
                residents[vertex.index()].push(place);
                places.push(place);
            }
            commodities.push(Commodity { mdd, places });
        }
        Self {
            graph,
            horizon: layout.horizon,
            swaps,
            commodities,
            is_full,
            residents,
            partners,
        }
    }

    pub(super) fn steps(&self) -> Span {
        Span::new(0, self.horizon)
    }

    /// `X` for the edge between `u` and `v`.
    pub(super) fn swap(&self, u: Vertex, v: Vertex) -> Series {
        self.swaps[edge_index(self.graph, u, v)]
    }

    /// The edges that some step can swap across, each with its `X`.
    pub(super) fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, Series)> {
        let edges = self.graph.edges().iter().zip(&self.swaps);
        let edges = edges.map(|(&(u, v), &swap)| (u, v, swap));
        edges.filter(|(_, _, swap)| !swap.span().is_empty())
    }

    /// The neighbours that `vertex` can swap with, ascending, each with its `X`.
    pub(super) fn partners(&self, vertex: Vertex) -> &[(Vertex, Series)] {
        &self.partners[vertex.index()]
    }

    /// `Y` for each colour that can be on `vertex`.
    pub(super) fn residents(&self, vertex: Vertex) -> &[Series] {
        &self.residents[vertex.index()]
    }

    /// Counts the swap variables themselves, edge by edge or else step by step.
    pub(super) fn count_swaps(&self, order: Option<Order>, prices: &Prices) -> Tally {
        let mut tally = Tally::new(0, 1);
        let edges = Vec::from_iter(self.edges());
        let price = |u, v| u64::from(prices.of(u, v));
        match (order, prices.are_weights()) {
            (Some(Order::Edge), false) => edges.iter().for_each(|edge| tally.add(edge.2.lits(), 1)),
            (_, false) => {
                for step in self.steps().iter() {
                    tally.add(edges.iter().filter_map(|edge| edge.2.at(step).lit()), 1);
                }
            }
            (order, true) => {
                // Swaps that share a vertex exclude one another in each step.
                let stars = edges.chunk_by(|a, b| a.0 == b.0);
                let each_step = |star| self.steps().iter().map(move |step| (star, step));
                let mut choices = Vec::from_iter(stars.flat_map(each_step));
                if order != Some(Order::Edge) {
                    choices.sort_by_key(|&(_, step)| step);
                }
                for (star, step) in choices {
                    let term = |&(u, v, swap): &(_, _, Series)| (swap.at(step), price(u, v));
                    tally.add_exclusive(star.iter().map(term));
                }
            }
        }
        tally
    }

    pub(super) fn swap_map(&self) -> SwapMap {
        let runs = self.edges().filter_map(|(u, v, swap)| {
            Some(SwapRun {
                swap: Swap::new(u, v),
                first_step: swap.span().first,
                steps: swap.span().len() as u32,
                first_variable: swap.lits().next()?.to_dimacs(),
            })
        });
        SwapMap {
            runs: runs.collect(),
            moves: Vec::new(),
        }
    }

    /// The MDDs have no other nodes at these two times.
    pub(super) fn tokens_start_and_end_in_place(&self, out: &mut Clauses<'_, impl Sink>) {
        let mut ends = Vec::new();
        for commodity in &self.commodities {
            let (tokens, on) = (&commodity.mdd.tokens, |v| commodity.on(v));
            ends.extend(tokens.starts.iter().map(|&v| on(v).at(0)));
            ends.extend(tokens.goals.iter().map(|&v| on(v).at(self.horizon)));
        }
        if ends.contains(&Bit::False) {
            out.contradiction();
        }
        for end in ends.into_iter().filter(|&end| end != Bit::False) {
            out.any([end]);
        }
    }

    pub(super) fn one_colour_per_vertex(&self, out: &mut Clauses<'_, impl Sink>) {
        for residents in self.residents.iter().filter(|all| all.len() > 1) {
            if out.is_done() {
                return;
            }
            for time in hull(residents).iter() {
                out.at_most_one(each_at(residents, time));
            }
        }
    }
}

/// The position of an edge among the graph's edges.
fn edge_index(graph: &Graph, u: Vertex, v: Vertex) -> usize {
    let edge = (u.min(v), u.max(v));
    graph.edges().partition_point(|&other| other < edge)
}
