//! The moves of the compact formula: the swaps alone decide where every token goes.
//!
//! - `B(v, t)`: step `t` swaps across an edge at `v`.
//! - `O(v, t)`: at time `t`, `v` holds a real token. Only where the empties have no commodity.

use tswap_encodings::Sink;

use super::network::{Commodity, Network};
use crate::formula::emit::{Bit, Clauses, Series, each_at, hull, name};
use crate::formula::prune::Arc;
use crate::formula::span::Span;
use crate::instance::Vertex;
use crate::plan::Moves;
use crate::technique::Technique;

pub(super) struct Compact<'a> {
    pub(super) network: &'a Network<'a>,
    /// `B` for each vertex.
    pub(super) busy: Vec<Series>,
}

/// A way for a colour to pass between a vertex and one of its neighbours.
struct Passage {
    swap: Series,
    /// The colour's `Y` on the neighbour, at the times that its MDD has this move.
    beyond: Series,
}

impl<'a> Compact<'a> {
    pub(super) fn encode(
        network: &'a Network<'a>,
        rule: Moves,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let vertices = network.graph.vertices();
        let busy = Vec::from_iter(vertices.map(|v| one_swap_at_a_time(network, v, out)));
        let compact = Self { network, busy };
        for commodity in &network.commodities {
            compact.tokens_follow_swaps(commodity, out);
        }
        compact.swaps_move_tokens(rule, out);
        compact
    }

    /// Saying it backwards in time too is implied, and lets the goal propagate as the start does.
    fn tokens_follow_swaps(&self, commodity: &Commodity<'_>, out: &mut Clauses<'_, impl Sink>) {
        let network = self.network;
        let goes_back = out.uses(Technique::BackwardClauses);
        let names_neighbours = out.uses(Technique::NeighbourClauses);
        for (position, (node, here)) in commodity.nodes().enumerate() {
            if out.is_done() {
                return;
            }
            let u = node.vertex;
            let (mut exits, mut entries) = (Vec::new(), Vec::new());
            for &(v, swap) in network.partners(u) {
                let there = commodity.mdd.position(v);
                let exit = there.and_then(|it| node.arc_to(it));
                let entry = there.and_then(|it| commodity.mdd.nodes[it].arc_to(position));
                let steps = |arc: Option<Arc>| {
                    arc.map_or(Span::default(), |arc| arc.steps.overlap(swap.span()))
                };
                let beyond = there.map(|it| commodity.places[it]).unwrap_or_default();
                let passage = |times| Passage {
                    swap,
                    beyond: beyond.within(times),
                };
                exits.push(passage(steps(exit).later()));
                entries.push(passage(steps(entry)));
            }
            let busy = self.busy[u.index()];
            let mut follow = |passages: &[Passage], step, now, then| {
                let (at_now, at_then) = (here.at(now), here.at(then));
                for passage in passages {
                    // Y(c, u, now) ∧ X(uv, step) → Y(c, v, then)
                    out.implies([at_now, passage.swap.at(step)], [passage.beyond.at(then)]);
                }
                // Y(c, u, now) → B(u, step) ∨ Y(c, u, then)
                out.implies([at_now], [busy.at(step), at_then]);
                if names_neighbours && busy.at(step) != Bit::False {
                    // Implied: Y(c, u, now) → Y(c, u, then) ∨ ⋁ Y(c, v, then)
                    let beyond = passages.iter().map(|passage| passage.beyond.at(then));
                    out.implies([at_now], beyond.chain([at_then]));
                }
            };
            for time in node.times.iter() {
                if time < network.horizon {
                    follow(&exits, time, time, time + 1);
                }
                if goes_back && time > 0 {
                    follow(&entries, time - 1, time, time - 1);
                }
            }
        }
    }

    /// A swap moves a real token, and under mapf only one.
    fn swaps_move_tokens(&self, rule: Moves, out: &mut Clauses<'_, impl Sink>) {
        let network = self.network;
        let mut occupied = vec![Series::default(); self.busy.len()];
        for vertex in network.graph.vertices() {
            if out.is_done() {
                return;
            }
            let residents = network.residents(vertex);
            let steps = self.busy[vertex.index()].span();
            if !network.is_full {
                let times = steps.overlap(hull(residents));
                let holds_token = out.series(times, name!(O, vertex), "time");
                for time in times.iter() {
                    out.define_any(holds_token.at(time), each_at(residents, time));
                }
                occupied[vertex.index()] = holds_token;
            } else if out.uses(Technique::OccupancyClauses) {
                for time in steps.iter() {
                    // Implied: ⋁ Y(c, v, time)
                    out.any(each_at(residents, time));
                }
            }
        }
        for (u, v, swap) in network.edges() {
            for t in swap.span().iter() {
                let ends = if network.is_full {
                    [Bit::True; 2]
                } else {
                    [u, v].map(|end| occupied[end.index()].at(t))
                };
                out.implies([swap.at(t)], ends);
                match rule {
                    Moves::Swap => {}
                    Moves::Mapf => out.implies([swap.at(t)], ends.map(|end| !end)),
                }
            }
        }
    }
}

/// Returns `B` for `vertex`.
fn one_swap_at_a_time(
    network: &Network<'_>,
    vertex: Vertex,
    out: &mut Clauses<'_, impl Sink>,
) -> Series {
    let swaps = Vec::from_iter(network.partners(vertex).iter().map(|it| it.1));
    let busy = out.series(hull(&swaps), name!(B, vertex), "step");
    if !out.is_done() {
        for step in busy.span().iter() {
            out.define_any(busy.at(step), each_at(&swaps, step));
            out.at_most_one(each_at(&swaps, step));
        }
    }
    busy
}
