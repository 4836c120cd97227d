//! Configurations side by side on the runs that all of them made, and the ratios of their times.
//!
//! Times spread over orders of magnitude, so they are compared as logarithms: a paired t interval
//! on their differences is an interval for the ratio of geometric means.

use std::collections::{BTreeMap, BTreeSet};

use super::RankBy;
use super::row::{Query, Row};
use super::statistics::{margin, mean};

/// The chance that all the intervals of one table hold.
pub(super) const CONFIDENCE: f64 = 0.95;
/// From this many instances on, they are the sample, however many repeats there are.
const ENOUGH_INSTANCES: usize = 5;

/// What the independent observations are. The runs on one instance are not independent of each
/// other, so either they or the runs of one repeat are averaged first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sample {
    /// The result holds for instances like these.
    Instances(usize),
    /// The result holds for these few instances only.
    Repeats(usize),
}

/// How many times as long one configuration takes as another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    pub(super) value: f64,
    /// Unless the sample is too small.
    pub(super) interval: Option<(f64, f64)>,
}

impl Ratio {
    pub(super) fn is_surely_slower(self) -> bool {
        self.interval.is_some_and(|(low, _)| low > 1.0)
    }
}

/// One repeat of one query: the run of each configuration.
pub(super) type Round<'a> = Vec<&'a Row>;

/// Configurations are known by their positions in a [`Round`].
pub(super) struct Paired<'a> {
    /// For each query, its repeats.
    queries: Vec<Vec<Round<'a>>>,
    /// For each observation, the mean logarithm of each configuration's work.
    observations: Vec<Vec<f64>>,
    pub(super) sample: Sample,
    /// For each configuration, the first that had the same formula and solver in every round.
    pub(super) first_twins: Vec<usize>,
    /// The chance that one interval holds.
    coverage: f64,
}

impl<'a> Paired<'a> {
    /// Takes the rows of each configuration.
    pub(super) fn new(configurations: &[&[&'a Row]], by: RankBy) -> Self {
        let count = configurations.len();
        let mut queries: BTreeMap<(&str, Query, Option<u64>), BTreeMap<u32, Round>> =
            BTreeMap::new();
        for &row in configurations.iter().copied().flatten() {
            let repeats = queries
                .entry((&row.instance, row.query, row.bound))
                .or_default();
            repeats.entry(row.repeat).or_default().push(row);
        }
        let whole = |repeats: BTreeMap<u32, Round<'a>>| -> Vec<Round<'a>> {
            repeats
                .into_values()
                .filter(|round| round.len() == count)
                .collect()
        };
        let mut queries: Vec<_> = queries.into_values().map(whole).collect();
        queries.retain(|repeats| !repeats.is_empty());

        let first_twin = |each: usize| {
            let is_twin = |&other: &usize| {
                let mut rounds = queries.iter().flatten();
                !queries.is_empty() && rounds.all(|round| are_same(round[each], round[other]))
            };
            (0..each).find(is_twin).unwrap_or(each)
        };
        let first_twins: Vec<usize> = (0..count).map(first_twin).collect();

        // A query that nobody solved, that everybody solved at once, or that is the same formula
        // for all would only pull every ratio towards 1.
        let can_tell = |repeats: &&Vec<Round>| {
            let differs = |round: &Round| round.iter().any(|row| !are_same(row, round[0]));
            let takes_work =
                |round: &Round| (round.iter()).any(|row| by.work(row, round) > by.trivial_work());
            repeats.iter().any(differs)
                && repeats.iter().any(takes_work)
                && repeats.iter().flatten().any(|row| row.is_solved())
        };
        let rounds: Vec<&Round> = queries.iter().filter(can_tell).flatten().collect();
        let (sample, observations) = observe(&rounds, by);

        // The best is picked after the fact, so the intervals must hold for all pairs at once
        // (Bonferroni).
        let distinct = BTreeSet::from_iter(&first_twins).len();
        let pairs = (distinct * distinct.saturating_sub(1) / 2).max(1);
        let coverage = 1.0 - (1.0 - CONFIDENCE) / pairs as f64;
        Self {
            coverage,
            queries,
            observations,
            sample,
            first_twins,
        }
    }

    pub(super) fn rounds(&self) -> impl Iterator<Item = &Round<'a>> + Clone {
        self.queries.iter().flatten()
    }

    /// The logarithm of the geometric mean of the work, unless no query can tell.
    pub(super) fn score(&self, each: usize) -> Option<f64> {
        mean(self.observations.iter().map(|logs| logs[each]))
    }

    pub(super) fn ratio(&self, each: usize, base: usize) -> Option<Ratio> {
        let differences: Vec<f64> = (self.observations.iter())
            .map(|logs| logs[each] - logs[base])
            .collect();
        let centre = mean(differences.iter().copied())?;
        let margin = margin(&differences, self.coverage);
        Some(Ratio {
            value: centre.exp(),
            interval: margin.map(|margin| ((centre - margin).exp(), (centre + margin).exp())),
        })
    }

    /// The runs of whichever configuration was best on each query, over all its repeats.
    pub(super) fn virtual_best(&self, by: RankBy) -> Vec<&'a Row> {
        let mut runs = Vec::new();
        for repeats in &self.queries {
            let total = |each: usize| repeats.iter().filter_map(|it| by.par2(it[each])).sum();
            let best = (0..repeats[0].len()).min_by(|&a, &b| f64::total_cmp(&total(a), &total(b)));
            runs.extend(repeats.iter().map(|round| round[best.unwrap_or(0)]));
        }
        runs
    }

