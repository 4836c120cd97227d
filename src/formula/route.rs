//! A token's walk without its timing. All of this is implied.
//!
//! In a sparse instance most bounds fail because no walks meet often enough, whenever they are
//! taken. Said once here, that need not be learned anew for each way to spread the moves in time.
//!
//! - `R(c, v, k)`: token `c` comes to `v` having wasted exactly `k` units.
//! - `U(c, u, v)`: it moves from `u` to `v`.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::clauses::{Bit, Clauses, Series, Span};
use super::expansion::Lane;
use super::waste::Wasted;
use crate::instance::Vertex;

pub(super) struct Route<'a> {
    pub(super) lane: &'a Lane<'a>,
    wasted: Wasted,
    /// `R` for each node.
    stops: Vec<Series>,
    /// For each arc that has a `U`, whether it is the place of one of the meetings so far.
    arcs: BTreeMap<(Vertex, Vertex), (Bit, Bit)>,
}

impl<'a> Route<'a> {
    pub(super) fn new(
        lane: &'a Lane<'a>,
        wasted: Wasted,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let (mdd, unit) = (lane.mdd, wasted.unit);
        let stops = mdd.nodes.iter().map(|node| {
            let most = (mdd.max_waste - node.waste_after) / unit;
            out.series(Span::new(node.waste_before.div_ceil(unit), most + 1))
        });
        let route = Self {
            lane,
            wasted,
            stops: stops.collect(),
            arcs: BTreeMap::new(),
        };
        route.stops_form_one_walk(out);
        route.token_keeps_to_its_stops(out);
        route
    }

    fn stops_form_one_walk(&self, out: &mut Clauses<'_, impl Sink>) {
        let (mdd, unit) = (self.lane.mdd, self.wasted.unit);
        let mut entries = vec![Vec::new(); mdd.nodes.len()];
        for (from, arc) in mdd.arcs() {
            entries[arc.to].push((self.stops[from], arc.waste / unit));
        }
        // Waste less height grows by 1 with each move, so it tells a stop's place in the walk.
        let mut by_move: BTreeMap<i64, Vec<Bit>> = BTreeMap::new();
        for ((node, stop), entries) in mdd.nodes.iter().zip(&self.stops).zip(&entries) {
            if out.is_done() {
                return;
            }
            for k in stop.span().iter() {
                let here = stop.at(k);
                let place = i64::from(k * unit) - i64::from(node.height);
                by_move.entry(place).or_default().push(here);
                out.implies([here], [self.wasted.at_least(k * unit + node.waste_after)]);
                if k == 0 && node.vertex == mdd.tokens.starts[0] {
                    out.any([here]);
                } else {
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

    fn token_keeps_to_its_stops(&self, out: &mut Clauses<'_, impl Sink>) {
        for ((node, here), stop) in self.lane.nodes().zip(&self.stops) {
            let visits = out.variable();
            out.define_any(visits, stop.lits().map(Bit::Lit));
            for t in node.times.iter() {
                out.implies([here.at(t)], [visits]);
            }
        }
    }

    /// If `meeting` holds, the token moves from `u` to `v`, an arc of its MDD, and meets another.
    pub(super) fn meets_on(
        &mut self,
        u: Vertex,
        v: Vertex,
        meeting: Bit,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let mdd = self.lane.mdd;
        let Some((from, arc)) = mdd.position(u).zip(mdd.arc(u, v)) else {
            return;
        };
        let (tail, head) = (self.stops[from], self.stops[arc.to]);
        let (used, met_before) = *self.arcs.entry((u, v)).or_insert_with(|| {
            let (used, crossings) = (out.variable(), out.series(tail.span()));
            out.implies([used], crossings.lits().map(Bit::Lit));
            for k in tail.span().iter() {
                out.implies([crossings.at(k)], [tail.at(k)]);
                out.implies(
                    [crossings.at(k)],
                    [head.at(k + arc.waste / self.wasted.unit)],
                );
            }
            (used, Bit::False)
        });
        out.implies([meeting], [used]);
        // Meeting two tokens on one arc takes a round trip, which wastes its two moves or more.
        let once = mdd.nodes[from].waste_before + arc.waste + mdd.nodes[arc.to].waste_after;
        out.implies([meeting, met_before], [self.wasted.at_least(once + 2)]);
        let met = out.variable();
        out.define_any(met, [meeting, met_before].into_iter());
        self.arcs.insert((u, v), (used, met));
    }
}
