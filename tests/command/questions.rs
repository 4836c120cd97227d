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
    for (words, number) in [
        ("optimum", "22"),
        ("optimum+2", "24"),
        ("optimum-1", "21 --without analysis"),
        ("optimum-1 --without none", "21"),
    ] {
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
    for options in ["--swaps 18", "--swaps optimum --format wcnf"] {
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
fn the_limit_counts_the_format_that_was_asked_for() {
    for format in ["cnf", "wcnf", "knf"] {
        let words = format!("encode {GRID} --swaps 26 --encoding compact --format {format}");
        let note = run(&words).run().expect(0).stderr;
        let size = note.split_once(" variables, ").unwrap().1;
        let size: u64 = size.split(' ').next().unwrap().parse().unwrap();
        let limited = |limit: u64| run(&format!("{words} --max-clauses {limit}")).run();
        limited(size).expect(0);
        assert!(limited(size - 1).expect(2).stderr.contains("--max-clauses"));
    }
}

#[test]
fn a_huge_formula_is_refused() {
    for recipe in ["grid 60x60", "star 1000"] {
        let refusal = run("encode").stdin(generated(recipe)).run().expect(2);
        assert!(refusal.stderr.contains("too large") && refusal.stdout.is_empty());
    }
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
