//! What a ranking supports and what it does not, in plain sentences.

use std::collections::BTreeSet;

use super::paired::{CONFIDENCE, LEAST_SECONDS, Sample};
use super::ranking::{Entry, Ranking, mean};
use super::row::{NATIVE, Row};
use super::statistics::LEAST_SAMPLE;
use crate::formula::Encoding;
use crate::plan::Objective;

/// A cardinality constraint with less than this share of the clauses is negligible.
const NEGLIGIBLE_SHARE: f64 = 0.05;
/// A longer list of names ends in a count.
const MOST_NAMED: usize = 6;
/// Runs this short fall under [`LEAST_SECONDS`] by chance, so repeating them would not help.
const BRIEF_SECONDS: f64 = 5.0 * LEAST_SECONDS;

pub(super) const ONE_CONFIGURATION: &str = "There is only one configuration, so nothing is ranked. \
    List several, as in `--card all`, `--encoding all` or `--solver kissat,cadical`.";

impl Ranking<'_> {
    /// What belongs under the table.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = self.twins();
        notes.extend(self.virtual_best());
        if !self.is_part {
            notes.extend(self.negligible_bound());
            notes.extend(self.unshuffled_repeats());
            notes.push(format!("Verdict: {}.", self.verdict()));
        }
        notes
    }

    fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.entries
            .iter()
            .flat_map(|entry| entry.rows.iter().copied())
    }

    /// "`a`, `b` and `c`".
    fn list<'e>(&self, entries: impl IntoIterator<Item = &'e Entry<'e>>) -> String {
        let name = |entry| format!("`{}`", self.label(entry).replace('`', "'"));
        let mut names: Vec<String> = entries.into_iter().map(name).collect();
        if names.len() > MOST_NAMED {
            let others = names.drain(MOST_NAMED - 1..).count();
            names.push(format!("{others} others"));
        }
        let last = names.pop().unwrap_or_default();
        if names.is_empty() {
            last
        } else {
            format!("{} and {last}", names.join(", "))
        }
    }

    fn twins(&self) -> Vec<String> {
        let sentence = |first: usize| {
            let is_twin = |entry: &&Entry| self.paired.first_twins[entry.column] == first;
            let twins: Vec<&Entry> = self.entries.iter().filter(is_twin).collect();
            (twins.len() > 1).then(|| {
                format!(
                    "{} wrote identical formulas, and are tied.",
                    self.list(twins)
                )
            })
        };
        let mut sentences: Vec<String> = (0..self.entries.len()).filter_map(sentence).collect();
        let (some, all) = self.paired.queries_with_twins();
        if sentences.is_empty() && some > 0 {
            sentences.push(format!(
                "In {some} of the {all} queries some configurations wrote identical formulas, \
                 and are tied there."
            ));
        }
        sentences
    }

    fn virtual_best(&self) -> Option<String> {
        let best = &self.entries[0];
        self.entries
            .iter()
            .find(|entry| !self.are_twins(entry, best))?;
        let runs = self.paired.virtual_best();
        let solved = runs.iter().filter(|row| row.is_solved()).count();
        Some(format!(
            "The virtual best, which takes the fastest configuration for each query, \
             solves {solved} of {} with a PAR-2 of {:.3}.",
            runs.len(),
            mean(&runs, Row::par2)?,
        ))
    }

    fn negligible_bound(&self) -> Option<String> {
        let cards: BTreeSet<&str> = self.rows().filter_map(|row| row.card.as_deref()).collect();
        let paper = Encoding::Paper.to_string();
        let could_be_paper =
            |row: &Row| row.objective == Objective::Swaps && row.encoding.as_ref() != Some(&paper);
        if cards.iter().filter(|&&card| card != NATIVE).count() < 2
            || !self.rows().all(could_be_paper)
        {
            return None;
        }
        let share = |entry: &Entry| {
            Some(entry.mean_size(|row| row.card_clauses)? / entry.mean_size(|row| row.clauses)?)
        };
        let most = self.entries.iter().filter_map(share).reduce(f64::max)?;
        (most < NEGLIGIBLE_SHARE).then(|| {
            format!(
                "The cardinality constraint is at most {:.1}% of the clauses, so its encoding can \
                 hardly matter. With `--encoding paper` it is typically 15 to 23%.",
                100.0 * most
            )
        })
    }

    fn unshuffled_repeats(&self) -> Option<String> {
        let is_same_again =
            |row: &Row| row.repeat > 1 && row.shuffle.is_none() && row.engine.is_none();
        (self.is_timed() && self.rows().any(is_same_again)).then(|| {
            "Repeats of the same bytes measure only the machine. Add `--shuffle 1` to measure \
             the solver's luck."
                .to_owned()
        })
    }

    fn harder(&self) -> &'static str {
        let paper = Encoding::Paper.to_string();
        let is_pruned = |row: &Row| row.encoding_used.as_ref().is_some_and(|it| *it != paper);
        if self
            .rows()
            .all(|row| row.engine.is_none() && is_pruned(row))
        {
            "use harder instances, or the harder formulas of `--encoding paper`"
        } else {
            "use harder instances"
        }
    }

    fn verdict(&self) -> String {
        let (best, runner_up) = (&self.entries[0], &self.entries[1]);
        let (level, worse) = self
            .entries
            .split_at(self.entries.partition_point(|entry| entry.rank == 1));
        if self.entries.iter().all(|entry| self.are_twins(entry, best)) {
            return "the formulas are identical, so there is nothing to tell apart".to_owned();
        }
        if !self.is_timed() {
            return match best.mean_size(|row| row.clauses) {
                Some(_) => format!("the fewest clauses are those of {}", self.list(level)),
                None => "no formula was written by every configuration".to_owned(),
            };
        }
        let Some(ratio) = runner_up.ratio else {
            return match self.paired.rounds().flatten().any(|row| row.is_solved()) {
                true => format!(
                    "the data cannot tell, since every solved query took under {LEAST_SECONDS} s or \
                     gave all the same formula; {}",
                    self.harder()
                ),
                false => {
                    "the data cannot tell, since no query that all have met was solved".to_owned()
                }
            };
        };
        let Some((low, high)) = ratio.interval else {
            if self.rows().all(|row| row.par2() < Some(BRIEF_SECONDS)) {
                return format!(
                    "the data cannot tell, since every run took under {BRIEF_SECONDS} s; {}",
                    self.harder()
                );
            }
            let repeats = match self.rows().all(|row| row.engine.is_some()) {
                true => "--repeats 10",
                false => "--shuffle 1 --repeats 10",
            };
            return format!(
                "the data cannot tell a difference from luck; that takes `{repeats}`, or at least \
                 {LEAST_SAMPLE} instances that are neither too easy nor too hard"
            );
        };
        let basis = match self.paired.sample {
            Sample::Instances(count) => format!("over {count} instances"),
            Sample::Repeats(count) => format!("over {count} repeats, and for these instances only"),
        };
        let finding = match (level, worse) {
            (_, []) => {
                let highs = level
                    .iter()
                    .filter_map(|entry| Some(entry.ratio?.interval?.1));
                format!(
                    "the data cannot tell {} apart, though one may take up to {:.2} times as long as the first",
                    self.list(level),
                    highs.fold(1.0, f64::max),
                )
            }
            ([_], _) => format!(
                "{} is the fastest, and the next, {}, takes {low:.2} to {high:.2} times as long",
                self.list(level),
                self.list([runner_up]),
            ),
            _ => format!(
                "the data cannot tell {} apart, but {} is faster than {}",
                self.list(level),
                self.list([best]),
                self.list(worse),
            ),
        };
        format!("{finding} ({:.0}% confidence, {basis})", 100.0 * CONFIDENCE)
    }
}
