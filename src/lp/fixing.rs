//! What the flow LP's duals rule out.
//!
//! In a plan with the fewest swaps no two tokens swap twice. What its swaps fixing, and the tolls
//! of the pairs that do not swap, then add up to no more than an *gap*: see [`Duals`].

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Duals;
use crate::instance::{Colour, Instance, Vertex};

/// Each pass can use what the one before has ruled out.
const PASSES: usize = 3;

/// A token, and the vertex that it leaves.
pub(crate) type Site = (Colour, Vertex);

pub(crate) struct Fixing {
    duals: Duals,
    gap: i64,
    /// The colours that have tokens.
    colours: Vec<Colour>,
    /// By colour and vertex, the least that a token's swaps fixing on its way there.
    before: Vec<Vec<i64>>,
    /// The same, from there to a goal.
    after: Vec<Vec<i64>>,
}

impl Fixing {
    pub(crate) fn new(instance: &Instance, duals: &Duals, swaps: u32) -> Self {
        let counts = instance.colour_counts();
        let nothing = vec![vec![0; instance.start().len()]; counts.len()];
        let mut fixing = Self {
            duals: duals.clone(),
            gap: duals.gap(swaps).max(0),
            colours: instance
                .colours()
                .filter(|colour| counts[colour.index()] > 0)
                .collect(),
            before: nothing.clone(),
            after: nothing,
        };
        for _ in 0..PASSES {
            for colour in fixing.colours.clone() {
                let cost = |u, v| fixing.cheapest_move(colour, u, v);
                let before = fixing.least_paid(instance, instance.start(), colour, cost);
                let after = fixing.least_paid(instance, instance.goal(), colour, |v, u| cost(u, v));
                (fixing.before[colour.index()], fixing.after[colour.index()]) = (before, after);
            }
        }
        fixing
    }

    /// Whether `colour` can move from `u` to `v`.
    pub(crate) fn allows(&self, colour: Colour, u: Vertex, v: Vertex) -> bool {
        self.cheapest_move(colour, u, v).is_some()
    }

    pub(crate) fn allows_swap(&self, one: Site, other: Site) -> bool {
        self.of_swap(one, other).is_some()
    }

    /// Whether two single tokens cannot afford to miss each other.
    pub(crate) fn must_swap(&self, one: Colour, other: Colour) -> bool {
        self.duals.pair_dual(one, other) > self.gap
    }

    /// The most moves of a single token. Each costs a fare, which is reduced_cost or covered by its
    /// own drop or by its partner's, less the toll; and no token is its partner twice.
    pub(crate) fn most_moves(
        &self,
        instance: &Instance,
        (colour, start): Site,
        goal: Vertex,
    ) -> i64 {
        let (duals, counts) = (&self.duals, instance.colour_counts());
        let arcs = instance
            .graph()
            .edges()
            .iter()
            .flat_map(|&(u, v)| [(u, v), (v, u)]);
        let covered_by = |&other: &Colour| {
            let swaps = arcs
                .clone()
                .filter(|&(u, v)| self.allows_swap((colour, u), (other, v)));
            let drops =
                swaps.map(|(u, v)| duals.drop(other, v, u) - duals.pair_dual(colour, other));
            counts[other.index()] as i64 * drops.fold(0, i64::max)
        };
        let partners: i64 = self
            .colours
            .iter()
            .filter(|&&other| other != colour)
            .map(covered_by)
            .sum();
        let own = duals.drop(colour, start, goal);
        (self.gap + own + partners) / duals.unit()
    }

    /// The two tokens share no other swap, so what they fixing elsewhere adds up.
    fn of_swap(&self, (one, u): Site, (other, v): Site) -> Option<i64> {
        let elsewhere = |colour: Colour, from: Vertex, to: Vertex| {
            self.before[colour.index()][from.index()] + self.after[colour.index()][to.index()]
        };
        let here = self.duals.reduced_cost((one, u), (other, v));
        (here + elsewhere(one, u, v) + elsewhere(other, v, u) <= self.gap).then_some(here)
    }

    fn cheapest_move(&self, colour: Colour, u: Vertex, v: Vertex) -> Option<i64> {
        let partners = self.colours.iter().filter(|&&other| other != colour);
        partners
            .filter_map(|&other| self.of_swap((colour, u), (other, v)))
            .min()
    }

    /// Shortest paths from where `colour` is in `placement`. What is out of reach costs just more
    /// than the gap.
    fn least_paid(
        &self,
        instance: &Instance,
        placement: &[Colour],
        colour: Colour,
        cost: impl Fn(Vertex, Vertex) -> Option<i64>,
    ) -> Vec<i64> {
        let graph = instance.graph();
        let mut least = vec![self.gap + 1; placement.len()];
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
