//! Counting the swaps between two real tokens, each of which saves one swap.
//!
//! - `M(a, b)`: tokens `a` and `b` swap with each other.
//! - `M(a, b, u, v)`: they do so as `a` moves from `u` to `v`.
//! - `M(a, b, t)`: they do so in step `t`.
//! - `F(a, b, u)`: `a` comes to that swap from `u`.
//!
//! A pair that meets twice is credited once, which overstates the cost, but some optimal plan has
//! no such pair.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::layout::Layout;
use super::network::Network;
use super::route::Route;
use crate::formula::emit::{Bit, Clauses, Tally, Wasted, name};
use crate::formula::span::Span;
use crate::instance::Vertex;
use crate::technique::Technique;

/// Takes the meetings off `tally`. Every MDD must be of one token, whose waste is in `wasted`.
pub(super) fn count_meetings(
    layout: &Layout,
    network: &Network<'_>,
    wasted: &[Wasted],
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    assert_eq!(wasted.len(), layout.mdds.len());
    let mut routes = Vec::new();
    if out.uses(Technique::RouteClauses) {
        let tokens = layout.mdds.iter().zip(wasted);
        routes.extend(tokens.map(|(mdd, &wasted)| Route::new(mdd, wasted, out)));
    }
    let mut meetings = Vec::new();
    for pair in (0..wasted.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
        if out.is_done() {
            return;
        }
        let meeting = Meeting::new(layout, pair, &mut routes, out);
        if meeting.happens != Bit::False {
            meetings.push(meeting);
        }
    }
    for of_token in meetings.chunk_by(|one, other| one.pair[1] == other.pair[1]) {
        tally.subtract(of_token.iter().filter_map(|it| it.happens.lit()));
    }
    for route in &routes {
        route.unaffordable_moves_are_meetings(&layout.restrictions, out);
    }
    for (route, commodity) in routes.iter().zip(&network.commodities) {
        route.token_keeps_to_its_stops(commodity, out);
    }
    for meeting in &meetings {
        if !out.is_done() {
            meeting.takes_place_in(network, out);
        }
    }
}

struct Meeting {
    /// Positions among the MDDs.
    pair: [usize; 2],
    happens: Bit,
    /// Each with the vertices that the two tokens leave.
    places: Vec<([Vertex; 2], Bit)>,
    steps: Span,
}

impl Meeting {
    fn new(
        layout: &Layout,
        pair: [usize; 2],
        routes: &mut [Route<'_>],
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let [first, second] = pair.map(|token| &layout.mdds[token]);
        let (a, b) = (first.tokens.colour, second.tokens.colour);
        let (mut steps, mut places) = (Span::default(), Vec::new());
        for (tail, arc) in first.arcs() {
            let (from, to) = (first.nodes[tail].vertex, first.nodes[arc.to].vertex);
            let back = second.arc(to, from);
            let common = back.map_or(Span::default(), |back| back.steps.overlap(arc.steps));
            if !common.is_empty() && layout.restrictions.allows_swap((a, from), (b, to)) {
                steps = steps.hull(common);
                let place = out.variable(name!(M, a, b, from, to));
                places.push(([from, to], place));
                if let Ok([one, other]) = routes.get_disjoint_mut(pair) {
                    one.meets_on((from, to), (b, place), out);
                    other.meets_on((to, from), (a, place), out);
                }
            }
        }
        let happens = if places.is_empty() {
            Bit::False
        } else {
            out.variable(name!(M, a, b))
        };
        out.define_any(happens, places.iter().map(|&(_, place)| place));
        if layout.restrictions.demands_swap(a, b) {
            out.any([happens]);
        }
        Self {
            pair,
            happens,
            places,
            steps,
        }
    }

    /// Gives it a step.
    fn takes_place_in(&self, network: &Network<'_>, out: &mut Clauses<'_, impl Sink>) {
        let tokens = self.pair.map(|token| &network.commodities[token]);
        let [a, b] = tokens.map(|token| token.mdd.tokens.colour);
        let when = out.series(self.steps, name!(M, a, b), "step");
        out.define_any(self.happens, when.lits().map(Bit::Lit));
        for (side, a, b) in [(0, a, b), (1, b, a)] {
            let mut origins = BTreeMap::new();
            for &(ends, place) in &self.places {
                let from = ends[side];
                let new = || out.variable(name!(F, a, b, from));
                let origin = *origins.entry(from).or_insert_with(new);
                out.implies([place], [origin]);
            }
            for (vertex, origin) in origins {
                let (before, after) = (tokens[side].on(vertex), tokens[1 - side].on(vertex));
                for t in self.steps.iter() {
                    // M(a, b, t) ∧ F(a, b, u) → Y(a, u, t) ∧ Y(b, u, t+1): only a swap does that.
                    out.implies([when.at(t), origin], [before.at(t)]);
                    out.implies([when.at(t), origin], [after.at(t + 1)]);
                }
            }
        }
    }
}
