//! Whether a table has a header, and which of its columns hold the vertices.

use super::cells::{Cells, Row, is_counting, is_distinct, is_quoted, is_weight, is_word};
use super::titles::{Holds, calls_end, known_ends};
use crate::formats::instance::weights::{could_be_weight, is_index};
use crate::formats::text::{Fault, letters, number, unquoted};

/// How many lines of text may stand above a table.
const MOST_CAPTIONS: usize = 4;

pub(super) struct Columns<'a> {
    /// Empty if there is no header.
    pub(super) titles: Vec<&'a str>,
    pub(super) ends: [usize; 2],
    /// The first row that is data.
    pub(super) first_row: usize,
}

impl<'a> Columns<'a> {
    pub(super) const UNTITLED: Self = Self {
        titles: Vec::new(),
        ends: [0, 1],
        first_row: 0,
    };

    /// The columns that a header gives, if there is one. It may be a comment, or the first of `rows`.
    pub(super) fn of(
        table: &Cells<'a>,
        rows: &[Row<'_, 'a>],
        holds: Holds,
    ) -> Result<Self, Fault<'a>> {
        let Some((&first, body)) = rows.split_first() else {
            return Ok(Self::UNTITLED);
        };
        let known = known_ends(first, holds)?;
        let mut columns = if known.is_some() && !is_edge(first, body, known, holds)? {
            known.map(|ends| Self::below(first, ends))
        } else {
            commented_header(table, rows, holds)?
        };
        if columns.is_none() && known.is_none() {
            columns = unknown_header(first, body, holds)?;
        }
        if let Some(columns) = &mut columns {
            columns.fit(table, &rows[columns.first_row..])?;
        }
        Ok(columns.unwrap_or(Self::UNTITLED))
    }

    fn below(header: Row<'_, 'a>, ends: [usize; 2]) -> Self {
        Self {
            titles: header.to_vec(),
            ends,
            first_row: 1,
        }
    }

    pub(super) fn ends_of(&self, row: Row<'_, 'a>) -> Result<[&'a str; 2], Fault<'a>> {
        match self.ends.map(|column| row.get(column)) {
            [Some(u), Some(v)] => Ok([u, v]),
            _ => Err(Fault::at(row[0], "expected two vertices in this row")),
        }
    }

    /// Finds a column that has no title, and refuses a row whose vertices could have moved.
    fn fit(&mut self, table: &Cells<'a>, rows: &[Row<'_, 'a>]) -> Result<(), Fault<'a>> {
        let width = self.titles.len();
        let last_end = self.ends[0].max(self.ends[1]);
        let mut extras = rows.iter().filter_map(|row| row.get(width));
        let are_all_long = extras.clone().count() == rows.len();
        // R and pandas begin each row with a name that has no title.
        let could_be_named =
            are_all_long && !table.is_grid && is_distinct(rows) && self.has_ends(rows, 1);
        if could_be_named && (!self.has_ends(rows, 0) || self.is_printed(table, rows)) {
            self.titles.insert(0, "");
            self.ends = self.ends.map(|end| end + 1);
        } else if width == 2
            && !could_be_named
            && extras.clone().all(|cell| is_weight(cell))
            && (are_all_long || extras.any(|cell| number(cell).is_none()))
        {
            self.titles.push("weight");
        }
        let width = self.titles.len();
        // An editor may take the empty cells from the end of a row.
        let may_be_short = self.ends.iter().all(|&end| end < 2)
            || table.is_grid
            || (last_end == 2 && table.separator.is_some() && is_counting(rows));
        let is_odd = |row: &&Row<'_, 'a>| row.len() > width || (row.len() < width && !may_be_short);
        let Some(row) = rows.iter().find(is_odd) else {
            return Ok(());
        };
        let cause = format!(
            "this row has {} cells and the header has {width}, so its vertices could be in other columns: give every column a title, and every row a cell for each",
            row.len()
        );
        Err(Fault::at(row[0], cause))
    }

    /// Whether the columns so far to the right of the ends hold vertices of one kind.
    fn has_ends(&self, rows: &[Row<'_, 'a>], shift: usize) -> bool {
        let cells = rows
            .iter()
            .flat_map(|row| self.ends.map(|end| row[end + shift]));
        cells.clone().all(|cell| number(cell).is_some())
            || cells.clone().all(|cell| !is_weight(cell))
    }

    /// Whether the quotes are those of R, or the blanks those of pandas.
    fn is_printed(&self, table: &Cells<'a>, rows: &[Row<'_, 'a>]) -> bool {
        let is_named =
            |row: &Row<'_, 'a>| is_quoted(row[0]) && !(is_quoted(row[1]) && is_weight(row[1]));
        let is_from_r =
            self.titles.iter().all(|title| is_quoted(title)) && rows.iter().all(is_named);
        is_from_r || (table.is_indented && is_counting(rows))
    }
}

/// How many of `rows` are a title above the table.
pub(super) fn captions(rows: &[Row<'_, '_>], is_header: impl Fn(Row<'_, '_>) -> bool) -> usize {
    let Some((last, above)) = rows.split_last() else {
        return 0;
    };
    let top = &above[..above.len().min(MOST_CAPTIONS + 1)];
    // Above numbers, a line that begins with a word is no row.
    let is_numeric = !is_word(last[0]);
    if let Some(header) = top.iter().position(|row| is_header(row)) {
        let is_caption = |row: &Row<'_, '_>| is_word(row[0]) && (row.len() == 1 || is_numeric);
        return if top[..header].iter().all(is_caption) {
            header
        } else {
            0
        };
    }
    let below = rows.iter().skip_while(|row| is_word(row[0]));
    let width = below.map(|row| row.len()).max().unwrap_or_default();
    // It must be no edge either, and no header whose words could say which columns are the ends.
    let is_prose = |row: &&Row<'_, '_>| {
        let parts = row
            .iter()
            .flat_map(|cell| cell.split([' ', '\t', ',', ';', '|']));
        let words = Vec::from_iter(parts.filter(|word| !word.is_empty()));
        let could_be_header = width > 2 && (width - 1..=width).contains(&words.len());
        is_numeric && is_word(row[0]) && words.iter().all(|word| is_word(word)) && !could_be_header
    };
    top.iter().take(MOST_CAPTIONS).take_while(is_prose).count()
}

/// Whether `first`, a row of words, is an edge and no header. `known` are the ends that it names.
fn is_edge<'a>(
    first: Row<'_, 'a>,
    body: &[Row<'_, 'a>],
    known: Option<[usize; 2]>,
    holds: Holds,
) -> Result<bool, Fault<'a>> {
    let ends = known.unwrap_or([0, 1]);
    let cells = body
        .iter()
        .flat_map(|row| ends.iter().filter_map(|&end| row.get(end)));
    let has_names = body.is_empty() || cells.clone().take(2).any(|cell| is_word(cell));
    let is_longer = |row: &Row<'_, 'a>| row.len() > first.len() && number(row[0]).is_some();
    if !has_names || has_index(first) || body.first().is_some_and(is_longer) {
        return Ok(false);
    }
    let titles = ends.map(|end| unquoted(first[end]));
    // A vertex of the first edge is, in all but the oddest graphs, on another too.
    let is_as_wide = body.first().is_none_or(|row| row.len() <= first.len());
    let recurs = is_as_wide && cells.clone().any(|cell| titles.contains(&unquoted(cell)));
    // Among names, `u v` and `q0 q1` are as likely an edge.
    let prefix = titles[0].trim_end_matches(|c: char| c.is_ascii_digit());
    let is_name_like = prefix.len() < titles[0].len()
        && (prefix.len() == 1 || cells.clone().any(|cell| unquoted(cell).starts_with(prefix)));
    let is_title = known.is_some() && !is_name_like;
    let has_weight = first.len() == 3 && first.iter().any(|cell| is_weight(cell));
    if has_weight
        || (recurs && (!is_title || titles[0].len() == 1))
        || (!is_title && (holds == Holds::Tokens || body.is_empty()))
    {
        return Ok(true);
    } else if !is_title || recurs || body.is_empty() {
        let cause = "this could be an edge or a header: a table of names needs one header, with titles that no vertex has, such as `source` and `target`, or `src` and `dst`";
        return Err(Fault::at(first[0], cause));
    }
    Ok(false)
}

