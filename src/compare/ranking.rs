//! Rows, grouped by query and configuration, and ranked as far as the data allows.

use std::collections::{BTreeMap, BTreeSet};

use super::paired::{Paired, Ratio};
use super::row::{AXES, NATIVE, Names, Query, Row, WITHOUT};
use super::{RankBy, Results, statistics};
use crate::technique::NONE;

/// One configuration's runs on one kind of query.
pub(super) struct Entry<'a> {
    pub(super) names: Names<'a>,
    pub(super) rows: Vec<&'a Row>,
    /// Those whose formula every configuration has a size for, so that mean sizes are comparable.
    pub(super) sized: Vec<&'a Row>,
    /// Its position in [`Paired`].
    pub(super) column: usize,
    /// Shared with the first of that rank, from which it cannot be told apart.
    pub(super) rank: usize,
    /// To the best.
    pub(super) ratio: Option<Ratio>,
    pub(super) conflicts: Option<f64>,
    pub(super) by: RankBy,
}

/// The configurations on one kind of query, the best first. There is at least one.
pub(super) struct Ranking<'a> {
    pub(super) title: String,
    pub(super) entries: Vec<Entry<'a>>,
    pub(super) paired: Paired<'a>,
    pub(super) by: RankBy,
    /// What the user asked to rank by, if some run lacks it.
    pub(super) lacking: Option<RankBy>,
    /// Whether the overall ranking includes these runs.
    pub(super) is_part: bool,
}

impl Entry<'_> {
    pub(super) fn solved(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().copied().filter(|row| row.is_solved())
    }

    pub(super) fn par2(&self) -> Option<f64> {
        mean(&self.rows, |row| self.by.par2(row))
    }

    pub(super) fn mean_size(&self, size: fn(&Row) -> Option<u64>) -> Option<f64> {
        mean(&self.sized, |row| size(row).map(|count| count as f64))
    }
}

/// The mean over the rows that have a value.
pub(super) fn mean(rows: &[&Row], value: impl Fn(&Row) -> Option<f64>) -> Option<f64> {
    statistics::mean(rows.iter().filter_map(|row| value(row)))
}

impl<'a> Ranking<'a> {
    pub(super) fn new(title: String, rows: Vec<&'a Row>, wanted: Option<RankBy>) -> Self {
        let by = RankBy::available(wanted, &rows);
        let mut groups: BTreeMap<Names, Vec<&Row>> = BTreeMap::new();
        let mut unmeasured = BTreeSet::new();
        for row in rows {
            groups.entry(row.names()).or_default().push(row);
            if row.clauses.is_none() {
                unmeasured.insert((&row.instance, row.bound));
            }
        }
        let paired = Paired::new(&Vec::from_iter(groups.values().map(Vec::as_slice)), by);
        let conflicts = paired.conflicts();
        let is_sized = |row: &&Row| !unmeasured.contains(&(&row.instance, row.bound));
        let entries = (groups.into_iter().enumerate())
            .map(|(column, (names, rows))| Entry {
                names,
                sized: rows.iter().copied().filter(is_sized).collect(),
                rows,
                column,
                rank: 1,
                ratio: None,
                conflicts: conflicts[column],
                by,
            })
            .collect();
        let mut ranking = Self {
            title,
            entries,
            paired,
            by,
            lacking: wanted.filter(|&wanted| wanted != by),
            is_part: false,
        };
        ranking.rank();
        ranking
    }

    /// The best, and all that are not surely worse, share the first rank; and so on with the rest.
    fn rank(&mut self) {
        let is_timed = self.is_timed();
        let paired = &self.paired;
        let score = |entry: &Entry| {
            let score = if is_timed {
                paired.score(entry.column)
            } else {
                entry.mean_size(|row| row.clauses)
            };
            score.unwrap_or(f64::INFINITY)
        };
        let is_worse = |entry: &Entry, leader: &Entry| {
            if is_timed {
                let ratio = paired.ratio(entry.column, leader.column);
                ratio.is_some_and(Ratio::is_surely_slower)
            } else {
                score(entry) > score(leader)
            }
        };
        let mut rest = std::mem::take(&mut self.entries);
        rest.sort_by(|a, b| score(a).total_cmp(&score(b)));
        let best = rest.first().map_or(0, |entry| entry.column);
        while !rest.is_empty() {
            let leader = rest.remove(0);
            let rank = self.entries.len() + 1;
            let level: Vec<Entry> = rest
                .extract_if(.., |entry| !is_worse(entry, &leader))
                .collect();
            self.entries
                .extend([leader].into_iter().chain(level).map(|entry| Entry {
                    rank,
                    ratio: paired.ratio(entry.column, best),
                    ..entry
                }));
        }
    }

