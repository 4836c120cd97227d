//! A lower bound from any heights at all, in exact integers.
//!
//! The swaps of a plan lower the tokens by a fixed total. Each swap pays a flat *fare* towards it,
//! and two colours whose steepest swap drops by more pay the rest as a *toll*. In an optimal plan
//! two tokens swap once at most, which limits the tolls, so the fares have to cover what is left.

use crate::instance::{Colour, Instance, Vertex};

#[derive(Clone)]
pub(crate) struct Prices {
    colours: usize,
    /// By vertex, then colour.
    heights: Vec<i32>,
    fare: i64,
    /// By pair of colours.
    tolls: Vec<i64>,
    /// What the fares of an optimal plan add up to at least.
    due: i64,
}

impl Prices {
    /// Chooses the fare that gives the best bound.
    pub(super) fn new(instance: &Instance, heights: Vec<i32>) -> Self {
        let (graph, counts) = (instance.graph(), instance.colour_counts());
        let colours = counts.len();
        let mut prices = Self {
            colours,
            heights,
            fare: 1,
            tolls: Vec::new(),
            due: 0,
        };
        let mut steepest = vec![0; colours * colours];
        for &(u, v) in graph.edges() {
            let drops: Vec<i64> = instance
                .colours()
                .map(|colour| prices.drop(colour, u, v))
                .collect();
            for (line, own) in steepest.chunks_exact_mut(colours).zip(&drops) {
                line.iter_mut()
                    .zip(&drops)
                    .for_each(|(most, other)| *most = (own - other).abs().max(*most));
            }
        }
        let pairs = (0..colours).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut pairs: Vec<_> = pairs
            .map(|(a, b)| (steepest[a * colours + b], (counts[a] * counts[b]) as i64))
            .collect();
        pairs.sort_unstable();
        let height = |side: &[Colour]| -> i64 {
            graph
                .vertices()
                .map(|v| prices.height(side[v.index()], v))
                .sum()
        };
        // From the highest fare down: `due` is the total drop less all tolls at that fare.
        let mut due = i128::from(height(instance.start()) - height(instance.goal()));
        let (mut last_fare, mut tolled_swaps) = (0, 0);
        for &(fare, most_swaps) in pairs.iter().rev().filter(|(fare, _)| *fare > 0) {
            due -= tolled_swaps * i128::from(last_fare - fare);
            if due * i128::from(prices.fare) > i128::from(prices.due) * i128::from(fare) {
                (prices.fare, prices.due) = (fare, due as i64);
            }
            (last_fare, tolled_swaps) = (fare, tolled_swaps + i128::from(most_swaps));
        }
        if prices.due == 0 {
            prices.heights.fill(0);
            steepest.fill(0);
        }
        prices.tolls = steepest
            .into_iter()
            .map(|drop| (drop - prices.fare).max(0))
            .collect();
        prices
    }

    /// No plan has fewer swaps.
    pub(crate) fn bound(&self) -> u64 {
        self.due.unsigned_abs().div_ceil(self.fare.unsigned_abs())
    }

    /// The same bound before rounding, to compare two sets of prices.
    pub(crate) fn strength(&self) -> f64 {
        self.due as f64 / self.fare as f64
    }

    /// The most that an optimal plan of `swaps` swaps overpays in all.
    pub(crate) fn allowance(&self, swaps: u32) -> i64 {
        i64::from(swaps) * self.fare - self.due
    }

    /// By how much the swap of `one` on `u` and `other` on `v` overpays. Never negative.
    #[inline]
    pub(crate) fn overpaid(&self, (one, u): (Colour, Vertex), (other, v): (Colour, Vertex)) -> i64 {
        self.fare + self.toll(one, other) - self.drop(one, u, v) - self.drop(other, v, u)
    }

    pub(crate) fn fare(&self) -> i64 {
        self.fare
    }

    pub(crate) fn toll(&self, one: Colour, other: Colour) -> i64 {
        self.tolls[one.index() * self.colours + other.index()]
    }

    /// The prices of the reversed instance.
    pub(crate) fn reversed(&self) -> Self {
        Self {
            heights: self.heights.iter().map(|height| -height).collect(),
            ..self.clone()
        }
    }

    fn height(&self, colour: Colour, vertex: Vertex) -> i64 {
        self.heights[vertex.index() * self.colours + colour.index()].into()
    }

    pub(crate) fn drop(&self, colour: Colour, from: Vertex, to: Vertex) -> i64 {
        self.height(colour, from) - self.height(colour, to)
    }
}
