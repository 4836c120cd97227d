//! Cuts a table into rows and cells. The whole text decides what separates them.

use std::io::{Cursor, SeekFrom};

use rustc_hash::FxHashSet;

use crate::formats::text::literal::{group_length, outside, split};
use crate::formats::text::{
    Fault, MAX_EDGES, is_blank, is_number, lines, number, unquoted, within,
};
use crate::instance::VertexName;

/// Where two are on as many lines, the earlier one separates: `0;1;0,5` has a decimal comma.
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// The cells of a row as the text has them, quotes included. The last is not empty.
pub(super) type Row<'t, 'a> = &'t [&'a str];

#[derive(Default)]
pub(super) struct Cells<'a> {
    cells: Vec<&'a str>,
    /// Where in `cells` each row ends.
    ends: Vec<usize>,
    /// Each line that begins with `#` or `%`, after so many rows.
    pub(super) comments: Vec<(usize, &'a str)>,
    /// `None` stands for blanks.
    pub(super) separator: Option<char>,
    /// Whether every row has as many separators, so that no cell can be missing.
    pub(super) is_grid: bool,
    /// Whether the first row alone begins with a blank, as where pandas leaves a title empty.
    pub(super) is_indented: bool,
}

impl<'a> Cells<'a> {
    pub(super) fn of(text: &'a str) -> Result<Self, Fault<'a>> {
        let mut table = Self {
            separator: separator(text),
            ..Self::default()
        };
        let Some(separator) = table.separator else {
            let indents = text.lines().take(2).map(|line| line.starts_with(' '));
            table.is_indented = indents.eq([true, false]);
            for line in lines(text) {
                if !table.skips(line) {
                    table.push(split(line, is_blank).take_while(|cell| !cell.starts_with('#')))?;
                }
            }
            return Ok(table);
        };
        table.read_csv(text, separator)?;
        // A spreadsheet's table need not begin in its first column.
        if table.is_grid && table.cells.contains(&"") {
            let mut is_used = Vec::new();
            for row in table.rows() {
                is_used.resize(is_used.len().max(row.len()), false);
                for (is_used, cell) in is_used.iter_mut().zip(row) {
                    *is_used |= !cell.is_empty();
                }
            }
            return table.keeping(|column, _| is_used[column]);
        }
        Ok(table)
    }

    pub(super) fn rows(&self) -> Vec<Row<'_, 'a>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let rows = starts.zip(&self.ends);
        rows.map(|(&start, &end)| &self.cells[start..end]).collect()
    }

    /// The other reading of uneven tabs: they only line the columns up, and no cell is empty.
    pub(super) fn aligned(&self) -> Option<Self> {
        if self.separator != Some('\t') || self.is_grid || !self.cells.contains(&"") {
            return None;
        }
        let aligned = self.keeping(|_, cell| !cell.is_empty()).ok()?;
        let rows = aligned.rows();
        let widths = rows.iter().map(|row| row.len()).skip_while(|&n| n == 1);
        (widths.clone().min() == widths.max()).then_some(aligned)
    }

    /// The cells of one more line, such as a comment.
    pub(super) fn cut(&self, line: &'a str) -> Vec<&'a str> {
        let cells: Vec<&str> = match self.separator {
            Some(separator) => line.split(separator).map(str::trim).collect(),
            None => split(line, is_blank).collect(),
        };
        let filled = cells.iter().rposition(|cell| !cell.is_empty());
        cells[..filled.map_or(0, |last| last + 1)].to_vec()
    }

    /// `titles` as this table would have them.
    pub(super) fn spell(&self, titles: &[&str]) -> String {
        match self.separator {
            Some('\t') => format!("`{}` (with tabs)", titles.join(" ")),
            other => format!("`{}`", titles.join(&other.unwrap_or(' ').to_string())),
        }
    }

    fn keeping(&self, keeps: impl Fn(usize, &str) -> bool) -> Result<Self, Fault<'a>> {
        let mut kept = Self {
            cells: Vec::new(),
            ends: Vec::new(),
            comments: self.comments.clone(),
            ..*self
        };
        for row in self.rows() {
            let cells = row.iter().enumerate().filter(|(at, cell)| keeps(*at, cell));
            kept.push(cells.map(|(_, &cell)| cell))?;
        }
        Ok(kept)
    }

