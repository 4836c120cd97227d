//! The other things that rows with no header may be, besides edges. Each is refused, and the error
//! asks for a header.

use rustc_hash::FxHashSet;

use super::cells::{Cells, Row, is_counting, is_distinct, is_weight, is_word};
use super::columns::Columns;
use crate::formats::instance::foreign::{convert_adjacency_list, convert_neighbours};
use crate::formats::text::{Fault, Line, number};

type Edge = [u64; 2];

/// Passes `rows` if they can only be edges. `is_counted` says that a line gave the number of vertices.
pub(super) fn check<'a>(
    table: &Cells<'a>,
    rows: &[Row<'_, 'a>],
    is_counted: bool,
) -> Result<(), Fault<'a>> {
    if is_konect(table)? && rows.iter().all(|row| (2..=4).contains(&row.len())) {
        return Ok(());
    }
    let first = rows[0];
    let is_text = |row: &&Row<'_, '_>| is_word(row[0]) && !is_edge(row);
    let captions = rows.iter().take_while(is_text).count();
    let are_edges_below = rows[captions..].iter().all(|row| is_edge(row));
    if (1..rows.len()).contains(&captions) && are_edges_below {
        let cause = "this is no edge: if it is a title, begin it with `#`, or put a header with `source` and `target` below it";
        return Err(Fault::at(first[0], cause));
    }
    let Some((row, other)) = other_reading(table, rows, is_counted) else {
        return check_transposed(rows);
    };
    let header = table.spell(&["source", "target", "weight"][..row.len().clamp(2, 3)]);
    let cause = format!(
        "edges like these need a row each and a header, such as {header}, since this could also be {other}"
    );
    Err(Fault::at(row[0], cause))
}

/// A row that need not be an edge, with what else it could be and what to do then.
fn other_reading<'t, 'a>(
    table: &Cells<'a>,
    rows: &[Row<'t, 'a>],
    is_counted: bool,
) -> Option<(Row<'t, 'a>, String)> {
    let first = rows[0];
    let as_metis = || Some((first, format!("a METIS graph; if so, {}", metis(rows)?)));
    let list = format!("an adjacency list; if so, {}", convert_adjacency_list());
    if let Some(&row) = rows.iter().find(|row| !is_edge(row)) {
        return as_metis().or(Some((row, list)));
    }
    if !is_counted && could_be_counts(rows) {
        let other = "the numbers of vertices and edges; if so, remove it, or keep only the first where the vertices count from 0";
        let could_be_metis = first.len() > 2 || are_neighbours(&rows[1..], 1);
        return as_metis()
            .filter(|_| could_be_metis)
            .or(Some((first, other.to_owned())));
    }
    // A weight that is no whole number is no vertex either.
    let thirds = || rows.iter().filter_map(|row| row.get(2));
    let could_be_lists = !is_word(first[0]) && thirds().all(|cell| number(cell).is_some());
    if could_be_lists && let Some(&row) = rows.iter().find(|row| row.len() != first.len()) {
        return as_metis().or(Some((row, list)));
    }
    if first == ["0", "1", "2"] && rows.len() > 2 && thirds().skip(1).all(|cell| cell.contains('.'))
    {
        let other = "the titles that pandas gives to columns; if so, replace it";
        return Some((first, other.to_owned()));
    }
    if let Some(base) = (0..2).find(|&base| rows.len() > 3 && are_neighbours(rows, base)) {
        let advice = convert_neighbours(is_counted.into(), base, rows.len() as u64, "");
        return Some((
            first,
            format!("the first vertex's neighbours; if so, {advice}"),
        ));
    }
    if !could_be_lists || first.len() == 2 {
        return None;
    } else if is_adjacency_list(rows) {
        return Some((first, list));
    }
    let header = table.spell(&["id", "source", "target"]);
    let other = format!("a row's number and then an edge; if so, the header is {header}");
    could_be_numbered(rows).then_some((first, other))
}

/// Whether `row` is two vertices and perhaps a weight.
fn is_edge(row: Row<'_, '_>) -> bool {
    match *row {
        [u, _] => !has_colon(u),
        [u, _, third] => !has_colon(u) && is_weight(third),
        _ => false,
    }
}

/// Two rows of three may be PyTorch's `edge_index`, or any array of edges that was transposed.
pub(super) fn check_transposed<'a>(rows: &[Row<'_, 'a>]) -> Result<(), Fault<'a>> {
    let [sources @ [first, _, _], targets] = rows else {
        return Ok(());
    };
    let edges = numbers(sources.iter().zip(*targets).map(|(u, v)| [*u, *v]));
    if is_tidy(&edges) && is_ordered(&edges) {
        let cause = "this could be an edge with a weight or the sources of three edges, above their targets: give each edge a row with just its two vertices";
        return Err(Fault::at(first, cause));
    }
    Ok(())
}

