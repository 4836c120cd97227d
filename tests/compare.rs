//! `compare`, as a user runs it.

mod common;
#[path = "compare/defaults.rs"]
mod defaults;
#[path = "compare/experiments.rs"]
mod experiments;
#[path = "compare/releases.rs"]
mod releases;

use std::fs;
use std::path::Path;

use common::{BINARY, Cmd, Ran, fake_solver, program, repo, tool, tswap, wait_until};
use serde_json::Value;
use tempfile::TempDir;

const REVERSAL: &str = "p tswap 3 2\ne 1 2\ne 2 3\nv 1 a c\nv 2 b b\nv 3 c a\n";

/// A folder with `in/reversal.tswap`, whose optimum is 3.
fn workshop() -> TempDir {
    let dir = TempDir::new().unwrap();
    fs::create_dir(dir.path().join("in")).unwrap();
    write(&dir, "in/reversal.tswap", REVERSAL);
    dir
}

/// The same, with four more instances.
fn larger_workshop() -> TempDir {
    let dir = workshop();
    for seed in ["1", "2", "3", "4"] {
        let name = format!("in/grid-{seed}.tswap");
        tswap(["generate", "grid", "2x3", "--seed", seed, "-o", &name])
            .dir(&dir)
            .run()
            .expect(0);
    }
    dir
}

fn write(dir: &TempDir, name: &str, text: &str) {
    fs::write(dir.path().join(name), text).unwrap();
}

fn read(dir: &TempDir, name: &str) -> String {
    fs::read_to_string(dir.path().join(name)).unwrap_or_default()
}

fn compare(dir: &TempDir, words: &str) -> Cmd {
    tswap(["compare"]).args(words.split(' ')).dir(dir)
}

/// The rows of a JSON Lines text, sorted and without their measurements.
fn rows(text: &str) -> Vec<Value> {
    let parse = |line| {
        let mut row: Value = serde_json::from_str(line).unwrap();
        for key in [
            "encode_seconds",
            "solve_seconds",
            "peak_memory_bytes",
            "encode_cpu_seconds",
            "solve_cpu_seconds",
        ] {
            row.as_object_mut().unwrap().remove(key).unwrap();
        }
        row
    };
    let mut rows: Vec<Value> = text.lines().map(parse).collect();
    rows.sort_by_key(Value::to_string);
    rows
}

