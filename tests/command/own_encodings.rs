//! `--card-command`, `--order` and KNF, through `encode`, `decode`, `solve` and `compare`.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::common::{Cmd, assert_says, program, pysat, tool, tswap};

/// Needs 5 swaps, and has empties and a repeated colour.
const KITE: &str = "tests/fixtures/formula/kite.tswap";
const COUNTER: &str = "awk -f tests/fixtures/counter.awk";

fn run(words: &str, card_command: &str) -> Cmd {
    tswap(words.split_whitespace()).args(["--card-command", card_command])
}

fn altered(settings: &str) -> String {
    format!("mine=awk {settings} -f tests/fixtures/counter.awk")
}

fn rows(text: &str) -> Vec<Value> {
    let all = text
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.filter(|row| row["query"] != "reference").collect()
}

#[test]
fn a_command_s_formula_gives_plans_but_no_bound() {
    let Some(kissat) = tool("kissat") else { return };
    let folder = tempdir().unwrap();
    let file = folder.path().join("f.cnf");
    for encoding in ["paper", "compact"] {
        let decode = |swaps: u32| {
            let words = format!(
                "encode {KITE} --encoding {encoding} --without analysis --shuffle 1 --swaps {swaps} -o"
            );
            let encode = tswap(words.split(' ')).arg(&file);
            encode.args(["--card-command", COUNTER]).run().expect(0);
            assert!(
                fs::read_to_string(&file)
                    .unwrap()
                    .contains(" card=command ")
            );
            let answer = program(&kissat, [&file]).run().stdout;
            tswap(["decode", "--json"]).arg(&file).stdin(answer).run()
        };
        assert!(decode(7).expect(0).json()["swaps"].as_u64() <= Some(7));
        if encoding == "paper" {
            assert_eq!(decode(5).expect(0).json()["swaps"], 5);
            let refuted = decode(4).expect(4);
            assert_eq!(refuted.json()["status"], "unknown");
            assert!(refuted.stderr.contains("no proof"));
        }
    }
}

#[test]
fn a_wrong_or_broken_command_is_refused() {
    let words = format!("encode {KITE} --encoding paper --swaps 5");
    for (command, cause) in [
        (
            "true".to_owned(),
            "allow that just the variables [1, 2] are true",
        ),
        (
            "echo -1 0".to_owned(),
            "forbid that just the variables [1] are true",
        ),
        (altered("-v more=1"), "allow an assignment with 6 true"),
        (altered("-v more=-1"), "forbid an assignment with 5 true"),
        ("cat".to_owned(), "line 1 of its output is not DIMACS CNF"),
        ("echo -1 -2".to_owned(), "does not end in 0"),
        ("echo p cnf 2 1".to_owned(), "its header says 1"),
        ("sh -c 'echo oh no >&2; exit 3'".to_owned(), "3: oh no"),
        ("no-such-program".to_owned(), "No such file"),
    ] {
        let ran = run(&words, &command).run();
        assert!(ran.stdout.is_empty());
        assert_says(ran, 1, cause);
    }
    for input in 1..=25 {
        let banning = altered(&format!("-v size=25 -v also=-{input}"));
        assert_says(run(&words, &banning).run(), 1, "forbid an assignment");
    }
    assert_says(
        run(&format!("{words} --format wcnf"), COUNTER).run(),
        2,
        "needs a CNF",
    );
    assert_says(run(&words, "adder=true").run(), 2, "is taken");
}

#[cfg(feature = "embedded")]
#[test]
fn solve_confirms_each_refutation_with_its_own_encoding() {
    let options = "--engine sat --no-head-start --encoding paper --solver embedded --json";
    let solved = run(&format!("solve {KITE} {options}"), COUNTER)
        .run()
        .expect(0)
        .json();
    assert_eq!(
        (&solved["status"], &solved["swaps"]),
        (&"optimal".into(), &5.into())
    );

    // One token crosses a path in the only plan of 4 swaps. A clause against just that passes the samples.
    let path = r#"{"edges": [[0, 1], [1, 2], [2, 3], [3, 4]], "pattern": [1, 2, 3, 4, 0]}"#;
    let sly = altered("-v size=16 -v 'also=-1 -6 -11 -16'");
    let solve = run(&format!("solve {options} --order edge"), &sly).stdin(path);
    assert_says(solve.run(), 1, "forbids a plan");
}