/// A line that begins with `#` may be a row whose first cell does.
pub(super) fn check_comments<'a>(
    table: &Cells<'a>,
    rows: &[Row<'_, 'a>],
    columns: &Columns<'a>,
) -> Result<(), Fault<'a>> {
    const SPREADSHEET_ERRORS: [&str; 7] = [
        "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!",
    ];
    let Some(&(above, first)) = table.comments.first() else {
        return Ok(());
    };
    // igraph's LGL has `# vertex` above the neighbours of each, and their weights.
    let heads_neighbours = |&(above, line): &(usize, &str)| {
        let vertex = line.strip_prefix("# ").and_then(number);
        vertex.is_some() && rows.get(above).and_then(|row| number(row[0])) != vertex
    };
    let is_lgl = above == 0
        && (table.comments.len() > 1 || matches!(first, "# 0" | "# 1"))
        && table.comments.iter().all(heads_neighbours);
    if is_lgl && columns.titles.is_empty() {
        let cause = "this could be a comment or a vertex in the LGL format: remove the comments, or have igraph write an edge list";
        return Err(Fault::at(first, cause));
    }
    // A number cannot begin with `#`.
    let could_begin_row = !columns.ends.contains(&0) || rows.iter().any(|row| is_word(row[0]));
    let seconds = rows.iter().filter_map(|row| row.get(1));
    let hashed = FxHashSet::from_iter(seconds.filter(|cell| cell.starts_with(['#', '%'])));
    for &(above, line) in &table.comments {
        if SPREADSHEET_ERRORS
            .iter()
            .any(|error| line.starts_with(error))
        {
            let cause =
                "this is a spreadsheet's error and no comment: mend the cell or remove the row";
            return Err(Fault::at(line, cause));
        } else if !could_begin_row || line[1..].starts_with(' ') {
            continue;
        }
        let cells = table.cut(line);
        let is_row = if columns.titles.is_empty() {
            cells.len() > 1 && hashed.contains(&cells[0])
        } else {
            above > 0 && cells.len() <= columns.titles.len() && columns.ends_of(&cells).is_ok()
        };
        if is_row {
            let cause = format!(
                "this could be a comment or a row: put a blank after the `{line:.1}` of a comment, and double quotes around the first cell of a row"
            );
            return Err(Fault::at(line, cause));
        }
    }
    Ok(())
}

/// KONECT's first line says what kind of graph it is. Its rows may end with a weight and a time.
fn is_konect<'a>(table: &Cells<'a>) -> Result<bool, Fault<'a>> {
    let Some(&(0, first)) = table.comments.first() else {
        return Ok(false);
    };
    let mut line = Line::new(first);
    let is_marked = line.has_mark('%');
    if is_marked && line.has_keyword("bip") {
        let cause = "KONECT numbers each side of a bipartite graph from 1, so one number is two vertices: renumber the second column, and remove this line";
        return Err(Fault::at(first, cause));
    }
    Ok(is_marked && (line.has_keyword("sym") || line.has_keyword("asym")))
}

/// As in `0: 1, 2`.
fn has_colon(cell: &str) -> bool {
    let (head, rest) = cell.split_once(':').unwrap_or((cell, "-"));
    rest.is_empty() || (rest.starts_with(' ') && number(head).is_some())
}

/// The way to convert `rows`, if they fit METIS: `VERTICES EDGES [FORMAT [WEIGHTS]]`, and then the
/// neighbours of each vertex.
fn metis(rows: &[Row<'_, '_>]) -> Option<String> {
    let (first, rest) = rows.split_first()?;
    let figure = |at: usize| first.get(at).and_then(|cell| number(cell));
    let vertices = figure(0)?;
    let format = figure(2).unwrap_or(0);
    // Its digits say whether a row begins with a size and with weights, and whether edges have one.
    let vertex_weights = (format / 10 % 10).checked_mul(figure(3).unwrap_or(1))?;
    let skipped = vertex_weights.checked_add(format / 100)?;
    let step = format % 10 + 1;
    let cells = rest.iter().map(|row| row.len() as u64);
    let neighbours: u64 = cells
        .map(|count| count.saturating_sub(skipped) / step)
        .sum();
    let fits = format <= 111 && neighbours > 0 && Some(neighbours) == figure(1)?.checked_mul(2);
    let slice = format!("[{skipped}::{step}]");
    (fits && rest.len() as u64 <= vertices).then(|| convert_neighbours(1, 1, vertices, &slice))
}