    fn skips(&mut self, line: &'a str) -> bool {
        if line.starts_with(['#', '%']) {
            self.comments.push((self.ends.len(), line));
        }
        !is_row(line)
    }

    fn push(&mut self, row: impl Iterator<Item = &'a str>) -> Result<(), Fault<'a>> {
        let start = self.cells.len();
        self.cells.extend(row);
        while self.cells.len() > start && self.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if let Some(first) = self.cells.get(start) {
            within(MAX_EDGES, "rows", self.ends.len() as u64, first)?;
            self.ends.push(self.cells.len());
        }
        Ok(())
    }

    fn read_csv(&mut self, text: &'a str, separator: char) -> Result<(), Fault<'a>> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(Cursor::new(text));
        let broken = |error: csv::Error| Fault::anywhere(error.to_string());
        let mut record = csv::ByteRecord::new();
        let mut row = Vec::new();
        let mut width = None;
        let mut start = 0;
        self.is_grid = true;
        while reader.read_byte_record(&mut record).map_err(broken)? {
            let end = reader.position().byte() as usize;
            let raw = text[start..end].trim_matches('\n');
            start = end;
            let (line, more) = raw.split_once('\n').unwrap_or((raw, ""));
            if self.skips(line.trim_matches(is_blank)) {
                if !more.is_empty() {
                    // A quote in a comment opens no cell.
                    start = more.as_ptr().addr() - text.as_ptr().addr();
                    let mut position = csv::Position::new();
                    position.set_byte(start as u64);
                    let to = SeekFrom::Start(start as u64);
                    reader.seek_raw(to, position).map_err(broken)?;
                }
                continue;
            }
            if locate(&record, raw, &mut row).is_none() {
                let cause = "a quote in this row is not closed at the end of its cell";
                return Err(Fault::at(raw, cause));
            }
            drop_comment(&mut row, width);
            if row.len() > 1 {
                self.is_grid &= *width.get_or_insert(row.len()) == row.len();
            }
            self.push(row.iter().copied())?;
        }
        Ok(())
    }
}

/// A spreadsheet writes an empty row as its separators, and may name them in a `sep=` line.
fn is_row(line: &str) -> bool {
    let is_empty = line.chars().all(|c| is_blank(c) || matches!(c, ',' | ';'));
    !(is_empty || line.starts_with(['#', '%']) || line.starts_with("sep="))
}

pub(super) fn is_quoted(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"')
}

/// Whether `cell` is text, and not a number or coordinates.
pub(super) fn is_word(cell: &str) -> bool {
    let text = unquoted(cell);
    let is_point =
        || text.starts_with(['(', '[']) && VertexName::from(&*text).coordinates().is_some();
    !text.is_empty() && !is_number(cell) && !is_point()
}

/// A number, a missing one, or the dictionary that networkx writes.
pub(super) fn is_weight(cell: &str) -> bool {
    let text = unquoted(cell);
    is_number(cell)
        || text.parse::<f64>().is_ok()
        || text.starts_with('{')
        || matches!(&*text, "None" | "NA")
}

/// Whether the first column counts the rows, from 0 or 1.
pub(super) fn is_counting(rows: &[Row<'_, '_>]) -> bool {
    let counts_from = |first: u64| {
        (first..)
            .zip(rows)
            .all(|(at, row)| number(row[0]) == Some(at))
    };
    counts_from(0) || counts_from(1)
}

/// Whether no cell of the first column repeats.
pub(super) fn is_distinct(rows: &[Row<'_, '_>]) -> bool {
    let mut seen = FxHashSet::default();
    rows.iter().all(|row| seen.insert(row[0]))
}

/// What stands between cells on most lines, outside quotes, brackets and comments.
fn separator(text: &str) -> Option<char> {
    let mut rows = 0;
    let mut counts = [0_usize; SEPARATORS.len()];
    let mut has_untabbed = false;
    let trimmed = text.lines().map(|raw| (raw, raw.trim_matches(is_blank)));
    for (raw, line) in trimmed.filter(|(_, line)| is_row(line)) {
        let mut found = [false; SEPARATORS.len()];
        let mut has_blank = false;
        let line = line.strip_suffix(';').unwrap_or(line);
        for (at, c) in outside(line).filter(|(_, c)| !c.is_ascii_digit()) {
            if c == '#' && begins_comment(&line[..at], &line[at + 1..]) {
                break;
            }
            has_blank |= is_blank(c);
            if let Some(index) = SEPARATORS.iter().position(|&other| other == c) {
                found[index] = true;
            }
        }
        // A caption or a name may have spaces, and then only empty cells.
        let is_text = raw.ends_with('\t') && line.starts_with(char::is_alphabetic);
        has_untabbed |= has_blank && !line.contains('\t') && !is_text;
        rows += usize::from(has_blank || found.contains(&true));
        for (count, found) in counts.iter_mut().zip(found) {
            *count += usize::from(found);
        }
    }
    // Where some lines have tabs and some spaces, both are just blanks.
    let candidates = SEPARATORS.into_iter().zip(counts).skip(has_untabbed.into());
    let (separator, count) = candidates.rev().max_by_key(|&(_, count)| count)?;
    (count > 0 && 2 * count >= rows).then_some(separator)
}

/// Whether a `#` between these begins a comment. In `Room #5` it does not.
fn begins_comment(before: &str, after: &str) -> bool {
    let follows_number = before.trim_end().ends_with(|c: char| c.is_ascii_digit());
    before.ends_with(is_blank) && (follows_number || after.starts_with(is_blank))
}

/// Finds each cell of `record` in its `raw` text, so that errors can point at it. Fails on quotes
/// that CSV does not allow, which the `csv` crate passes over.
fn locate<'a>(record: &csv::ByteRecord, raw: &'a str, row: &mut Vec<&'a str>) -> Option<()> {
    row.clear();
    let mut start = 0;
    // Where the last cell ends. That may be past the end of the field which it begins in.
    let mut taken = 0;
    for field in record {
        let rest = raw.get(start..)?;
        let has_quotes = rest.starts_with('"');
        let doubled = || field.iter().filter(|&&byte| byte == b'"').count();
        let length = field.len() + if has_quotes { 2 + doubled() } else { 0 };
        let mut cell = rest.get(..length)?.trim_matches(is_blank);
        if start >= taken {
            if has_quotes && !is_quoted(cell) {
                return None;
            } else if !has_quotes && cell.starts_with(['(', '[', '{', '"']) {
                let separator = rest.as_bytes().get(length).copied();
                cell = unquoted_value(rest, separator).unwrap_or(cell);
            }
            taken = cell.as_ptr().addr() + cell.len() - raw.as_ptr().addr();
            row.push(if cell == "\"\"" { &cell[..0] } else { cell });
        }
        start += length + 1;
    }
    (start == raw.len() + 1).then_some(())
}

