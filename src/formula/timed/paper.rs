//! The moves of MDD-SAT (Surynek, *Finding Optimal Solutions to Token Swapping by Conflict-based
//! Search and Reduction to SAT*, section IV-B), with the variables that the bound counts named.
//!
//! - `S(c, u, v, t)`: in step `t`, colour `c` moves from `u` to `v`.

use tswap_encodings::Sink;

use super::network::Network;
use crate::formula::emit::{Clauses, Series, each_at, name};
use crate::formula::prune::Arc;
use crate::instance::Vertex;
use crate::plan::Moves;

pub(super) struct Paper<'a> {
    network: &'a Network<'a>,
    /// `S`, by commodity, node and arc.
    pub(super) moves: Vec<Vec<Vec<Series>>>,
}

impl<'a> Paper<'a> {
    pub(super) fn encode(
        network: &'a Network<'a>,
        rule: Moves,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let mut moves = vec![Vec::new(); network.commodities.len()];
        for (commodity, moves) in network.commodities.iter().zip(&mut moves) {
            let (nodes, colour) = (&commodity.mdd.nodes, commodity.mdd.tokens.colour);
            for node in nodes {
                let series = |arc: &Arc| {
                    let (from, to) = (node.vertex, nodes[arc.to].vertex);
                    out.series(arc.steps, name!(S, colour, from, to), "step")
                };
                moves.push(node.arcs.iter().map(series).collect());
            }
        }
        let paper = Self { network, moves };
        paper.tokens_wait_or_move(out);
        for &(u, v) in network.graph.edges() {
            if out.is_done() {
                break;
            }
            paper.moves_pair_into_swaps(u, v, rule, out);
        }
        paper
    }

    fn tokens_wait_or_move(&self, out: &mut Clauses<'_, impl Sink>) {
        for (commodity, moves) in self.network.commodities.iter().zip(&self.moves) {
            for ((node, here), moves) in commodity.nodes().zip(moves) {
                if out.is_done() {
                    return;
                }
                for t in node.times.overlap(self.network.steps()).iter() {
                    // Y(c, u, t) → Y(c, u, t+1) ∨ ⋁ S(c, u, v, t)
                    out.implies([here.at(t)], each_at(moves, t).chain([here.at(t + 1)]));
                    out.at_most_one(each_at(moves, t));
                }
                for (arc, moved) in node.arcs.iter().zip(moves) {
                    let there = commodity.places[arc.to];
                    for t in arc.steps.iter() {
                        // S(c, u, v, t) → Y(c, u, t) ∧ Y(c, v, t+1)
                        out.implies([moved.at(t)], [here.at(t)]);
                        out.implies([moved.at(t)], [there.at(t + 1)]);
                    }
                }
            }
        }
    }

    fn moves_pair_into_swaps(
        &self,
        u: Vertex,
        v: Vertex,
        rule: Moves,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let (up, down) = (self.crossings(u, v), self.crossings(v, u));
        for (there, back) in [(&up, &down), (&down, &up)] {
            for &(is_empty, moved) in there {
                let may_pair = |other_is_empty| match rule {
                    Moves::Swap => true,
                    Moves::Mapf => is_empty != other_is_empty,
                };
                let partners = back.iter().filter(|other| may_pair(other.0));
                let partners: Vec<Series> = partners.map(|other| other.1).collect();
                for t in moved.span().iter() {
                    // S(c, u, v, t) → ⋁ S(d, v, u, t)
                    out.implies([moved.at(t)], each_at(&partners, t));
                }
            }
        }
        // X(uv, t) ↔ ⋁ S(c, u, v, t), for u < v only, so that a swap counts once.
        let swap = self.network.swap(u, v);
        for t in swap.span().iter() {
            out.define_any(swap.at(t), up.iter().map(|(_, moved)| moved.at(t)));
        }
    }

    /// `S` for each colour that can move from `u` to `v`, after whether it is the empty one.
    fn crossings(&self, u: Vertex, v: Vertex) -> Vec<(bool, Series)> {
        let commodities = self.network.commodities.iter().zip(&self.moves);
        commodities
            .filter_map(|(commodity, moves)| {
                let (node, arc) = commodity.mdd.arc_position(u, v)?;
                Some((commodity.mdd.tokens.colour.is_empty(), moves[node][arc]))
            })
            .collect()
    }
}