/// Whether the first row fits the others as the line `VERTICES EDGES` of many judges' inputs.
fn could_be_counts(rows: &[Row<'_, '_>]) -> bool {
    // The commonest first row is the least edge, which counts nothing. That spares the work below.
    if rows[0][0] == "0" || rows[0].iter().any(|cell| number(cell).is_none()) {
        return false;
    }
    let all = numbers(rows.iter().map(|row| [row[0], row[1]]));
    let Some((&[first, second], edges @ [.., _])) = all.split_first() else {
        return false;
    };
    let ends = edges.as_flattened().iter().copied();
    let highest = ends.clone().max().unwrap_or_default();
    let span = highest.saturating_add(ends.clone().any(|end| end == 0).into());
    let holds_all = |count: u64| {
        // A count below the highest vertex needs vertices that are numbered with gaps.
        count >= span
            || (!is_tidy(&all) && count >= FxHashSet::from_iter(ends.clone()).len() as u64)
    };
    let listed = edges.len() as u64;
    // The edges may be listed both ways.
    let counts_edges = second == listed
        || (second.checked_mul(2) == Some(listed) && distinct(edges) as u64 == second);
    // Matrix Market's line is `VERTICES VERTICES EDGES`, and that of METIS is `N N FORMAT` on a ring.
    let counts_rows = rows[0].iter().any(|cell| number(cell) == Some(listed));
    let is_square = first == second && rows[0].len() == 3 && counts_rows;
    let is_reversed =
        first == listed && second >= span && (listed > 2 || rows[0].len() < rows[1].len());
    // Whatever its other figures are, it is suspect where it breaks the order of the rows. The
    // last of those may be a question, such as two vertices to join.
    let ordered = &edges[..edges.len() - usize::from(second == listed - 1)];
    let is_above = ordered.last().is_some_and(|last| first > last[0]);
    let stands_out = ordered.len() > 2 && is_above && first >= span && ordered.is_sorted();
    (counts_edges && holds_all(first)) || is_square || is_reversed || stands_out
}

/// Whether rows of three could be a row's number and an edge.
fn could_be_numbered(rows: &[Row<'_, '_>]) -> bool {
    if rows.len() < 2 || !is_counting(rows) {
        return false;
    }
    let weighted = numbers(rows.iter().map(|row| [row[0], row[1]]));
    let numbered = numbers(rows.iter().map(|row| [row[1], row[2]]));
    // The sources of a path or a ring count up by nature.
    let is_path = |edges: &[Edge]| {
        let closes = |at, v| at > 1 && at + 1 == edges.len() && v == edges[0][0];
        let mut edges = edges.iter().enumerate();
        edges.all(|(at, &[u, v])| v.checked_sub(u) == Some(1) || closes(at, v))
    };
    // So do those of a tree in rows of child, parent and weight.
    let is_tree = weighted.iter().all(|[child, parent]| parent < child);
    let mut seen = FxHashSet::default();
    !numbered.is_empty()
        && numbered
            .iter()
            .all(|edge| edge[0] != edge[1] && seen.insert(edge))
        && (!is_tree || is_tidy(&numbered) || is_ordered(&numbered))
        && (!is_path(&weighted) || is_path(&numbered))
}

/// Whether row k lists the neighbours of vertex `base + k` in an undirected graph.
fn are_neighbours(rows: &[Row<'_, '_>], base: u64) -> bool {
    let row_of = |cell: &str| rows.get(usize::try_from(number(cell)?.checked_sub(base)?).ok()?);
    let lists = |row: &Row<'_, '_>, u| row.iter().any(|cell| number(cell) == Some(u));
    (base..).zip(rows).all(|(u, row)| {
        let lists_back = |cell: &&str| row_of(cell).is_some_and(|other| lists(other, u));
        !lists(row, u) && row.iter().all(lists_back)
    })
}

/// Whether rows of three are a vertex and its two neighbours, in any order of rows.
fn is_adjacency_list(rows: &[Row<'_, '_>]) -> bool {
    let arcs = rows
        .iter()
        .flat_map(|row| [[row[0], row[1]], [row[0], row[2]]]);
    is_distinct(rows) && is_symmetric(&numbers(arcs))
}

/// The pairs as numbers, or none if any cell is not one.
fn numbers<'a>(cells: impl Iterator<Item = [&'a str; 2]>) -> Vec<Edge> {
    let pairs = cells.map(|[u, v]| Some([number(u)?, number(v)?]));
    pairs.collect::<Option<_>>().unwrap_or_default()
}

fn distinct(edges: &[Edge]) -> usize {
    FxHashSet::from_iter(edges.iter().map(|&[u, v]| [u.min(v), u.max(v)])).len()
}

/// Whether `edges` could be each edge in both directions.
fn is_symmetric(edges: &[Edge]) -> bool {
    let arcs = FxHashSet::from_iter(edges);
    let has_reverse = |&[u, v]: &Edge| u != v && arcs.contains(&[v, u]);
    !edges.is_empty() && arcs.len() == edges.len() && edges.iter().all(has_reverse)
}

/// Whether `edges` are sorted, each with its lower end first, as most tools write them.
fn is_ordered(edges: &[Edge]) -> bool {
    edges.is_sorted() && edges.iter().all(|[u, v]| u < v)
}

/// Whether `edges` have no loop or repeat, and their ends count from 0 or 1 with no gap.
fn is_tidy(edges: &[Edge]) -> bool {
    let ends = FxHashSet::from_iter(edges.as_flattened());
    let span = ends.iter().min().zip(ends.iter().max());
    span.is_some_and(|(&&low, &&high)| low <= 1 && high - low < ends.len() as u64)
        && distinct(edges) == edges.len()
        && edges.iter().all(|[u, v]| u != v)
}
