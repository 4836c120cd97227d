//! Counting the swaps between two real tokens, each of which saves one swap.
//!
//! - `M(a, b)`: tokens `a` and `b` swap with each other.
//! - `M(a, b, u, v)`: they do so as `a` moves from `u` to `v`.
//! - `M(a, b, t)`: they do so in step `t`.
//! - `F(a, b, u)`: `a` comes to that swap from `u`.
//!
//! A pair that meets twice is credited once, which overstates the cost, but some optimal plan has
//! no such pair.
//!
//! In a sparse instance most bounds fail because no walks meet often enough, whenever they are
//! taken. Said once over the routes, that need not be learned anew for each timing.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::clauses::{Bit, Clauses, Span};
use super::expansion::Expansion;
use super::layout::Layout;
use super::names::name;
use super::route::Route;
use super::tally::Tally;
use super::waste::Wasted;
use crate::instance::Vertex;

/// The tokens' routes and where they meet, with no word of time.
pub(super) struct Walks {
    /// One for each MDD.
    routes: Vec<Route>,
    meetings: Vec<Meeting>,
}

struct Meeting {
    /// Positions among the MDDs.
    pair: [usize; 2],
    happens: Bit,
    /// Each with the move of the first token.
    places: Vec<((Vertex, Vertex), Bit)>,
    steps: Span,
}

impl Walks {
    /// Takes the meetings off `tally`. Every MDD must be of one token, whose waste is in `wasted`.
    pub(super) fn encode(
        layout: &Layout,
        wasted: &[Wasted],
        tally: &mut Tally,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let routes = layout.mdds.iter().zip(wasted);
        let mut walks = Self {
            routes: routes
                .map(|(mdd, &wasted)| Route::new(mdd, wasted, out))
                .collect(),
            meetings: Vec::new(),
        };
        for pair in (0..wasted.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
            if out.is_done() {
                break;
            }
            let meeting = walks.meeting(layout, pair, out);
            let [a, b] = pair.map(|token| layout.mdds[token].tokens.colour);
            if layout.restrictions.demands_swap(a, b) {
                out.any([meeting.happens]);
            }
            if let Some(happens) = meeting.happens.lit() {
                // Subtracting M is adding its negation and subtracting 1.
                tally.add([!happens], 1);
                tally.rule.offset -= 1;
                walks.meetings.push(meeting);
            }
        }
        for (route, mdd) in walks.routes.iter().zip(&layout.mdds) {
            route.unaffordable_moves_are_meetings(mdd, &layout.restrictions, out);
        }
        walks
    }

    fn meeting(
        &mut self,
        layout: &Layout,
        pair: [usize; 2],
        out: &mut Clauses<'_, impl Sink>,
    ) -> Meeting {
        let [first, second] = pair.map(|token| &layout.mdds[token]);
        let (a, b) = (first.tokens.colour, second.tokens.colour);
        let mut steps = Span::default();
        let mut places = Vec::new();
        for (from, arc) in first.arcs() {
            let (u, v) = (first.nodes[from].vertex, first.nodes[arc.to].vertex);
            let common = second
                .arc(v, u)
                .map_or(Span::default(), |back| back.steps.overlap(arc.steps));
            let (one, other) = ((first.tokens.colour, u), (second.tokens.colour, v));
            if !common.is_empty() && layout.restrictions.allows_swap(one, other) {
                steps = steps.hull(common);
                let place = out.variable(name!(M, a = a, b = b, from = u, to = v));
                places.push(((u, v), place));
                self.routes[pair[0]].meets_on(first, (u, v), (b, place), out);
                self.routes[pair[1]].meets_on(second, (v, u), (a, place), out);
            }
        }
        let happens = if places.is_empty() {
            Bit::False
        } else {
            out.variable(name!(M, a = a, b = b))
        };
        out.define_any(happens, places.iter().map(|&(_, place)| place));
        Meeting {
            pair,
            happens,
            places,
            steps,
        }
    }

    /// Ties the walks to the time expansion.
    pub(super) fn take_place_in(
        &self,
        expansion: &Expansion<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        for (route, commodity) in self.routes.iter().zip(&expansion.commodities) {
            route.token_keeps_to_its_stops(commodity, out);
        }
        for meeting in &self.meetings {
            if out.is_done() {
                return;
            }
            let colours = meeting
                .pair
                .map(|token| expansion.commodities[token].mdd.tokens.colour);
            let when = out.series(
                meeting.steps,
                name!(M, a = colours[0], b = colours[1]),
                "step",
            );
            out.define_any(meeting.happens, when.lits().map(Bit::Lit));
            for side in [0, 1] {
                let [leaving, coming] =
                    [side, 1 - side].map(|side| &expansion.commodities[meeting.pair[side]]);
                let mut origins = BTreeMap::new();
                for &((u, v), place) in &meeting.places {
                    let origin = *origins.entry([u, v][side]).or_insert_with(|| {
                        out.variable(name!(
                            F,
                            a = colours[side],
                            b = colours[1 - side],
                            from = [u, v][side]
                        ))
                    });
                    out.implies([place], [origin]);
                }
                for (vertex, origin) in origins {
                    let (before, after) = (leaving.on(vertex), coming.on(vertex));
                    for t in meeting.steps.iter() {
                        // M(a, b, t) ∧ F(a, b, u) → Y(a, u, t) ∧ Y(b, u, t+1): only a swap does that.
                        out.implies([when.at(t), origin], [before.at(t)]);
                        out.implies([when.at(t), origin], [after.at(t + 1)]);
                    }
                }
            }
        }
    }
}