#[test]
fn compare_ranks_a_command_and_each_order() {
    let words =
        format!("compare {KITE} --card totalizer,adder,mine --order all --swaps 5 --sizes-only");
    let ran = run(&format!("{words} --jsonl -"), &altered(""))
        .run()
        .expect(0);
    let rows = rows(&ran.stdout);
    assert_eq!(rows.len(), 12);
    for row in &rows {
        assert_eq!(
            row["card_propagates"] == "all",
            row["card"] != "adder",
            "{row}"
        );
        assert_eq!(row["order"], row["order_used"]);
        let [n, k] = ["card_n", "card_k"].map(|key| row[key].as_u64().unwrap());
        assert_eq!(k, if row["order"] == "token" { 10 } else { 5 });
        if row["card"] == "mine" {
            assert_eq!(row["card_variables"].as_u64(), Some(n * k));
            assert_eq!(row["card_clauses"].as_u64(), Some(n + (n - 1) * 2 * k));
        }
    }
    let table = run(&words, &altered("")).run().expect(0).stdout;
    for heading in [" order ", " n ", " k ", " propagates "] {
        assert!(table.contains(heading), "{table}");
    }
    assert_says(run(&words, &altered("-v more=-1")).run(), 1, "is wrong on");
}

#[test]
fn the_default_order_goes_by_the_kind_of_instance() {
    for (graph, options, order) in [
        ("grid 2x3", "paper", "token"),
        ("grid 2x3 --colours 3", "paper", "edge"),
        ("tree 6", "paper", "edge"),
        ("tree 6", "compact", "token"),
        ("grid 2x3", "paper --format knf", "edge"),
        (
            "grid 2x3 --weights 1..9",
            "compact --objective weight",
            "edge",
        ),
    ] {
        let instance = tswap(["generate"]).args(graph.split(' ')).run().stdout;
        let encode = tswap(["encode", "--encoding"]).args(options.split(' '));
        let formula = encode.stdin(instance).run().expect(0).stdout;
        assert!(
            formula.contains(&format!(" order={order}")),
            "{graph} {options}"
        );
    }
}

#[test]
fn pysat_s_encoders_plug_in() {
    let (Some(python), Some(_)) = (pysat(), tool("kissat")) else {
        return;
    };
    let command = format!("net={} examples/pysat_card.py cardnetwrk", python.display());
    let ran = run(&format!("compare {KITE} --jsonl -"), &command)
        .run()
        .expect(0);
    let rows = rows(&ran.stdout);
    assert_eq!(rows.len(), 4);
    let mut foreign = rows.iter().filter(|row| row["card"] == "net");
    assert!(foreign.all(|row| row["lower_bound"].is_null()));
    assert!(rows.iter().all(|row| row["status"] == row["query"]));
}

#[test]
fn minicard_solves_our_knf() {
    let Some(python) = pysat() else { return };
    let folder = tempdir().unwrap();
    let file = folder.path().join("f.knf");
    for options in [
        "paper --order token",
        "paper --shuffle 3",
        "compact",
        "clocks",
    ] {
        for (swaps, code) in [(5, 0), (4, 3)] {
            let words =
                format!("encode {KITE} --without analysis --swaps {swaps} --encoding {options} -o");
            tswap(words.split(' ')).arg(&file).run().expect(0);
            let answer = program(&python, ["examples/minicard.py"]).arg(&file).run();
            tswap(["decode"])
                .arg(&file)
                .stdin(answer.expect(0).stdout)
                .run()
                .expect(code);
        }
    }
    let solver = format!("{} examples/minicard.py {{}}", python.display());
    let words = format!("compare {KITE} --encoding paper --format cnf,knf --jsonl - --solver");
    let rows = rows(&tswap(words.split(' ')).arg(solver).run().expect(0).stdout);
    assert_eq!(rows.iter().filter(|row| row["card"] == "native").count(), 2);
    assert!(rows.iter().all(|row| row["order_used"] == "edge"));
    assert!(rows.iter().all(|row| row["status"] == row["query"]));
}