    /// For each configuration that reports them, the geometric mean of its conflicts, over the
    /// rounds that all solved and in which none of those got by without a conflict.
    pub(super) fn conflicts(&self) -> Vec<Option<f64>> {
        let columns = 0..self.first_twins.len();
        let reports = |&each: &usize| self.rounds().any(|round| round[each].conflicts.is_some());
        let reporters: Vec<usize> = columns.clone().filter(reports).collect();
        let counts = |round: &&Round| {
            round.iter().all(|row| row.is_solved())
                && reporters
                    .iter()
                    .all(|&each| round[each].conflicts > Some(0))
        };
        let rounds: Vec<&Round> = self.rounds().filter(counts).collect();
        let geometric_mean = |each: usize| {
            let counts = rounds.iter().filter_map(|round| round[each].conflicts);
            mean(counts.map(|count| (count as f64).ln())).map(f64::exp)
        };
        columns.map(geometric_mean).collect()
    }
}

/// Whether two runs gave one solver the same formula.
fn are_same(a: &Row, b: &Row) -> bool {
    a.formula_checksum.is_some()
        && (&a.formula_checksum, a.clauses, &a.solver)
            == (&b.formula_checksum, b.clauses, &b.solver)
}

fn observe(rounds: &[&Round], by: RankBy) -> (Sample, Vec<Vec<f64>>) {
    let mut instances: BTreeMap<&str, Vec<&Round>> = BTreeMap::new();
    let mut repeats: BTreeMap<u32, Vec<&Round>> = BTreeMap::new();
    for &round in rounds {
        instances.entry(&round[0].instance).or_default().push(round);
        repeats.entry(round[0].repeat).or_default().push(round);
    }
    // Unshuffled repeats of a formula all have the same luck. An engine has no luck but the machine's.
    let are_independent =
        (rounds.iter()).all(|round| round[0].shuffle.is_some() || round[0].engine.is_some());
    let are_few = instances.len() < ENOUGH_INSTANCES.min(repeats.len());
    let means = |group: Vec<&Round>| {
        let of = |each| mean(group.iter().map(|round| log_work(round, each, by)));
        (0..group[0].len()).filter_map(of).collect()
    };
    if are_independent && are_few {
        let sample = Sample::Repeats(repeats.len());
        (sample, repeats.into_values().map(means).collect())
    } else {
        let sample = Sample::Instances(instances.len());
        (sample, instances.into_values().map(means).collect())
    }
}

/// Runs of the same formula share their mean, since only noise can set them apart.
fn log_work(round: &Round, each: usize, by: RankBy) -> f64 {
    let own = round[each];
    let log = |row: &Row| by.work(row, round).ln();
    let twins = round.iter().filter(|row| are_same(own, row));
    mean(twins.map(|row| log(row))).unwrap_or_else(|| log(own))
}
