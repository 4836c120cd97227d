//! Graphs as other tools write them, and the tokens that go on them.

use super::*;

/// The path 0-1-2-3, each with a word of the one note that it gives.
pub(super) const PATHS: [(&str, &str); 31] = [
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
    ("0 1 {'weight': 1, 'id': 2}\n1 2 {}\n2 3 {}", "weights"),
    ("0.0e+00 1.0e+00\n1.0e+00 2.0e+00\n2.0e+00 3.0e+00", ""),
    ("0,1\n,\n\"1\", 2\n2,3,\n", ""),
    ("0;1;0,5\n1;2;0,25\n2;3;1", "weights"),
    ("Source,Target\n0,1\n1,2\n2,3", ""),
    (",source,target\n7,0,1\n8,1,2\n9,2,3", ""),
    (
        "to\tfrom\terror\n0\t1\t0.1\n1\t2\t0.1\n2\t3\t0.1",
        "weights",
    ),
    ("left right\n0 1\n1 2\n2 3", "skipped"),
    ("[(0, 1), (1, 2), (2, 3)]", ""),
    ("(0, 1)\n(1, 2)\n(2, 3)", ""),
    ("edges = {(0, 1), (np.int64(1), 2), ('2', 3),}", ""),
    ("EdgeList[(0, 1), (1, 2), (2, 3)]", ""),
    ("array([[0, 1],\n [1, 2],\n [2, 3]], dtype=int32)", ""),
    ("[[0. 1.]\n [1. 2.]\n [2. 3.]]", ""),
    ("[(0, 1, {'weight': 2}), (1, 2, {}), (2, 3, {})]", "weights"),
    ("0 1 5\n1 2 7\n2 3 1", "weights"),
    ("cost,to,from\n1,0,1\n,1,2\n3,2,3", "weights"),
    (
        "from,to,note\n0,1,\"a,b\"\n# c,\"d\n1,2,#fff\n2,3,",
        "`note`",
    ),
    ("0\t\t1\n1\t2\n2\t\t\t3", ""),
    ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0", "adjacency matrix"),
    (
        "[[0 1 0 0]\n [1 0 1 0]\n [0 1 0 1]\n [0 0 1 0]]",
        "adjacency matrix",
    ),
    (
        r#"<graphml><graph><node id="3"><data><y:node/></data></node><node id="2"/><node id="1"/><node id="&#48;"/><edge source="0" target="1"/><edge source="2" target="1"/><edge source="2" target="3"/></graph></graphml>"#,
        "",
    ),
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
        "(3, 1, 2, 0)",
        "array([3., 1., 2., 0.]) ",
        "3, 1, # it's (fixed\n2, 0",
        "[np.int64(3), np.int64(1), np.int64(2), np.int64(0)]",
        ",0\n0,3\n1,1\n2,2\n3,0",
        "\"x\"\n\"1\" 3\n\"2\" 1\n\"3\" 2\n\"4\" 0",
        "0:3, 3:0, 1:1, 2:2",
        r#"{"0": 3, '3': 0, 1: 1, 2: 2}"#,
    ] {
        assert_eq!(placed(PATHS[0].0, tokens).unwrap().instance, expected);
    }
}

#[test]
fn a_far_fetched_reading_refuses_nothing() {
    for (graph, edges) in [
        ("2 1\n3 2", 2),
        ("My chip\t\t\n\tfrom\tto\n0\t1\t2", 1),
        ("0 1 3\n1 2 2", 2),
        ("1 0 5\n2 1 2\n3 0 9", 3),
        ("4 3 1\n1 2 1\n2 3 1\n1 4 1\n2 4 1", 5),
        ("# 0\n0 1\n0 2\n# 1\n1 2", 3),
    ] {
        let input = placed(graph, "1:2").expect(graph);
        assert_eq!(input.instance.graph().edges().len(), edges, "{graph}");
    }
}

#[test]
fn a_title_above_a_table_is_skipped_or_called_one() {
    let expected = placed(PATHS[0].0, "0:3").unwrap().instance;
    for graph in [
        "My chip\n0,1\n1,2\n2,3",
        "Couplings of my chip\n0 1\n1 2\n2 3",
        "\"Chip\",\"\"\n\"\",\"\"\n\"from\",\"to\"\n0,1\n1,2\n2,3\n\"\",\"\"",
        "Couplings\n0;1;5\n1;2;7\n2;3;1",
        "Chip 7,draft\n\nfrom,to\n0,1\n1,2\n2,3",
    ] {
        assert_eq!(placed(graph, "0:3").expect(graph).instance, expected);
    }
    for graph in [
        "Chip 7\n0,1\n1,2",
        "weight left right\n5,0,1\n7,1,2",
        "Friends\nann,bob\nbob,cy",
        "Who knows whom here\nann bob\nbob cy",
    ] {
        let error = placed(graph, "0:1").expect_err(graph).to_string();
        assert!(
            error.contains("title") && !error.contains("adjacency"),
            "{error}"
        );
    }
}

