//! Rows, grouped by query and configuration and ranked by PAR-2.

use std::collections::{BTreeMap, BTreeSet};

use super::Results;
use super::row::{AXES, Names, Query, Row};

/// One configuration's runs on one kind of query.
pub(super) struct Entry<'a> {
    pub(super) names: Names<'a>,
    pub(super) rows: Vec<&'a Row>,
    /// Those whose formula every configuration has a size for, so that mean sizes are comparable.
    pub(super) sized: Vec<&'a Row>,
}

/// The configurations on one kind of query, the best first.
pub(super) struct Ranking<'a> {
    pub(super) title: String,
    pub(super) entries: Vec<Entry<'a>>,
}

impl Entry<'_> {
    pub(super) fn solved(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().copied().filter(|row| row.is_solved())
    }

    /// The mean time, where an unsolved run counts as twice the limit. `None` if only sizes were taken.
    pub(super) fn par2(&self) -> Option<f64> {
        mean(&self.rows, |row| {
            let limit = row.timeout_seconds?;
            Some(if row.is_solved() {
                row.seconds()
            } else {
                2.0 * limit
            })
        })
    }

    pub(super) fn mean_size(&self, size: fn(&Row) -> Option<u64>) -> Option<f64> {
        mean(&self.sized, |row| size(row).map(|count| count as f64))
    }

    fn score(&self) -> f64 {
        let clauses = self.mean_size(|row| row.clauses);
        self.par2().or(clauses).unwrap_or(f64::INFINITY)
    }
}

/// The mean over the rows that have a value.
pub(super) fn mean(rows: &[&Row], value: impl Fn(&Row) -> Option<f64>) -> Option<f64> {
    let values: Vec<f64> = rows.iter().filter_map(|row| value(row)).collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

impl<'a> Ranking<'a> {
    fn new(title: String, rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut groups: BTreeMap<Names, Vec<&Row>> = BTreeMap::new();
        let mut unmeasured = BTreeSet::new();
        for row in rows {
            groups.entry(row.names()).or_default().push(row);
            if row.clauses.is_none() {
                unmeasured.insert((&row.instance, row.bound));
            }
        }
        let is_sized = |row: &&Row| !unmeasured.contains(&(&row.instance, row.bound));
        let mut entries: Vec<Entry> = (groups.into_iter())
            .map(|(names, rows)| Entry {
                names,
                sized: rows.iter().copied().filter(is_sized).collect(),
                rows,
            })
            .collect();
        entries.sort_by(|a, b| a.score().total_cmp(&b.score()));
        Self { title, entries }
    }

    /// The positions in [`Names`] at which the configurations differ, or all if there is only one.
    pub(super) fn varying_axes(&self) -> Vec<usize> {
        let varies = |&axis: &usize| {
            let names = self.entries.iter().filter_map(|entry| entry.names[axis]);
            let distinct = names.collect::<BTreeSet<_>>().len();
            distinct >= self.entries.len().min(2)
        };
        let varying: Vec<usize> = (0..AXES.len()).filter(varies).collect();
        if varying.is_empty() {
            (0..AXES.len()).collect()
        } else {
            varying
        }
    }

    /// Whether every configuration made the same runs.
    fn is_complete(&self) -> bool {
        let runs = |entry: &Entry<'a>| -> Vec<_> {
            (entry.rows.iter())
                .map(|row| (&row.instance, row.bound, row.repeat))
                .collect()
        };
        self.entries
            .windows(2)
            .all(|pair| runs(&pair[0]) == runs(&pair[1]))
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
        for row in self.rows() {
            let bound = row.bound.filter(|_| row.query == Query::Bound);
            kinds.entry((row.query, bound)).or_default().push(row);
        }
        let rank = |((query, bound), rows): ((Query, Option<u64>), Vec<_>)| {
            let title = match query {
                Query::Reference => return None,
                Query::Sat => "At the optimum (satisfiable)".to_owned(),
                Query::Unsat => "One below the optimum (unsatisfiable)".to_owned(),
                Query::Bound => format!("At the bound {}", bound?),
                Query::Optimum => "Finding and proving the optimum".to_owned(),
            };
            Some(Ranking::new(title, rows))
        };
        kinds.into_iter().filter_map(rank).collect()
    }

    /// The ranking on both of the queries that prove an optimum, if both were asked.
    pub(super) fn overall_ranking(&self) -> Option<Ranking<'_>> {
        let rows = self
            .rows()
            .filter(|row| matches!(row.query, Query::Sat | Query::Unsat));
        (rows.clone().any(|row| row.query == Query::Unsat))
            .then(|| Ranking::new("Both queries".to_owned(), rows))
    }
}

/// A name with nothing in it that could steer a terminal or break an XML file.
pub(super) fn printable(name: &str) -> String {
    name.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
