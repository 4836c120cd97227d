//! Counting waste, as [`Potential`](crate::analysis::Potential) defines it.
//!
//! - `E(c, t, k)`: in step `t`, token `c` wastes at least `k` units.
//! - `W(c, t, k)`: by time `t`, it has wasted at least `k` units.
//! - `E(v, t, k)`: in step `t`, a token of a repeated colour leaves `v` and wastes at least `k`.

use tswap_encodings::Sink;

use super::network::{Commodity, Network};
use crate::formula::emit::{Clauses, Tally, Wasted, name};
use crate::formula::span::Span;
use crate::technique::Technique;

/// Adds all waste to `tally`, and returns that of each commodity with a single token.
pub(super) fn count_waste(
    network: &Network<'_>,
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) -> Vec<Wasted> {
    let commodities = network.commodities.iter();
    let (single, repeated): (Vec<_>, Vec<_>) =
        commodities.partition(|commodity| commodity.mdd.tokens.is_single());
    count_by_vertex(network, &repeated, tally, out);
    let count = |commodity: &Commodity<'_>| {
        let (colour, unit) = (commodity.mdd.tokens.colour, commodity.mdd.waste_unit());
        let total = Wasted::new(commodity.mdd.max_waste, unit, name!(W, colour, unit), out);
        tally.add(total.units.lits(), unit);
        count_by_token(network, commodity, total, out);
        total
    };
    single.into_iter().map(count).collect()
}

/// A running sum for each token lets the solver learn about its total, whenever it was wasted.
fn count_by_token(
    network: &Network<'_>,
    commodity: &Commodity<'_>,
    total: Wasted,
    out: &mut Clauses<'_, impl Sink>,
) {
    let (unit, most) = (total.unit, total.units.span().len() as u32);
    let colour = commodity.mdd.tokens.colour;
    if most == 0 {
        return;
    }
    let mut by_time = Vec::new();
    for time in 0..network.horizon {
        let units = Span::new(1, most.min(2 * time / unit) + 1);
        let units = out.series(units, name!(W, colour, time, unit), "units");
        by_time.push(Wasted { units, unit });
    }
    by_time.push(total);

    for waste in (unit..=2).step_by(unit as usize) {
        let wastes = out.series(network.steps(), name!(E, colour, waste), "step");
        for (from, arc) in commodity.mdd.arcs().filter(|(_, arc)| arc.waste == waste) {
            let (here, there) = (commodity.places[from], commodity.places[arc.to]);
            for t in arc.steps.iter() {
                out.implies([here.at(t), there.at(t + 1)], [wastes.at(t)]);
            }
        }
        for (t, pair) in (0..).zip(by_time.windows(2)) {
            if out.is_done() {
                return;
            }
            for before in (0..=most).map(|units| units * unit) {
                let had = pair[0].at_least(before);
                out.implies([had, wastes.at(t)], [pair[1].at_least(before + waste)]);
                if waste == unit {
                    out.implies([had], [pair[1].at_least(before)]);
                }
            }
        }
    }
    if !out.uses(Technique::LookAhead) {
        return;
    }
    // Implied: what it takes to get to a vertex, and on to the goal.
    for (node, here) in commodity.nodes() {
        let (before, in_all) = (node.waste_before, node.waste_before + node.waste_after);
        for t in node.times.iter() {
            out.implies([here.at(t)], [by_time[t as usize].at_least(before)]);
            out.implies([here.at(t)], [total.at_least(in_all)]);
        }
    }
}

/// Tokens of one colour cannot be told apart, so their waste goes to the vertex that they leave.
fn count_by_vertex(
    network: &Network<'_>,
    commodities: &[&Commodity<'_>],
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    let units = commodities.iter().map(|each| each.mdd.waste_unit());
    let unit = units.min().unwrap_or(2);
    for u in network.graph.vertices() {
        if out.is_done() {
            return;
        }
        let mut moves = Vec::new();
        for commodity in commodities {
            let Some(from) = commodity.mdd.position(u) else {
                continue;
            };
            for arc in &commodity.mdd.nodes[from].arcs {
                let swap = network.swap(u, commodity.mdd.nodes[arc.to].vertex);
                moves.push((arc.waste, commodity.places[from], swap.within(arc.steps)));
            }
        }
        for waste in (unit..=2).step_by(unit as usize) {
            moves.retain(|&(own, ..)| own >= waste);
            let steps = Span::hull_of(moves.iter().map(|(.., swap)| swap.span()));
            let wastes = out.series(steps, name!(E, vertex = u, waste), "step");
            for (_, here, swap) in &moves {
                for t in swap.span().iter() {
                    out.implies([here.at(t), swap.at(t)], [wastes.at(t)]);
                }
            }
            tally.add(wastes.lits(), unit);
        }
    }
}
