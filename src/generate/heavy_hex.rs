//! The heavy-hex lattice: hexagons with a further vertex on every side.

use crate::instance::{Graph, Vertex};

/// Two cells with pendants, numbered as IBM's Falcon processors are.
#[rustfmt::skip]
const FALCON: [(usize, usize); 28] = [
    (0, 1), (1, 2), (1, 4), (2, 3), (3, 5), (4, 7), (5, 8), (6, 7), (7, 10), (8, 9),
    (8, 11), (10, 12), (11, 14), (12, 13), (12, 15), (13, 14), (14, 16), (15, 18), (16, 19),
    (17, 18), (18, 21), (19, 20), (19, 22), (21, 23), (22, 25), (23, 24), (24, 25), (25, 26),
];

pub(super) fn of_size(vertices: usize) -> Graph {
    match vertices {
        16 => {
            let cell = (0..12).map(|v| (v, (v + 1) % 12));
            Graph::numbered(16, cell.chain([(0, 12), (4, 13), (6, 14), (10, 15)]))
        }
        27 => Graph::numbered(27, FALCON),
        _ => {
            let size = |rows: usize| rows * (2 * rows + 1) - 2 + (rows - 1) * rows.div_ceil(2);
            let mut rows = 3;
            while size(rows) < vertices {
                rows += 2;
            }
            corner(&lattice(rows), vertices)
        }
    }
}

/// An odd number of `rows`, each a path, with a bridge to the next at every fourth column.
/// The vertices are numbered in reading order, which for 5 and 7 rows is IBM's numbering.
fn lattice(rows: usize) -> Graph {
    let width = 2 * rows + 1;
    let mut edges = Vec::new();
    let mut count = 0;
    let mut bridge_above = vec![None; width];
    for row in 0..rows {
        // Two corners would belong to no cell, and are cut shorter by one.
        let columns = usize::from(row == rows - 1)..width - usize::from(row == 0);
        let first = count;
        for column in columns.clone() {
            edges.extend((count > first).then(|| (count - 1, count)));
            edges.extend(bridge_above[column].take().map(|bridge| (bridge, count)));
            count += 1;
        }
        if row < rows - 1 {
            for column in columns.skip(2 * (row % 2)).step_by(4) {
                edges.push((first + column, count));
                bridge_above[column] = Some(count);
                count += 1;
            }
        }
    }
    Graph::numbered(count, edges)
}

/// The `size` vertices nearest to the first, which are connected, in their old order.
fn corner(lattice: &Graph, size: usize) -> Graph {
    let distance = lattice.distances_from([Vertex::new(0)]);
    let mut kept: Vec<Vertex> = lattice.vertices().collect();
    kept.sort_by_key(|vertex| distance[vertex.index()]);
    kept.truncate(size);
    kept.sort_unstable();
    let position = |vertex| kept.binary_search(vertex).ok();
    let edges = lattice.edges().iter();
    let edges = edges.filter_map(|(u, v)| position(u).zip(position(v)));
    Graph::numbered(size, edges)
}
