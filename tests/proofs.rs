//! `verify --proof`, and what `solve --proof` says when it writes nothing.

mod common;

use std::fs;
use std::path::Path;

use common::{Cmd, assert_says, fake_solver, repo, tool, tswap};
use tempfile::TempDir;

/// Its bound is above what analysis alone refutes, so the proof has work to do.
const TREE: &str = "tests/fixtures/certificate/v2/instance.tswap";

fn certify(instance: &str, options: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    tswap(["solve", instance, "--proof-format", "drat"])
        .args(options)
        .arg("--proof")
        .arg(folder.path())
        .run()
        .expect(0);
    folder
}

fn verify(instance: &str, folder: &Path) -> Cmd {
    tswap(["verify", instance, "--proof"]).arg(folder)
}

fn can_certify() -> bool {
    tool("rate").is_some() && tool("kissat").is_some()
}

#[track_caller]
fn edit(path: &Path, change: impl Fn(String) -> String) {
    fs::write(path, change(fs::read_to_string(path).unwrap())).unwrap();
}

#[test]
fn certificates_of_every_formula_and_objective_check() {
    if !can_certify() {
        return;
    }
    let kite = "tests/fixtures/formula/kite.tswap";
    let cases: [(&str, &[&str], &[&str]); 6] = [
        (TREE, &[], &[]),
        ("examples/tiny.tswap", &[], &[]),
        (
            "tests/fixtures/formats/cases/already-solved.tswap",
            &[],
            &[],
        ),
        (kite, &["--encoding", "paper", "--card", "adder"], &[]),
        (kite, &["--objective", "depth"], &["--objective", "depth"]),
        (
            "examples/warehouse.scen",
            &["--moves", "mapf"],
            &["--moves", "mapf"],
        ),
    ];
    for (instance, solving, checking) in cases {
        let folder = certify(instance, solving);
        assert_says(
            verify(instance, folder.path()).args(checking).run(),
            0,
            "trusted: rate",
        );
    }
}

#[test]
fn a_certificate_is_checked_with_the_techniques_that_its_header_names() {
    if !can_certify() {
        return;
    }
    let kite = "tests/fixtures/formula/kite.tswap";
    for options in [
        ["--encoding", "clocks", "--without", "analysis,partners"],
        ["--encoding", "compact", "--without", "early-steps,partners"],
    ] {
        let folder = certify(kite, &options);
        let (path, check) = (folder.path().join("formula.cnf"), || {
            verify(kite, folder.path()).run()
        });
        assert_says(check(), 0, "trusted: rate");
        edit(&path, |text| text.replace("without=", "without=newer,"));
        assert_says(check(), 2, "not known here");
        edit(&path, |text| text.replace("without=", "note="));
        assert_says(check(), 1, "not the instance's formula");
    }
    let folder = certify(TREE, &["--without", "analysis"]);
    assert_says(
        verify(TREE, folder.path()).run(),
        0,
        "pruning loses no optimum",
    );
    let folder = certify(TREE, &["--without", "uncut-duals"]);
    assert_says(verify(TREE, folder.path()).run(), 0, "trusted: rate");
}

#[test]
fn stored_certificates_still_check() {
    if can_certify() {
        let kite = "tests/fixtures/formula/kite.tswap";
        // The last has today's stamp, so it fails if the clauses change and the stamp does not.
        for (version, instance) in [("v1", kite), ("v2", TREE), ("v3", kite), ("v4", TREE)] {
            let folder = Path::new("tests/fixtures/certificate").join(version);
            assert_says(verify(instance, &folder).run(), 0, "trusted: rate");
        }
    }
}

#[test]
fn with_no_checker_nothing_is_called_optimal() {
    let ran = verify(
        "tests/fixtures/formula/kite.tswap",
        Path::new("tests/fixtures/certificate/v1"),
    );
    assert_says(ran.without_solvers().run(), 4, "unchecked: proof.drat");
}

#[test]
fn drat_trim_is_believed_only_on_a_clear_verdict() {
    for (script, code) in [
        ("printf '\\rs VERIFIED\\n'", 0),
        ("echo s NOT VERIFIED", 1),
        ("echo s VERIFIED; exit 1", 1),
        ("true", 1),
        ("kill -9 $$", 4),
    ] {
        let folder = TempDir::new().unwrap();
        fake_solver(folder.path(), "drat-trim", script);
        let ran = verify(
            "tests/fixtures/formula/kite.tswap",
            Path::new("tests/fixtures/certificate/v1"),
        );
        assert_says(ran.env("PATH", folder.path()).run(), code, "drat-trim");
    }
}

