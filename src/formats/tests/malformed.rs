//! Each fault gets its cause and its place.

use super::*;
use crate::error::Error;

/// Reads `text` without its `§`, and expects an error that points there and mentions `cause`.
#[track_caller]
fn refused<T: std::fmt::Debug>(read: impl Fn(String) -> Result<T, Error>, text: &str, cause: &str) {
    let (before, _) = text.split_once('§').unwrap();
    let line = before.split('\n').count();
    let column = before.split('\n').next_back().unwrap().chars().count() + 1;
    let error = read(text.replace('§', "")).unwrap_err().to_string();
    let place = format!("line {line}, column {column}: ");
    assert!(
        error.contains(&place) && error.contains(cause),
        "{text}\n{error}"
    );
}

#[test]
fn tswap() {
    for (text, cause) in [
        ("§hello", "unknown format"),
        ("c x\n§p cnf 1 1", "a formula"),
        ("§e 1 2", "the header"),
        ("p §max 2 1", "the header"),
        ("p tswap 2§", "the line ends"),
        ("p tswap §4194305 0", "limit of 4194304"),
        ("p tswap 2 §99999999999", "limit of 16777216"),
        ("p tswap §99999999999999999999 0", "past the limit"),
        ("p tswap 2 §2\ne 1 2", "says 2 edges, but the file lists 1"),
        ("p tswap 2 1\ne §0 1", "count from 1"),
        ("p tswap 2 1\ne 1 §3", "no vertex 3"),
        ("p tswap 2 1\ne 1 §-2", "found `-2`"),
        ("p tswap 2 1\ne 1 §2.5", "found `2.5`"),
        ("p tswap 2 0\nv 1 a a\nv §1 b b", "listed twice"),
        ("p tswap 2 0\nv 1 dark red §blue", "end of the line"),
        ("p tswap 2 0\n§p tswap 2 0", "second header"),
        ("p tswap 2 0\n§x 1", "found `x`"),
    ] {
        refused(parse, text, cause);
    }
}

#[test]
fn tok() {
    for (text, cause) in [
        ("V =\n(0,1,1)§", "ends before `E =`"),
        ("V =\n(0,1§)\nE =", "expected `,`"),
        ("V =\n(0,§red,1)\nE =", "a number"),
        ("V =\n(0,1,1)\n(§0,2,2)\nE =", "listed twice"),
        ("V =\n(0,1,1)\nE =\n{0,§4}", "vertex 4 is not listed"),
        ("V =\n(0,1,1)\nE =\n{0,0§", "expected `}`"),
        ("V =\n(0:-1)[1:1:§2]\nE =", "two goals"),
    ] {
        refused(parse, text, cause);
    }
}

