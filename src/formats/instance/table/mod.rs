//! Tables of edges or tokens, as text or CSV. The separator, the header, the columns and any line
//! of counts are decided from the whole table before a row is read. A table with two readings is
//! refused.

mod calibration;
mod cells;
mod columns;
mod doubts;
mod edges;
mod matrix;
mod titles;

use self::cells::{Cells, Row, is_counting, is_word};
use self::columns::{Columns, captions};
pub(super) use self::matrix::{could_be_adjacency, graph as matrix_graph};
use self::titles::{Holds, calls_end, known_ends};
use super::graph::{ListedGraph, Vertices};
use super::weights::ListedWeights;
use crate::formats::text::{Fault, MAX_VERTICES, literal, number, within};

/// Reads a list of edges or an adjacency matrix.
pub(super) fn read_graph<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<ListedGraph, Fault<'a>> {
    let mut table = Cells::of(text)?;
    if let Some(aligned) = table.aligned() {
        let edges = |table| graph(table, &mut weights.clone(), &mut Vec::new()).map(|it| it.edges);
        match (edges(&table), edges(&aligned)) {
            (Ok(one), Ok(other)) if one != other => {
                return Err(Fault::anywhere(
                    "the extra tabs could stand for empty cells or only line the columns up: give every row as many tabs",
                ));
            }
            (Err(_), Ok(_)) => table = aligned,
            _ => {}
        }
    }
    graph(&table, weights, notes)
}

fn graph<'a>(
    table: &Cells<'a>,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<ListedGraph, Fault<'a>> {
    weights.separator = Some(table.separator.unwrap_or(' '));
    let all = table.rows();
    let has_ends = |row: Row<'_, '_>| matches!(known_ends(row, Holds::Edges), Ok(Some(_)));
    let captions = captions(&all, |row| has_ends(row) || calibration::is_header(row));
    notes.extend((captions > 0).then(|| "the text above the table is skipped".to_owned()));
    let mut rows = &all[captions..];
    let Some(&first) = rows.first() else {
        return Err(Fault::anywhere(
            "there is no graph: the input is empty or all comments",
        ));
    };
    if calibration::is_header(first) && !has_ends(first) {
        return calibration::read(first, &rows[1..])?.graph(first[0], weights, notes);
    }
    // qmap's `.arch` begins with the number of vertices.
    let mut count = None;
    if let [cell] = first
        && let Ok(number) = cell.trim_end_matches([',', ';']).parse()
    {
        within(MAX_VERTICES, "vertices", number, cell)?;
        count = Some(number);
        rows = &rows[1..];
    }
    if let Some(graph) = matrix::read(table, rows, weights, notes)? {
        return Ok(graph);
    }
    let columns = Columns::of(table, rows, Holds::Edges)?;
    if columns.titles.is_empty() && !rows.is_empty() {
        // Above names, a lone word could be a vertex.
        let suspects = if captions > 0 && is_word(first[0]) {
            &all
        } else {
            rows
        };
        doubts::check(table, suspects, count.is_some())?;
    }
    let rows = &rows[columns.first_row..];
    let edges = edges::ends(rows, &columns)?;
    doubts::check_comments(table, rows, &columns)?;
    edges::values(table, rows, &columns, weights);
    let has = |vertex: u64| edges.as_flattened().contains(&vertex.into());
    if count.is_some_and(|count| has(count) && !has(0)) {
        let cause = "this counts the vertices from 0, but the edges count from 1: remove this line";
        return Err(Fault::at(first[0], cause));
    }
    let vertices = count.map(Vertices::Count);
    Ok(ListedGraph { edges, vertices })
}

/// Reads a list of edges as Python prints it, or the rows of a matrix as NumPy does.
pub(super) fn read_tuples<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<ListedGraph, Fault<'a>> {
    let tuples = tuples(literal::bare(text))?;
    let rows: Vec<Row<'_, 'a>> = tuples.iter().map(Vec::as_slice).collect();
    let table = Cells::default();
    if let Some(graph) = matrix::read(&table, &rows, weights, notes)? {
        return Ok(graph);
    }
    let is_odd = |row: &&Row<'_, 'a>| row.len() > 3 || row.len() != rows[0].len();
    if let Some(row) = rows.iter().find(is_odd) {
        let cause = "expected two vertices in each tuple, and a weight in all or in none";
        return Err(Fault::at(row[0], cause));
    }
    doubts::check_transposed(&rows)?;
    edges::values(&table, &rows, &Columns::UNTITLED, weights);
    Ok(ListedGraph {
        edges: edges::ends(&rows, &Columns::UNTITLED)?,
        vertices: None,
    })
}

