//! Graph formats that are not read. Each is named, with a command that converts it.

use crate::formats::text::{Line, lines};

/// The advice to convert a file `f` with the Python expression `graph`. JSON keeps the weights, and
/// the vertices that are on no edge.
fn convert(graph: &str) -> String {
    format!(
        "convert it with: python3 -c \"import sys, json, networkx as nx; f = sys.argv[1]; g = {graph}; print(json.dumps(dict(nodes=list(g), edges=list(g.edges(data=True)))))\" FILE > graph.json"
    )
}

/// For rows that each have a vertex and then its neighbours.
pub(super) fn convert_adjacency_list() -> String {
    convert("nx.parse_adjlist(l.translate({44: 32, 58: 32, 59: 32}) for l in open(f) if l.strip())")
}

/// For rows of neighbours alone. They follow `above` lines, the first is of vertex `first`, and
/// `slice` picks the neighbours from among any weights.
pub(super) fn convert_neighbours(above: usize, first: u64, count: u64, slice: &str) -> String {
    convert(&format!(
        "nx.Graph({{u: [*map(int, l.replace(',', ' ').split(){slice})] for u, l in enumerate([l for l in open(f) if l[0] not in '#%'][{above}:][:{count}], {first})}})"
    ))
}

/// Why `text` is not read, if its opening shows it to be in one of these formats.
pub(super) fn recognise(text: &str) -> Option<String> {
    const PREAMBLES: [&str; 8] = ["#", "%", "//", "/*", "* ", "*/", "Creator", "Version"];
    /// networkx names vertices by their labels, and other tools may write none.
    const GML: &str =
        "nx.read_gml(f, 'label' if 'label' in open(f).read().split('node')[1] else 'id')";
    /// networkx needs a line for each vertex, which igraph leaves out.
    const BARE_PAJEK: &str = "nx.parse_adjlist((l for l in open(f) if l[0].isdigit()) if 'list' in open(f).read() else (' '.join(l.split()[:2]) for l in open(f) if l[0].isdigit()))";
    let mut statements =
        lines(text).filter(|line| !PREAMBLES.iter().any(|it| line.starts_with(it)));
    let first = statements.next()?;
    let second = statements.next().unwrap_or_default();
    let begins = |keyword| Line::new(first).has_keyword(keyword);
    let opens = |bracket| first.contains(bracket) || second.starts_with(bracket);
    let (format, graph) = if (begins("graph") || begins("digraph") || begins("strict"))
        && opens('{')
    {
        // Through pydot, networkx loses subgraphs and takes ports for vertices.
        (
            "DOT (networkx reads it with pygraphviz)",
            "nx.nx_agraph.read_dot(f)",
        )
    } else if begins("graph") && opens('[') {
        ("GML", GML)
    } else if begins("*vertices") && second.starts_with('*') {
        ("Pajek", BARE_PAJEK)
    } else if begins("*vertices") || begins("*network") {
        ("Pajek", "nx.read_pajek(f)")
    } else if first.starts_with('<') && (first.contains("<gexf") || second.contains("<gexf")) {
        ("GEXF", "nx.read_gexf(f)")
    } else if first.starts_with(">>sparse6<<") || first.strip_prefix(':').is_some_and(is_six_bit) {
        ("sparse6", "nx.read_sparse6(f)")
    } else if first.starts_with(">>graph6<<") || (is_graph6(first) && is_six_bit(second)) {
        ("graph6", "nx.read_graph6(f)")
    } else {
        return None;
    };
    Some(format!(
        "this is {format}, which is not read; {}",
        convert(graph)
    ))
}

fn is_six_bit(line: &str) -> bool {
    line.bytes().all(|byte| (63..=126).contains(&byte))
}

/// Whether `line` is a number of vertices, and then just the bits of that many.
fn is_graph6(line: &str) -> bool {
    let (digits, bits) = match line.as_bytes() {
        _ if !is_six_bit(line) => return false,
        [b'~', rest @ ..] if rest.len() > 3 => rest.split_at(3),
        bytes => bytes.split_at(1),
    };
    let size = digits
        .iter()
        .fold(0, |size, byte| size << 6 | u64::from(byte - 63));
    size > 1 && bits.len() as u64 == (size * (size - 1) / 2).div_ceil(6)
}
