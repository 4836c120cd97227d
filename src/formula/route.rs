//! A token's walk without its timing.
//!
//! - `R(c, v, k)`: token `c` comes to `v` having wasted exactly `k` units. This is a *stop*.
//! - `U(c, u, v)`: it moves from `u` to `v`.
//! - `U(c, u, v, k)`: it does so having wasted exactly `k` units.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::clauses::{Bit, Clauses, Series, Span};
use super::expansion::Commodity;
use super::mdd::Mdd;
use super::names::name;
use super::restrictions::Restrictions;
use super::waste::Wasted;
use crate::instance::{Colour, Vertex};

/// Every method takes the MDD that the route was made from.
pub(super) struct Route {
    wasted: Wasted,
    /// `R` for each node.
    stops: Vec<Series>,
    /// The arcs on which it may meet another token.
    crossings: BTreeMap<(Vertex, Vertex), Crossing>,
}

struct Crossing {
    used: Bit,
    /// Whether one of the meetings so far is here.
    met: Bit,
}

impl Route {
    pub(super) fn new(mdd: &Mdd, wasted: Wasted, out: &mut Clauses<'_, impl Sink>) -> Self {
        let stops = mdd.nodes.iter().map(|node| {
            let most = (mdd.max_waste - node.waste_after) / wasted.unit;
            out.series(
                Span::new(node.waste_before.div_ceil(wasted.unit), most + 1),
                name!(R, colour = mdd.tokens.colour, vertex = node.vertex),
                "units",
            )
        });
        let route = Self {
            wasted,
            stops: stops.collect(),
            crossings: BTreeMap::new(),
        };
        route.stops_form_one_walk(mdd, out);
        route
    }

    fn stops_form_one_walk(&self, mdd: &Mdd, out: &mut Clauses<'_, impl Sink>) {
        let unit = self.wasted.unit;
        let start = mdd.position(mdd.tokens.starts[0]);
        let first = start.map_or(Bit::False, |start| self.stops[start].at(0));
        out.any([first]);
        let mut entries = vec![Vec::new(); mdd.nodes.len()];
        for (from, arc) in mdd.arcs() {
            entries[arc.to].push((self.stops[from], arc.waste / unit));
        }
        // Waste less potential grows by 1 with each move, so it tells a stop's place in the walk.
        let mut by_move: BTreeMap<i64, Vec<Bit>> = BTreeMap::new();
        for ((node, stop), entries) in mdd.nodes.iter().zip(&self.stops).zip(&entries) {
            if out.is_done() {
                return;
            }
            for k in stop.span().iter() {
                let here = stop.at(k);
                let place = i64::from(k * unit) - i64::from(node.potential);
                by_move.entry(place).or_default().push(here);
                out.implies([here], [self.wasted.at_least(k * unit + node.waste_after)]);
                if here != first {
                    let possible = entries.iter().filter(|&&(_, units)| units <= k);
                    out.implies([here], possible.map(|(before, units)| before.at(k - units)));
                }
                if node.steps_to_goal > 0 {
                    let arcs = node.arcs.iter();
                    out.implies(
                        [here],
                        arcs.map(|arc| self.stops[arc.to].at(k + arc.waste / unit)),
                    );
                }
            }
        }
        for stops in by_move.into_values() {
            out.at_most_one(stops);
        }
    }

    pub(super) fn token_keeps_to_its_stops(
        &self,
        commodity: &Commodity<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        for ((node, here), stop) in commodity.nodes().zip(&self.stops) {
            let visits = out.variable(name!(
                R,
                colour = commodity.mdd.tokens.colour,
                vertex = node.vertex
            ));
            out.define_any(visits, stop.lits().map(Bit::Lit));
            for t in node.times.iter() {
                out.implies([here.at(t)], [visits]);
            }
        }
    }

    /// If `meeting` holds, the token moves from `u` to `v` and meets another.
    pub(super) fn meets_on(
        &mut self,
        mdd: &Mdd,
        (u, v): (Vertex, Vertex),
        (partner, meeting): (Colour, Bit),
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let Some((from, arc)) = mdd.position(u).zip(mdd.arc(u, v)) else {
            return out.any([!meeting]);
        };
        let (tail, head) = (self.stops[from], self.stops[arc.to]);
        let crossing = self.crossings.entry((u, v)).or_insert_with(|| {
            let name = name!(U, colour = mdd.tokens.colour, from = u, to = v);
            let (used, by_waste) = (out.variable(name), out.series(tail.span(), name, "units"));
            out.implies([used], by_waste.lits().map(Bit::Lit));
            for k in tail.span().iter() {
                out.implies([by_waste.at(k)], [tail.at(k)]);
                out.implies(
                    [by_waste.at(k)],
                    [head.at(k + arc.waste / self.wasted.unit)],
                );
            }
            Crossing {
                used,
                met: Bit::False,
            }
        });
        out.implies([meeting], [crossing.used]);
        // Meeting two tokens on one arc takes a round trip, which wastes its two moves or more.
        let once = mdd.nodes[from].waste_before + arc.waste + mdd.nodes[arc.to].waste_after;
        out.implies([meeting, crossing.met], [self.wasted.at_least(once + 2)]);
        let met = out.variable(name!(
            met,
            colour = mdd.tokens.colour,
            from = u,
            to = v,
            up_to = partner
        ));
        out.define_any(met, [meeting, crossing.met].into_iter());
        crossing.met = met;
    }

    /// A move that the token cannot afford into an empty vertex is a meeting. All meetings must
    /// be known.
    pub(super) fn unaffordable_moves_are_meetings(
        &self,
        mdd: &Mdd,
        restrictions: &Restrictions,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        for (from, arc) in mdd.arcs() {
            let (u, v) = (mdd.nodes[from].vertex, mdd.nodes[arc.to].vertex);
            if !restrictions.allows_swap((mdd.tokens.colour, u), (Colour::EMPTY, v)) {
                let met = self
                    .crossings
                    .get(&(u, v))
                    .map_or(Bit::False, |crossing| crossing.met);
                let (tail, head) = (self.stops[from], self.stops[arc.to]);
                for k in tail.span().iter() {
                    out.implies(
                        [tail.at(k), head.at(k + arc.waste / self.wasted.unit)],
                        [met],
                    );
                }
            }
        }
    }
}
