//! What a node's duals prove, worked out in integers: a sum of rows that VeriPB can add up again.
//!
//! The rows, each times its multiplier, say that the swaps' *gains* add up to some total. There
//! are `cutoff` swaps at most, and each pair of colours has its limit. If even the greatest gains
//! then fall short of the total, the node is refuted. That holds for any multipliers.
//!
//! With weights, the cutoff is on their sum, and [`Unit`] gives its multiplier.

use std::sync::Arc;

use super::program::{Program, Row, Term};
use crate::relaxation::dual::{Gain, Unit};
use crate::relaxation::lp::Column;

/// With no weights, duals are rounded to multiples of one over this.
const RESOLUTION: f64 = 32768.0;

/// Multipliers of rows, none below 0.
pub(crate) struct Combination {
    /// Of the flow rows, by site.
    pub(crate) potentials: Vec<(u32, i64)>,
    /// Of cuts and branches.
    pub(crate) rows: Vec<(Arc<Row>, i64)>,
    /// Of the pairs' limits.
    pub(crate) pairs: Vec<(u32, i64)>,
    /// Of the cutoff.
    pub(crate) unit: i64,
}

/// The rounded duals of a node, over the swaps that it still allows.
pub(super) struct Gains {
    pub(super) resolution: f32,
    potentials: Vec<i64>,
    rows: Vec<(Arc<Row>, i64)>,
    /// By candidate.
    pub(super) of_swaps: Vec<i64>,
    /// By pair: its greatest gain.
    greatest: Vec<i64>,
    /// The greatest gains above 0, descending, each with its pair's limit.
    ranked: Vec<(i64, i64)>,
    total: i128,
    /// With weights, it takes the place of the greatest gains. Then comes the typical weight.
    weighted: Option<(Unit, f64)>,
}

impl Gains {
    /// `candidates` ascend, and have every swap that a plan may make.
    pub(super) fn new(
        program: &Program<'_>,
        candidates: &[Column],
        potentials: &[f32],
        rows: &[(Arc<Row>, f32)],
    ) -> Self {
        let prices = &program.prices;
        let (resolution, most) = if prices.are_weights() {
            (Unit::resolution(prices), 1e12)
        } else {
            (RESOLUTION, 1e9)
        };
        // Small enough that the gains of 2^20 rows fit, as no factor is above 4.
        let rounded = |dual: f32| (f64::from(dual) * resolution).round().clamp(-most, most) as i64;
        let potentials = Vec::from_iter(potentials.iter().map(|&dual| rounded(dual)));
        let rows = rows.iter().filter(|(_, dual)| rounded(*dual) > 0);
        let rows = Vec::from_iter(rows.map(|(row, dual)| (row.clone(), rounded(*dual))));

        let supplied =
            |(site, supply): (usize, i8)| i128::from(potentials[site]) * i128::from(supply);
        let mut total: i128 = program.supplies().map(supplied).sum();
        let (colours, mut by_move) = (
            program.counts.len(),
            Vec::with_capacity(program.move_count()),
        );
        for (u, v) in &program.arcs.ends {
            let [high, low] = [u, v].map(|end| &potentials[end.index() * colours..][..colours]);
            by_move.extend(high.iter().zip(low).map(|(&high, &low)| high - low));
        }
        let (mut by_pair, mut of_swaps) =
            (vec![0; program.limits.len()], vec![0; candidates.len()]);
        for (row, multiplier) in &rows {
            total += i128::from(*multiplier) * i128::from(row.least);
            for &(term, factor) in &row.terms {
                let gain = match term {
                    Term::Move(each) => &mut by_move[each as usize],
                    Term::Pair(pair) => &mut by_pair[pair as usize],
                    Term::Swap(column) => match candidates.binary_search(&column) {
                        Ok(index) => &mut of_swaps[index],
                        Err(_) => continue,
                    },
                };
                *gain += multiplier * i64::from(factor);
            }
        }
        let mut greatest = vec![0; program.limits.len()];
        for (gain, column) in of_swaps.iter_mut().zip(candidates) {
            *gain += column.gain(&by_move, &by_pair);
            let greatest = &mut greatest[column.pair as usize];
            *greatest = (*gain).max(*greatest);
        }
        let ranked = greatest.iter().copied().zip(program.limits.iter().copied());
        let mut ranked = Vec::from_iter(ranked.filter(|&(gain, _)| gain > 0));
        ranked.sort_unstable_by(|a, b| b.cmp(a));
        let weighted = prices.are_weights().then(|| {
            let gains = candidates.iter().zip(&of_swaps).filter(|it| *it.1 > 0);
            let gains = gains.map(|(column, &gain)| Gain {
                pair: column.pair,
                price: program.price(column),
                gain,
            });
            (
                Unit::best(gains.collect(), &program.limits, total),
                prices.typical().into(),
            )
        });
        Self {
            resolution: resolution as f32,
            potentials,
            rows,
            of_swaps,
            greatest,
            ranked,
            total,
            weighted,
        }
    }