#[test]
fn no_part_of_a_certificate_can_be_changed() {
    if !can_certify() {
        return;
    }
    let original = certify(TREE, &[]);
    let original = original.path();
    let changed = |change: &dyn Fn(&Path)| {
        let folder = TempDir::new().unwrap();
        for name in ["plan.json", "formula.cnf", "proof.drat"] {
            fs::copy(original.join(name), folder.path().join(name)).unwrap();
        }
        change(folder.path());
        verify(TREE, folder.path()).run()
    };
    let formula =
        |change: fn(String) -> String| changed(&|folder| edit(&folder.join("formula.cnf"), change));
    assert_says(formula(|text| text.replace('\n', "\r\n")), 0, "trusted");
    assert_says(
        formula(|text| text + "0\n"),
        1,
        "not the instance's formula",
    );
    assert_says(
        formula(|text| text.replace("c duals", "c note")),
        1,
        "not the instance's formula",
    );
    assert_says(
        formula(|text| text.replace(r#""max_depth":null"#, r#""max_depth":3"#)),
        1,
        "depth limit",
    );
    assert_says(
        changed(&|folder| fs::write(folder.join("proof.drat"), "0\n").unwrap()),
        1,
        "does not accept",
    );
    assert_says(
        changed(&|folder| fs::remove_file(folder.join("proof.drat")).unwrap()),
        2,
        "proof.drat",
    );

    // A longer plan is valid, but the proof is not about it.
    assert_says(
        changed(&|folder| edit(&folder.join("plan.json"), with_two_idle_swaps)),
        1,
        "not the instance's formula",
    );
}

/// Its formula and proof are never trusted, since today's encoder would not write them.
#[test]
fn an_earlier_release_s_certificate_is_proved_anew() {
    if !can_certify() {
        return;
    }
    let folder = TempDir::new().unwrap();
    for name in ["plan.json", "formula.cnf", "proof.drat"] {
        let stored = repo("tests/fixtures/certificate/v2").join(name);
        fs::copy(stored, folder.path().join(name)).unwrap();
    }
    let formula = folder.path().join("formula.cnf");
    edit(&formula, |text| text + "0\n");
    assert_says(verify(TREE, folder.path()).run(), 0, "anew");

    // A forger's way to a false optimum: a longer plan, its bound, and an empty clause.
    edit(&folder.path().join("plan.json"), with_two_idle_swaps);
    edit(&formula, |text| {
        text.replace(r#""bound":13"#, r#""bound":15"#)
    });
    let ran = verify(TREE, folder.path()).run().expect(1);
    assert!(!ran.stdout.contains("optimal"), "{ran:?}");
}

fn with_two_idle_swaps(result: String) -> String {
    let mut plan: serde_json::Value = serde_json::from_str(&result).unwrap();
    let steps = plan["steps"].as_array_mut().unwrap();
    let idle = serde_json::json!([steps[0][0]]);
    steps.extend([idle.clone(), idle]);
    serde_json::json!({ "steps": steps }).to_string()
}

#[test]
fn a_size_limit_names_the_flag_that_it_came_from() {
    if can_certify() {
        let folder = TempDir::new().unwrap();
        for limit in [["--memory", "8M"], ["--max-clauses", "1000"]] {
            let solve = tswap([
                "solve",
                "examples/suite/path-16-full-1.tok",
                "--encoding",
                "compact",
                "--proof-format",
                "drat",
            ])
            .args(limit);
            let ran = solve.arg("--proof").arg(folder.path()).run().expect(1);
            assert!(ran.stderr.contains(limit[0]), "{ran:?}");
        }
    }
}

#[test]
fn a_certificate_of_depth_does_not_pass_for_one_of_swaps() {
    if can_certify() {
        let folder = certify("examples/tiny.tswap", &["--objective", "depth"]);
        assert_says(
            verify("examples/tiny.tswap", folder.path()).run(),
            1,
            "another objective",
        );
    }
}

#[test]
fn opposite_units_after_pruning_are_called_the_whole_refutation() {
    let instance = "examples/suite/grid-4x4-c4-2.tok";
    let ran = tswap(["encode", instance, "--swaps", "12"]).run().expect(0);
    assert!(ran.stderr.contains("analysis"), "{}", ran.stderr);
    assert!(
        ran.stdout
            .lines()
            .filter(|line| !line.starts_with('c'))
            .count()
            > 3
    );
    if can_certify() {
        let folder = TempDir::new().unwrap();
        let ran = tswap(["solve", instance, "--proof-format", "drat", "--proof"])
            .arg(folder.path())
            .run()
            .expect(0);
        assert!(ran.stderr.contains("the whole refutation"), "{ran:?}");
        assert_says(
            verify(instance, folder.path()).run(),
            0,
            "the whole refutation",
        );
    }
}

#[cfg(feature = "embedded")]
#[test]
fn a_proof_that_runs_out_of_effort_or_time_is_undecided() {
    let folder = TempDir::new().unwrap();
    for (instance, limit) in [
        ("examples/suite/path-16-full-1.tok", "--effort 0.01"),
        ("examples/suite/path-16-full-1.tok", "--timeout 0.2"),
        ("examples/routed/falcon27-qft-20-1.tok", "--effort 0.01"),
    ] {
        let words =
            format!("solve {instance} {limit} --encoding paper --proof-format drat --proof");
        let ran = tswap(words.split(' ')).arg(folder.path()).run();
        assert_says(ran, 4, "no certificate was written");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn weights_in_a_header_hide_no_edge_from_a_count_of_swaps() {
    if !can_certify() {
        return;
    }
    let folder = TempDir::new().unwrap();
    let [path, ring] = ["path", "ring"].map(|name| format!("{}/{name}", folder.path().display()));
    let rest = "e 1 2 1\ne 2 3 1\ne 3 4 1\nv 1 1 _\nv 4 _ 1\n";
    fs::write(&path, format!("p tswap 4 3\n{rest}")).unwrap();
    fs::write(&ring, format!("p tswap 4 4\ne 1 4 7.1234567\n{rest}")).unwrap();
    let certificate = certify(&path, &[]);
    let formula = certificate.path().join("formula.cnf");
    let text = fs::read_to_string(&formula).unwrap();
    let weighted = r#"{"version":3,"weights":[1,1,1],"places":0,"ids""#;
    let forged = text.replace(r#"{"version":1,"ids""#, weighted);
    assert_ne!(forged, text);
    fs::write(&formula, forged).unwrap();
    let ran = verify(&ring, certificate.path()).run();
    assert_says(ran, 1, "not the instance's formula");
}
