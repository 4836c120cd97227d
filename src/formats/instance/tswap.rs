//! The `.tswap` format: `p tswap VERTICES EDGES`, `e U V [WEIGHT]` and `v VERTEX START GOAL`.
//! DIMACS graphs differ in their header, `p edge`, and may have weights on vertices. PACE's leave out the `e`.

use std::collections::HashSet;

use nom::combinator::recognize;
use nom::number::complete::double;

use super::draft::{Draft, EMPTY_NAME, Palette};
use super::weights::ListedWeights;
use crate::formats::text::{Fault, Found, Line, MAX_EDGES, MAX_VERTICES, statements, within};
use crate::instance::{Colour, Vertex};

/// What follows `p` in a DIMACS graph, and then in those of the PACE challenges.
pub(super) const DIMACS_KINDS: [&str; 11] = [
    "edge", "edges", "col", "sp", "tw", "td", "tdp", "tww", "cep", "ds", "vc",
];

pub(super) fn read<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<Draft, Fault<'a>> {
    let mut lines = statements(text).map(Line::new);
    let mut header = lines.next().unwrap_or(Line::new(text));
    let has_header = header.has_keyword("p");
    let is_dimacs = has_header && DIMACS_KINDS.iter().any(|kind| header.has_keyword(kind));
    if !(is_dimacs || has_header && header.has_keyword("tswap")) {
        return Err(header.expected("the header `p tswap VERTICES EDGES`"));
    }
    let vertices = header.number("the number of vertices")?;
    let claimed = header.number("the number of edges")?;
    header.end()?;
    let vertex_count = within(MAX_VERTICES, "vertices", vertices.value, vertices.at)?;
    within(MAX_EDGES, "edges", claimed.value, claimed.at)?;

    let mut edges = Vec::new();
    let mut tokens = Vec::new();
    let mut listed = HashSet::new();
    let mut palette = Palette::default();
    let mut vertex_weight = None;
    let mut has_vertex_weights = false;
    for mut line in lines {
        let at = line.rest();
        let is_bare = at.starts_with(|c: char| c.is_ascii_digit());
        if line.has_keyword("e") || (is_dimacs && (is_bare || line.has_keyword("a"))) {
            let u = vertex(&mut line, vertex_count)?;
            let v = vertex(&mut line, vertex_count)?;
            edges.push((u, v));
            within(MAX_EDGES, "edges", edges.len() as u64, at)?;
            let weight = if is_bare {
                None
            } else {
                line.accept(recognize(double))
            };
            if weights.edge(weight.unwrap_or(at))
                && let Some(weight) = weight
            {
                weights.data(weight);
            }
        } else if is_dimacs && line.has_keyword("n") {
            has_vertex_weights = true;
            continue;
        } else if line.has_keyword("v") {
            let at = line.rest();
            let vertex = vertex(&mut line, vertex_count)?;
            if is_dimacs && line.rest().parse::<f64>().is_ok() {
                has_vertex_weights = true;
                vertex_weight = Some(at);
                continue;
            }
            if !listed.insert(vertex) {
                return Err(Fault::at(
                    at,
                    format!("vertex {} is listed twice", vertex.index() + 1),
                ));
            }
            let start = colour(&mut line, "the start colour", &mut palette)?;
            let goal = colour(&mut line, "the goal colour", &mut palette)?;
            tokens.push((vertex, start, goal));
        } else if line.has_keyword("p") {
            return Err(Fault::at(at, "a second header: a file holds one instance"));
        } else {
            return Err(line.expected("`e U V`, `v VERTEX START GOAL` or a `c` comment"));
        }
        line.end()?;
    }

    if let Some(at) = vertex_weight.filter(|_| !tokens.is_empty()) {
        let cause = "this could be a weight, or a start colour with no goal as other `v` lines have: give the goal, or remove the line";
        return Err(Fault::at(at, cause));
    }

    check_count(&edges, claimed, is_dimacs)?;
    if has_vertex_weights {
        notes.push("the weights of vertices are not used".to_owned());
    }
    let mut draft = Draft::new(1..=vertices.value);
    draft.edges = edges;
    draft.palette = palette;
    for (vertex, start, goal) in tokens {
        draft.start[vertex.index()] = start;
        draft.goal[vertex.index()] = goal;
    }
    Ok(draft)
}

/// The header may count the lines, or the edges that are left without repeats and loops.
fn check_count<'a>(
    edges: &[(Vertex, Vertex)],
    claimed: Found<'a, u64>,
    is_dimacs: bool,
) -> Result<(), Fault<'a>> {
    let count = claimed.value as usize;
    if edges.len() == count {
        return Ok(());
    }
    let proper = edges.iter().filter(|(u, v)| u != v);
    let distinct: HashSet<_> = proper.map(|&(u, v)| (u.min(v), u.max(v))).collect();
    let distinct = distinct.len();
    // Some DIMACS files count each edge in both directions.
    if distinct == count || (is_dimacs && 2 * distinct == count) {
        return Ok(());
    }
    let mut cause = format!(
        "the header says {count} edges, but the file lists {}",
        edges.len()
    );
    if distinct != edges.len() {
        cause += &format!(" ({distinct} without repeats and loops)");
    }
    Err(Fault::at(claimed.at, cause))
}

fn vertex<'a>(line: &mut Line<'a>, count: usize) -> Result<Vertex, Fault<'a>> {
    let id = line.number("a vertex")?;
    let cause = match id.value {
        0 => "there is no vertex 0: vertices count from 1".to_owned(),
        id if id <= count as u64 => return Ok(Vertex::new(id as usize - 1)),
        id => format!("there is no vertex {id}: the header says {count} vertices"),
    };
    Err(Fault::at(id.at, cause))
}

fn colour<'a>(line: &mut Line<'a>, what: &str, palette: &mut Palette) -> Result<Colour, Fault<'a>> {
    match line.word(what)? {
        EMPTY_NAME => Ok(Colour::EMPTY),
        name => palette
            .typed_colour(name)
            .map_err(|cause| Fault::at(name, cause)),
    }
}
