mod damaged;
mod devices;
mod dialects;
mod graphs;
mod malformed;
mod names;
mod round_trips;
mod saved;
mod weights;

use super::*;
use crate::error::Error;
use crate::{Instance, Objective, Plan, Rules};

const TSWAP: &str = "c a path\np tswap 3 2\ne 1 2\ne 2 3\nv 1 grün 🔴\nv 2 🔴 _\nv 3 _ grün\n";
const TOK: &str = "V =\n(0,1,2)\n(1,2,0)\n(2,0,1)\nE =\n{0,1}\n{1,2}\n";
const CPF: &str = "V =\n(0:-1)[1:2:2]\n(1:-1)[2:0:0]\n(2:-1)[0:1:1]\nE =\n{0,1} (-1)\n{1,2} (-1)\n";
const JSON: &str = "{\n\"edges\": [[0, 1], [1, 2]],\n\"start\": [1, 2, null],\n\"goal\": {\"0\": 2, \"2\": 1}\n}\n";
const MAPPING: &str =
    r#"{"vertices": [30, 10, 20], "edges": [[10, 20], [20, 30]], "mapping": {"10": 30}}"#;
const PATTERN: &str = r#"{"vertices": 3, "edges": [[0, 1], [1, 2]], "pattern": [1, 2, 0]}"#;
const NAMED: &str = r#"{"nodes": [{"id": "a"}, {"id": [0, -1]}, 7], "links": [{"source": "a", "target": [0, -1]}, ["a", 7, 0.5]], "x": {}, "mapping": [[7, [0, -1]]]}"#;
const SCENARIO: &str =
    "version 1\n0\tmaps/a b.map\t3\t2\t0\t0\t2\t0\t4\n0\tmaps/a b.map\t3\t2\t1\t1\t0\t1\t1\n";
const MAP: &str = "type octile\nheight 2\nwidth 3\nmap\n.T.\n.GS\n";
const PLAN_TEXT: &str =
    "status: optimal\nswaps: 2\ndepth: 2\nlower bound: 2 (distance)\nstep 1: 0-1\nstep 2: 1-2\n";
const PLAN_JSON: &str = r#"{"status": "optimal", "objective": "swaps", "swaps": 2, "lower_bound": 2, "depth": 2, "steps": [[[0, 1]], [[1, 2]]]}"#;

fn parse(bytes: impl AsRef<[u8]>) -> Result<Instance, Error> {
    Input::parse("sample", bytes.as_ref(), &ReadOptions::default()).map(|input| input.instance)
}

/// Reads `graph` with a mapping, or with a pattern if `tokens` has no colon.
fn placed(graph: impl AsRef<[u8]>, tokens: impl AsRef<[u8]>) -> Result<Input, Error> {
    let tokens = tokens.as_ref();
    let kind = if tokens.contains(&b':') {
        PlacementKind::Mapping
    } else {
        PlacementKind::Pattern
    };
    placed_as(graph, kind, tokens)
}

fn placed_as(
    graph: impl AsRef<[u8]>,
    kind: PlacementKind,
    tokens: impl AsRef<[u8]>,
) -> Result<Input, Error> {
    let options = ReadOptions {
        placement: Some(Placement::parse(kind, "tokens", tokens.as_ref())?),
        ..ReadOptions::default()
    };
    Input::parse("graph", graph.as_ref(), &options)
}

/// Reads a plan for [`TOK`].
fn plan(bytes: impl AsRef<[u8]>) -> Result<SavedPlan, Error> {
    plan_for(&parse(TOK).unwrap(), bytes)
}

fn plan_for(instance: &Instance, bytes: impl AsRef<[u8]>) -> Result<SavedPlan, Error> {
    let reader = PlanReader::new(instance, Rules::default()).keeping_steps();
    reader.parse("sample", bytes.as_ref())
}

/// The steps of a plan that can be read, if it is right.
fn verified(instance: &Instance, bytes: impl AsRef<[u8]>) -> Result<Plan, Error> {
    let saved = plan_for(instance, bytes).unwrap_or_else(|error| panic!("{error}"));
    saved.verify(Objective::Swaps)?;
    Ok(saved.into_plan().unwrap())
}

/// Reads a scenario with its map beside it.
fn scenario(scenario: impl AsRef<[u8]>, map: impl AsRef<[u8]>) -> Result<Instance, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a b.map"), map).unwrap();
    std::fs::write(folder.path().join("a.scen"), scenario).unwrap();
    Input::read(folder.path().join("a.scen"), &ReadOptions::default()).map(|input| input.instance)
}

fn written(instance: &Instance, format: Format) -> String {
    let mut bytes = Vec::new();
    write_instance(&mut bytes, instance, format).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_format_gives_the_same_instance() {
    let expected = crate::testing::instance(&[(0, 1), (1, 2)], &[1, 2, 0], &[2, 0, 1]);
    for text in [TOK, CPF, JSON] {
        assert_eq!(parse(text).as_ref(), Ok(&expected), "{text}");
    }
    assert_eq!(
        parse(written(&parse(TSWAP).unwrap(), Format::Tok))
            .unwrap()
            .graph(),
        expected.graph()
    );
}

#[test]
fn a_mapping_says_where_to_and_a_pattern_where_from() {
    let mapping = r#"{"edges": [[0, 1], [1, 2]], "mapping": {"1": 0, "2": 1, "0": 2}}"#;
    assert_eq!(parse(mapping).unwrap(), parse(PATTERN).unwrap());
    let partial = written(&parse(MAPPING).unwrap(), Format::Tswap);
    assert_eq!(partial, "p tswap 3 2\ne 1 2\ne 2 3\nv 1 10 _\nv 3 _ 10\n");
}

#[test]
fn lists_of_colours_follow_the_listed_vertices() {
    let list = r#"{"vertices": [9, 4], "edges": [], "start": ["a", null], "goal": [null, "a"]}"#;
    let object = r#"{"vertices": [4, 9], "edges": [], "start": {"9": "a"}, "goal": {"4": "a"}}"#;
    assert_eq!(parse(list).unwrap(), parse(object).unwrap());
}

#[test]
fn cells_are_numbered_by_their_place_on_the_map() {
    let expected = r#"{"edges": [[0,3],[2,5],[3,4],[4,5]], "start": {"0": 1, "4": 2}, "goal": {"2": 1, "3": 2}}"#;
    assert_eq!(scenario(SCENARIO, MAP).unwrap(), parse(expected).unwrap());
}
