//! What `encode` is asked for: bounds from the optimum, trivial formulas, and formulas that are too large.

use crate::common::{BINARY, Cmd, program, tswap};

/// Needs 22 swaps.
const GRID: &str = "examples/suite/grid-4x4-full-1.tok";

fn run(words: &str) -> Cmd {
    tswap(words.split_whitespace())
}

fn generated(recipe: &str) -> String {
    run(&format!("generate {recipe}")).run().expect(0).stdout
}

#[test]
fn only_the_number_is_taken_from_the_optimum() {
    let text = |bound: &str| run(&format!("encode {GRID} --swaps {bound}")).run();
    for (words, number) in [("optimum", "22"), ("optimum-1", "21"), ("optimum+2", "24")] {
        assert!(text(words).expect(0).stdout == text(number).stdout);
    }
    for (words, cause) in [("optimum-23", "below 0"), ("optimal", "`optimum-1`")] {
        assert!(text(words).expect(2).stderr.contains(cause));
    }
    run(&format!("solve {GRID} --swaps optimum"))
        .run()
        .expect(2);
}

#[test]
fn an_optimum_that_is_not_proven_gives_no_formula() {
    let open = "examples/routed/eagle127-qft-40-1.tok";
    let ran = run(&format!(
        "encode {open} --swaps optimum --reference-timeout 0.1"
    ));
    let ran = ran.run().expect(4);
    assert!(ran.stdout.is_empty() && ran.stderr.contains("it is at least"));
}

#[test]
fn a_trivial_formula_names_the_option_that_makes_it_hard() {
    let tree = "examples/suite/tree-12-full-1.tok";
    for options in ["--swaps optimum-1", "--swaps optimum --format wcnf"] {
        let note = |more: &str| {
            let ran = run(&format!("encode {tree} {options} {more}")).run();
            ran.expect(0).stderr
        };
        assert!(note("").contains("; --without analysis leaves"));
        assert!(!note("--without analysis").contains("the analysis"));
    }
}

#[test]
fn a_token_that_is_too_far_is_the_whole_formula() {
    let question = "encode examples/suite/tree-12-full-1.tok --depth 1";
    let short = run(question).run().expect(0);
    assert!(short.stdout.ends_with("p cnf 1 2\n1 0\n-1 0\n"));
    assert!(short.stderr.contains("too far") && !short.stderr.contains("--without"));
    let long = run(&format!("{question} --without too-far")).run();
    assert!(long.expect(0).stdout.len() > short.stdout.len());
}

#[test]
fn the_default_bound_is_that_of_an_improved_plan() {
    let bound = |options: &str| {
        let ran = run(&format!(
            "encode examples/suite/random-20-full-1.tok {options}"
        ))
        .run();
        let note = ran.expect(0).stderr;
        let after = note.split_once("at most ").unwrap().1;
        after.split(' ').next().unwrap().parse::<u64>().unwrap()
    };
    assert!(bound("") < bound("--without improver"));
}

#[test]
fn options_that_should_fit_do() {
    let mut suggestions = 0;
    for recipe in ["grid 5x5", "ring 20", "grid 9x9 --tokens 9", "star 30"] {
        let instance = generated(recipe);
        for options in ["--encoding compact", "--encoding paper", "--format wcnf"] {
            for limit in [30_000, 300_000] {
                let encode = |more: &str| {
                    let words = format!("encode {options} --max-clauses {limit} {more}");
                    run(&words).stdin(&instance).run()
                };
                if let Some((before, _)) = encode("").stderr.split_once(" should fit") {
                    encode(before.rsplit_once("; ").unwrap().1).expect(0);
                    suggestions += 1;
                }
            }
        }
    }
    assert!(suggestions > 0);
}

#[test]
fn a_refusal_counts_the_format_that_was_asked_for() {
    for format in ["cnf", "wcnf", "opb"] {
        let words = format!("encode {GRID} --swaps 26 --encoding compact --format {format}");
        let note = run(&words).run().expect(0).stderr;
        let size = note.split_once(" variables, ").unwrap().1;
        let size = size.split(' ').next().unwrap();
        let refusal = run(&format!("{words} --max-clauses 100")).run().expect(2);
        assert!(
            refusal.stderr.contains(&format!("it has {size},")),
            "{note} {refusal:?}"
        );
    }
}

#[test]
fn a_refusal_says_why_a_formula_within_the_limit_does_not_fit() {
    // One swap is enough, but there are 700 tokens to pair.
    let edges = Vec::from_iter((1..700).map(|v| [v - 1, v]));
    let pattern = Vec::from_iter([1, 0].into_iter().chain(2..700));
    let instance = format!(r#"{{"edges": {edges:?}, "pattern": {pattern:?}}}"#);
    let words = "encode --encoding clocks --max-clauses 20000";
    let refusal = run(words).stdin(instance).run().expect(2);
    assert!(
        refusal.stderr.contains("before it is pruned"),
        "{refusal:?}"
    );
}

#[test]
fn no_depth_is_suggested_that_a_star_cannot_meet() {
    let refusal = run("encode").stdin(generated("star 1000")).run().expect(2);
    assert!(refusal.stderr.contains("no --depth that leaves a plan"));
}

#[test]
#[cfg(target_os = "linux")]
fn lack_of_memory_is_an_error_that_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"ulimit -v 200000; exec "$0" encode --swaps 9000 --encoding clocks -o "$1""#;
    let encode = program("sh", ["-c", script, BINARY]).arg(folder.path().join("f.cnf"));
    let ran = encode.stdin(generated("grid 14x14")).run().expect(1);
    assert!(ran.stderr.contains("memory"), "{ran:?}");
    assert!(crate::names_in(folder.path()).is_empty());
}

#[test]
fn a_large_instance_keeps_a_formula_that_the_analysis_refutes() {
    let (mut pattern, edges): (Vec<u32>, Vec<_>) =
        ((0..1500).collect(), (1..1500).map(|v| [v - 1, v]).collect());
    pattern[..300].reverse();
    let instance = serde_json::json!({"edges": edges, "pattern": pattern}).to_string();
    let ran = run("encode --swaps 44849").stdin(instance).run().expect(0);
    assert!(ran.stdout.contains("\np cnf 1 2\n"));
}
