//! `--without` and `--effort`.

use std::fs;

use crate::common::{tool, tswap};

const TREE: &str = "examples/suite/tree-12-full-1.tok";
const HARD: &str = "examples/routed/falcon27-qft-20-1.tok";

#[test]
fn an_unknown_technique_is_an_error_that_lists_the_names() {
    for command in ["solve", "encode", "compare"] {
        let ran = tswap([command, TREE, "--without", "routes,lanmarks"]).run();
        let stderr = ran.expect(2).stderr;
        for word in ["\"lanmarks\"", "landmarks", "analysis"] {
            assert!(stderr.contains(word), "{stderr}");
        }
    }
    let listing = tswap(["techniques"]).run().expect(0).stdout;
    assert!(listing.contains("now-or-never"), "{listing}");
}

#[test]
fn the_manual_says_what_is_lost_without_each_technique() {
    let table = include_str!("../../docs/internals/techniques.md");
    for (name, _) in tswap_enc::Without::names().filter(|(name, _)| name != "none") {
        assert!(table.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn another_argument_proves_the_same_optimum() {
    let solve = |without| {
        let path = "examples/suite/path-8-full-1.tok";
        let ran = tswap(["solve", path, "--json", "--without", without]).run();
        ran.expect(0).json()
    };
    let (on, off) = (solve("none"), solve("closed-forms"));
    assert_eq!(
        (&on["bound_by"], &off["status"]),
        (&"path".into(), &"optimal".into())
    );
    assert_ne!(off["bound_by"], "path");
    assert_eq!(on["cost"], off["cost"]);
    let contrary = tswap(["solve", TREE, "--engine", "cbs", "--without", "cbs"]);
    assert!(contrary.run().expect(2).stderr.contains("switched off"));
}

#[test]
fn each_set_is_a_configuration_of_a_sweep_that_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let rows = folder.path().join("rows.csv");
    let sweep = |rows| {
        let sets = ["--without", "none", "--without", "parity,deadlocks"];
        let command = tswap(["compare", TREE, "--engine", "search"]).args(sets);
        command.arg("--csv").arg(rows).run()
    };
    let table = sweep(&rows).expect(0).stdout;
    for word in ["without", "none", "parity,deadlocks"] {
        assert!(table.contains(word), "{table}");
    }
    let again = sweep(&rows).expect(0).stderr;
    assert!(again.contains("2 runs are done, 0 to go"), "{again}");

    // In a file with no column for it, the set would be lost.
    let (older, text) = (folder.path().join("older.csv"), fs::read_to_string(&rows));
    let header = text
        .unwrap()
        .lines()
        .next()
        .unwrap()
        .replace(",without", "\n");
    fs::write(&older, header).unwrap();
    let refusal = sweep(&older).expect(1).stderr;
    assert!(refusal.contains("no column for --without"), "{refusal}");
}

#[test]
fn an_effort_gives_the_same_output_whatever_the_solvers_and_the_time_out() {
    for objective in ["swaps", "depth"] {
        let solve = || tswap(["solve", HARD, "--effort", "0.05", "--objective", objective]);
        let first = solve().run().expect(0).stdout;
        let other = solve().args(["--timeout", "600"]).without_solvers();
        assert_eq!(first, other.run().expect(0).stdout);
    }
}

#[test]
fn an_effort_is_refused_where_it_cannot_be_counted() {
    let Some(_) = tool("rc2.py") else { return };
    let ran = tswap(["solve", TREE, "--effort", "1", "--engine", "maxsat"]).run();
    assert!(ran.expect(2).stderr.contains("cannot be counted"));
}
