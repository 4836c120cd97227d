//! Counting the moves of each colour, of which a swap makes two.
//!
//! A solver can then learn that a token needs so many moves, whichever edges it takes.
//!
//! - `T(c, t, w)`: in step `t`, token `c` crosses an edge of weight `w`.
//! - `T(c, v, t, w)`: a token of the repeated colour `c` does so from `v`.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::network::Network;
use super::paper::Paper;
use crate::formula::emit::{Bit, Clauses, Series, Tally, name};
use crate::formula::span::Span;
use crate::instance::Prices;

/// The one or two variables that together make a move, and the steps in which they can.
type Mover = (Series, Option<Series>, Span);

/// The empties need a commodity, unless every swap is with an empty. `paper` has variables for the moves.
pub(super) fn count_moves(
    network: &Network<'_>,
    paper: Option<&Paper<'_>>,
    prices: &Prices,
    out: &mut Clauses<'_, impl Sink>,
) -> Tally {
    let mut tally = Tally::new(0, if network.is_full { 2 } else { 1 });
    for (index, commodity) in network.commodities.iter().enumerate() {
        let (mdd, colour) = (commodity.mdd, commodity.mdd.tokens.colour);
        // One token makes one move in a step. Several of a colour make one from each vertex.
        let mut movers = BTreeMap::<_, BTreeMap<u32, Vec<Mover>>>::new();
        for (position, (node, here)) in commodity.nodes().enumerate() {
            let from = (!mdd.tokens.is_single()).then_some(node.vertex);
            for (exit, arc) in node.arcs.iter().enumerate() {
                let (u, v) = (node.vertex, mdd.nodes[arc.to].vertex);
                let mover = match paper {
                    Some(paper) => (paper.moves[index][position][exit], None, arc.steps),
                    None => (here, Some(network.swap(u, v)), arc.steps),
                };
                let by_weight = movers.entry(from).or_default();
                by_weight.entry(prices.of(u, v)).or_default().push(mover);
            }
        }
        let mut lits = Vec::new();
        for (from, by_weight) in movers {
            let mut counted = Vec::new();
            for (weight, moves) in by_weight {
                let steps = Span::hull_of(moves.iter().map(|&(.., steps)| steps));
                let crosses = match from {
                    Some(from) => out.series(steps, name!(T, colour, from, weight), "step"),
                    None => out.series(steps, name!(T, colour, weight), "step"),
                };
                for (one, other, steps) in moves {
                    if out.is_done() {
                        return tally;
                    }
                    for t in steps.iter() {
                        // S(c, u, v, t) → T, or else Y(c, u, t) ∧ X(uv, t) → T
                        let also = other.map_or(Bit::True, |swap| swap.at(t));
                        out.implies([one.at(t), also], [crosses.at(t)]);
                    }
                }
                counted.push((crosses, u64::from(weight)));
            }
            if prices.are_weights() {
                for t in network.steps().iter() {
                    let terms = counted.iter().map(|&(it, weight)| (it.at(t), weight));
                    tally.add_exclusive(terms);
                }
            } else {
                lits.extend(counted.iter().flat_map(|it| it.0.lits()));
            }
        }
        if !prices.are_weights() {
            tally.add(lits, 1);
        }
    }
    tally
}
