//! Adjacency matrices, with or without labels above and beside them.

use super::cells::{Cells, Row, is_word};
use crate::formats::instance::graph::ListedGraph;
use crate::formats::instance::weights::ListedWeights;
use crate::formats::text::{Fault, MAX_EDGES, is_number, letters, unquoted, vertex, within};
use crate::instance::VertexName;

/// The graph, if `rows` are its matrix.
pub(super) fn read<'a>(
    table: &Cells<'a>,
    rows: &[Row<'_, 'a>],
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<Option<ListedGraph>, Fault<'a>> {
    let Some(first) = rows.first() else {
        return Ok(None);
    };
    let has_title = |title| first.iter().any(|cell| letters(cell) == title);
    if has_title("source") && has_title("target") {
        return Ok(None);
    }
    // How many rows and columns of labels there are.
    for (above, beside) in [(0, 0), (1, 1), (1, 0), (0, 1)] {
        let body = &rows[above..];
        let size = body.len();
        let is_square = (size..=size + beside).contains(&first.len())
            && body.iter().all(|row| row.len() == size + beside);
        if size < 2 || !is_square {
            continue;
        }
        let cell = |u: usize, v: usize| body[u][v + beside];
        let is_adjacency = could_be_adjacency(size, |u, v| entry(cell(u, v)));
        let is_hollow = (0..size).all(|u| entry(cell(u, u)) == Some(0.0));
        let top = &first[first.len() - size..];
        let side = Vec::from_iter(body.iter().map(|row| row[0]));
        if above == 1 && beside == 1 {
            // With a number in the corner, a symmetric matrix would seem to have labels.
            let has_corner = first.len() == size || !is_number(first[0]);
            // pandas labels the columns of three weighted edges as it does their rows.
            let is_plain = match size {
                _ if is_word(side[0]) => true,
                2 => is_hollow && is_adjacency,
                3 => is_hollow || is_adjacency,
                _ => true,
            };
            if !(has_corner && is_plain && labels_agree(top, &side)) {
                continue;
            }
        } else if size + beside == 3 && size > 2 && (is_adjacency || (is_hollow && above == 0)) {
            let cause = format!(
                "this could be an edge or a row of an adjacency matrix: put the header {} above edges, and label both the rows and the columns of a matrix",
                table.spell(&["source", "target", "weight"])
            );
            return Err(Fault::at(body[0][0], cause));
        } else if size == 2 || !is_adjacency {
            // With two rows, the matrix and the edges are one graph.
            continue;
        }
        let names = if above + beside == 0 {
            (0..size as u64).map(VertexName::from).collect()
        } else {
            let labels = if beside == 1 { &side } else { top };
            labels
                .iter()
                .map(|label| vertex(label))
                .collect::<Result<_, _>>()?
        };
        notes.push("it is taken for an adjacency matrix".to_owned());
        return graph(names, cell, weights).map(Some);
    }
    Ok(None)
}

/// R puts V or X before the number of a column.
fn labels_agree(top: &[&str], side: &[&str]) -> bool {
    top.iter().zip(side).all(|(top, side)| {
        let [top, side] = [top, side].map(|label| unquoted(label));
        top == side || top.trim_start_matches(['V', 'X']) == side
    })
}

fn entry(cell: &str) -> Option<f64> {
    let text = unquoted(cell);
    let number: f64 = text
        .parse()
        .or_else(|_| text.replace(',', ".").parse())
        .ok()?;
    number.is_finite().then_some(number)
}

/// Whether a square of `size` rows of numbers is all 0 and 1, or else symmetric with a diagonal
/// of zeros. No list of edges looks like that by chance, unless it is tiny.
pub(crate) fn could_be_adjacency(size: usize, entry: impl Fn(usize, usize) -> Option<f64>) -> bool {
    let places = || (0..size).flat_map(|u| (0..size).map(move |v| (u, v)));
    let mirror = |u, v| if u == v { Some(0.0) } else { entry(v, u) };
    places().all(|(u, v)| matches!(entry(u, v), Some(0.0 | 1.0)))
        || places().all(|(u, v)| entry(u, v).is_some() && entry(u, v) == mirror(u, v))
}

/// The graph on `names` whose matrix has a `cell` at each row and column.
pub(crate) fn graph<'a>(
    names: Vec<VertexName>,
    cell: impl Fn(usize, usize) -> &'a str,
    weights: &mut ListedWeights<'a>,
) -> Result<ListedGraph, Fault<'a>> {
    const NO_ENTRY: &str =
        "expected an entry of an adjacency matrix: 0 for no edge, or a positive number";
    let size = names.len();
    let mut edges = Vec::new();
    let mut joined_pairs = 0;
    let mut is_weighted = false;
    for (u, v) in (0..size).flat_map(|u| (u + 1..size).map(move |v| (u, v))) {
        // The mirror image is an edge of its own only where it differs.
        let directions = if cell(u, v) == cell(v, u) { 1 } else { 2 };
        let listed = edges.len();
        for (u, v) in [(u, v), (v, u)].into_iter().take(directions) {
            let text = cell(u, v);
            let weight = entry(text).filter(|&weight| weight >= 0.0);
            let weight = weight.ok_or_else(|| Fault::at(text, NO_ENTRY))?;
            if weight == 0.0 {
                continue;
            }
            is_weighted |= weight != 1.0;
            edges.push([names[u].clone(), names[v].clone()]);
            within(MAX_EDGES, "edges", edges.len() as u64, text)?;
            // Ones deserve no note that they are unused.
            if (is_weighted || weights.are_wanted()) && weights.edge(text) {
                weights.data(text);
            }
        }
        joined_pairs += usize::from(edges.len() > listed);
    }
    if is_weighted && size > 2 && joined_pairs == size * (size - 1) / 2 {
        let cause = "this matrix could hold the weights of a complete graph or the distances in another: write 1 for an edge and 0 for none, or list the edges";
        return Err(Fault::at(cell(0, 0), cause));
    }
    Ok(ListedGraph::on(names, edges))
}
