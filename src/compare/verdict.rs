//! What a ranking supports and what it does not, in plain sentences.

use super::RankBy;
use super::paired::{CONFIDENCE, Sample};
use super::ranking::{Entry, Ranking, mean, printable};
use super::row::{Row, RunStatus};
use super::statistics::LEAST_SAMPLE;

/// A longer list of names ends in a count.
const MOST_NAMED: usize = 6;

pub(super) const ONE_CONFIGURATION: &str = "There is only one configuration, so nothing is ranked. \
    List several, as in `--card all`, `--encoding all` or `--solver kissat,cadical`.";

/// A name as code in Markdown.
pub(super) fn quoted(name: &str) -> String {
    format!("`{}`", printable(name).replace('`', "'"))
}

impl Ranking<'_> {
    /// What belongs under the table.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = self.twins();
        notes.extend(self.virtual_best());
        if !self.is_part {
            notes.extend(self.lacking_measure());
            notes.extend(self.starved_runs());
            notes.push(format!("Verdict: {}.", self.verdict()));
        }
        notes
    }

    /// "`a`, `b` and `c`".
    fn list<'e>(&self, entries: impl IntoIterator<Item = &'e Entry<'e>>) -> String {
        let name = |entry| quoted(&self.label(entry));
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
        (0..self.entries.len()).filter_map(sentence).collect()
    }

    fn virtual_best(&self) -> Option<String> {
        let best = &self.entries[0];
        self.entries
            .iter()
            .find(|entry| !self.are_twins(entry, best))?;
        let runs = self.paired.virtual_best(self.by);
        let solved = runs.iter().filter(|row| row.is_solved()).count();
        Some(format!(
            "The virtual best, which takes the fastest configuration for each query, \
             solves {solved} of {} with a PAR-2 of {:.3}.",
            runs.len(),
            mean(&runs, |row| self.by.par2(row))?,
        ))
    }

    fn lacking_measure(&self) -> Option<String> {
        let lacking = self.lacking?.noun();
        Some(format!(
            "Some runs have no record of {lacking}, so the ranks go by {}.",
            self.by.noun()
        ))
    }

    /// The time-out is by the wall clock, whatever the ranks go by.
    fn starved_runs(&self) -> Option<String> {
        let is_starved = |row: &&Row| {
            row.status == RunStatus::Timeout
                && row.encode_cpu_seconds.is_some()
                && row.cpu_seconds() < row.wall_seconds() / 2.0
        };
        let rows = self.entries.iter().flat_map(|entry| &entry.rows);
        let count = rows.copied().filter(is_starved).count();
        (count > 0).then(|| {
            format!(
                "Of the runs that timed out, {count} had a core for less than half of the time. \
                 If the machine was busy, measure again with a longer `--timeout`."
            )
        })
    }

    fn verdict(&self) -> String {
        let best = &self.entries[0];
        if self.entries.iter().all(|entry| self.are_twins(entry, best)) {
            return "the formulas are identical, so there is nothing to tell apart; \
                    encodings of the bound differ most with `--encoding paper`"
                .to_owned();
        }
        if !self.is_timed() {
            let level = self.entries.iter().filter(|entry| entry.rank == 1);
            return match best.mean_size(|row| row.clauses) {
                Some(_) => format!("the fewest clauses are those of {}", self.list(level)),
                None => "no formula was written by every configuration".to_owned(),
            };
        }
        let Some(ratio) = self.entries[1].ratio else {
            return self.why_no_ratio();
        };
        let Some(interval) = ratio.interval else {
            return format!(
                "the data cannot tell a difference from luck; that takes a sweep with `--repeats 10`, \
                 or at least {LEAST_SAMPLE} instances that are neither too easy nor too hard"
            );
        };
        let basis = match self.paired.sample {
            Sample::Instances(count) => format!("over {count} instances"),
            Sample::Repeats(count) => format!("over {count} repeats, and for these instances only"),
        };
        let finding = self.finding(interval);
        format!("{finding} ({:.0}% confidence, {basis})", 100.0 * CONFIDENCE)
    }

    fn why_no_ratio(&self) -> String {
        if !self.paired.rounds().flatten().any(|row| row.is_solved()) {
            return "the data cannot tell, since no query that all have met was solved".to_owned();
        }
        let unit = match self.by {
            RankBy::Conflicts => "conflicts",
            RankBy::Cpu | RankBy::Wall => "s",
        };
        format!(
            "the data cannot tell, since every solved query took at most {} {unit} or gave all the \
             same formula; use harder instances",
            self.by.trivial_work()
        )
    }

    /// Takes the interval of the second configuration's ratio.
    fn finding(&self, (low, high): (f64, f64)) -> String {
        let [fastest, faster, as_long] = match self.by {
            RankBy::Conflicts => ["best", "better", "as many conflicts"],
            RankBy::Cpu | RankBy::Wall => ["fastest", "faster", "as long"],
        };
        let first_rank = self.entries.partition_point(|entry| entry.rank == 1);
        match self.entries.split_at(first_rank) {
            (level, []) => {
                let highs = level
                    .iter()
                    .filter_map(|entry| Some(entry.ratio?.interval?.1));
                format!(
                    "the data cannot tell {} apart, though one may take up to {:.2} times {as_long} as the first",
                    self.list(level),
                    highs.fold(1.0, f64::max),
                )
            }
            ([best], [next, ..]) => format!(
                "{} is the {fastest}, and the next, {}, takes {low:.2} to {high:.2} times {as_long}",
                self.list([best]),
                self.list([next]),
            ),
            (level, worse) => format!(
                "the data cannot tell {} apart, but {} is {faster} than {}",
                self.list(level),
                self.list(&level[..1]),
                self.list(worse),
            ),
        }
    }
}
