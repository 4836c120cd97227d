//! Edge lists as text or CSV: two vertices on a line, and perhaps a weight. The first line may be
//! the number of vertices, as in qmap's `.arch`, or the names of the columns.

use super::error::Fault;
use super::graph::{ListedGraph, Vertices, WEIGHTS_UNUSED};
use super::json::whole;
use super::limits::{MAX_EDGES, MAX_VERTICES, within};
use super::syntax::{is_blank, lines, vertex_name};
use crate::instance::VertexName;

/// What headers call the two ends, in lower case and with only their letters and digits.
const END_COLUMNS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["source", "destination"],
    ["control", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["u", "v"],
    ["q0", "q1"],
    ["q1", "q2"],
    ["qubit0", "qubit1"],
    ["qubit1", "qubit2"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
];

pub(super) fn read<'a>(text: &'a str, notes: &mut Vec<String>) -> Result<ListedGraph, Fault<'a>> {
    let is_data = |line: &&str| {
        // A spreadsheet writes an empty row as its separators, and may name them in a `sep=` line.
        let is_empty = line.chars().all(|c| is_blank(c) || matches!(c, ',' | ';'));
        !(is_empty || line.starts_with(['#', '%']) || line.starts_with("sep="))
    };
    let mut lines = lines(text).filter(is_data).peekable();
    let count_line = |line: &str| line.trim_end_matches([',', ';']).parse::<u64>().ok();
    let mut vertices = None;
    if let Some(line) = lines.next_if(|line| count_line(line).is_some()) {
        let count = count_line(line).unwrap_or_default();
        within(MAX_VERTICES, "vertices", count, line)?;
        vertices = Some(Vertices::Count(count));
    }
    let mut graph = ListedGraph {
        edges: Vec::new(),
        vertices,
    };
    let Some(&first) = lines.peek() else {
        return match graph.vertices {
            Some(_) => Ok(graph),
            None => Err(Fault::anywhere(
                "there is no graph: the input is empty or all comments",
            )),
        };
    };
    let separator = ['\t', ';', ',']
        .into_iter()
        .find(|&c| fields(first, Some(c)).len() > 1);
    let rows = lines.map(|line| fields(line, separator));
    let header = header(rows.clone(), notes)?;
    let columns = header.unwrap_or([0, 1]);

    let mut is_weighted = false;
    for row in rows.skip(usize::from(header.is_some())) {
        let [Some(u), Some(v)] = columns.map(|column| row.get(column)) else {
            return Err(Fault::at(
                row[0],
                "expected an edge: two vertices, and perhaps a weight",
            ));
        };
        let edge = [vertex(u)?, vertex(v)?];
        let usual = graph.edges.first().map_or(&edge[0], |[usual, _]| usual);
        if let Some(odd) = edge.iter().position(|end| !end.is_like(usual)) {
            let cause = format!(
                "vertex {} is not spelt like vertex {usual}: remove any line that is no edge, or begin it with `#`",
                edge[odd]
            );
            return Err(Fault::at([u, v][odd], cause));
        }
        let rest = &row[(columns[0].max(columns[1]) + 1)..];
        if header.is_none() && (rest.len() > 1 || rest.first().is_some_and(|x| !is_weight(x))) {
            let cause = "expected two vertices and at most a weight: adjacency lists and matrices are not read, and more columns need a header such as `source,target`";
            return Err(Fault::at(rest[0], cause));
        }
        is_weighted |= rest.iter().any(|&field| field != "{}");
        within(MAX_EDGES, "edges", graph.edges.len() as u64 + 1, u)?;
        graph.edges.push(edge);
    }
    if header.is_none() && graph.vertices.is_none() {
        let doubt = match is_weighted {
            true => graph
                .could_be_matrix()
                .then_some("a row of an adjacency matrix"),
            false => could_be_counts(&graph.edges).then_some("the numbers of vertices and edges"),
        };
        if let Some(other) = doubt {
            let cause = format!(
                "this could be an edge or {other}: if it is an edge, put the header `source{0}target` above it",
                separator.unwrap_or(' ')
            );
            return Err(Fault::at(first, cause));
        }
    }
    notes.extend(is_weighted.then(|| WEIGHTS_UNUSED.to_owned()));
    Ok(graph)
}