fn asked(rows: &[Value], query: &str) -> Vec<Value> {
    rows.iter()
        .filter(|row| row["query"] == query)
        .cloned()
        .collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn every_configuration_gets_both_queries() {
    let (Some(_), Some(_)) = (tool("kissat"), tool("cadical")) else {
        return;
    };
    let dir = workshop();
    let sweep =
        "in --encoding paper,compact --card all --solver kissat,cadical --repeats 2 --jobs 2";
    let ran = compare(&dir, sweep)
        .args(["--jsonl", "r.jsonl", "--plot", "r.svg"])
        .run()
        .expect(0);
    let rows = rows(&read(&dir, "r.jsonl"));
    for (query, bound) in [("sat", 3), ("unsat", 2)] {
        let rows = asked(&rows, query);
        assert_eq!(rows.len(), 2 * 5 * 2 * 2);
        assert!(
            rows.iter()
                .all(|row| row["bound"] == bound && row["status"] == query)
        );
    }
    for row in asked(&rows, "sat")
        .iter()
        .filter(|row| row["encoding"] == "paper")
    {
        assert!(
            (1..row["clauses"].as_u64().unwrap()).contains(&row["card_clauses"].as_u64().unwrap())
        );
    }
    assert_has(&ran.stdout, "PAR-2");
    assert_eq!(ran.stdout.matches(" 4/4 ").count(), 20);
    assert_has(&read(&dir, "r.svg"), "paper sortnet cadical (2)");
}

#[test]
fn shards_under_gnu_parallel_merge_into_the_plain_run() {
    let (Some(_), Some(parallel)) = (tool("kissat"), tool("parallel")) else {
        return;
    };
    let dir = larger_workshop();
    let sweep = "in --card totalizer,adder --solver kissat";
    let plain = compare(&dir, sweep).args(["--jsonl", "-"]).run().expect(0);
    program(parallel, ["--will-cite", "--quote", BINARY, "compare"])
        .args(sweep.split(' '))
        .args([
            "--shard",
            "{}/3",
            "--csv",
            "part-{}.csv",
            ":::",
            "1",
            "2",
            "3",
        ])
        .env("HOME", dir.path())
        .dir(&dir)
        .run()
        .expect(0);
    // A header, and two instances of five rows each.
    assert_eq!(read(&dir, "part-1.csv").lines().count(), 11);

    let merge = "--merge part-1.csv part-2.csv part-3.csv part-1.csv --jsonl all.jsonl";
    assert_has(&compare(&dir, merge).run().expect(0).stdout, "10/10");
    assert_eq!(rows(&read(&dir, "all.jsonl")), rows(&plain.stdout));
}

#[test]
fn a_killed_or_interrupted_sweep_resumes_to_the_plain_run() {
    let Some(kissat) = tool("kissat") else { return };
    for (signal, code) in [("-KILL", -1), ("-INT", 4)] {
        let dir = larger_workshop();
        // Kissat, but it logs each call, and the seventh hangs.
        let body = "echo >> calls; [ $(wc -l < calls) -ne 7 ] || exec sleep 60; exec";
        fake_solver(dir.path(), "solver", &format!("{body} {kissat:?} \"$@\""));
        let calls = || read(&dir, "calls").lines().count();
        let sweep = || compare(&dir, "in --card totalizer,adder --solver ./solver");
        let stored = || sweep().args(["--jsonl", "r.jsonl", "--csv", "r.csv"]);

        let child = stored().spawn();
        wait_until("the seventh run", || {
            calls() == 7 && read(&dir, "r.jsonl").lines().count() == 11
        });
        assert_has(&stored().run().expect(2).stderr, "already being written");
        program("sh", ["-c", &format!("kill {signal} {}", child.id())])
            .run()
            .expect(0);
        Ran::wait_for(child).expect(code);
        let before = read(&dir, "r.jsonl");
        assert_eq!(
            asked(&rows(&before), "reference").len() + 6,
            before.lines().count()
        );

        stored().run().expect(0);
        assert_eq!(calls(), 21, "only the run that was cut short is made again");
        let after = read(&dir, "r.jsonl");
        assert!(after.starts_with(&before));
        let plain = sweep().args(["--jsonl", "-"]).run().expect(0);
        assert_eq!(rows(&after), rows(&plain.stdout));
        let from_csv = compare(&dir, "--merge r.csv --jsonl -").run().expect(0);
        assert_eq!(rows(&from_csv.stdout), rows(&after));
        assert_eq!(
            read(&dir, "r.csv").lines().count(),
            1 + after.lines().count()
        );
    }
}

#[test]
fn a_lying_solver_is_a_loud_failure() {
    for (lie, complaint) in [
        (
            "echo s UNSATISFIABLE; exit 20",
            "found a plan of cost 3, but",
        ),
        ("echo s SATISFIABLE; echo v 0; exit 10", "wrong"),
    ] {
        let dir = workshop();
        fake_solver(dir.path(), "liar", lie);
        for words in ["in --solver ./liar --csv r.csv", "--merge r.csv"] {
            let ran = compare(&dir, words).arg("-q").run().expect(1);
            assert_has(&ran.stderr, complaint);
            assert_eq!(ran.stdout, "");
        }
    }
}

#[test]
fn a_time_out_counts_twice_the_limit_and_a_crash_not_at_all() {
    let dir = workshop();
    fake_solver(dir.path(), "crash", "echo oops >&2; exit 7");
    fake_solver(dir.path(), "hang", "exec sleep 60");
    let words = "in --swaps 3 --solver ./crash,./hang --timeout 1.5 --jsonl r.jsonl --plot r.svg";
    let ran = compare(&dir, words).run().expect(1);
    assert_has(&ran.stderr, "oops");
    assert_eq!(ran.stdout.matches("0/1 | 3.000").count(), 1, "{ran:?}");
    assert_has(&ran.stdout, "./crash` failed in 1 of its runs");
    assert_has(&read(&dir, "r.jsonl"), "\"status\":\"timeout\"");
}

#[test]
fn sizes_need_no_solver_and_match_encode() {
    let dir = workshop();
    let words = "in --sizes-only --swaps 4 --encoding paper --card sortnet --jsonl -";
    let row = compare(&dir, words)
        .without_solvers()
        .run()
        .expect(0)
        .json();
    let formula =
        tswap("encode in/reversal.tswap --swaps 4 --encoding paper --card sortnet".split(' '));
    let header = format!("p cnf {} {}\n", row["variables"], row["clauses"]);
    assert_has(&formula.dir(&dir).run().expect(0).stdout, &header);

    let refused = compare(&dir, words)
        .args(["--max-clauses", "5"])
        .run()
        .expect(0);
    assert_eq!(refused.json()["status"], "too-large");
}

#[test]
fn engines_are_compared_under_any_objective() {
    let Some(_) = tool("kissat") else { return };
    let dir = workshop();
    for (objective, cost) in [("swaps", 3), ("depth", 3), ("sum-of-costs", 8)] {
        let words = "in --engine cbs,sat --encoding all --solver kissat --jsonl - --objective";
        let rows = rows(&compare(&dir, words).arg(objective).run().expect(0).stdout);
        let formulas = if objective == "swaps" { 3 } else { 2 };
        assert_eq!(rows.len(), 1 + formulas, "CBS has no formula to vary");
        assert!(
            rows.iter()
                .all(|row| row["status"] == "optimal" && row["cost"] == cost)
        );
    }
}

#[test]
fn no_other_engine_stands_in_for_the_one_compared() {
    let dir = workshop();
    fake_solver(dir.path(), "crash", "exit 7");
    let words = "in --engine sat --encoding paper --solver ./crash --jsonl -";
    assert_eq!(
        compare(&dir, words).run().expect(1).json()["status"],
        "error"
    );
    let refused = compare(&dir, words).args(["--max-clauses", "5"]).run();
    assert_eq!(refused.expect(0).json()["status"], "too-large");
}

#[test]
fn an_instance_with_no_plan_is_left_out_aloud() {
    let dir = workshop();
    write(&dir, "in/apart.tswap", "p tswap 2 0\nv 1 a b\nv 2 b a\n");
    let ran = compare(&dir, "in --sizes-only").run().expect(0);
    assert_has(&ran.stderr, "apart.tswap is left out: it has no plan");
}

#[test]
fn results_of_another_sweep_and_other_files_are_left_alone() {
    let dir = workshop();
    let sweep = "in --sizes-only --swaps 3 --jsonl r.jsonl";
    compare(&dir, sweep).run().expect(0);
    let stored = read(&dir, "r.jsonl");
    assert_has(
        &compare(&dir, sweep)
            .args(["--depth", "5"])
            .run()
            .expect(2)
            .stderr,
        "not --depth 5",
    );
    write(
        &dir,
        "in/reversal.tswap",
        &REVERSAL.replace("2\ne 1 2", "3\ne 1 3\ne 1 2"),
    );
    assert_has(&compare(&dir, sweep).run().expect(2).stderr, "has changed");
    assert_eq!(read(&dir, "r.jsonl"), stored);

    write(&dir, "notes", "precious");
    for flag in ["--csv", "--jsonl"] {
        compare(&dir, "in --sizes-only")
            .args([flag, "notes"])
            .run()
            .expect(2);
        assert_eq!(read(&dir, "notes"), "precious");
    }
    write(&dir, "new.jsonl", &format!("{stored}{{\"version\":2}}\n"));
    assert_has(
        &compare(&dir, "--merge new.jsonl").run().expect(2).stderr,
        "new.jsonl:2: results of version 2",
    );
}

#[test]
fn bad_usage_is_refused_before_any_run() {
    let dir = workshop();
    fs::create_dir(dir.path().join("empty")).unwrap();
    for (words, cause) in [
        ("in --shard 0/2", "from 1 to N"),
        ("in --card tot", "totalizer"),
        ("in --solver no-such-solver", "not found"),
        ("in --timeout 0", "positive"),
        ("in --engine cbs --swaps 3", "cannot be used with"),
        ("in --swaps 3 --objective depth", "--cost"),
        ("in --sizes-only --csv r --jsonl r", "name one file"),
        ("in --engine search --depth 5", "search engine"),
        ("in --format opb --solver kissat", "cannot be used for OPB"),
        ("in --encoding clocks --objective depth", "clocks"),
        ("in --engine cbs --shuffle 1", "cannot be used with"),
        ("in --sizes-only --csv r.csv.gz", "cannot be compressed"),
        ("empty", "no instance files"),
        ("missing.tswap", "missing.tswap"),
    ] {
        assert_has(&compare(&dir, words).run().expect(2).stderr, cause);
    }
}

#[test]
fn names_stay_text_in_csv_and_svg() {
    let dir = workshop();
    let name = "=1+1,\"<b>\"\n.tswap";
    write(&dir, name, REVERSAL);
    fake_solver(dir.path(), "<b>&\u{1b}", "echo s UNSATISFIABLE; exit 20");
    let words = "--swaps 2 --solver ./<b>&\u{1b} --csv r.csv --plot r.svg";
    let ran = compare(&dir, words).arg(name).run().expect(0);
    assert_has(&read(&dir, "r.csv"), "\"'=1+1,\"\"<b>\"\"\n.tswap\"");
    let svg = read(&dir, "r.svg");
    assert_has(&svg, "&lt;b&gt;&amp;");
    assert!(!svg.contains("<b>") && !svg.contains('\u{1b}') && !ran.stdout.contains('\u{1b}'));
    assert_eq!(
        compare(&dir, "--merge r.csv --jsonl -")
            .run()
            .expect(0)
            .json()["instance"],
        name
    );
}

#[test]
fn stored_results_of_version_1_still_open() {
    let table = |file: &Path| {
        tswap(["compare", "--merge"])
            .arg(file)
            .run()
            .expect(0)
            .stdout
    };
    let from_csv = table(&repo("tests/fixtures/compare/v1.csv"));
    assert_has(&from_csv, "seqcounter");
    assert_has(&from_csv, " 2/2 ");
    assert_eq!(table(&repo("tests/fixtures/compare/v1.jsonl")), from_csv);
}

#[test]
fn a_bound_may_be_counted_from_the_optimum() {
    let dir = workshop();
    for (words, query, bound) in [
        ("optimum", "sat", 3),
        ("optimum-1", "unsat", 2),
        ("optimum+2", "above", 5),
        ("optimum-2", "below", 1),
    ] {
        let words = format!("in --sizes-only --swaps {words} --jsonl {query}.jsonl");
        compare(&dir, &words).run().expect(0);
        let mut all = rows(&read(&dir, &format!("{query}.jsonl")));
        all.retain(|row| row["query"] != "reference");
        assert_eq!(all.len(), 1);
        assert_eq!(
            (&all[0]["query"], &all[0]["bound"]),
            (&query.into(), &bound.into())
        );
    }
}

#[test]
fn formulas_with_an_objective_are_compared_on_the_optimum() {
    let Some(_) = tool("clasp") else { return };
    let dir = workshop();
    let words = "in --minimise --format cnf,opb --encoding paper,compact --solver clasp --jsonl r";
    compare(&dir, words).run().expect(0);
    let all = asked(&rows(&read(&dir, "r")), "optimum");
    assert_eq!(all.len(), 4);
    assert!(
        all.iter()
            .all(|row| row["status"] == "optimal" && row["cost"] == 3),
        "{all:?}"
    );
}

#[test]
fn refuting_the_default_bound_is_a_wrong_answer() {
    let dir = workshop();
    let liar = fake_solver(dir.path(), "liar", "echo s UNSATISFIABLE; exit 20");
    let sweep = compare(&dir, "in --minimise --solver").arg(format!("{} {{}}", liar.display()));
    assert_has(&sweep.run().expect(1).stderr, "which a plan has");
}
