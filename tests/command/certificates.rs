//! `solve --proof` publishes a whole certificate, or changes nothing.

use std::fs;
use std::path::Path;

use tempfile::tempdir;

use crate::common::{BINARY, Ran, program, tool};
use crate::names_in;

const FILES: [&str; 3] = ["formula.cnf", "plan.json", "proof.drat"];

/// Its proof is longer than its formula. No file may pass `blocks` of 512 bytes.
fn certify(folder: &Path, solver: &str, blocks: &str) -> Ran {
    let instance = "examples/suite/grid-3x3-full-1.tok";
    program(
        "/bin/sh",
        ["-c", r#"ulimit -f "$0" && exec "$@""#, blocks, BINARY],
    )
    .args([
        "solve",
        instance,
        "--encoding",
        "paper",
        "--order",
        "edge",
        "--engine",
        "search",
    ])
    .args(["--solver", solver, "--proof-format", "drat", "--proof"])
    .arg(folder)
    .run()
}

fn contents(folder: &Path) -> [Vec<u8>; 3] {
    assert_eq!(names_in(folder), FILES);
    FILES.map(|name| fs::read(folder.join(name)).unwrap())
}

#[test]
fn a_failed_write_to_any_file_leaves_the_older_certificate() {
    let external = ["kissat", "cadical"]
        .into_iter()
        .filter(|name| tool(name).is_some());
    for solver in external.chain(tswap_solvers::HAS_EMBEDDED.then_some("embedded")) {
        let folder = tempdir().unwrap();
        certify(folder.path(), solver, "unlimited").expect(0);
        if let Some(rate) = tool("rate") {
            program(rate, ["formula.cnf", "proof.drat"])
                .dir(&folder)
                .run()
                .expect(0);
        }
        let older = contents(folder.path());
        let [formula, _, proof] = older.each_ref().map(|bytes| bytes.len() / 512);
        assert!(formula + 1 < proof);
        for (blocks, file) in [
            (0, "certificate"),
            (formula / 2, "certificate"),
            (formula + 1, "proof"),
        ] {
            let ran = certify(folder.path(), solver, &blocks.to_string()).expect(1);
            assert!(
                ran.stderr.contains(file) && ran.stderr.contains("File too large"),
                "{ran:?}"
            );
            assert!(contents(folder.path()) == older);
        }
    }
}

#[test]
fn frat_is_not_published_and_no_folder_is_left() {
    if tool("cryptominisat5").is_some() {
        let folder = tempdir().unwrap();
        let ran = certify(
            &folder.path().join("a/b"),
            "cryptominisat5 {} {proof}",
            "unlimited",
        );
        assert!(ran.expect(1).stderr.contains("not DRAT"));
        assert!(names_in(folder.path()).is_empty());
    }
}

#[cfg(feature = "embedded")]
#[test]
fn a_bound_below_a_distance_is_certified_in_every_encoding() {
    let folder = tempdir().unwrap();
    let instance = "p tswap 3 2\ne 1 2\ne 2 3\nv 1 a _\nv 3 _ a\n";
    fs::write(folder.path().join("path.tswap"), instance).unwrap();
    for encoding in ["paper", "compact", "clocks"] {
        let run = |words: &str| {
            let command = program(BINARY, words.split(' '));
            command
                .args(["path.tswap", "--proof", encoding])
                .dir(&folder)
                .run()
        };
        run(&format!("solve --proof-format drat --encoding {encoding}")).expect(0);
        if tool("rate").is_some() {
            run("verify").expect(0);
        }
    }
}