#[test]
fn a_mapping_may_be_a_table() {
    let mapped = |tokens| placed_as(PATHS[0].0, PlacementKind::Mapping, tokens);
    let expected = mapped("0:3,1:2").unwrap().instance;
    for tokens in [
        "0 3\n1 2",
        "to,from\n3,0\n2,1",
        "\tgoal\tstart\n0\t3\t0\n1\t2\t1",
        "\"from\" \"to\"\n\"1\" 0 3\n\"2\" 1 2",
        "# source target\n0.0 3.0\n1.0 2.0",
        ",0\n0,3\n1,2",
        "dict_items([(0, 3), (1, 2)])",
        "(0, 3), (1, 2)",
        "[[0, 3], [1, 2]]",
    ] {
        assert_eq!(mapped(tokens).expect(tokens).instance, expected, "{tokens}");
    }
    for tokens in [
        "1,0",
        "[1, 0]",
        "3,1,2,0",
        "(0 3)(1 2)",
        "(0,3)(1,2)",
        "a,b\n0,3",
        ",source\n0,3\n1,2",
        ",pattern\n0,1\n1,0",
        "0,0,3\n1,1,2",
        "0,3\n1",
    ] {
        assert!(mapped(tokens).is_err(), "{tokens}");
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
        ("0 1 2 3\n1 2", "0:1", "an adjacency list"),
        ("[[0,2,0],[2,0,3],[0,3,0]]", "0:1", "adjacency matrix"),
        ("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0", "0:1", "distances"),
        ("1 3\n0 2\n1 3\n0 2", "0:1", "neighbours"),
        (
            "4 4 3\n2 1 1\n3 2 1\n4 3 1",
            "1:2",
            "the numbers of vertices",
        ),
        ("0,0,2\n1,2,1\n2,1,3", "0:1", "a row's number"),
        ("0 0 0\n1 2 3", "0:1", "above their targets"),
        (
            "tensor([[0, 1, 2], [1, 2, 3]])",
            "0:1",
            "above their targets",
        ),
        ("0 5 0\n0 0 7\n0 0 0", "0:5", "adjacency matrix"),
        ("6 4\n1 2\n2 3\n3 4\n4 5\n1 5", "1:2", "the numbers of"),
        ("5 2\n1 2\n1 3\n3 4\n4 5", "1:2", "the numbers of"),
        ("5 4 2\n1 2 3\n3 4 1\n2 3 2\n4 5 2", "1:2", "the numbers of"),
        ("node,n1,n2\n0,1,2\n1,0,2\n2,0,1", "0:1", "more than two"),
        ("a\tb\nb\tc\nNew York\t\n", "a:b", "line 3"),
        ("0 1 2 3\n1 2 3 4", "0:1", "need a row each"),
        ("0 - 1\n1 - 2", "0:1", "found `-`"),
        ("# 0\n1 5\n# 3\n1 7", "1:5", "LGL"),
        ("# 0\n1 5\n2 7", "1:5", "LGL"),
        ("0 1\n1 2", "(0 1 2)", "a cycle or a list"),
        ("0 1\n1 2", "3\n1 2 0", "the number of entries"),
        ("0 1\n1 2", "target\n1\n2\n0", "where it goes"),
        ("# 0\n1 5\n# 1\n2 7", "1:2", "LGL"),
        ("% bip unweighted\n1 1\n1 2", "1:2", "bipartite"),
        ("from,to\n998,999\n999,1.000", "998:999", "thousands"),
        ("from,to\n1,1.23457E+11", "1:1", "expected a vertex"),
        ("from,to,x\n0,1,\"a\n1,2,b", "0:1", "not closed"),
        ("id,x,from,to,w\n1,a,0,1,5\n2,1,2,3", "0:1", "has 4 cells"),
        ("from,to\na,b\nfrom,to\nb,c", "a:b", "an edge or a header"),
        ("q0,q1,q2\n0,1,2", "0:1", "more than two columns"),
        ("p edge 2 0\nv 1 a a\nv 2 5", "1:1", "could be a weight"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0",
            "1:2",
            "weight 0",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2",
            "1:2",
            "2 entries",
        ),
        ("<graphml><graph><node id='0'/>", "0:0", "cut short"),
        ("<graphml><graph/><graph/></graphml>", "0:0", "second graph"),
        ("*Vertices 2\n*Edges\n1 2", "1:2", "Pajek"),
        ("/* by igraph */\ngraph {\n0 -- 1 }", "0:1", "DOT"),
        ("0: 1, 2\n1: 0, 2\n2: 0, 1", "0:1", "parse_adjlist"),
        ("#N/A,1\n1,2", "1:2", "a spreadsheet's error"),
        ("#,source\n1,0\n2,2", "1:0", "a comment or the titles"),
        ("0 1 0,5\n1 2 0,5", "0:1", "not spelt like"),
        ("from,to\na,b\nb,c\ntotal,2", "a:b", "or a total"),
        (
            "q0,q1\nq0,q2,5\nq1,q2,7\nq2,q3,1",
            "q0:q1",
            "an edge or a header",
        ),
        ("2 1\n2 5\n2 5", "2:5", "the numbers of"),
        ("0 -> 1", "0:1", "expected a vertex"),
        ("0 1\n1 -2", "0:1", "expected a vertex"),
        ("0 1\ntotal 1", "0:1", "not spelt like"),
        ("one two\na b\nb c", "a:b", "an edge or a header"),
        ("id,x,y\n5,0,1", "0:1", "`source` and `target`"),
        ("2\n0 2", "0:1", "vertex 2 is not in the graph"),
        ("2\n1 2", "1:2", "count from 1: remove this line"),
        ("p edge 2 1\ne 1 2", "1,0", "go from 1 to 2"),
        ("0 1", "0:1,1", "a destination"),
        ("0 1", "0:1,1:1", "column 7: vertex 1 is the goal of two"),
        ("0 1", "[1,0", "not closed"),
    ] {
        let error = placed(graph, tokens).expect_err(graph).to_string();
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
