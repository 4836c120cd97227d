//! Counting waste, as [`Potential`](crate::analysis::Potential) defines it.
//!
//! - `E(c, t, k)`: in step `t`, token `c` wastes at least `k` units.
//! - `W(c, t, k)`: by time `t`, it has wasted at least `k` units.
//! - `E(v, t, k)`: in step `t`, a token of a repeated colour leaves `v` and wastes at least `k`.

use tswap_encodings::Sink;

use super::clauses::{Bit, Clauses, Series, Span};
use super::expansion::{Commodity, Expansion};
use super::mdd::Mdd;
use super::names::name;
use super::tally::Tally;

/// What one token has wasted, in unary.
#[derive(Clone, Copy)]
pub(super) struct Wasted {
    units: Series,
    pub(super) unit: u32,
}

impl Wasted {
    /// The waste of the whole walk of a single token, added to `tally`.
    fn in_all(mdd: &Mdd, tally: &mut Tally, out: &mut Clauses<'_, impl Sink>) -> Self {
        let unit = mdd.waste_unit();
        let units = out.unary(
            Span::new(1, mdd.max_waste / unit + 1),
            name!(W, colour = mdd.tokens.colour, unit = unit),
            "units",
        );
        tally.add(units.lits(), unit);
        Self { units, unit }
    }

    pub(super) fn at_least(self, waste: u32) -> Bit {
        match waste.div_ceil(self.unit) {
            0 => Bit::True,
            units => self.units.at(units),
        }
    }
}

/// Adds all waste to `tally`, and returns that of each commodity with a single token.
pub(super) fn count_waste(
    expansion: &Expansion<'_>,
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) -> Vec<Wasted> {
    let commodities = expansion.commodities.iter();
    let (single, repeated): (Vec<_>, Vec<_>) =
        commodities.partition(|commodity| commodity.mdd.tokens.is_single());
    count_by_vertex(expansion, &repeated, tally, out);
    let count = |commodity: &Commodity<'_>| {
        let total = Wasted::in_all(commodity.mdd, tally, out);
        count_by_token(expansion, commodity, total, out);
        total
    };
    single.into_iter().map(count).collect()
}

/// A running sum for each token lets the solver learn about its total, whenever it was wasted.
fn count_by_token(
    expansion: &Expansion<'_>,
    commodity: &Commodity<'_>,
    total: Wasted,
    out: &mut Clauses<'_, impl Sink>,
) {
    let (unit, most) = (total.unit, total.units.span().len() as u32);
    let colour = commodity.mdd.tokens.colour;
    if most == 0 {
        return;
    }
    let mut by_time: Vec<Wasted> = (0..expansion.horizon)
        .map(|time| Wasted {
            units: out.series(
                Span::new(1, most.min(2 * time / unit) + 1),
                name!(W, colour = colour, time = time, unit = unit),
                "units",
            ),
            unit,
        })
        .collect();
    by_time.push(total);

    for amount in (unit..=2).step_by(unit as usize) {
        let wastes = out.series(
            expansion.steps(),
            name!(E, colour = colour, waste = amount),
            "step",
        );
        for (from, arc) in commodity.mdd.arcs().filter(|(_, arc)| arc.waste == amount) {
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
                out.implies([had, wastes.at(t)], [pair[1].at_least(before + amount)]);
                if amount == unit {
                    out.implies([had], [pair[1].at_least(before)]);
                }
            }
        }
    }
    // Implied: what it takes to get to a vertex, and on to the goal.
    for (node, here) in commodity.nodes() {
        for t in node.times.iter() {
            out.implies(
                [here.at(t)],
                [by_time[t as usize].at_least(node.waste_before)],
            );
            out.implies(
                [here.at(t)],
                [total.at_least(node.waste_before + node.waste_after)],
            );
        }
    }
}

/// Tokens of one colour cannot be told apart, so their waste goes to the vertex that they leave.
fn count_by_vertex(
    expansion: &Expansion<'_>,
    commodities: &[&Commodity<'_>],
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    let unit = commodities
        .iter()
        .map(|commodity| commodity.mdd.waste_unit())
        .min()
        .unwrap_or(2);
    for u in expansion.graph.vertices() {
        if out.is_done() {
            return;
        }
        let mut moves = Vec::new();
        for commodity in commodities {
            let Some(from) = commodity.mdd.position(u) else {
                continue;
            };
            for arc in &commodity.mdd.nodes[from].arcs {
                let swap = expansion.swap(u, commodity.mdd.nodes[arc.to].vertex);
                moves.push((arc.waste, commodity.places[from], swap.within(arc.steps)));
            }
        }
        for amount in (unit..=2).step_by(unit as usize) {
            moves.retain(|&(waste, ..)| waste >= amount);
            let steps = moves.iter().map(|(.., swap)| swap.span());
            let wastes = out.series(
                steps.fold(Span::default(), Span::hull),
                name!(E, vertex = u, waste = amount),
                "step",
            );
            for (_, here, swap) in &moves {
                for t in swap.span().iter() {
                    out.implies([here.at(t), swap.at(t)], [wastes.at(t)]);
                }
            }
            tally.add(wastes.lits(), unit);
        }
    }
}