/// The columns of the two ends, if the first row is a header.
fn header<'a>(
    mut rows: impl Iterator<Item = Vec<&'a str>> + Clone,
    notes: &mut Vec<String>,
) -> Result<Option<[usize; 2]>, Fault<'a>> {
    let first = rows.next().unwrap_or_default();
    let is_word = |field: &&str| {
        let name = VertexName::from(unquoted(field).as_str());
        name.number().is_none() && name.coordinates().is_none() && !is_number(field)
    };
    // A vertex of the first edge is, in all but the oddest graphs, on another too.
    let recurs = rows
        .clone()
        .flatten()
        .any(|field| !field.is_empty() && first.iter().take(2).any(|&f| f == field));
    let Some(second) = rows.next() else {
        return Ok(None);
    };
    if first.len() < 2 || !first[..2].iter().all(is_word) || recurs {
        return Ok(None);
    }
    let letters = |field: &&str| {
        field
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let titles: Vec<String> = first.iter().map(letters).collect();
    let column = |title: &str| titles.iter().position(|other| other == title);
    let known = END_COLUMNS
        .iter()
        .find_map(|[u, v]| Some([column(u)?, column(v)?]));
    let has_names = second.iter().take(2).any(is_word);
    // Among names, `q0 q1` is as likely an edge.
    let is_numbered = |[u, _]: [usize; 2]| titles[u].ends_with(|c: char| c.is_ascii_digit());
    match known {
        Some(columns) if !(has_names && is_numbered(columns)) => Ok(known),
        _ if has_names && first.get(2).is_some_and(|field| is_weight(field)) => Ok(None),
        _ if has_names => Err(Fault::at(
            first[0],
            "this could be an edge or a header: put the header `source,target`, with the file's separator, in its place or above it",
        )),
        _ if first.len() == 2 && second.len() == 2 => {
            notes.push("the first line is taken for a header".to_owned());
            Ok(Some([0, 1]))
        }
        _ => Err(Fault::at(
            first[0],
            "this is neither an edge nor a header with the columns `source` and `target`",
        )),
    }
}

/// Whether the first edge fits the others as the line `VERTICES EDGES` of many judges' inputs.
fn could_be_counts(edges: &[[VertexName; 2]]) -> bool {
    let Some(([vertices, count], rest)) = edges.split_first() else {
        return false;
    };
    let numbers = rest.iter().flatten().filter_map(VertexName::number);
    let span = numbers.clone().min().zip(numbers.max());
    let implied = span.map(|(first, last)| last.saturating_add(u64::from(first == 0)));
    implied.is_some() && count.number() == Some(rest.len() as u64) && vertices.number() == implied
}

/// Splits at `separator`, or else at blanks, but not within quotes or brackets. Never empty.
fn fields(line: &str, separator: Option<char>) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    let splits = |c: char| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        !is_quoted && depth == 0 && separator.map_or(is_blank(c), |separator| c == separator)
    };
    let trimmed = line.split(splits).map(|field| field.trim_matches(is_blank));
    let is_kept = |field: &&str| !field.is_empty() || separator.is_some_and(|c| c != '\t');
    let mut fields: Vec<&str> = (trimmed.filter(is_kept))
        .take_while(|field| !field.starts_with('#'))
        .collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    if fields.is_empty() {
        fields.push(line);
    }
    fields
}

fn unquoted(field: &str) -> String {
    let inside = field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.map_or_else(|| field.to_owned(), |inside| inside.replace("\"\"", "\""))
}

/// Whether it is made of numbers alone, in any country's spelling.
fn is_number(field: &str) -> bool {
    let text = unquoted(field);
    let is_part = |c: char| c.is_ascii_digit() || is_blank(c) || ".,+-eE".contains(c);
    text.starts_with(|c: char| c.is_ascii_digit() || ".+-".contains(c)) && text.chars().all(is_part)
}

/// A number, or the dictionary that networkx writes.
fn is_weight(field: &str) -> bool {
    let text = unquoted(field);
    is_number(field) || text.parse::<f64>().is_ok() || text.starts_with('{') || text == "None"
}

fn vertex(field: &str) -> Result<VertexName, Fault<'_>> {
    if let Ok(number) = field.parse::<u64>() {
        return Ok(number.into());
    }
    let text = unquoted(field);
    let name = vertex_name(&text).map_err(|cause| Fault::at(field, cause))?;
    let is_quoted = text.len() != field.len();
    if name.number().is_some() {
        return Ok(name);
    } else if is_number(field) {
        // NumPy writes whole numbers as floats.
        let number = text.parse().ok().and_then(whole);
        if let Some(number) = number.and_then(|number| u64::try_from(number).ok()) {
            return Ok(number.into());
        }
    } else if is_quoted || (text.contains(char::is_alphanumeric) && !text.starts_with('"')) {
        return Ok(name);
    }
    let cause = format!(
        "expected a vertex: a whole number from 0, a name or coordinates, found `{field:.24}`"
    );
    Err(Fault::at(field, cause))
}
