//! What `compare` chooses where the user does not.

use super::*;

/// The rows of the formulas, and what was said.
fn sized(dir: &TempDir, words: &str) -> (Vec<Value>, String) {
    let sweep = compare(dir, words).args(["--sizes-only", "--jsonl", "-"]);
    let ran = sweep.run().expect(0);
    let mut rows = rows(&ran.stdout);
    rows.retain(|row| row["query"] != "reference");
    assert!(!rows.is_empty());
    (rows, ran.stderr)
}

#[test]
fn encodings_of_constraints_are_compared_on_a_formula_where_they_differ() {
    let dir = experiments::with_grid();
    for axis in ["--card all", "--card adder,sortnet", "--amo all"] {
        let (rows, said) = sized(&dir, &format!("grid.tswap {axis}"));
        assert_has(&said, "the formula `paper`");
        assert_eq!(experiments::distinct(&rows, "formula_checksum"), rows.len());
    }
    for words in ["--card adder", "--card all --encoding auto"] {
        let (rows, said) = sized(&dir, &format!("grid.tswap {words}"));
        assert!(rows.iter().all(|row| row["encoding"] == "auto") && !said.contains("paper"));
    }
}

#[test]
fn the_analysis_is_off_for_bounds_counted_from_the_optimum() {
    let dir = workshop();
    for (words, named) in [
        ("in", "analysis"),
        ("in --swaps optimum-1", "analysis"),
        ("in --swaps 2", "none"),
        ("in --minimise", "none"),
    ] {
        let (rows, said) = sized(&dir, words);
        assert_eq!(said.contains("the analysis is off"), named == "analysis");
        let (asked, said) = sized(&dir, &format!("{words} --without {named}"));
        assert!(rows == asked && !said.contains("analysis"), "{words}");
    }
    let (on, off) = (sized(&dir, "in --without none").0, sized(&dir, "in").0);
    assert!(on[0]["without"].is_null() && off[0]["without"].is_string());
}

#[test]
fn repeats_are_shuffled_and_a_stored_sweep_keeps_its_seeds() {
    let dir = workshop();
    let seeds = |words: &str, file: &str| {
        let sweep = compare(&dir, &format!("in --sizes-only --swaps 3 {words}"));
        sweep.args(["--jsonl", file]).run().expect(0);
        let rows = rows(&read(&dir, file));
        let mut seeds: Vec<_> = rows.iter().map(|row| row["shuffle"].as_u64()).collect();
        seeds.sort();
        seeds
    };
    assert_eq!(seeds("--repeats 2", "a"), [Some(1), Some(2)]);
    assert_eq!(seeds("--repeats 1", "a"), [Some(1), Some(2)]);
    assert_eq!(seeds("--repeats 2 --shuffle none", "b"), [None; 2]);
    assert_eq!(seeds("--repeats 3", "b"), [None; 3]);
    assert_eq!(seeds("--shuffle 7", "c"), [Some(7)]);
    assert_eq!(seeds("--repeats 2", "c"), [Some(7), Some(8)]);
}

#[test]
fn a_solver_that_waits_loses_only_by_the_wall_clock() {
    let Some(kissat) = tool("kissat") else { return };
    let dir = workshop();
    fake_solver(dir.path(), "idle", &format!("sleep 1; {kissat:?} \"$1\""));
    let words = "in --swaps 3 --solver kissat,./idle --jsonl r.jsonl";
    assert_has(&compare(&dir, words).run().expect(0).stdout, "by CPU time");
    let stored = read(&dir, "r.jsonl");
    let idle: Value = serde_json::from_str(stored.lines().last().unwrap()).unwrap();
    let seconds = |key: &str| idle[key].as_f64().unwrap();
    assert!(seconds("encode_cpu_seconds") > 0.0 && seconds("solve_cpu_seconds") > 0.0);
    assert!(seconds("solve_cpu_seconds") + 0.9 < seconds("solve_seconds"));
    for (measure, title) in [
        ("wall", "by wall-clock time"),
        ("conflicts", "by conflicts"),
    ] {
        let merge = compare(&dir, "--merge r.jsonl --rank-by").arg(measure);
        assert_has(&merge.run().expect(0).stdout, title);
    }
}
