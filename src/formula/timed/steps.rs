//! Counting time, for the depth and the sum of costs.
//!
//! - `A(t)`: step `t` or a later one has a swap.
//! - `L(c, t)`: token `c` is off its goal at time `t` or later.

use tswap_encodings::Sink;

use super::network::Network;
use crate::formula::emit::{Bit, Clauses, Tally, each_at, hull, name};
use crate::formula::options::Order;
use crate::formula::span::Span;
use crate::technique::Technique;

pub(super) fn count_steps(
    network: &Network<'_>,
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    let active = out.unary(network.steps(), name!(A), "step");
    for (_, _, swap) in network.edges() {
        for t in swap.span().iter() {
            out.implies([swap.at(t)], [active.at(t)]);
        }
    }
    tally.add(active.lits(), 1);
}

/// Counts what each token takes beyond its distance, which it pays in any case.
pub(super) fn count_delays(
    network: &Network<'_>,
    may_look_ahead: bool,
    tally: &mut Tally,
    out: &mut Clauses<'_, impl Sink>,
) {
    let looks_ahead = may_look_ahead && out.uses(Technique::LookAhead);
    let mut delays = Vec::new();
    for commodity in &network.commodities {
        let colour = commodity.mdd.tokens.colour;
        if colour.is_empty() {
            continue;
        }
        let home = commodity.on(commodity.mdd.tokens.goals[0]);
        let away = || commodity.nodes().filter(|(node, _)| node.steps_to_goal > 0);
        let last_away = away().map(|(node, _)| node.times.end).max().unwrap_or(0);
        let times = Span::new(home.span().first, last_away);
        let late = out.unary(times, name!(L, colour), "time");
        for t in times.iter() {
            out.any([home.at(t), late.at(t)]);
        }
        for (node, here) in away().filter(|_| looks_ahead) {
            // Implied: it is away until it has covered the distance.
            for t in node.times.iter() {
                let still_away = t + node.steps_to_goal - 1;
                if still_away >= times.first {
                    out.implies([here.at(t)], [late.at(still_away)]);
                }
            }
        }
        delays.push(late);
    }
    if out.options.order == Some(Order::Time) {
        for time in hull(&delays).iter() {
            tally.add(each_at(&delays, time).filter_map(Bit::lit), 1);
        }
    } else {
        delays.iter().for_each(|late| tally.add(late.lits(), 1));
    }
}
