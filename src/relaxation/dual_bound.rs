//! What duals prove, worked out in integers: weak duality, checked exactly. It holds for any duals.
//!
//! The flow rows and the constraints, each times its multiplier, say that the *gains* of a plan's
//! swaps add up to some total or more. A swap pays for a gain of one *unit* times its price. Where two
//! colours can gain more than that in one swap, the *pair dual* of their limit covers the rest. So the
//! plan's cost, in units, is at least the total less each pair dual times its limit.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::candidates::CandidateSwaps;
use super::program::{Column, Constraint, Program, Term};
use super::unit::{self, Gain};

/// With multipliers below 2^42, the gains of 2^17 constraints fit, as no factor is above 4.
#[derive(Default)]
pub(super) struct DualBound {
    /// The multipliers of the flow rows, by site.
    pub(super) potentials: Vec<i64>,
    /// With their multipliers, which are above 0.
    pub(super) constraints: Vec<(Arc<Constraint>, i64)>,
    /// The parts of a swap's gain.
    pub(super) by_move: Vec<i64>,
    pub(super) by_pair: Vec<i64>,
    by_swap: FxHashMap<Column, i64>,
    pub(super) unit: i64,
    pub(super) pair_duals: Vec<i64>,
    /// A plan that makes only candidates, and meets the constraints, costs this many units or more.
    pub(super) value: i128,
}

impl DualBound {
    pub(super) fn new(
        program: &Program<'_>,
        candidates: &CandidateSwaps,
        potentials: Vec<i64>,
        mut constraints: Vec<(Arc<Constraint>, i64)>,
    ) -> Self {
        constraints.retain(|&(_, multiplier)| multiplier > 0);
        let mut total = 0;
        for (site, supply) in program.supplies() {
            total += i128::from(potentials[site]) * i128::from(supply);
        }
        let colours = program.counts.len();
        let mut by_move = Vec::with_capacity(program.move_count());
        for arc in 0..program.graph.arc_count() {
            let (from, to) = program.graph.ends(arc);
            let [high, low] = [from, to].map(|v| &potentials[v.index() * colours..][..colours]);
            by_move.extend(high.iter().zip(low).map(|(high, low)| high - low));
        }
        let mut by_pair = vec![0; program.limits.len()];
        let mut by_swap = FxHashMap::default();
        for (constraint, multiplier) in &constraints {
            total += i128::from(*multiplier) * i128::from(constraint.least);
            for &(term, factor) in &constraint.terms {
                let gain = match term {
                    Term::Move(movement) => &mut by_move[movement as usize],
                    Term::Pair(pair) => &mut by_pair[pair as usize],
                    Term::Swap(column) => by_swap.entry(column).or_default(),
                };
                *gain += multiplier * i64::from(factor);
            }
        }
        let mut bound = Self {
            potentials,
            constraints,
            by_move,
            by_pair,
            by_swap,
            unit: 1,
            pair_duals: Vec::new(),
            value: 0,
        };
        let gains = bound.greatest_gains(program, candidates);
        let best = unit::best(gains, &program.limits, total);
        bound.unit = best.unit;
        bound.pair_duals = best.pair_duals;
        bound.value = best.value;
        bound
    }

    /// The gains that may set a pair dual: a swap matters only if it gains more than all the lighter
    /// ones of its pair.
    fn greatest_gains(&self, program: &Program<'_>, candidates: &CandidateSwaps) -> Vec<Gain> {
        let price_of = |arc: usize| program.prices.of_edge(arc / 2);
        let mut arcs = Vec::from_iter(0..program.graph.arc_count());
        arcs.sort_by_key(|&arc| price_of(arc));
        let mut gains = Vec::new();
        let mut greatest = vec![Gain::default(); program.limits.len()];
        for arc in arcs {
            let price = price_of(arc);
            for column in candidates.on(program, arc) {
                let pair = column.pair;
                let gain = self.gain(&column);
                let known = &mut greatest[pair as usize];
                if gain > known.gain {
                    if known.gain > 0 && known.price < price {
                        gains.push(*known);
                    }
                    *known = Gain { pair, price, gain };
                }
            }
        }
        gains.extend(greatest.into_iter().filter(|it| it.gain > 0));
        gains
    }

    #[inline(always)]
    pub(super) fn gain(&self, column: &Column) -> i64 {
        self.by_move[column.moves[0] as usize]
            + self.by_move[column.moves[1] as usize]
            + self.by_pair[column.pair as usize]
            + self.by_swap.get(column).unwrap_or(&0)
    }

    /// In units. That of a candidate is never negative.
    pub(super) fn reduced_cost(&self, program: &Program<'_>, column: &Column) -> i64 {
        let price = self.unit * i64::from(program.price(column));
        price + self.pair_duals[column.pair as usize] - self.gain(column)
    }

    /// The most that the reduced costs of a plan of this `cost` add up to. Below 0, there is no such plan.
    pub(super) fn slack(&self, cost: u64) -> i128 {
        i128::from(self.unit) * i128::from(cost) - self.value
    }

    /// No plan costs less.
    pub(super) fn least_cost(&self) -> u64 {
        let value = self.value.clamp(0, 1 << 60) as u64;
        value.div_ceil(self.unit.unsigned_abs())
    }

    /// The same before rounding, in typical swaps. It only steers.
    pub(super) fn objective(&self, typical_price: u32) -> f64 {
        self.value.max(0) as f64 / self.unit as f64 / f64::from(typical_price)
    }
}
