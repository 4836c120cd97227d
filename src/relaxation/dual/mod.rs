//! A dual solution of the flow LP, made feasible in integers: weak duality, checked exactly.
//! The LP solver only suggests the numbers, and nothing here trusts it.
//!
//! Any potentials will do. The swaps of a plan lower the tokens' potentials by a fixed total. A
//! swap costs one *unit*, and where two colours can drop by more than that in one swap, the *pair
//! dual* of their limit covers the rest. In an optimal plan two tokens swap once at most, so its
//! swaps cost at least the total drop less all pair duals.
//!
//! With weights, a swap costs as many units as its edge weighs, and the rest is the same.
//!
//! A [`Landmark`]'s multiplier adds to the drop of each of its moves, and so to the total of every
//! plan that it speaks of.

mod arcs;
mod landmarks;
mod record;
mod unit;

use std::sync::Arc;

pub(crate) use arcs::Arcs;
pub(crate) use landmarks::{Explorer, Landmark, When};

pub(crate) use unit::{Gain, Unit};

use crate::analysis::Distances;
use crate::instance::{Colour, Instance, Prices, UNREACHABLE, Vertex};

/// A token, and the vertex that it leaves.
pub(crate) type Site = (Colour, Vertex);

#[derive(Clone)]
pub(crate) struct Duals {
    colours: usize,
    prices: Prices,
    /// What potentials and multipliers are multiplied by, so that the unit of a large weight is no fraction.
    scale: i64,
    /// By vertex, then colour.
    potentials: Vec<i32>,
    cuts: Option<Arc<Cuts>>,
    /// The best duals without cuts, if these have some.
    uncut: Option<Box<Duals>>,
    /// Whether these are the duals of the reversed instance.
    is_reversed: bool,
    unit: i64,
    /// By pair of colours.
    pair_duals: Vec<i64>,
    /// By pair of colours: what their swap costs beyond the unit and their moves.
    offsets: Vec<i64>,
    /// The dual objective, times the unit.
    value: i64,
}

/// Landmarks with their multipliers, and what those add to the drop of a move, by arc and colour.
struct Cuts {
    landmarks: Vec<(Landmark, u32)>,
    arcs: Arcs,
    bonuses: Vec<i64>,
}

impl Duals {
    /// Chooses the unit that gives the best bound. The `landmarks` must be true ones.
    pub(crate) fn new(
        instance: &Instance,
        prices: &Prices,
        potentials: Vec<i32>,
        landmarks: Vec<(Landmark, u32)>,
    ) -> Self {
        let colours = instance.colours().len();
        let mut duals = Self {
            colours,
            prices: prices.clone(),
            scale: Self::scale(prices),
            potentials,
            cuts: None,
            uncut: None,
            is_reversed: false,
            unit: 1,
            pair_duals: Vec::new(),
            offsets: vec![0; colours * colours],
            value: 0,
        };
        let demanded = duals.add_cuts(instance, landmarks);
        let (start, goal) = (instance.start(), instance.goal());
        let fall = |v: Vertex| {
            i128::from(duals.potential(start[v.index()], v) - duals.potential(goal[v.index()], v))
        };
        let total = instance.graph().vertices().map(fall).sum::<i128>() + i128::from(demanded);
        duals.pair_duals = match prices.are_weights() {
            true => duals.choose_unit_of_weight(instance, total),
            false => duals.choose_unit(instance, total),
        };
        if duals.value == 0 {
            duals.potentials.fill(0);
            duals.offsets.fill(0);
            duals.cuts = None;
            duals.pair_duals.fill(0);
        }
        for (offset, pair_dual) in duals.offsets.iter_mut().zip(&duals.pair_duals) {
            *offset += pair_dual;
        }
        duals
    }

    /// Those that need no LP: each potential is the distance to the colour's nearest goal.
    pub(crate) fn of_distances(instance: &Instance, prices: &Prices) -> Self {
        let to_goals = &Distances::to_goals(instance).by(prices);
        let on = |v: Vertex| {
            instance
                .colours()
                .map(move |colour| (to_goals.of(colour)[v.index()] % UNREACHABLE) as i32)
        };
        Self::new(
            instance,
            prices,
            instance.graph().vertices().flat_map(on).collect(),
            Vec::new(),
        )
    }

    pub(crate) fn scale(prices: &Prices) -> i64 {
        prices.typical().min(1 << 10).into()
    }

    /// By colour: what it gains along an edge, and on the way back.
    fn gains(&self, instance: &Instance, edge: usize) -> [Vec<i64>; 2] {
        let (u, v) = instance.graph().edges()[edge];
        [(2 * edge, u, v), (2 * edge + 1, v, u)].map(|(arc, from, to)| {
            let gain = |colour| self.drop(colour, from, to) + self.bonus(colour, arc);
            instance.colours().map(gain).collect()
        })
    }

