//! Files as their users hold them, through the command.

mod common;

use std::fs;
use std::io::{BufRead, BufReader};

use common::{Cmd, Ran, program, repo, tool, tswap};
use serde_json::json;

const FOLDER: &str = "tests/fixtures/as-held";
const LINE: &str = "--graph bare-coupling-list.json --pattern 3,1,2,0";

fn held(arguments: &str) -> Cmd {
    tswap(arguments.split(' ')).dir(repo(FOLDER))
}

/// What the last column of a row asks for, as text on stdout or stderr.
fn must_show(arguments: &str) -> &'static [&'static str] {
    match arguments.split(' ').collect::<Vec<_>>()[1..] {
        ["backend-config.json", ..] => &["ignored: `backend_name`, `basis_gates`, `gates`"],
        ["extra-name-key.json", ..] => &["ignored: `name`"],
        ["misspelt-key.json", ..] => &["did you mean `vertices`", "did you mean `pattern`"],
        ["weighted-edges.json", ..] => &["weights are not used"],
        ["named-qubits.json", ..] => &[r#"["QB1","QB2"]"#, r#"["QB2","QB3"]"#],
        ["grid-qubits.json", ..] => &["[[0,0],[", "],[1,1]]"],
        ["dead-qubit-fixed.json", ..] => &["vertex 2 is on no edge, and stays"],
        [.., "--pattern", "1,0", _] => &["2 entries", "4 vertices"],
        ["bare-coupling-list.json", ..] => &["a graph alone", "--graph"],
        ["station.scen", ..] => &["--moves mapf is the paper's rule"],
        ["following.scen", ..] => &["may not follow", "standard MAPF"],
        ["line.json", ..] => &["valid: swaps 5"],
        _ => &[],
    }
}

#[test]
fn every_row_of_the_table_holds() {
    let table = fs::read_to_string(repo(FOLDER).join("commands.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [arguments, exit, swaps, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        if arguments.contains("maxsat") && tool("rc2.py").is_none() {
            continue;
        }
        let ran = held(arguments).run().expect(exit.parse().unwrap());
        if let Ok(swaps) = swaps.parse::<u64>() {
            assert_eq!(ran.json()["swaps"], swaps, "{row}");
            assert_eq!(ran.json()["status"], "optimal", "{row}");
        }
        let (shown, wanted) = (ran.stdout + &ran.stderr, must_show(arguments));
        assert!(
            wanted.iter().all(|text| shown.contains(text)),
            "{row}\n{shown}"
        );
        let is_size = |line: &str| line.contains("read 4 vertices and 3 edges");
        assert!(
            !wanted.is_empty() || ran.stderr.lines().all(is_size),
            "{row}\n{shown}"
        );
    }
}

#[test]
fn no_file_is_misread() {
    let folder = repo("tests/fixtures/misread");
    let table = fs::read_to_string(folder.join("commands.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [arguments, exits, swaps, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let words: Vec<&str> = arguments.split(' ').collect();
        let ran = tswap(&words).dir(&folder).run();
        let (exit, wanted) = match words[2] {
            "hash-names.csv" => (2, "a comment or a row"),
            "counts-then-weights.txt" | "counts-with-isolated.txt" => {
                (2, "the numbers of vertices")
            }
            "ladder.metis" => (2, "METIS"),
            "ring-adjacency.txt" | "line.adjlist" => (2, "nx.parse_adjlist"),
            "line.dot" => (2, "this is DOT"),
            "line.g6" => (2, "this is graph6"),
            "line.gml" => (2, "this is GML"),
            "isolated.mtx" => (0, "read 6 vertices and 3 edges"),
            _ => (0, "read 4 vertices and 3 edges"),
        };
        let ran = ran.expect(exit);
        assert!(exits.contains(&exit.to_string()), "{row}");
        assert!(ran.stderr.contains(wanted), "{ran:?}");
        if exit == 0 {
            assert_eq!(ran.json()["swaps"].to_string(), swaps, "{row}");
            assert_eq!(ran.json()["status"], "optimal", "{row}");
        }
    }
}

#[test]
fn files_from_bug_reports_give_the_right_value() {
    let folder = repo("tests/fixtures/reports");
    let table = fs::read_to_string(folder.join("commands.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [arguments, exits, value, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let words: Vec<&str> = arguments.split(' ').collect();
        let ran = tswap(&words).dir(&folder).run();
        let cause = match words[2] {
            "repeated-entry.mtx" => "could be a sum",
            "thousands.csv" => "thousands",
            _ if exits == "2" => "with --weight",
            _ => {
                let (key, value) = value.split_once('=').unwrap();
                assert_eq!(ran.expect(0).json()[key].to_string(), value, "{row}");
                continue;
            }
        };
        assert!(ran.expect(2).stderr.contains(cause), "{row}");
    }
}

#[test]
fn a_graph_takes_the_place_of_an_instance() {
    let plan = held(&format!("solve {LINE}")).run().expect(0).stdout;
    held(&format!("verify {LINE}")).stdin(plan).run().expect(0);
    held(&format!("verify {LINE} rustworkx-swaps.json"))
        .run()
        .expect(0);
    for (command, rest) in [
        ("convert", ""),
        ("encode", ""),
        ("draw", " rustworkx-swaps.json"),
    ] {
        let [graph, instance] = [LINE, "line.json"].map(|source| {
            held(&format!("{command} {source}{rest}"))
                .run()
                .expect(0)
                .stdout
        });
        assert_eq!(graph, instance);
    }
    let piped = held("solve --graph bare-coupling-list.json --mapping @- --json");
    assert_eq!(piped.stdin("[[0, 3]]").run().expect(0).json()["swaps"], 3);
    for (wrong, cause) in [
        ("solve --graph line.json", "--pattern"),
        ("solve line.json --pattern 1,0", "--graph"),
        (
            "solve --graph line.json --pattern 1,0 --mapping 0:1",
            "cannot be used with",
        ),
        (
            "solve star.tswap --graph line.json --pattern 1,0",
            "either an instance",
        ),
        (
            "verify line.json line.json --graph line.json --pattern 1,0",
            "either an instance",
        ),
        (
            "solve --graph line.json --pattern line.json",
            "--pattern @line.json",
        ),
        (
            "solve --graph line.json --pattern @missing",
            "missing: cannot open",
        ),
        ("solve line.json --objective makespan", "--objective depth"),
    ] {
        let ran = held(wrong).run().expect(2);
        assert!(ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn decode_and_compare_take_a_graph() {
    let Some(kissat) = tool("kissat") else {
        return;
    };
    let named = "--graph named-qubits.json --mapping QB1:QB3";
    let formula = held(&format!("encode {named}")).run().expect(0).stdout;
    let answer = program(kissat, ["-q"])
        .stdin(formula)
        .run()
        .expect(10)
        .stdout;
    let decoded = held(&format!("decode {named} --paths"))
        .stdin(answer)
        .run()
        .expect(0);
    assert!(
        decoded.stdout.ends_with("path QB1: QB1 QB2 QB3\n"),
        "{decoded:?}"
    );
    let compared = held(&format!("compare {LINE} --solver kissat"))
        .run()
        .expect(0);
    assert!(!compared.stdout.is_empty());
    held(&format!("compare line.json {LINE}")).run().expect(2);
}

#[test]
fn a_result_goes_to_a_file_with_its_paths() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.json");
    let ran = held("solve station.scen -q --paths -o")
        .arg(&path)
        .run()
        .expect(0);
    assert_eq!((&*ran.stdout, &*ran.stderr), ("", ""));
    let result: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    assert_eq!(
        result["paths"],
        json!([{"token": "1", "path": [[0, 0], [1, 0], [2, 0], [3, 0]]}])
    );
    held("verify station.scen").arg(&path).run().expect(0);
    held("solve line.json -o missing/plan.json").run().expect(1);

    let text = held("solve following.scen --moves mapf --paths")
        .run()
        .expect(0)
        .stdout;
    assert!(
        text.ends_with("path 1: (1,0) (2,0) (3,0) (3,0)\npath 2: (0,0) (0,0) (1,0) (2,0)\n"),
        "{text}"
    );
    held("verify following.scen --moves mapf")
        .stdin(text)
        .run()
        .expect(0);
}

#[test]
fn a_tok_suits_boox_or_warns() {
    let convert = |format: &str| {
        let instance = r#"{"edges": [[2, 7]], "mapping": {"7": 2}}"#;
        tswap(["convert", "--format", format])
            .stdin(instance)
            .run()
            .expect(0)
    };
    assert!(
        convert("tok")
            .stderr
            .contains("boOX needs the colours 1 to 1, but one is 7")
    );
    let fit = convert("boox");
    assert_eq!(fit.stdout, "V =\n(0,0,1)\n(1,1,0)\nE =\n{0,1}\n");
    assert!(!fit.stderr.contains("boOX"));
    assert_eq!(
        held("generate path 4 --format tok").run().expect(0).stderr,
        ""
    );
    let shared = held("generate path 4 --colours 2 --format tok")
        .run()
        .expect(0);
    assert!(shared.stderr.contains("boOX needs distinct tokens"));
}

#[test]
fn a_stored_formula_keeps_its_names() {
    let formula = "tests/fixtures/formats/stored/named.cnf";
    let ran = tswap(["decode", formula, &format!("{formula}.out"), "--json"])
        .run()
        .expect(0);
    assert_eq!(
        ran.json()["steps"],
        json!([[[[0, -1], "=a\n<b>"]], [[7, [0, -1]]]])
    );
}

#[cfg(feature = "embedded")]
#[test]
fn a_certificate_keeps_the_names() {
    let folder = tempfile::tempdir().unwrap();
    held("solve named-qubits.json --proof")
        .arg(folder.path())
        .run()
        .expect(0);
    assert!(
        fs::read_to_string(folder.path().join("plan.json"))
            .unwrap()
            .contains("QB2")
    );
    if tool("rate").is_some() {
        held("verify named-qubits.json --proof")
            .arg(folder.path())
            .run()
            .expect(0);
    }
}

#[test]
fn a_long_run_says_where_it_stands_and_how_to_stop() {
    let instance = tswap(["generate", "grid", "9x9"]).run().expect(0).stdout;
    let mut child = tswap(["solve", "--json", "--threads", "1"])
        .stdin(instance)
        .spawn();
    let stderr = BufReader::new(child.stderr.take().unwrap());
    let line = stderr
        .lines()
        .map(Result::unwrap)
        .find(|line| line.starts_with("still solving"));
    // SAFETY: the child has not been waited for, so its id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    assert_eq!(Ran::wait_for(child).expect(0).json()["status"], "feasible");
    let line = line.unwrap();
    assert!(
        line.contains("lower bound") && line.contains("--timeout"),
        "{line}"
    );
}