/// pandas and R leave the title of the row names empty.
fn has_index(titles: Row<'_, '_>) -> bool {
    matches!(&*unquoted(titles[0]), "" | "Unnamed: 0")
}

/// A header whose titles do not name the ends. It must leave no choice of columns.
fn unknown_header<'a>(
    first: Row<'_, 'a>,
    body: &[Row<'_, 'a>],
    holds: Holds,
) -> Result<Option<Columns<'a>>, Fault<'a>> {
    let index = usize::from(has_index(first));
    let titles = &first[index..];
    // pandas numbers untitled columns.
    let is_numbered = index == 1 && ["0", "1", "2"].starts_with(titles);
    let has_words = titles.iter().take(2).all(|title| is_word(title));
    if first.len() < 2 || !(is_numbered || has_words) || is_edge(first, body, None, holds)? {
        return Ok(None);
    }
    let mut columns = Columns::below(first, [index, index + 1]);
    let leaves_no_choice = match (holds, titles) {
        (Holds::Edges, [_, _, _]) if is_numbered => {
            columns.titles[3] = "weight";
            true
        }
        (Holds::Edges, [_, _]) if index == 0 => true,
        (Holds::Edges, [u, v, rest @ ..]) => {
            let is_weight = |title: &&str| could_be_weight(&unquoted(title));
            rest.len() <= 1 && rest.iter().all(is_weight) && !is_weight(u) && !is_weight(v)
        }
        // A pandas series sends each index to its value. Other titles do not say which way tokens go.
        (Holds::Tokens, [title]) => {
            columns.ends = [0, 1];
            !calls_end(title, 0) && letters(title) != "pattern"
        }
        (Holds::Tokens, [_, _]) => is_numbered,
        _ => false,
    };
    if !leaves_no_choice {
        let cause = "this is neither a pair of vertices nor a header with the columns `source` and `target`: if it is a title, begin it with `#`";
        return Err(Fault::at(first[0], cause));
    }
    Ok(Some(columns))
}