    /// Sets the unit and the value for potentials that drop by `total`, and returns the pair duals.
    fn choose_unit(&mut self, instance: &Instance, total: i128) -> Vec<i64> {
        let (colours, counts) = (self.colours, instance.colour_counts());
        let mut steepest = vec![0; colours * colours];
        for edge in 0..instance.graph().edges().len() {
            let [there, back] = self.gains(instance, edge);
            let offsets = self.offsets.chunks_exact(colours);
            for ((line, offsets), own) in
                steepest.chunks_exact_mut(colours).zip(offsets).zip(&there)
            {
                for ((most, offset), other) in line.iter_mut().zip(offsets).zip(&back) {
                    *most = (own + other - offset).max(*most);
                }
            }
        }
        // For each pair of colours: its steepest drop, and the most swaps that it has.
        let mut pairs = Vec::new();
        for (a, b) in (0..colours).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let most = steepest[a * colours + b].max(steepest[b * colours + a]);
            (steepest[a * colours + b], steepest[b * colours + a]) = (most, most);
            pairs.push((most, (counts[a] * counts[b]) as i64));
        }
        pairs.sort_unstable();
        // From the highest unit down: `value` is the total drop less all pair duals at that unit.
        let (mut value, mut last_unit, mut limited_swaps) = (total, 0, 0);
        for &(unit, most_swaps) in pairs.iter().rev().filter(|(unit, _)| *unit > 0) {
            value -= limited_swaps * i128::from(last_unit - unit);
            if value * i128::from(self.unit) > i128::from(self.value) * i128::from(unit) {
                (self.unit, self.value) = (unit, value as i64);
            }
            (last_unit, limited_swaps) = (unit, limited_swaps + i128::from(most_swaps));
        }
        steepest
            .into_iter()
            .map(|most| (most - self.unit).max(0))
            .collect()
    }

    /// The same with weights.
    fn choose_unit_of_weight(&mut self, instance: &Instance, total: i128) -> Vec<i64> {
        let (colours, counts) = (self.colours, instance.colour_counts());
        let pairs = Vec::from_iter((0..colours).flat_map(|a| (0..a).map(move |b| (a, b))));
        let mut edges = Vec::from_iter(
            (0..instance.graph().edges().len()).map(|edge| (self.prices.of_edge(edge), edge)),
        );
        edges.sort_unstable();
        let (mut steepest, mut gains) = (vec![0; pairs.len()], Vec::new());
        for (price, edge) in edges {
            let [there, back] = self.gains(instance, edge);
            for ((pair, &(a, b)), most) in (0..).zip(&pairs).zip(&mut steepest) {
                let gain =
                    (there[a] + back[b]).max(there[b] + back[a]) - self.offsets[a * colours + b];
                // A heavier edge matters only if it gains more.
                if gain > *most {
                    *most = gain;
                    gains.push(Gain { pair, price, gain });
                }
            }
        }
        let limits = Vec::from_iter(pairs.iter().map(|&(a, b)| (counts[a] * counts[b]) as i64));
        let best = Unit::best(gains, &limits, total);
        if (1..1 << 60).contains(&best.value) {
            (self.unit, self.value) = (best.unit, best.value as i64);
        }
        let mut pair_duals = vec![0; colours * colours];
        for ((a, b), dual) in pairs.into_iter().zip(best.pair_duals) {
            (pair_duals[a * colours + b], pair_duals[b * colours + a]) = (dual, dual);
        }
        pair_duals
    }

    /// Returns what the landmarks demand of a plan in which no pair meets.
    fn add_cuts(&mut self, instance: &Instance, landmarks: Vec<(Landmark, u32)>) -> i64 {
        if landmarks.is_empty() {
            return 0;
        }
        let arcs = Arcs::of(instance.graph());
        let (mut bonuses, mut demanded) = (vec![0; arcs.ends.len() * self.colours], 0);
        for (landmark, multiplier) in &landmarks {
            let multiplier = i64::from(*multiplier) * self.scale;
            let (constant, slope) = landmark.when.constant_and_slope();
            demanded += multiplier * i64::from(constant);
            for side in [0, 1] {
                let [own, other] = [side, 1 - side].map(|side| landmark.colours[side].index());
                self.offsets[own * self.colours + other] += multiplier * i64::from(slope);
                for arc in &landmark.arcs[side] {
                    bonuses[arc * self.colours + own] += multiplier;
                }
            }
        }
        self.cuts = Some(Arc::new(Cuts {
            landmarks,
            arcs,
            bonuses,
        }));
        demanded
    }

    fn bonus(&self, colour: Colour, arc: usize) -> i64 {
        let index = (arc ^ usize::from(self.is_reversed)) * self.colours + colour.index();
        self.cuts.as_ref().map_or(0, |cuts| cuts.bonuses[index])
    }

    /// These, as successors of `earlier`.
    pub(crate) fn after(mut self, earlier: Self) -> Self {
        if self.cuts.is_some() {
            self.uncut = match earlier.cuts {
                None => Some(earlier.into()),
                Some(_) => earlier.uncut,
            };
        }
        self
    }

    /// These, with no others to prune with.
    pub(crate) fn alone(mut self) -> Self {
        self.uncut = None;
        self
    }

    /// The duals to prune with. Cuts raise the bound, but make their own moves look cheap however
    /// often they are made, so each of the two rules out swaps that the other lets through.
    pub(crate) fn both(&self) -> [&Self; 2] {
        [self.uncut.as_deref().unwrap_or(self), self]
    }

    /// With their multipliers.
    pub(crate) fn landmarks(&self) -> &[(Landmark, u32)] {
        self.cuts.as_ref().map_or(&[], |cuts| &cuts.landmarks)
    }

    pub(crate) fn has_cuts(&self) -> bool {
        self.cuts.is_some()
    }

    pub(crate) fn prices(&self) -> &Prices {
        &self.prices
    }

    /// No plan costs less.
    pub(crate) fn bound(&self) -> u64 {
        self.value.unsigned_abs().div_ceil(self.unit.unsigned_abs())
    }

    /// The least cost of a plan whose reduced costs add up to `cost`.
    pub(crate) fn cost_to_afford(&self, cost: i64) -> i64 {
        (self.value + cost + self.unit - 1) / self.unit
    }

    /// The bound before rounding, in typical swaps, to compare two sets of duals.
    pub(crate) fn objective(&self) -> f64 {
        self.value as f64 / self.typical_swap() as f64
    }

    /// The most that the reduced costs of an optimal plan of this `cost` add up to.
    pub(crate) fn gap(&self, cost: impl Into<i64>) -> i64 {
        cost.into().saturating_mul(self.unit) - self.value
    }

    /// The reduced cost of swapping `one` on `u` with `other` on `v`. Never negative.
    #[inline]
    pub(crate) fn reduced_cost(&self, (one, u): Site, (other, v): Site) -> i64 {
        let arc = self.cuts.as_ref().and_then(|cuts| cuts.arcs.find(u, v));
        let bonuses = arc.map_or(0, |arc| self.bonus(one, arc) + self.bonus(other, arc ^ 1));
        let drops = self.drop(one, u, v) + self.drop(other, v, u);
        let cost = self.price(u, v) + self.offsets[one.index() * self.colours + other.index()];
        debug_assert!(one == other || cost >= drops + bonuses);
        cost - drops - bonuses
    }

    /// What a swap costs beyond its reduced cost and the drop of `one`. So a token's moves, in units,
    /// are its own drop, plus these and the reduced costs of its swaps.
    pub(crate) fn cover(&self, one: Site, other: Site) -> i64 {
        self.price(one.1, other.1)
            - self.reduced_cost(one, other)
            - self.drop(one.0, one.1, other.1)
    }

    pub(crate) fn unit(&self) -> i64 {
        self.unit
    }

    #[inline]
    fn price(&self, u: Vertex, v: Vertex) -> i64 {
        self.unit * i64::from(self.prices.of(u, v))
    }

    pub(crate) fn typical_swap(&self) -> i64 {
        self.unit * i64::from(self.prices.typical())
    }

    pub(crate) fn pair_dual(&self, one: Colour, other: Colour) -> i64 {
        self.pair_duals[one.index() * self.colours + other.index()]
    }

    /// The duals of the reversed instance.
    pub(crate) fn reversed(&self) -> Self {
        Self {
            potentials: self.potentials.iter().map(|potential| -potential).collect(),
            is_reversed: !self.is_reversed,
            uncut: self.uncut.as_ref().map(|uncut| uncut.reversed().into()),
            ..self.clone()
        }
    }

    pub(crate) fn potential(&self, colour: Colour, vertex: Vertex) -> i64 {
        i64::from(self.potentials[vertex.index() * self.colours + colour.index()]) * self.scale
    }

    pub(crate) fn drop(&self, colour: Colour, from: Vertex, to: Vertex) -> i64 {
        self.potential(colour, from) - self.potential(colour, to)
    }
}
