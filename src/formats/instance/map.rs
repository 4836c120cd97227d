//! Moving AI's `.map` files: `type`, `height`, `width`, `map`, then the rows of cells. The cell in
//! column x of row y is vertex `y * width + x`.

use super::draft::Draft;
use crate::formats::text::{Fault, Line, MAX_VERTICES, is_blank, lines, within};
use crate::instance::Vertex;

pub(super) struct Map {
    /// Its width and height.
    pub(super) size: [u64; 2],
    pub(super) draft: Draft,
}

pub(super) fn read(text: &str) -> Result<Map, Fault<'_>> {
    let mut lines = lines(text);
    let (mut width, mut height) = (None, None);
    let (width, height) = loop {
        let cut_short = || Fault::anywhere("this is not a map: it has no line `map`");
        let mut line = Line::new(lines.next().ok_or_else(cut_short)?);
        let at = line.rest();
        if line.has_keyword("type") {
            continue;
        } else if width.is_none() && line.has_keyword("width") {
            width = Some(line.number("the width")?);
        } else if height.is_none() && line.has_keyword("height") {
            height = Some(line.number("the height")?);
        } else if line.has_keyword("map") {
            line.end()?;
            let missing = || Fault::at(at, "`height` and `width` must come before `map`");
            break width.zip(height).ok_or_else(missing)?;
        } else {
            return Err(line.expected("`type`, `height`, `width` or `map`, once each"));
        }
        line.end()?;
    };
    let cells = width.value.saturating_mul(height.value);
    within(MAX_VERTICES, "cells", cells, width.at)?;

    let mut passable = Vec::new();
    let mut rows = 0;
    for row in lines {
        if rows == height.value {
            let cause = format!("the header says {rows} rows, but there are more");
            return Err(Fault::at(row, cause));
        }
        read_row(row, rows, width.value, &mut passable)?;
        rows += 1;
    }
    if rows < height.value {
        let cause = format!(
            "the header says {} rows, but there are {rows}",
            height.value
        );
        return Err(Fault::at(height.at, cause));
    }
    Ok(Map {
        size: [width.value, height.value],
        draft: four_connected(&passable, width.value),
    })
}

/// Adds the ids of the cells that are no obstacles to `passable`.
fn read_row<'a>(
    row: &'a str,
    y: u64,
    width: u64,
    passable: &mut Vec<u64>,
) -> Result<(), Fault<'a>> {
    let mut cells = row.char_indices().filter(|&(_, cell)| !is_blank(cell));
    let count = cells.clone().count() as u64;
    if count != width {
        let end = cells.nth(width as usize).map_or(row.len(), |(at, _)| at);
        let cause = format!("the header says {width} columns, but this row has {count}");
        return Err(Fault::at(&row[end..], cause));
    }
    for (x, (offset, cell)) in (0..).zip(cells) {
        match cell.to_ascii_uppercase() {
            // League of Robot Runners maps mark their stations with E and S.
            '.' | 'G' | 'S' | 'E' => passable.push(y * width + x),
            '@' | 'O' | 'T' | 'W' => {}
            _ => {
                let cause =
                    format!("unknown terrain `{cell}`: . G S E are passable, @ O T W are not");
                return Err(Fault::at(&row[offset..], cause));
            }
        }
    }
    Ok(())
}

/// The graph of the `passable` cells, which ascend.
fn four_connected(passable: &[u64], width: u64) -> Draft {
    let mut draft = Draft::new(passable.iter().copied());
    let mut above = 0;
    for (index, &id) in passable.iter().enumerate() {
        let cell = Vertex::new(index);
        if index > 0 && id % width > 0 && passable[index - 1] == id - 1 {
            draft.edges.push((Vertex::new(index - 1), cell));
        }
        while passable[above] + width < id {
            above += 1;
        }
        if passable[above] + width == id {
            draft.edges.push((Vertex::new(above), cell));
        }
    }
    draft
}
