//! The rows of a sweep: each run once, in memory and in every file, and checked against the rest.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Write};
use std::path::Path;

use super::RankBy;
use super::journal::{Contents, Journal, RowFormat};
use super::row::{Key, Query, Row, RunStatus};
use crate::error::Error;

/// Rows that were measured under the same settings.
#[derive(Default)]
pub struct Results {
    /// What tables and plots go by, where every run has it. Else, and by default, that is CPU
    /// time, or wall-clock time where some run has none.
    pub rank_by: Option<RankBy>,
    rows: BTreeMap<Key, Row>,
    journals: Vec<(Journal, BTreeSet<Key>)>,
    settings: Vec<String>,
    evidence: HashMap<String, Evidence>,
}

/// The strongest claims about one instance, each with the run that made it.
/// Some two runs disagree exactly when the highest bound exceeds the cheapest plan.
#[derive(Default)]
struct Evidence {
    checksum: String,
    cheapest_plan: Option<(u64, String)>,
    highest_bound: Option<(u64, String)>,
}

impl Evidence {
    fn add(&mut self, row: &Row) {
        let plan = row.cost.map(|cost| (cost, row.run_name()));
        let bound = row.claimed_bound().map(|bound| (bound, row.run_name()));
        self.cheapest_plan = self.cheapest_plan.take().into_iter().chain(plan).min();
        self.highest_bound = self.highest_bound.take().max(bound);
    }

    fn disagreement(&self) -> Option<String> {
        let (cost, finder) = self.cheapest_plan.as_ref()?;
        let (bound, refuter) = self.highest_bound.as_ref()?;
        (bound > cost).then(|| {
            format!("{finder} found a plan of cost {cost}, but {refuter} says that there is none")
        })
    }
}

impl Results {
    /// No rows, and no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes up the rows that the file at `path` holds, and keeps it up to date from now on.
    ///
    /// # Errors
    /// The file cannot be opened, is in use, or holds something else. It is then left as it was.
    pub fn keep_in(&mut self, path: &Path, format: RowFormat) -> Result<(), Error> {
        let (journal, contents) = Journal::open(path, format)?;
        let stored = contents.rows.iter().map(|(_, row)| row.key()).collect();
        self.take_up(path, contents)?;
        self.journals.push((journal, stored));
        Ok(())
    }

    /// Takes up the rows of a file in either format. Returns whether its last row was whole.
    ///
    /// # Errors
    /// The file cannot be read, or its rows do not go with those already here.
    pub fn merge(&mut self, path: &Path) -> Result<bool, Error> {
        let contents = Contents::read(path)?;
        let is_whole = !contents.is_torn;
        self.take_up(path, contents).map(|()| is_whole)
    }

    /// Appends to each file the rows that it lacks.
    ///
    /// # Errors
    /// A file cannot be written.
    pub fn save(&mut self) -> Result<(), Error> {
        for (journal, stored) in &mut self.journals {
            for (key, row) in &self.rows {
                if stored.insert(key.clone()) {
                    journal.append(row)?;
                }
            }
        }
        Ok(())
    }

    /// Writes all rows, in order.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: &mut impl Write, format: RowFormat) -> io::Result<()> {
        out.write_all(&format.header()?)?;
        self.rows()
            .try_for_each(|row| out.write_all(&format.encode(row, None)?))
    }

    /// The rows, by instance, query and configuration.
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.values()
    }

    /// A sentence on each wrong model, and on each instance about which two runs disagree.
    pub fn disagreements(&self) -> Vec<String> {
        let wrong = self.rows().filter(|row| row.status == RunStatus::Wrong);
        let mut all: Vec<String> = (self.evidence.keys())
            .filter_map(|instance| self.disagreement(instance))
            .chain(wrong.map(Row::to_string))
            .collect();
        all.sort();
        all
    }

    /// A sentence on each instance that got no queries, because nothing is known of its optimum.
    pub fn skipped(&self) -> Vec<String> {
        let mut references = self.references();
        references.retain(|_, row| row.queries().is_empty());
        let why = |row: &Row| match row.status {
            RunStatus::Infeasible => "it has no plan",
            _ => "its optimum was not found; raise --reference-timeout, or give --cost",
        };
        (references.into_iter())
            .map(|(instance, row)| format!("{instance} is left out: {}", why(row)))
            .collect()
    }

    /// Whether this sweep was begun by a release that did not record CPU times.
    pub(super) fn predate_cpu_times(&self) -> bool {
        let is_older = |row: &Row| row.encode_seconds.is_some() && row.encode_cpu_seconds.is_none();
        let mut journals = self.journals.iter().map(|(journal, _)| journal);
        self.rows().any(is_older) || journals.any(|it| it.lacks_column("encode_cpu_seconds"))
    }

    /// The most telling reference run on each instance.
    pub(super) fn references(&self) -> BTreeMap<&str, &Row> {
        let mut rows: Vec<&Row> = self
            .rows()
            .filter(|row| row.query == Query::Reference)
            .collect();
        rows.sort_by_key(|row| row.is_solved());
        rows.into_iter().map(|row| (&*row.instance, row)).collect()
    }

    pub(super) fn disagreement(&self, instance: &str) -> Option<String> {
        let sentence = self.evidence.get(instance)?.disagreement()?;
        Some(format!("{instance}: {sentence}"))
    }

    pub(super) fn has(&self, row: &Row) -> bool {
        self.rows.contains_key(&row.key())
    }

    /// Whether a ranking that held both `row` and the rows here would be fair.
    pub(super) fn check(&self, row: &Row) -> Result<(), String> {
        let settings = row.settings();
        if let Some((new, old)) = settings.iter().zip(&self.settings).find(|(a, b)| a != b) {
            return Err(format!("earlier rows were measured with {old}, not {new}"));
        }
        match self.evidence.get(&row.instance) {
            Some(earlier) if earlier.checksum != row.checksum => Err(format!(
                "{} has changed since earlier rows were measured",
                row.instance
            )),
            _ => Ok(()),
        }
    }

    /// Adds a new row that has passed [`check`](Self::check), and stores it.
    pub(super) fn record(&mut self, row: &Row) -> Result<(), Error> {
        self.insert(row.clone());
        for (journal, stored) in &mut self.journals {
            journal.append(row)?;
            stored.insert(row.key());
        }
        Ok(())
    }

    fn take_up(&mut self, path: &Path, contents: Contents) -> Result<(), Error> {
        for (line, row) in contents.rows {
            self.check(&row)
                .map_err(|cause| Error::input(format!("{}:{line}: {cause}", path.display())))?;
            self.insert(row);
        }
        Ok(())
    }

    /// A second row for a run still counts as evidence, and replaces the first only if it is wrong.
    fn insert(&mut self, row: Row) {
        // A reference run has only the first of the settings.
        let settings = row.settings();
        if settings.len() > self.settings.len() {
            self.settings = settings;
        }
        let evidence = self.evidence.entry(row.instance.clone()).or_default();
        evidence.checksum.clone_from(&row.checksum);
        evidence.add(&row);
        if row.status == RunStatus::Wrong || !self.has(&row) {
            self.rows.insert(row.key(), row);
        }
    }
}
