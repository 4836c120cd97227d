//! A dual solution of the flow LP, made feasible in integers: weak duality, checked exactly.
//!
//! Any potentials will do. The swaps of a plan lower the tokens' potentials by a fixed total. A
//! swap costs one *unit*, and where two colours can drop by more than that in one swap, the *pair
//! dual* of their limit covers the rest. In an optimal plan two tokens swap once at most, so its
//! swaps cost at least the total drop less all pair duals.

use crate::instance::{Colour, Instance, Vertex};

#[derive(Clone)]
pub(crate) struct Duals {
    colours: usize,
    /// By vertex, then colour.
    potentials: Vec<i32>,
    unit: i64,
    /// By pair of colours.
    pair_duals: Vec<i64>,
    /// The dual objective, times the unit.
    value: i64,
}

impl Duals {
    /// Chooses the unit that gives the best bound.
    pub(crate) fn new(instance: &Instance, potentials: Vec<i32>) -> Self {
        let (graph, counts) = (instance.graph(), instance.colour_counts());
        let colours = counts.len();
        let mut duals = Self {
            colours,
            potentials,
            unit: 1,
            pair_duals: Vec::new(),
            value: 0,
        };
        let mut steepest = vec![0; colours * colours];
        for &(u, v) in graph.edges() {
            let drops: Vec<i64> = instance
                .colours()
                .map(|colour| duals.drop(colour, u, v))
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
        let potential = |side: &[Colour]| -> i64 {
            graph
                .vertices()
                .map(|v| duals.potential(side[v.index()], v))
                .sum()
        };
        // From the highest unit down: `value` is the total drop less all pair duals at that unit.
        let mut value = i128::from(potential(instance.start()) - potential(instance.goal()));
        let (mut last_unit, mut limited_swaps) = (0, 0);
        for &(unit, most_swaps) in pairs.iter().rev().filter(|(unit, _)| *unit > 0) {
            value -= limited_swaps * i128::from(last_unit - unit);
            if value * i128::from(duals.unit) > i128::from(duals.value) * i128::from(unit) {
                (duals.unit, duals.value) = (unit, value as i64);
            }
            (last_unit, limited_swaps) = (unit, limited_swaps + i128::from(most_swaps));
        }
        if duals.value == 0 {
            duals.potentials.fill(0);
            steepest.fill(0);
        }
        duals.pair_duals = steepest
            .into_iter()
            .map(|drop| (drop - duals.unit).max(0))
            .collect();
        duals
    }

    /// By vertex, then colour. [`Duals::new`] makes the same duals of them again.
    pub(crate) fn potentials(&self) -> &[i32] {
        &self.potentials
    }

    /// No plan has fewer swaps.
    pub(crate) fn bound(&self) -> u64 {
        self.value.unsigned_abs().div_ceil(self.unit.unsigned_abs())
    }

    /// The same bound before rounding, to compare two sets of duals.
    pub(crate) fn objective(&self) -> f64 {
        self.value as f64 / self.unit as f64
    }

    /// The most that the reduced costs of an optimal plan of `swaps` swaps add up to.
    pub(crate) fn gap(&self, swaps: u32) -> i64 {
        i64::from(swaps) * self.unit - self.value
    }

    /// The reduced cost of swapping `one` on `u` with `other` on `v`. Never negative.
    #[inline]
    pub(crate) fn reduced_cost(
        &self,
        (one, u): (Colour, Vertex),
        (other, v): (Colour, Vertex),
    ) -> i64 {
        self.unit + self.pair_dual(one, other) - self.drop(one, u, v) - self.drop(other, v, u)
    }

    pub(crate) fn unit(&self) -> i64 {
        self.unit
    }

    pub(crate) fn pair_dual(&self, one: Colour, other: Colour) -> i64 {
        self.pair_duals[one.index() * self.colours + other.index()]
    }

    /// The duals of the reversed instance.
    pub(crate) fn reversed(&self) -> Self {
        Self {
            potentials: self.potentials.iter().map(|potential| -potential).collect(),
            ..self.clone()
        }
    }

    fn potential(&self, colour: Colour, vertex: Vertex) -> i64 {
        self.potentials[vertex.index() * self.colours + colour.index()].into()
    }

    pub(crate) fn drop(&self, colour: Colour, from: Vertex, to: Vertex) -> i64 {
        self.potential(colour, from) - self.potential(colour, to)
    }
}
