//! The boOX formats (`.tok`, `.tkn`, `.tgl`, `.mpf`) and reLOC's `.cpf`, which differ only in rows.

use super::draft::Draft;
use crate::formats::text::{Fault, Found, Line, MAX_EDGES, MAX_VERTICES, statements, within};
use crate::instance::{Colour, Vertex};

struct Row<'a> {
    id: Found<'a, u64>,
    start: u64,
    goal: u64,
}

pub(super) fn read(text: &str) -> Result<Draft, Fault<'_>> {
    let mut lines = statements(text).map(Line::new);
    let mut line = lines.next().unwrap_or(Line::new(text));
    if !line.has_keyword("V") {
        return Err(line.expected("`V =`"));
    }
    line.mark('=')?;

    let mut rows = Vec::new();
    while !line.has_keyword("E") {
        if line.is_done() {
            let cut_short = || Fault::at(line.rest(), "the file ends before `E =` and the edges");
            line = lines.next().ok_or_else(cut_short)?;
        } else {
            let row = vertex_row(&mut line)?;
            within(MAX_VERTICES, "vertices", rows.len() as u64 + 1, row.id.at)?;
            rows.push(row);
        }
    }
    line.mark('=')?;

    let mut draft = place_tokens(rows)?;
    for mut line in std::iter::once(line).chain(lines) {
        while !line.is_done() {
            let count = draft.edges.len() as u64 + 1;
            within(MAX_EDGES, "edges", count, line.rest())?;
            let edge = edge_row(&mut line, &draft)?;
            draft.edges.push(edge);
        }
    }
    Ok(draft)
}

/// `(vertex,start,goal)` or `(vertex:-1)[start:goal:goal]`.
fn vertex_row<'a>(line: &mut Line<'a>) -> Result<Row<'a>, Fault<'a>> {
    if !line.has_mark('(') {
        return Err(line.expected("a row `(vertex,start,goal)` or `E =`"));
    }
    let id = line.number("a vertex")?;
    let is_cpf = line.has_mark(':');
    if is_cpf {
        line.skip_integer()?;
        line.mark(')')?;
    }
    let [open, between, close] = if is_cpf {
        ['[', ':', ']']
    } else {
        [',', ',', ')']
    };
    line.mark(open)?;
    let start = line.number("the start colour, a number")?.value;
    line.mark(between)?;
    let goal = line.number("the goal colour, a number")?.value;
    if is_cpf && line.has_mark(':') {
        let again = line.number("the goal colour again")?;
        if again.value != goal {
            let cause = format!(
                "vertex {} has two goals, {goal} and {}",
                id.value, again.value
            );
            return Err(Fault::at(again.at, cause));
        }
    }
    line.mark(close)?;
    Ok(Row { id, start, goal })
}

fn place_tokens(rows: Vec<Row<'_>>) -> Result<Draft, Fault<'_>> {
    let mut draft = Draft::new(rows.iter().map(|row| row.id.value));
    let mut is_placed = vec![false; draft.vertex_count()];
    for row in rows {
        let vertex = declared(row.id, &draft)?.index();
        if std::mem::replace(&mut is_placed[vertex], true) {
            let cause = format!("vertex {} is listed twice", row.id.value);
            return Err(Fault::at(row.id.at, cause));
        }
        let mut colour = |number: u64| match number {
            0 => Colour::EMPTY,
            _ => draft.palette.colour(&number.to_string()),
        };
        draft.start[vertex] = colour(row.start);
        draft.goal[vertex] = colour(row.goal);
    }
    Ok(draft)
}

/// `{u,v}` or `{u,v} (-1)`.
fn edge_row<'a>(line: &mut Line<'a>, draft: &Draft) -> Result<(Vertex, Vertex), Fault<'a>> {
    if !line.has_mark('{') {
        return Err(line.expected("an edge `{u,v}`"));
    }
    let u = declared(line.number("a vertex")?, draft)?;
    line.mark(',')?;
    let v = declared(line.number("a vertex")?, draft)?;
    line.mark('}')?;
    if line.has_mark('(') {
        line.skip_integer()?;
        line.mark(')')?;
    }
    Ok((u, v))
}

fn declared<'a>(id: Found<'a, u64>, draft: &Draft) -> Result<Vertex, Fault<'a>> {
    draft.vertex(id.value).ok_or_else(|| {
        let cause = format!("vertex {} is not listed under `V =`", id.value);
        Fault::at(id.at, cause)
    })
}
