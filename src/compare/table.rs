//! The rankings as text: aligned for a terminal, and also valid Markdown.

use unicode_width::UnicodeWidthStr;

use super::Results;
use super::ranking::{Entry, Ranking, mean, printable};
use super::row::{AXES, RunStatus};

type Figure = fn(&Entry) -> Option<String>;

const FIGURES: [(&str, Figure); 10] = [
    ("solved", |entry| {
        let count = format!("{}/{}", entry.solved().count(), entry.rows.len());
        entry.par2().and(Some(count))
    }),
    ("PAR-2", |entry| entry.par2().map(seconds)),
    ("vars", |entry| {
        entry.mean_size(|row| row.variables).map(whole)
    }),
    ("clauses", |entry| {
        entry.mean_size(|row| row.clauses).map(whole)
    }),
    ("card vars", |entry| {
        entry.mean_size(|row| row.card_variables).map(whole)
    }),
    ("card clauses", |entry| {
        entry.mean_size(|row| row.card_clauses).map(whole)
    }),
    ("encode s", |entry| {
        mean(&entry.sized, |row| row.encode_seconds).map(seconds)
    }),
    ("solve s", |entry| {
        mean(&entry.rows, |row| row.solve_seconds).map(seconds)
    }),
    ("peak MiB", |entry| {
        let peak = entry
            .rows
            .iter()
            .filter_map(|row| row.peak_memory_bytes)
            .max()?;
        Some(format!("{:.1}", peak as f64 / f64::from(1 << 20)))
    }),
    ("too large", |entry| {
        let refused = entry
            .rows
            .iter()
            .filter(|row| row.status == RunStatus::TooLarge)
            .count();
        (refused > 0).then(|| refused.to_string())
    }),
];

fn seconds(value: f64) -> String {
    format!("{value:.3}")
}

fn whole(value: f64) -> String {
    format!("{value:.0}")
}

struct Column {
    heading: &'static str,
    cells: Vec<Option<String>>,
    is_number: bool,
}

impl Column {
    /// The heading, the rule and the cells, all of one width.
    fn lines(&self) -> Vec<String> {
        let cells = self.cells.iter().map(|cell| cell.as_deref().unwrap_or("-"));
        let texts: Vec<&str> = [self.heading].into_iter().chain(cells).collect();
        let width = texts.iter().map(|text| text.width()).max().unwrap_or(0);
        let pad = |text: &&str| match " ".repeat(width - text.width()) {
            padding if self.is_number => padding + text,
            padding => format!("{text}{padding}"),
        };
        let mut lines: Vec<String> = texts.iter().map(pad).collect();
        lines.insert(
            1,
            "-".repeat(width - 1) + if self.is_number { ":" } else { "-" },
        );
        lines
    }
}

fn table(ranking: &Ranking) -> String {
    let entries = &ranking.entries;
    let mut columns = vec![Column {
        heading: "rank",
        cells: (1..=entries.len())
            .map(|rank| Some(rank.to_string()))
            .collect(),
        is_number: true,
    }];
    let cell = |name: &str| printable(name).replace('|', "\\|");
    columns.extend(ranking.varying_axes().into_iter().map(|axis| {
        Column {
            heading: AXES[axis],
            cells: entries
                .iter()
                .map(|entry| entry.names[axis].map(cell))
                .collect(),
            is_number: false,
        }
    }));
    columns.extend(FIGURES.map(|(heading, figure)| Column {
        heading,
        cells: entries.iter().map(figure).collect(),
        is_number: true,
    }));
    columns.retain(|column| column.cells.iter().any(Option::is_some));

    let columns: Vec<Vec<String>> = columns.iter().map(Column::lines).collect();
    let mut text = format!("{}\n\n", ranking.title);
    for line in 0..entries.len() + 2 {
        let cells: Vec<&str> = columns.iter().map(|column| &*column[line]).collect();
        text += &format!("| {} |\n", cells.join(" | "));
    }
    text
}

impl Results {
    /// A ranked table for each kind of query, and one for the two that prove an optimum together.
    pub fn tables(&self) -> String {
        let rankings = self.rankings().into_iter().chain(self.overall_ranking());
        let tables: Vec<String> = rankings.map(|ranking| table(&ranking)).collect();
        tables.join("\n")
    }
}