/// What `text` begins with, if that is one cell though CSV cuts it: networkx does not quote `(0, 1)`
/// or `{'a': 1, 'b': 2}`, and people put a blank before a quote.
fn unquoted_value(text: &str, separator: Option<u8>) -> Option<&str> {
    // Without a limit, a row of open brackets would take quadratic time.
    const LONGEST: usize = 1 << 12;
    let text = text.trim_start_matches(is_blank);
    let value = &text[..group_length(&text[..text.floor_char_boundary(LONGEST)])?];
    let next = text[value.len()..].trim_start_matches(' ').bytes().next();
    let is_one = match value.as_bytes()[0] {
        b'"' => true,
        b'{' => value.contains(':'),
        _ => !is_word(value),
    };
    (is_one && (next.is_none() || next == separator)).then_some(value)
}

/// Within the `width` of the first row, a `#` may begin a title, a name or a colour.
fn drop_comment(row: &mut Vec<&str>, width: Option<usize>) {
    let Some(column) = row.iter().position(|cell| cell.contains('#')) else {
        return;
    };
    let before = row[column].split('#').next().unwrap_or_default();
    let is_past = width.map_or_else(|| is_number(row[0]), |width| column >= width);
    if before.is_empty() && is_past && column >= 2 {
        row.truncate(column);
    } else if before.ends_with(is_blank) && is_number(before) {
        row.truncate(column + 1);
        row[column] = before.trim_end_matches(is_blank);
    }
}