    /// With weights, no plan costs less.
    pub(super) fn weight(&self) -> Option<u64> {
        let (it, _) = self.weighted.as_ref()?;
        Some(
            it.value
                .max(0)
                .unsigned_abs()
                .div_ceil(it.unit as u128)
                .min(1 << 60) as u64,
        )
    }

    /// The fewest typical swaps whose gains reach the total, as a fraction. It only steers.
    pub(super) fn value(&self) -> f32 {
        if let Some((it, typical)) = &self.weighted {
            return (it.value as f64 / it.unit as f64 / typical) as f32;
        }
        let (mut left, mut swaps) = (self.total.max(0) as f64, 0.0);
        for &(gain, limit) in &self.ranked {
            let taken = (left / gain as f64).min(limit as f64);
            (left, swaps) = (left - taken * gain as f64, swaps + taken);
            if taken < limit as f64 {
                return swaps as f32;
            }
        }
        if left > 0.0 {
            f32::INFINITY
        } else {
            swaps as f32
        }
    }

    /// The multiplier of the cutoff, and how far the `cutoff` greatest gains are above the total.
    /// With a slack below 0, no plan costs so little.
    pub(super) fn unit_and_slack(&self, cutoff: u64) -> (i64, i128) {
        if let Some((it, _)) = &self.weighted {
            return (it.unit, i128::from(it.unit) * i128::from(cutoff) - it.value);
        }
        let (mut left, mut slack) = (i128::from(cutoff), -self.total);
        for &(gain, limit) in &self.ranked {
            let taken = left.min(limit.into());
            (left, slack) = (left - taken, slack + taken * i128::from(gain));
            if left == 0 {
                return (gain, slack);
            }
        }
        (0, slack)
    }

    fn pair_dual(&self, pair: u32, unit: i64) -> i64 {
        match &self.weighted {
            Some((it, _)) => it.pair_duals[pair as usize],
            None => (self.greatest[pair as usize] - unit).max(0),
        }
    }

    /// The candidates whose reduced cost fits in the slack. No plan within `cutoff` makes another.
    pub(super) fn affordable(
        &self,
        program: &Program<'_>,
        candidates: &[Column],
        cutoff: u64,
    ) -> Vec<Column> {
        let (unit, slack) = self.unit_and_slack(cutoff);
        let fits = |(column, gain): &(&Column, &i64)| {
            i128::from(
                unit * i64::from(program.price(column)) + self.pair_dual(column.pair, unit)
                    - **gain,
            ) <= slack
        };
        candidates
            .iter()
            .zip(&self.of_swaps)
            .filter(fits)
            .map(|it| *it.0)
            .collect()
    }

    /// The multipliers that give each of `candidates` its reduced cost.
    pub(super) fn combination(
        &self,
        program: &Program<'_>,
        candidates: &[Column],
        cutoff: u64,
    ) -> Combination {
        let (colours, mut is_used) = (program.counts.len(), vec![false; self.potentials.len()]);
        let sites = candidates
            .iter()
            .flat_map(|column| column.moves)
            .flat_map(|each| program.sites(each));
        sites
            .chain(program.supplies().map(|(site, _)| site))
            .for_each(|site| is_used[site] = true);
        let used = || {
            self.potentials
                .iter()
                .enumerate()
                .filter(|&(site, _)| is_used[site])
        };
        // Only the differences within a colour count, so its lowest potential may be 0.
        let mut lowest = vec![i64::MAX; colours];
        for (site, &potential) in used() {
            lowest[site % colours] = potential.min(lowest[site % colours]);
        }
        let potentials =
            used().map(|(site, potential)| (site as u32, potential - lowest[site % colours]));
        let unit = self.unit_and_slack(cutoff).0;
        let pairs = (0..program.limits.len() as u32)
            .filter(|&pair| program.limits[pair as usize] > 0)
            .map(|pair| (pair, self.pair_dual(pair, unit)));
        Combination {
            potentials: potentials.filter(|&(_, potential)| potential > 0).collect(),
            rows: self.rows.clone(),
            pairs: pairs.filter(|&(_, multiplier)| multiplier > 0).collect(),
            unit,
        }
    }
}