#[test]
fn json() {
    for (text, cause) in [
        ("§```json\n{}\n```", "Markdown"),
        ("§// by hand\n{}", "comments"),
        ("[§0, 1]", "a pair of vertices"),
        ("{§'edges': []}", "double quotes"),
        (
            r#"{"edges": [], "maping": §{}}"#,
            "unknown key `maping`: did you mean `mapping`?",
        ),
        (r#"{"couplingMap": §[]}"#, "did you mean `coupling_map`?"),
        (r#"{"edges": [], "links": §[]}"#, "both `edges` and `links`"),
        (r#"{"coupling_map": §null}"#, "is null"),
        (
            r#"{"nodes": [0], "n_qubits": §2, "edges": []}"#,
            "but `n_qubits` gives 2",
        ),
        (
            r#"{"edges": §[[0, 1, 0], [1, 0, 1], [0, 1, 0]]}"#,
            "adjacency matrix",
        ),
        (
            r#"{"n_qubits": 2, "links": [§{"source": 0, "target": "a"}], "mapping": {}}"#,
            "vertex a is not in the graph",
        ),
        (
            r#"{"edges": [["a", "b"]], "mapping": [["a", §"c"]]}"#,
            "vertex c is on no edge",
        ),
        (
            r#"{"edges": [["b", "a"]], "pattern": §["a", "b"]}"#,
            "ambiguous",
        ),
        (
            r#"{"edges": [[[0, 0], [1, 1]]], "mapping": [[§1, 1], [0, 0]]}"#,
            "not spelt like",
        ),
        (r#"{"edges": [], "edges": §[]}"#, "duplicate key"),
        (r#"{"edges": [[0, 1, 2, §3]]}"#, "more here"),
        (r#"{"edges": [[0, -§1]]}"#, "a whole number"),
        (r#"{"edges": [[[§[0]], 1]]}"#, "expected a JSON number"),
        (
            "{\"edges\": [[0, 1]],\n \"mapping\": {\"0\": 1, \"1\": §7}}",
            "vertex 7 is on no edge",
        ),
        (
            r#"{"edges": [[0, 1]], "mapping": {"0": 1, §"0": 0}}"#,
            "mapped twice",
        ),
        (
            r#"{"edges": [[0, 1]], "mapping": §[1, 0]}"#,
            "must be an object",
        ),
        (
            r#"{"vertices": 2, "edges": [[0, 1], §[1, 2]], "mapping": {}}"#,
            "not in the graph",
        ),
        (
            r#"{"vertices": [1, §1], "edges": [], "mapping": {}}"#,
            "listed twice",
        ),
        (
            r#"{"vertices": §1000000000000, "edges": [], "mapping": {}}"#,
            "past the limit",
        ),
        (
            r#"{"edges": [[0, 1]], "pattern": [1, §1]}"#,
            "in the pattern twice",
        ),
        (
            r#"{"edges": [[0, 1], [1, 2]], "pattern": §[1, 0]}"#,
            "2 entries, but there are 3",
        ),
        (
            r#"{"edges": [[0, 1]], "start": [1, 2], "goal": §[1]}"#,
            "1 entries, but there are 2",
        ),
        (r#"{"edges": [], "start": §[]}"#, "needs a `goal`"),
        (
            r#"{"edges": [], "mapping": §{}, "pattern": []}"#,
            "only one of",
        ),
    ] {
        refused(parse, text, cause);
    }
}

#[test]
fn moving_ai() {
    for (row, cause) in [
        (
            "0 a b.map 3 2 §1 0 0 0 1",
            "start cell (1, 0) is an obstacle",
        ),
        (
            "0 a b.map 3 2 0 0 §3 0 1",
            "goal cell (3, 0) is off the 3x2 map",
        ),
        ("0 a b.map §2 3 0 0 0 1 1", "for a 2x3 map"),
        (
            "0 a b.map 3 2 0 0 0 1 1\n0 a b.map 3 2 2 0 §0 1 1",
            "also the goal of token 1",
        ),
        (
            "0 a b.map 3 2 0 0 0 1 1\n0 §c.map 3 2 2 0 1 1 1",
            "another map",
        ),
        ("0 §c.map 3 2 0 0 0 1 1", "use --map"),
        ("0 a b.map 3 2 0 0 0§", "the goal's y"),
    ] {
        refused(
            |rows| scenario(rows, MAP),
            &format!("version 1\n{row}"),
            cause,
        );
    }
    for (map, cause) in [
        ("height 2\nwidth 3\nmap\n...\n..§", "this row has 2"),
        ("height 2\nwidth 3\nmap\n...\n.§x.", "unknown terrain"),
        ("height §2\nwidth 3\nmap\n...", "there are 1"),
        ("height 1\nwidth 3\nmap\n...\n§...", "there are more"),
        ("height 99999\nwidth §99999\nmap", "past the limit"),
        ("height 2\n§map", "must come before"),
    ] {
        refused(|map| scenario(SCENARIO, map), map, cause);
    }
}

#[test]
fn plans() {
    for (text, cause) in [
        ("§s SATISFIABLE", "expected a JSON plan"),
        ("step 1: 0-1\nstep §3: 1-2", "expected step 2"),
        ("step 1: 0 §1", "expected `-`"),
        ("status: §great", "unknown variant"),
        ("swaps: 1\n§swaps: 2", "given twice"),
        (r#"{"swaps": 1§}"#, "missing key `steps`"),
        (r#"{"steps": [[0, 1, 2]§]}"#, "a pair of vertices"),
        (r#"{"version": §2, "steps": []}"#, "newer"),
    ] {
        refused(plan, text, cause);
    }
}

#[test]
fn the_mark_stands_under_the_place_and_control_characters_are_hidden() {
    let error = parse("p tswap 1 0\nv 1\t紫 b \x1b[2J")
        .unwrap_err()
        .to_string();
    let lines: Vec<&str> = error.lines().skip(2).collect();
    assert_eq!(lines, ["2 | v 1 紫 b \u{fffd}[2J", "  |          ^"]);
    let long = format!("{{\"edges\": [{}x]}}", "[0,1],".repeat(10_000));
    assert!(parse(long).unwrap_err().to_string().len() < 400);
}

#[test]
fn endless_input_stops_at_the_limit() {
    let error = Input::parse("endless", std::io::repeat(b' '), &ReadOptions::default())
        .map(|input| input.instance);
    assert!(error.unwrap_err().cause().contains("512 MiB"));
}
