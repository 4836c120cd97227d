//! Matrix Market, as an adjacency matrix. Vertices count from 1.

use super::graph::ListedGraph;
use super::table::matrix_graph;
use super::weights::{ListedWeights, Repeats};
use crate::formats::text::{Fault, Found, Line, MAX_EDGES, MAX_VERTICES, is_blank, lines, within};
use crate::instance::VertexName;

/// Network Repository's files have only one `%`.
pub(super) fn is_banner(line: &str) -> bool {
    line.starts_with('%') && Line::new(line.trim_start_matches('%')).has_keyword("MatrixMarket")
}

pub(super) fn read<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
) -> Result<ListedGraph, Fault<'a>> {
    let banner = lines(text).next().unwrap_or(text);
    let kind = banner.to_ascii_lowercase();
    let mut lines = lines(text).filter(|line| !line.starts_with('%'));
    let mut header = Line::new(lines.next().unwrap_or(&text[text.len()..]));
    let size = header.number("the number of rows")?;
    let columns = header.number("the number of columns")?;
    within(MAX_VERTICES, "vertices", size.value, size.at)?;
    if columns.value != size.value {
        let cause = "this matrix is not square, so it is no adjacency matrix";
        return Err(Fault::at(columns.at, cause));
    }
    // A symmetric matrix lists only one half.
    let is_half = kind.contains("symmetric") || kind.contains("hermitian");
    if kind.contains("array") {
        header.end()?;
        return dense(lines, size, is_half, weights);
    }
    let entries = header.number("the number of entries")?;
    header.end()?;
    if kind.contains("skew") {
        let cause = "a skew-symmetric matrix has each weight with both signs";
        weights.doubt(Fault::at(banner, cause));
    }
    let edges = sparse(lines, size.value, is_half, weights)?;
    if edges.len() as u64 != entries.value {
        return Err(miscounted(entries.value, edges.len(), entries.at));
    }
    Ok(ListedGraph::on(names(size.value), edges))
}

/// A row, a column and perhaps a weight on each line.
fn sparse<'a>(
    lines: impl Iterator<Item = &'a str>,
    size: u64,
    is_half: bool,
    weights: &mut ListedWeights<'a>,
) -> Result<Vec<[VertexName; 2]>, Fault<'a>> {
    weights.repeats = Repeats::Ambiguous;
    let mut edges = Vec::new();
    for at in lines {
        within(MAX_EDGES, "edges", edges.len() as u64 + 1, at)?;
        let mut line = Line::new(at);
        let ends = [line.number("a row")?, line.number("a column")?];
        if let Some(end) = ends.iter().find(|end| !(1..=size).contains(&end.value)) {
            let cause = format!("there is no vertex {}: they go from 1 to {size}", end.value);
            return Err(Fault::at(end.at, cause));
        }
        let mut ends = ends.map(|end| end.value);
        let weight = line.rest();
        if ends[0] != ends[1] && weight.split(is_blank).all(|part| part.parse() == Ok(0.0)) {
            let cause = "this could be an edge of weight 0 or no edge: give it another weight, or remove it and lower the number of entries";
            return Err(Fault::at(weight, cause));
        }
        if is_half {
            ends.sort_unstable();
        }
        if weights.edge(at) {
            weights.data(weight);
        }
        edges.push(ends.map(VertexName::from));
    }
    Ok(edges)
}

/// An entry on each line, column by column.
fn dense<'a>(
    lines: impl Iterator<Item = &'a str> + Clone,
    size: Found<'a, u64>,
    is_half: bool,
    weights: &mut ListedWeights<'a>,
) -> Result<ListedGraph, Fault<'a>> {
    let n = size.value as usize;
    let wanted = if is_half { n * (n + 1) / 2 } else { n * n };
    let listed = lines.clone().count();
    if listed != wanted {
        return Err(miscounted(wanted as u64, listed, size.at));
    }
    let entries = Vec::from_iter(lines);
    let entry = |u: usize, v: usize| {
        if !is_half {
            return entries[v * n + u];
        }
        let (row, column) = (u.max(v), u.min(v));
        entries[column * n + row - column * (column + 1) / 2]
    };
    matrix_graph(names(size.value), entry, weights)
}

fn names(size: u64) -> Vec<VertexName> {
    (1..=size).map(VertexName::from).collect()
}

fn miscounted(wanted: u64, listed: usize, at: &str) -> Fault<'_> {
    let cause = format!("the header says {wanted} entries, but the file lists {listed}");
    Fault::at(at, cause)
}
