//! The rows of a table as edges, once its columns are known.

use super::cells::{Cells, Row, is_word};
use super::columns::Columns;
use crate::formats::instance::weights::ListedWeights;
use crate::formats::text::{Fault, is_number, unquoted, vertex, vertex_name};
use crate::instance::VertexName;

pub(super) fn ends<'a>(
    rows: &[Row<'_, 'a>],
    columns: &Columns<'a>,
) -> Result<Vec<[VertexName; 2]>, Fault<'a>> {
    let fault = match alike(rows, columns) {
        Ok(edges) => return Ok(edges),
        Err(fault) => fault,
    };
    // Under a header and among names, any text is a name. Among numbers, it is likelier a total or a slip.
    let is_name = |cell: &&&str| is_word(cell) && cell.contains(char::is_alphabetic);
    let names_in = |end: usize| {
        rows.iter()
            .filter_map(|row| row.get(end))
            .filter(is_name)
            .count()
    };
    let [sources, targets] = columns.ends.map(names_in);
    if columns.titles.is_empty() || sources == 0 || targets == 0 || sources + targets < rows.len() {
        return Err(fault);
    }
    let name = |cell| vertex_name(&unquoted(cell)).map_err(|cause| Fault::at(cell, cause));
    let edge = |row: &Row<'_, 'a>| {
        let [u, v] = columns.ends_of(row)?;
        Ok([name(u)?, name(v)?])
    };
    let edges = rows.iter().map(edge).collect::<Result<Vec<_>, _>>()?;
    // `total,12` has a number, and touches no other edge.
    if let Some((last, others)) = edges.split_last()
        && !columns
            .ends_of(rows[others.len()])?
            .into_iter()
            .all(is_word)
        && !others.as_flattened().iter().any(|end| last.contains(end))
    {
        let cause = "this could be an edge or a total: remove it, or move it above the other edges";
        return Err(Fault::at(rows[others.len()][0], cause));
    }
    Ok(edges)
}

/// The edges, if their ends are all numbers, all coordinates or all plain names.
fn alike<'a>(
    rows: &[Row<'_, 'a>],
    columns: &Columns<'a>,
) -> Result<Vec<[VertexName; 2]>, Fault<'a>> {
    let mut edges: Vec<[VertexName; 2]> = Vec::with_capacity(rows.len());
    let mut has_integers = false;
    let mut thousand = None;
    for row in rows {
        let cells = columns.ends_of(row)?;
        let edge = [vertex(cells[0])?, vertex(cells[1])?];
        let usual = edges.first().map_or(&edge[0], |[usual, _]| usual);
        for (end, cell) in edge.iter().zip(cells) {
            if end.number().is_some() {
                has_integers |= !cell.as_bytes().contains(&b'.');
                thousand = thousand.or(cell.ends_with(".000").then_some(cell));
            } else if !is_plain_name(cell) {
                let cause = format!(
                    "expected a vertex, found `{cell:.24}`: such a name needs a header, and other names beside it"
                );
                return Err(Fault::at(cell, cause));
            }
            if !end.is_like(usual) {
                let cause = format!(
                    "vertex {end} is not spelt like vertex {usual}: begin a line that is no edge with `#`; names mix with numbers only under a header, if most are names, or in JSON"
                );
                return Err(Fault::at(cell, cause));
            }
        }
        edges.push(edge);
    }
    if let Some(cell) = thousand.filter(|_| has_integers) {
        let cause = "this point could mark decimals or thousands: write the vertex without it";
        return Err(Fault::at(cell, cause));
    }
    Ok(edges)
}

/// Not an arrow, a fraction, or what another separator leaves.
fn is_plain_name(cell: &str) -> bool {
    let is_fraction = is_number(cell) && unquoted(cell).parse::<f64>().is_ok();
    cell.contains(char::is_alphanumeric) && !is_fraction && !cell.ends_with([',', ';', ':'])
}

/// Hands the other cells to `weights`.
pub(super) fn values<'a>(
    table: &Cells<'a>,
    rows: &[Row<'_, 'a>],
    columns: &Columns<'a>,
    weights: &mut ListedWeights<'a>,
) {
    let titles = Vec::from_iter(columns.titles.iter().map(|title| unquoted(title)));
    let others = Vec::from_iter((0..titles.len()).filter(|at| !columns.ends.contains(at)));
    let has_weights = others.iter().any(|&at| weights.could_be_under(&titles[at]));
    for row in rows {
        if !weights.edge(row[0]) {
            return;
        } else if titles.is_empty() {
            // KONECT has times in a fourth column. Between commas, `1,5` may also be one weight.
            if row.len() > 3 && table.separator == Some(',') {
                weights.doubt(Fault::at(
                    row[0],
                    "several values could be the weight: give the table a header",
                ));
            }
            weights.data(row.get(2).copied().unwrap_or_default());
            continue;
        }
        if has_weights && others.len() > 1 && row.len() < titles.len() && !table.is_grid {
            let cause = "this row is shorter than the header, so its weight could be in another column: give it a cell for each title";
            weights.doubt(Fault::at(row[0], cause));
        }
        for &at in &others {
            match row.get(at).copied().unwrap_or_default() {
                cell if cell.trim_start_matches('"').starts_with('{') => weights.data(cell),
                cell => weights.value(&titles[at], unquoted(cell)),
            }
        }
    }
}
