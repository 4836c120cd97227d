//! What the flow LP's prices rule out.
//!
//! In a plan with the fewest swaps no two tokens swap twice. What its swaps overpay, and the tolls
//! of the pairs that do not swap, then add up to no more than an *allowance*: see [`Prices`].

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::mdd::Tokens;
use crate::bounds::Prices;
use crate::instance::{Colour, Instance, Vertex};

/// Each pass can use what the one before has ruled out.
const PASSES: usize = 3;

/// A token, and the vertex that it leaves.
pub(super) type Site = (Colour, Vertex);

pub(super) struct Overpay {
    prices: Prices,
    allowance: i64,
    /// The colours that have tokens.
    colours: Vec<Colour>,
    /// By colour and vertex, the least that a token's swaps overpay on its way there.
    before: Vec<Vec<i64>>,
    /// The same, from there to a goal.
    after: Vec<Vec<i64>>,
}

impl Overpay {
    pub(super) fn new(instance: &Instance, prices: &Prices, swaps: u32) -> Self {
        let counts = instance.colour_counts();
        let nothing = vec![vec![0; instance.start().len()]; counts.len()];
        let mut overpay = Self {
            prices: prices.clone(),
            allowance: prices.allowance(swaps).max(0),
            colours: instance
                .colours()
                .filter(|colour| counts[colour.index()] > 0)
                .collect(),
            before: nothing.clone(),
            after: nothing,
        };
        for _ in 0..PASSES {
            for colour in overpay.colours.clone() {
                let cost = |u, v| overpay.cheapest_move(colour, u, v);
                let before = overpay.least_paid(instance, instance.start(), colour, cost);
                let after =
                    overpay.least_paid(instance, instance.goal(), colour, |v, u| cost(u, v));
                (
                    overpay.before[colour.index()],
                    overpay.after[colour.index()],
                ) = (before, after);
            }
        }
        overpay
    }

    /// Whether `colour` can move from `u` to `v`.
    pub(super) fn allows(&self, colour: Colour, u: Vertex, v: Vertex) -> bool {
        self.cheapest_move(colour, u, v).is_some()
    }

    pub(super) fn allows_swap(&self, one: Site, other: Site) -> bool {
        self.of_swap(one, other).is_some()
    }

    /// Whether two single tokens cannot afford to miss each other.
    pub(super) fn must_swap(&self, one: Colour, other: Colour) -> bool {
        self.prices.toll(one, other) > self.allowance
    }

    /// The most moves of a single token. Each costs a fare, which is overpaid or covered by its
    /// own drop or by its partner's, less the toll; and no token is its partner twice.
    pub(super) fn most_moves(&self, instance: &Instance, token: &Tokens) -> i64 {
        let (prices, colour, counts) = (&self.prices, token.colour, instance.colour_counts());
        let arcs = instance
            .graph()
            .edges()
            .iter()
            .flat_map(|&(u, v)| [(u, v), (v, u)]);
        let covered_by = |&other: &Colour| {
            let swaps = arcs
                .clone()
                .filter(|&(u, v)| self.allows_swap((colour, u), (other, v)));
            let drops = swaps.map(|(u, v)| prices.drop(other, v, u) - prices.toll(colour, other));
            counts[other.index()] as i64 * drops.fold(0, i64::max)
        };
        let partners: i64 = self
            .colours
            .iter()
            .filter(|&&other| other != colour)
            .map(covered_by)
            .sum();
        let own = prices.drop(colour, token.starts[0], token.goals[0]);
        (self.allowance + own + partners) / prices.fare()
    }

    /// The two tokens share no other swap, so what they overpay elsewhere adds up.
    fn of_swap(&self, (one, u): Site, (other, v): Site) -> Option<i64> {
        let elsewhere = |colour: Colour, from: Vertex, to: Vertex| {
            self.before[colour.index()][from.index()] + self.after[colour.index()][to.index()]
        };
        let here = self.prices.overpaid((one, u), (other, v));
        (here + elsewhere(one, u, v) + elsewhere(other, v, u) <= self.allowance).then_some(here)
    }

    fn cheapest_move(&self, colour: Colour, u: Vertex, v: Vertex) -> Option<i64> {
        let partners = self.colours.iter().filter(|&&other| other != colour);
        partners
            .filter_map(|&other| self.of_swap((colour, u), (other, v)))
            .min()
    }

    /// Shortest paths from where `colour` is in `placement`. What is out of reach costs just more
    /// than the allowance.
    fn least_paid(
        &self,
        instance: &Instance,
        placement: &[Colour],
        colour: Colour,
        cost: impl Fn(Vertex, Vertex) -> Option<i64>,
    ) -> Vec<i64> {
        let graph = instance.graph();
        let mut least = vec![self.allowance + 1; placement.len()];
        let sources = graph.vertices().filter(|v| placement[v.index()] == colour);
        let mut open: BinaryHeap<_> = sources.map(|v| Reverse((0, v))).collect();
        while let Some(Reverse((paid, u))) = open.pop() {
            if paid < least[u.index()] {
                least[u.index()] = paid;
                let unsettled = graph
                    .neighbours(u)
                    .iter()
                    .filter(|v| least[v.index()] > paid);
                open.extend(unsettled.filter_map(|&v| Some(Reverse((paid + cost(u, v)?, v)))));
            }
        }
        least
    }
}