/// The cells of each tuple in a list. None is empty.
pub(super) fn tuples(text: &str) -> Result<Vec<Vec<&str>>, Fault<'_>> {
    let mut items = literal::list(text)?;
    if literal::inside(text).is_some() && items.len() == 2 && literal::inside(items[0]).is_none() {
        items = vec![text];
    }
    let cells = |item| {
        let cells = literal::inside(item).map(|inside| literal::items(inside).collect::<Vec<_>>());
        // `(0 3)` is a cycle, which moves both ways.
        let is_tuple = item.starts_with('[') || item.contains(',');
        let cells = cells.filter(|cells| is_tuple && !cells.is_empty());
        cells.ok_or_else(|| Fault::at(item, "expected a pair of vertices, such as (0, 1)"))
    };
    items.into_iter().map(cells).collect()
}

/// The cells of a mapping in two columns: sources and destinations in turn.
pub(super) fn mapping_cells(text: &str) -> Result<Vec<&str>, Fault<'_>> {
    let table = Cells::of(text)?;
    let mut rows = table.rows();
    let is_header = |row: Row<'_, '_>| matches!(known_ends(row, Holds::Tokens), Ok(Some(_)));
    let captions = captions(&rows, is_header);
    // Any other text could say which way the tokens go.
    if rows.get(captions).is_some_and(|row| is_header(row)) {
        rows.drain(..captions);
    }
    let columns = Columns::of(&table, &rows, Holds::Tokens)?;
    // `1,0` may be where each of two tokens goes.
    let is_flat = matches!(rows[..], [["0", "1"] | ["1", "0"]]);
    let odd = rows.iter().find(|row| row.len() != 2 || is_flat);
    if let Some(row) = odd.filter(|_| columns.titles.is_empty()) {
        let cause = "expected a source and a destination, as in 0:3,3:0 or in two columns `from,to`: a flat list does not say which way it goes";
        return Err(Fault::at(row[0], cause));
    }
    let rows = &rows[columns.first_row..];
    doubts::check_comments(&table, rows, &columns)?;
    let pairs = rows.iter().map(|row| columns.ends_of(row));
    Ok(pairs.collect::<Result<Vec<_>, _>>()?.into_flattened())
}

/// The cells of a pattern that is a column with a title, perhaps beside the numbers of its rows.
pub(super) fn pattern_cells(text: &str) -> Result<Option<Vec<&str>>, Fault<'_>> {
    let table = Cells::of(text).unwrap_or_default();
    let rows = table.rows();
    let Some((titles, rows)) = rows.split_first().filter(|(_, rows)| !rows.is_empty()) else {
        return Ok(None);
    };
    if let ([count], [list @ [_, _, ..]]) = (titles, rows)
        && number(count) == Some(list.len() as u64)
    {
        let cause = "this could be the first entry or the number of entries: put an entry on the line of the others, and remove a count";
        return Err(Fault::at(count, cause));
    }
    let width = rows[0].len();
    let is_column = rows
        .iter()
        .all(|row| row.len() == width && number(row[width - 1]).is_some());
    let fits = match titles {
        [title] => is_word(title) && (width == 1 || (width == 2 && is_counting(rows))),
        // Two titled columns are a mapping, which would be read backwards.
        ["" | "\"\"", _] => width == 2 && is_counting(rows),
        _ => false,
    };
    if !(is_column && fits && rows.len() > 1) {
        return Ok(None);
    }
    let title = titles[titles.len() - 1];
    if calls_end(title, 1) {
        let cause = "a pattern says where each token comes from, and this column where it goes: give --mapping the two columns `from,to`";
        return Err(Fault::at(title, cause));
    }
    Ok(Some(rows.iter().map(|row| row[width - 1]).collect()))
}
