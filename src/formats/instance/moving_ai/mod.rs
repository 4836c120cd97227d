//! Moving AI scenarios on their maps. The cell in column x of row y is vertex `y * width + x`.

mod map;
mod scenario;

use std::path::{Path, PathBuf};

use map::Map;
use scenario::{Cell, Row};

use super::draft::Draft;
use crate::error::Error;
use crate::formats::text::{Fault, Found, Source};
use crate::instance::Vertex;

/// A map with no tokens, and its width.
pub(super) fn read_map(text: &str) -> Result<(Draft, u64), Fault<'_>> {
    map::read(text).map(|map| (map.draft(), map.size()[0]))
}

/// The instance of the first `tokens` rows, and the width of its map.
pub(super) fn read(
    source: &Source,
    folder: &Path,
    map: Option<&Path>,
    tokens: Option<usize>,
) -> Result<(Draft, u64, PathBuf), Error> {
    let mut rows = source.parse(scenario::read)?;
    let path = match map {
        Some(path) => path.to_owned(),
        None => map_beside(folder, &rows).map_err(|fault| source.error(fault))?,
    };
    if let Some(tokens) = tokens {
        if tokens > rows.len() {
            let cause = format!(
                "--tokens asks for {tokens} rows, but it has only {}",
                rows.len()
            );
            return Err(source.error(Fault::anywhere(cause)));
        }
        rows.truncate(tokens);
    }
    let map = Source::open(&path)?.parse(map::read)?;
    let draft = place_tokens(&map, &rows).map_err(|fault| source.error(fault))?;
    Ok((draft, map.size()[0], path))
}

/// Rows often give the folder that the map had on their author's machine; only its name counts.
fn map_beside<'a>(folder: &Path, rows: &[Row<'a>]) -> Result<PathBuf, Fault<'a>> {
    let Some(first) = rows.first() else {
        return Err(Fault::anywhere(
            "the scenario has no rows, so it names no map: use --map",
        ));
    };
    if let Some(other) = rows.iter().find(|row| row.map != first.map) {
        let cause = format!("the first row is for another map, {}", first.map);
        return Err(Fault::at(other.map, cause));
    }
    let name = first.map.rsplit(['/', '\\']).next().unwrap_or_default();
    let candidates = ["", ".gz", ".xz"].map(|suffix| folder.join(format!("{name}{suffix}")));
    candidates
        .into_iter()
        .find(|path| path.is_file())
        .ok_or_else(|| {
            let wanted = folder.join(name);
            Fault::at(
                first.map,
                format!(
                    "there is no {}: put the map there, or use --map",
                    wanted.display()
                ),
            )
        })
}

/// Tokens are named by their row, from 1.
fn place_tokens<'a>(map: &Map, rows: &[Row<'a>]) -> Result<Draft, Fault<'a>> {
    let mut draft = map.draft();
    for (number, row) in (1_u64..).zip(rows) {
        if row.size.value != map.size() {
            let ([width, height], [map_width, map_height]) = (row.size.value, map.size());
            let cause = format!(
                "the row is for a {width}x{height} map, but the map is {map_width}x{map_height}"
            );
            return Err(Fault::at(row.size.at, cause));
        }
        let colour = draft.palette.colour(&number.to_string());
        let start = vertex(map, &draft, "start", row.start)?;
        let goal = vertex(map, &draft, "goal", row.goal)?;
        for (role, cell, held) in [
            ("start", row.start, &mut draft.start[start.index()]),
            ("goal", row.goal, &mut draft.goal[goal.index()]),
        ] {
            if !held.is_empty() {
                let other = held.index();
                return Err(bad_cell(
                    role,
                    cell,
                    &format!("is also the {role} of token {other}"),
                ));
            }
            *held = colour;
        }
    }
    Ok(draft)
}

fn vertex<'a>(
    map: &Map,
    draft: &Draft,
    role: &str,
    cell: Found<'a, Cell>,
) -> Result<Vertex, Fault<'a>> {
    let ([x, y], [width, height]) = (cell.value, map.size());
    if x >= width || y >= height {
        return Err(bad_cell(
            role,
            cell,
            &format!("is off the {width}x{height} map"),
        ));
    }
    draft
        .vertex(y * width + x)
        .ok_or_else(|| bad_cell(role, cell, "is an obstacle"))
}

fn bad_cell<'a>(role: &str, cell: Found<'a, Cell>, why: &str) -> Fault<'a> {
    let [x, y] = cell.value;
    Fault::at(cell.at, format!("the {role} cell ({x}, {y}) {why}"))
}