/// The comment just above the rows, if it is their header, as NumPy and SNAP write it, or begins
/// with a column called `#`.
fn commented_header<'a>(
    table: &Cells<'a>,
    rows: &[Row<'_, 'a>],
    holds: Holds,
) -> Result<Option<Columns<'a>>, Fault<'a>> {
    let Some(&(_, line)) = table.comments.iter().rfind(|(above, _)| *above == 0) else {
        return Ok(None);
    };
    let width = rows.iter().map(|row| row.len()).max().unwrap_or_default();
    let text = line.rsplit(": ").next().unwrap_or(line);
    let mut titles = table.cut(text.trim_start_matches(['#', '%', ' ']));
    if titles.len() == width + 1 && titles[0].is_empty() {
        titles.remove(0);
    }
    let known = known_ends(&titles, holds).ok().flatten();
    let known = known.filter(|ends| ends.iter().all(|&end| end < width));
    let is_doubtful = match known {
        None => line.starts_with("#,") || line.starts_with("#;"),
        Some(_) if table.separator.is_some() => false,
        // Between blanks, the `#` may be the title of the rows' numbers.
        Some(_) if titles.len() + 1 == width => {
            let ends_in_vertex = |row: &Row<'_, 'a>| number(row[row.len() - 1]).is_some();
            line.starts_with("# ") && is_counting(rows) && rows.iter().all(ends_in_vertex)
        }
        // And the words before the ends may be prose.
        Some(ends) => {
            let is_title = |word| is_word(word) && (is_index(word) || could_be_weight(word));
            let mut before = 0..ends[0].max(ends[1]);
            titles.len() == width && before.any(|at| !ends.contains(&at) && !is_title(titles[at]))
        }
    };
    if is_doubtful {
        let cause = "this could be a comment or the titles of the columns: put a header with a title for each column, and no `#`, in its place";
        return Err(Fault::at(line, cause));
    }
    let fits = titles.len() == width || (titles.len() > width && table.is_grid);
    let first_row = 0;
    Ok(known.filter(|_| fits).map(|ends| Columns {
        titles,
        ends,
        first_row,
    }))
}