    /// False if only sizes were taken.
    pub(super) fn is_timed(&self) -> bool {
        self.entries.iter().all(|entry| entry.par2().is_some())
    }

    /// The positions in [`Names`] at which the configurations differ, or all if there is only one.
    pub(super) fn varying_axes(&self) -> Vec<usize> {
        let varies = |&axis: &usize| {
            let names = self.entries.iter().filter_map(|entry| entry.names[axis]);
            let distinct = names.collect::<BTreeSet<_>>().len();
            distinct >= self.entries.len().min(2)
        };
        let varying: Vec<usize> = (0..AXES.len()).filter(varies).collect();
        if !varying.is_empty() {
            return varying;
        }
        let has_all_on = |entry: &Entry| entry.names[WITHOUT] == Some(NONE);
        if self.entries.iter().all(has_all_on) {
            (0..WITHOUT).collect()
        } else {
            (0..AXES.len()).collect()
        }
    }

    /// What sets `entry` apart from the others, in words.
    pub(super) fn label(&self, entry: &Entry) -> String {
        let axes = self.varying_axes().into_iter();
        let words = |axis: usize| {
            [
                (axis == WITHOUT).then_some(AXES[axis].name),
                entry.names[axis],
            ]
        };
        let mut names: Vec<&str> = axes.flat_map(words).flatten().collect();
        names.dedup_by(|a, b| *a == NATIVE && *b == NATIVE);
        printable(&names.join(" "))
    }

    pub(super) fn are_twins(&self, a: &Entry, b: &Entry) -> bool {
        self.paired.first_twins[a.column] == self.paired.first_twins[b.column]
    }

    /// Whether every configuration made the same runs.
    fn is_complete(&self) -> bool {
        let rounds = self.paired.rounds().count();
        self.entries.iter().all(|entry| entry.rows.len() == rounds)
    }
}

impl Results {
    /// Whether every configuration has met the same queries, as a fair ranking needs.
    pub fn is_complete(&self) -> bool {
        self.rankings().iter().all(Ranking::is_complete)
    }

    /// One ranking for each kind of query.
    pub(super) fn rankings(&self) -> Vec<Ranking<'_>> {
        let mut kinds: BTreeMap<(Query, Option<u64>), Vec<&Row>> = BTreeMap::new();
        for row in self.ranked_rows() {
            let bound = row.bound.filter(|_| row.query == Query::Bound);
            kinds.entry((row.query, bound)).or_default().push(row);
        }
        let has_overall = self.has_overall();
        let rank = |((query, bound), rows): ((Query, Option<u64>), Vec<_>)| {
            Some(Ranking {
                is_part: has_overall && is_around_optimum(query),
                ..Ranking::new(title(query, bound)?, rows, self.rank_by)
            })
        };
        kinds.into_iter().filter_map(rank).collect()
    }

    /// Those, and then one on the satisfiable and unsatisfiable queries together.
    pub(super) fn all_rankings(&self) -> Vec<Ranking<'_>> {
        let mut rankings = self.rankings();
        if self.has_overall() {
            let mut rows: Vec<&Row> = self.ranked_rows().collect();
            rows.retain(|row| is_around_optimum(row.query));
            rankings.push(Ranking::new("All queries".to_owned(), rows, self.rank_by));
        }
        rankings
    }

    /// A run that failed says nothing of speed. Its round is then not whole, and counts for nobody.
    fn ranked_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows().filter(|row| !row.has_failed())
    }

    fn has_overall(&self) -> bool {
        let mut queries: BTreeSet<Query> = self.ranked_rows().map(|row| row.query).collect();
        queries.retain(|&query| is_around_optimum(query));
        queries.len() > 1
    }
}

fn is_around_optimum(query: Query) -> bool {
    matches!(
        query,
        Query::Sat | Query::Unsat | Query::Upper | Query::Lower
    )
}

pub(super) fn title(query: Query, bound: Option<u64>) -> Option<String> {
    let title = match query {
        Query::Reference => return None,
        Query::Sat => "At the optimum (satisfiable)",
        Query::Unsat => "One below the optimum (unsatisfiable)",
        Query::Bound => return Some(format!("At the bound {}", bound?)),
        Query::Optimum => "Finding and proving the optimum",
        Query::Above => "Above the optimum (satisfiable)",
        Query::Below => "Well below the optimum (unsatisfiable)",
        Query::Upper => "At the best known plan (satisfiable)",
        Query::Lower => "Below the best known bound (unsatisfiable)",
    };
    Some(title.to_owned())
}

/// A name with nothing in it that could steer a terminal or break an XML file.
pub(super) fn printable(name: &str) -> String {
    name.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
