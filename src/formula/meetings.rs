//! Counting the swaps between two real tokens, each of which saves one swap.
//!
//! - `M(a, b)`: tokens `a` and `b` swap with each other.
//! - `M(a, b, t)`: they do so in step `t`.
//! - `M(a, b, u, v)`: they do so as `a` moves from `u` to `v`.
//! - `F(a, b, u)`: `a` comes to that swap from `u`.
//!
//! A pair that meets twice is credited once, which overstates the cost, but some optimal plan has
//! no such pair.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::clauses::{Bit, Clauses, Span};
use super::expansion::{Expansion, Lane};
use super::route::Route;
use super::tally::Tally;
use super::waste::Wasted;
use crate::instance::Vertex;

/// Every lane must hold a single token, whose waste is in `wasted`.
pub(super) fn count_meetings(
    expansion: &Expansion<'_>,
    wasted: &[Wasted],
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    let lanes = &expansion.lanes;
    let routes = lanes.iter().zip(wasted);
    let mut routes: Vec<Route<'_>> = routes
        .map(|(lane, &wasted)| Route::new(lane, wasted, out))
        .collect();
    for b in 0..lanes.len() {
        let (earlier, later) = routes.split_at_mut(b);
        for route in earlier {
            if out.is_done() {
                return;
            }
            if let Some(meets) = meeting([route, &mut later[0]], out).lit() {
                // Subtracting M is adding its negation and subtracting 1.
                tally.add([!meets], 1);
                tally.rule.offset -= 1;
            }
        }
    }
}

/// Returns `M(a, b)`.
fn meeting([a, b]: [&mut Route<'_>; 2], out: &mut Clauses<'_, impl Sink>) -> Bit {
    let (first, second) = (a.lane.mdd, b.lane.mdd);
    let mut steps = Span::default();
    let mut places = Vec::new();
    let mut origins = [BTreeMap::new(), BTreeMap::new()];
    for (from, arc) in first.arcs() {
        let (u, v) = (first.nodes[from].vertex, first.nodes[arc.to].vertex);
        let common = second.arc(v, u).map(|back| back.steps.overlap(arc.steps));
        let Some(common) = common.filter(|common| !common.is_empty()) else {
            continue;
        };
        steps = steps.hull(common);
        let place = out.variable();
        places.push(place);
        a.meets_on(u, v, place, out);
        b.meets_on(v, u, place, out);
        for (origins, vertex) in origins.iter_mut().zip([u, v]) {
            let origin = *origins.entry(vertex).or_insert_with(|| out.variable());
            out.implies([place], [origin]);
        }
    }
    if places.is_empty() {
        return Bit::False;
    }
    let (meets, when) = (out.variable(), out.series(steps));
    out.define_any(meets, places.iter().copied());
    out.define_any(meets, when.lits().map(Bit::Lit));
    let mut takes_over =
        |origins: &BTreeMap<Vertex, Bit>, leaving: &Lane<'_>, coming: &Lane<'_>| {
            for (&vertex, &origin) in origins {
                let (before, after) = (leaving.on(vertex), coming.on(vertex));
                for t in steps.iter() {
                    // M(a, b, t) ∧ F(a, b, u) → Y(a, u, t) ∧ Y(b, u, t+1), which only their swap does.
                    out.implies([when.at(t), origin], [before.at(t)]);
                    out.implies([when.at(t), origin], [after.at(t + 1)]);
                }
            }
        };
    takes_over(&origins[0], a.lane, b.lane);
    takes_over(&origins[1], b.lane, a.lane);
    meets
}
