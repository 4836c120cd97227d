//! Graphs as other tools write them, and the tokens that go on them.

use super::*;

/// The path 0-1-2-3, each with a word of the one note that it gives.
pub(super) const PATHS: [(&str, &str); 17] = [
    ("[[0, 1], [1, 2], [2, 3]]", ""),
    (
        r#"{"n_qubits": 4, "coupling_map": [[1, 0], [2, 1], [2, 3]], "notes": [[{"a": []}]]}"#,
        "`notes`",
    ),
    (
        r#"{"graph": {}, "nodes": [{"id": 3}, {"id": 2}, {"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1, "weight": 2}, [1, 2], [2, 3]]}"#,
        "weights",
    ),
    ("4\n0 1\n1 0\n1 2\n2 3\n", ""),
    ("# a path\n0 1\n1\t2 # middle\n2   3", ""),
    ("0 1 {}\n1 2 {}\n2 3 {}", ""),
    ("0 1 {'weight': 1, 'a': 2}\n1 2 {}\n2 3 {}", "weights"),
    ("0.0e+00 1.0e+00\n1.0e+00 2.0e+00\n2.0e+00 3.0e+00", ""),
    ("0,1\n,\n\"1\", 2\n2,3,\n", ""),
    ("0;1;0,5\n1;2;0,25\n2;3;1", "weights"),
    ("Source,Target\n0,1\n1,2\n2,3", ""),
    (",source,target\n7,0,1\n8,1,2\n9,2,3", ""),
    (
        "to\tfrom\terror\n0\t1\t0.1\n1\t2\t0.1\n2\t3\t0.1",
        "weights",
    ),
    ("left right\n0 1\n1 2\n2 3", "header"),
    ("control,target\n0,1\n1,2\n2,3", ""),
    (
        "V =\n(0,1,1)(1,0,0)(2,0,0)(3,0,0)\nE =\n{0,1}{1,2}{2,3}",
        "not its tokens",
    ),
    ("type octile\nheight 1\nwidth 4\nmap\n.E.S", ""),
];

#[test]
fn every_spelling_gives_the_same_path() {
    let expected =
        parse(r#"{"edges": [[0, 1], [1, 2], [2, 3]], "pattern": [3, 1, 2, 0]}"#).unwrap();
    for (graph, note) in PATHS {
        for bytes in saved::variants(graph) {
            let input = placed(bytes, "3,1,2,0").unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(input.instance, expected, "{graph}");
            assert_eq!(input.notes.len(), usize::from(!note.is_empty()), "{graph}");
            assert!(input.notes.concat().contains(note), "{graph}");
        }
    }
    for tokens in [
        "[3 1 2 0]",
        "# from\n3\n1\n2\n0\n",
        "0:3, 3:0, 1:1, 2:2",
        r#"{"0": 3, '3': 0, 1: 1, 2: 2}"#,
    ] {
        assert_eq!(placed(PATHS[0].0, tokens).unwrap().instance, expected);
    }
}

#[test]
fn edge_lists_hold_names_and_coordinates() {
    for (graph, tokens, json) in [
        (
            "c d\nd e",
            "c:e",
            r#"[["c", "d"], ["d", "e"]], "mapping": {"c": "e"}"#,
        ),
        (
            "q0 q1\nq1 q2",
            "q0:q2",
            r#"[["q0", "q1"], ["q1", "q2"]], "mapping": {"q0": "q2"}"#,
        ),
        (
            "from,to\nNew York,\"a,\"\"b\"",
            r#""New York":"a,\"b""#,
            r#"[["New York", "a,\"b"]], "mapping": {"New York": "a,\"b"}"#,
        ),
        (
            "(0, 0) (0, -1) {}",
            "(0,0):[0,-1]",
            r#"[[[0, 0], [0, -1]]], "mapping": {"(0, 0)": [0, -1]}"#,
        ),
        (
            "c x\np edge 2 2\ne 1 2 0.5\nn 1 7",
            "1:2",
            r#"[[1, 2]], "mapping": [[1, 2]]"#,
        ),
    ] {
        let expected = parse(format!(r#"{{"edges": {json}}}"#)).unwrap();
        assert_eq!(placed(graph, tokens).unwrap().instance, expected, "{graph}");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (graph, tokens, cause) in [
        (
            "4 3\n0 1\n1 2\n2 3",
            "0:1",
            "the numbers of vertices and edges",
        ),
        ("0 1 0\n1 0 1\n0 1 0", "0:1", "adjacency matrix"),
        ("0 1 2 3\n1 2", "0:1", "adjacency lists"),
        ("0 1 0,5\n1 2 0,5", "0:1", "expected a vertex"),
        ("0 -> 1", "0:1", "expected a vertex"),
        ("0 1\n1 -2", "0:1", "expected a vertex"),
        ("0 1\ntotal 1", "0:1", "not spelt like"),
        ("one two\na b\nb c", "a:b", "an edge or a header"),
        ("id,x,y\n5,0,1", "0:1", "`source` and `target`"),
        ("2\n1 2", "0:1", "vertex 2 is not in the graph"),
        ("p edge 2 1\ne 1 2", "1,0", "go from 1 to 2"),
        ("0 1", "0:1,1", "a destination"),
        ("0 1", "0:1,1:1", "column 7: vertex 1 is the goal of two"),
        ("0 1", "[1,0", "not closed"),
    ] {
        let error = placed(graph, tokens).unwrap_err().to_string();
        assert!(error.contains(cause), "{graph}\n{error}");
    }
    for graph in [
        "0 1\n1 2",
        "a,b\nb,c",
        "p edge 2 1\ne 1 2",
        r#"{"edges": []}"#,
    ] {
        assert!(
            parse(graph).unwrap_err().cause().contains("a graph alone"),
            "{graph}"
        );
    }
}

#[test]
fn a_skipped_value_may_nest_to_any_depth() {
    let nest = ["[{\"a\":".repeat(50_000), "}]".repeat(50_000)].join("0");
    let graph = format!(r#"{{"gates": {nest}, "coupling_map": [[0, 1]]}}"#);
    assert_eq!(
        placed(graph, "1,0").unwrap().instance.graph().edges().len(),
        1
    );
}

#[test]
fn a_vertex_on_no_edge_may_only_stay() {
    let input = placed("0 1", "0:1,5:5").unwrap();
    assert_eq!(input.instance.graph().vertex_count(), 3);
    assert!(input.notes[0].contains("vertex 5 is on no edge"));
    assert!(placed("0 1", "0:1,5:0").is_err());
    assert!(parse(r#"{"edges": [[0, 1]], "start": {"5": "a"}, "goal": {"5": "a"}}"#).is_ok());
}
