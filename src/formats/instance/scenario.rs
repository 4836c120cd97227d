//! Moving AI's `.scen` files: `version 1`, then a row for each token on a map.

use std::path::{Path, PathBuf};

use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{anychar, satisfy};
use nom::combinator::{peek, recognize, value};
use nom::multi::many_till;

use super::map::{self, Map};
use crate::error::Error;
use crate::formats::text::{
    Fault, Found, Line, MAX_VERTICES, Source, is_blank, statements, within,
};
use crate::instance::{Colour, Vertex};

/// A column and a row.
type Cell = [u64; 2];

struct Row<'a> {
    map: &'a str,
    /// The map's width and height.
    size: Found<'a, [u64; 2]>,
    start: Found<'a, Cell>,
    goal: Found<'a, Cell>,
}

/// The map with the first `tokens` rows on it, and its file.
pub(super) fn read(
    source: &Source,
    folder: &Path,
    map: Option<&Path>,
    tokens: Option<usize>,
) -> Result<(Map, PathBuf), Error> {
    let rows = source.parse(rows)?;
    let path = match map {
        Some(path) => path.to_owned(),
        None => map_beside(folder, &rows).map_err(|fault| source.error(fault))?,
    };
    let listed = rows.len();
    let wanted = tokens.unwrap_or(listed);
    if wanted > listed {
        let cause = format!("--tokens asks for {wanted} rows, but it has only {listed}");
        return Err(source.error(Fault::anywhere(cause)));
    }
    let mut map = Source::open(&path)?.parse(map::read)?;
    place_tokens(&mut map, &rows[..wanted]).map_err(|fault| source.error(fault))?;
    Ok((map, path))
}

fn rows(text: &str) -> Result<Vec<Row<'_>>, Fault<'_>> {
    let mut rows = Vec::new();
    for (index, mut line) in statements(text).map(Line::new).enumerate() {
        if index > 0 || !line.has_keyword("version") {
            within(MAX_VERTICES, "tokens", rows.len() as u64 + 1, line.rest())?;
            rows.push(row(line)?);
        }
    }
    Ok(rows)
}

/// `BUCKET MAP WIDTH HEIGHT X Y X Y LENGTH`. The length is for diagonal moves, and is ignored.
fn row(mut line: Line<'_>) -> Result<Row<'_>, Fault<'_>> {
    line.number("a row's bucket number")?;
    // A name may hold spaces, as long as `.map` shows where it ends.
    let spaced = many_till(
        value((), anychar),
        (tag_no_case(".map"), peek(satisfy(is_blank))),
    );
    let map = match line.accept(recognize(spaced)) {
        Some(name) => name,
        None => line.word("the map's name")?,
    };
    let mut two = |first, second| {
        let Found { value, at } = line.number(first)?;
        Ok(Found {
            value: [value, line.number(second)?.value],
            at,
        })
    };
    let size = two("the map's width", "the map's height")?;
    let start = two("the start's x", "the start's y")?;
    let goal = two("the goal's x", "the goal's y")?;
    line.accept(take_till1(is_blank));
    line.end()?;
    Ok(Row {
        map,
        size,
        start,
        goal,
    })
}

/// Rows often give the folder that the map had on their author's machine; only its name counts.
fn map_beside<'a>(folder: &Path, rows: &[Row<'a>]) -> Result<PathBuf, Fault<'a>> {
    let Some(first) = rows.first() else {
        let cause = "the scenario has no rows, so it names no map: use --map";
        return Err(Fault::anywhere(cause));
    };
    if let Some(other) = rows.iter().find(|row| row.map != first.map) {
        let cause = format!("the first row is for another map, {}", first.map);
        return Err(Fault::at(other.map, cause));
    }
    let name = first.map.rsplit(['/', '\\']).next().unwrap_or_default();
    let suffixes = ["", ".gz", ".xz", ".bz2", ".lzma"];
    let paths = suffixes.map(|suffix| folder.join(format!("{name}{suffix}")));
    paths
        .iter()
        .find(|it| it.is_file())
        .cloned()
        .ok_or_else(|| {
            let wanted = paths[0].display();
            let cause = format!("there is no {wanted}: put the map there, or use --map");
            Fault::at(first.map, cause)
        })
}

/// Tokens are named by their row, from 1.
fn place_tokens<'a>(map: &mut Map, rows: &[Row<'a>]) -> Result<(), Fault<'a>> {
    for (number, row) in (1_u64..).zip(rows) {
        if row.size.value != map.size {
            let [said, actual] = [row.size.value, map.size].map(|[x, y]| format!("{x}x{y}"));
            let cause = format!("the row is for a {said} map, but the map is {actual}");
            return Err(Fault::at(row.size.at, cause));
        }
        let start = free_vertex(map, "start", &map.draft.start, row.start)?;
        let goal = free_vertex(map, "goal", &map.draft.goal, row.goal)?;
        let colour = map.draft.palette.colour(&number.to_string());
        map.draft.start[start.index()] = colour;
        map.draft.goal[goal.index()] = colour;
    }
    Ok(())
}

/// The vertex of `cell`, which must have no token among those `placed` in this `role`.
fn free_vertex<'a>(
    map: &Map,
    role: &str,
    placed: &[Colour],
    cell: Found<'a, Cell>,
) -> Result<Vertex, Fault<'a>> {
    let [x, y] = cell.value;
    let [width, height] = map.size;
    let refuse = |why: &str| Fault::at(cell.at, format!("the {role} cell ({x}, {y}) {why}"));
    if x >= width || y >= height {
        return Err(refuse(&format!("is off the {width}x{height} map")));
    }
    let Some(vertex) = map.draft.vertex(y * width + x) else {
        return Err(refuse("is an obstacle"));
    };
    match placed[vertex.index()].index() {
        0 => Ok(vertex),
        other => Err(refuse(&format!("is also the {role} of token {other}"))),
    }
}
