//! The rankings as text: aligned for a terminal, and also valid Markdown.

use std::collections::{BTreeMap, BTreeSet};

use comfy_table::{Cell, CellAlignment, Table, presets};

use super::Results;
use super::ranking::{Entry, Ranking, mean, printable};
use super::row::{AXES, Row, RunStatus};
use super::verdict::{ONE_CONFIGURATION, quoted};

type Figure = fn(&Entry) -> Option<String>;

/// Those that need a second configuration.
const RATIOS: [(&str, Figure); 2] = [
    ("ratio", |entry| Some(format!("{:.2}", entry.ratio?.value))),
    ("95% interval", |entry| {
        let (low, high) = entry.ratio?.interval?;
        (low != 1.0 || high != 1.0).then(|| format!("{low:.2} to {high:.2}"))
    }),
];

const FIGURES: [(&str, Figure); 14] = [
    ("solved", |entry| {
        let count = format!("{}/{}", entry.solved().count(), entry.rows.len());
        entry.par2().and(Some(count))
    }),
    ("PAR-2", |entry| entry.par2().map(seconds)),
    ("conflicts", |entry| entry.conflicts.map(whole)),
    ("vars", |entry| size(entry, |row| row.variables)),
    ("clauses", |entry| size(entry, |row| row.clauses)),
    ("n", |entry| size(entry, |row| row.card_n)),
    ("k", |entry| size(entry, |row| row.card_k)),
    ("propagates", |entry| {
        let mut rows = entry.rows.iter();
        rows.find_map(|row| row.card_propagates.clone())
    }),
    ("card vars", |entry| size(entry, |row| row.card_variables)),
    ("card clauses", |entry| size(entry, |row| row.card_clauses)),
    ("encode s", |entry| {
        mean(&entry.sized, |row| entry.by.encode_seconds(row)).map(seconds)
    }),
    ("solve s", |entry| {
        mean(&entry.rows, |row| entry.by.solve_seconds(row)).map(seconds)
    }),
    ("peak MiB", |entry| {
        let peaks = entry.rows.iter().filter_map(|row| row.peak_memory_bytes);
        Some(format!("{:.1}", peaks.max()? as f64 / f64::from(1 << 20)))
    }),
    ("too large", |entry| {
        let statuses = entry.rows.iter().map(|row| row.status);
        let refused = statuses.filter(|&it| it == RunStatus::TooLarge).count();
        (refused > 0).then(|| refused.to_string())
    }),
];

fn size(entry: &Entry, count: fn(&Row) -> Option<u64>) -> Option<String> {
    entry.mean_size(count).map(whole)
}

fn seconds(value: f64) -> String {
    format!("{value:.3}")
}

fn whole(value: f64) -> String {
    format!("{value:.0}")
}

struct Column {
    heading: &'static str,
    cells: Vec<Option<String>>,
    alignment: CellAlignment,
}

fn figures(figures: &[(&'static str, Figure)], entries: &[&Entry]) -> Vec<Column> {
    let column = |&(heading, figure): &(_, Figure)| Column {
        heading,
        cells: entries.iter().map(|entry| figure(entry)).collect(),
        alignment: CellAlignment::Right,
    };
    figures.iter().map(column).collect()
}

fn table(title: &str, mut columns: Vec<Column>) -> String {
    columns.retain(|column| column.cells.iter().any(Option::is_some));
    let mut table = Table::new();
    table.load_style(presets::ASCII_MARKDOWN);
    table.set_header(columns.iter().map(|column| column.heading));
    for line in 0..columns[0].cells.len() {
        table.add_row(columns.iter().map(|column| {
            Cell::new(column.cells[line].as_deref().unwrap_or("-")).set_alignment(column.alignment)
        }));
    }
    format!("{title}\n\n{table}\n")
}

fn timed_title(title: &str, ranking: &Ranking) -> String {
    if ranking.is_timed() {
        format!("{title}, by {}", ranking.by.noun())
    } else {
        title.to_owned()
    }
}

/// A line for each configuration, and the notes on them.
fn ranked(ranking: &Ranking) -> String {
    let entries: Vec<&Entry> = ranking.entries.iter().collect();
    let mut columns = figures(&[("rank", |entry| Some(entry.rank.to_string()))], &entries);
    let cell = |name: &str| printable(name).replace('|', "\\|");
    for axis in ranking.varying_axes() {
        let names = entries.iter().map(|entry| entry.names[axis].map(cell));
        columns.push(Column {
            heading: AXES[axis].name,
            cells: names.collect(),
            alignment: CellAlignment::Left,
        });
    }
    let title = timed_title(&ranking.title, ranking);
    if entries.len() == 1 {
        columns.extend(figures(&FIGURES, &entries));
        return table(&title, columns);
    }
    columns.extend(figures(&[&RATIOS[..], &FIGURES].concat(), &entries));
    let mut text = table(&title, columns);
    for note in ranking.notes() {
        text += &format!("\n{note}\n");
    }
    text
}

/// A line for each kind of query, for the only configuration.
fn unranked(rankings: &[Ranking]) -> String {
    let entries: Vec<&Entry> = rankings.iter().map(|ranking| &ranking.entries[0]).collect();
    let mut columns = vec![Column {
        heading: "query",
        cells: rankings
            .iter()
            .map(|ranking| Some(ranking.title.clone()))
            .collect(),
        alignment: CellAlignment::Left,
    }];
    columns.extend(figures(&FIGURES, &entries));
    let title = timed_title(&rankings[0].label(entries[0]), &rankings[0]);
    format!("{}\n{ONE_CONFIGURATION}\n", table(&title, columns))
}

impl Results {
    /// A ranked table for each kind of query, one for those around the optimum together, and the
    /// verdict. For a single configuration, one table and a hint.
    pub fn tables(&self) -> String {
        let rankings = self.all_rankings();
        let entries = rankings.iter().flat_map(|ranking| &ranking.entries);
        let tables = match BTreeSet::from_iter(entries.map(|entry| entry.names)).len() {
            0 => return String::new(),
            1 => unranked(&rankings),
            _ => Vec::from_iter(rankings.iter().map(ranked)).join("\n"),
        };
        self.failures() + &tables
    }

    /// A paragraph on each configuration that failed in some run.
    fn failures(&self) -> String {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for row in self.rows().filter(|row| row.has_failed()) {
            *counts.entry(row.configuration_name()).or_default() += 1;
        }
        let paragraph = |(name, count): (String, usize)| {
            format!(
                "{} failed in {count} of its runs, which are left out.\n\n",
                quoted(&name)
            )
        };
        counts.into_iter().map(paragraph).collect()
    }
}
