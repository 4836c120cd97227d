//! `solve --proof-format veripb`, and `verify` on what it writes.

mod common;

use std::fs;
use std::path::Path;

use common::{Cmd, assert_says, fake_solver, program, repo, tool, tswap};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;
use tswap_checker::{Certificate, Model};

const FILES: [&str; 4] = ["plan.json", "certificate.json", "model.opb", "proof.pbp"];
/// Its proof has branches, and hints of both kinds.
const STORED: &str = "tests/fixtures/certificate/veripb-1";
const INSTANCE: &str = "tests/fixtures/certificate/veripb-1/instance.tswap";

fn solve(instance: &Path, folder: &Path) -> Cmd {
    tswap(["solve", "--proof-format", "veripb", "--proof"])
        .arg(folder)
        .arg(instance)
}

fn verify(instance: &Path, folder: &Path) -> Cmd {
    tswap(["verify", "--proof"]).arg(folder).arg(instance)
}

#[track_caller]
fn copy_of(folder: &Path) -> TempDir {
    let copy = TempDir::new().unwrap();
    for name in FILES {
        fs::copy(folder.join(name), copy.path().join(name)).unwrap();
    }
    copy
}

fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    fs::write(path, change(fs::read_to_string(path).unwrap())).unwrap();
}

fn edit_json(path: &Path, change: impl FnOnce(&mut Value)) {
    edit(path, |text| {
        let mut value = serde_json::from_str(&text).unwrap();
        change(&mut value);
        value.to_string()
    });
}

/// A small instance with one or two components, and often with repeated colours or empties.
fn write_instance(path: &Path, rng: &mut ChaCha8Rng) {
    use rand::seq::SliceRandom;
    let n = rng.random_range(4..=9);
    let second = rng.random_range(2..=3 * n).min(n);
    let first_of = |v| if v < second { 0 } else { second };
    let mut edges = Vec::new();
    for v in (1..n).filter(|&v| v != second) {
        for _ in 0..rng.random_range(2..=4) / 2 {
            edges.push([rng.random_range(first_of(v)..v), v]);
        }
    }
    let (tokens, colours) = (rng.random_range(2..=2 * n), rng.random_range(2..=2 * n));
    let mut start = Vec::from_iter((0..n).map(|v| (v < tokens).then_some(1 + v % colours)));
    start.shuffle(rng);
    let mut goal = start.clone();
    goal[..second].shuffle(rng);
    goal[second..].shuffle(rng);
    fs::write(
        path,
        json!({"vertices": n, "edges": edges, "start": start, "goal": goal}).to_string(),
    )
    .unwrap();
}

#[test]
fn seeded_instances_are_certified_with_no_solver() {
    if tool("veripb").is_none() {
        return;
    }
    let (mut rng, scratch) = (ChaCha8Rng::seed_from_u64(1), TempDir::new().unwrap());
    let (instance, folder) = (scratch.path().join("x.json"), scratch.path().join("proof"));
    for without in [
        "none",
        "landmarks,probing",
        "tree-fixing,cut-pool",
        "precedence-cuts",
    ]
    .repeat(15)
    {
        write_instance(&instance, &mut rng);
        solve(&instance, &folder)
            .args(["--without", without])
            .without_solvers()
            .run()
            .expect(0);
        assert_says(verify(&instance, &folder).run(), 0, "trusted: veripb");
    }
    let solved = Path::new("tests/fixtures/formats/cases/already-solved.tswap");
    solve(solved, &folder).run().expect(0);
    assert_says(verify(solved, &folder).run(), 0, "fewer than 0 swaps");
}

#[test]
fn weighted_instances_are_certified_and_no_other_weights_pass() {
    if tool("veripb").is_none() {
        return;
    }
    let (mut rng, scratch) = (ChaCha8Rng::seed_from_u64(3), TempDir::new().unwrap());
    let (instance, folder) = (scratch.path().join("x.json"), scratch.path().join("proof"));
    let by_weight = |command: Cmd| command.args(["--objective", "weight"]).run();
    for (heaviest, factor) in [(9, 1.0), (500, 1.0), (5, 6.0), (40, 0.25)].repeat(8) {
        write_instance(&instance, &mut rng);
        edit_json(&instance, |it| {
            let edges = it["edges"].as_array_mut().unwrap();
            edges.dedup();
            for edge in edges {
                edge.as_array_mut()
                    .unwrap()
                    .push(json!(factor * f64::from(rng.random_range(1..=heaviest))));
            }
        });
        let solved = by_weight(solve(&instance, &folder).arg("--json").without_solvers())
            .expect(0)
            .json();
        assert_says(
            by_weight(verify(&instance, &folder)),
            0,
            &format!("no plan weighs less than {}\n", solved["cost"]),
        );
        assert_says(verify(&instance, &folder).run(), 1, "another objective");

        // A proof for heavier edges proves more than is true of these.
        edit_json(&folder.join("certificate.json"), |it| {
            it["instance"]["weights"][0] = json!(99_999)
        });
        assert_says(by_weight(verify(&instance, &folder)), 1, "another instance");
    }
}

/// Makes the plan two swaps longer, and every claim with it. The instance's file counts its vertices from `first`.
fn claim_a_longer_plan(folder: &Path, first: u64) {
    let (mut plan, mut bound) = (Value::Null, 0);
    edit_json(&folder.join("certificate.json"), |claim| {
        let edge = claim["instance"]["edges"][0].clone();
        claim["plan"]
            .as_array_mut()
            .unwrap()
            .extend([edge.clone(), edge]);
        bound = claim["bound"].as_u64().unwrap();
        claim["bound"] = json!(bound + 2);
        plan = claim["plan"].clone();
    });
    let plan: Vec<[u64; 2]> = serde_json::from_value(plan).unwrap();
    let plan = Vec::from_iter(plan.into_iter().map(|ends| ends.map(|end| end + first)));
    fs::write(folder.join("plan.json"), json!(plan).to_string()).unwrap();
    edit(&folder.join("proof.pbp"), |text| {
        let raised = |text: String, form: &str| {
            let [old, new] = [bound, bound + 2].map(|it| form.replace('#', &it.to_string()));
            assert!(text.contains(&old));
            text.replacen(&old, &new, 1)
        };
        raised(raised(text, ">= # : subproof"), "BOUNDS # ")
    });
}

fn edit_at_random(folder: &Path, rng: &mut ChaCha8Rng) {
    let name = FILES[rng.random_range(1..4)];
    edit(&folder.join(name), |mut text| {
        let is_number = |at: &usize| text.as_bytes()[*at].is_ascii_digit();
        let digit = *Vec::from_iter((0..text.len()).filter(is_number))
            .choose(rng)
            .unwrap();
        let line = text[..digit].rfind('\n').map_or(0, |at| at + 1);
        match rng.random_range(0..4) {
            0 if name == "proof.pbp" => text.insert_str(line, "a >= 1;\n"),
            1 if name == "proof.pbp" => text = text.replace("rup >= 1 :", "a >= 1; %"),
            0 if name == "model.opb" => text.insert_str(line, " >= 1 ;\n"),
            0 if name == "certificate.json" => {
                let empty = r#""hints":[{"kind":"landmark","colours":[1],"events":[]},"#;
                text = text.replace(r#""hints":["#, empty);
            }
            _ => text.replace_range(digit..=digit, &rng.random_range(0..10).to_string()),
        }
        text
    });
    // Someone who edits the hints would write their rows too.
    let claim =
        serde_json::from_slice::<Certificate>(&fs::read(folder.join("certificate.json")).unwrap());
    if let Some(claim) = claim.ok().filter(|_| name == "certificate.json")
        && let Ok(model) = Model::new(&claim.instance)
    {
        let mut text = Vec::new();
        model.write(&mut text).unwrap();
        for hint in &claim.hints {
            model.write_hint(&mut text, hint).unwrap();
        }
        fs::write(folder.join("model.opb"), text).unwrap();
    }
}

#[test]
fn no_edit_gets_a_plan_above_the_optimum_accepted() {
    if tool("veripb").is_none() {
        return;
    }
    let (mut rng, scratch) = (ChaCha8Rng::seed_from_u64(2), TempDir::new().unwrap());
    let (instance, folder) = (scratch.path().join("x.json"), scratch.path().join("proof"));
    for _ in 0..12 {
        write_instance(&instance, &mut rng);
        solve(&instance, &folder).run().expect(0);
        claim_a_longer_plan(&folder, 0);
        assert_says(
            verify(&instance, &folder).run(),
            1,
            "veripb does not accept",
        );
        for _ in 0..15 {
            let copy = copy_of(&folder);
            for _ in 0..rng.random_range(1..=3) {
                edit_at_random(copy.path(), &mut rng);
            }
            let ran = verify(&instance, copy.path()).run();
            assert!(
                [1, 4].contains(&ran.code) && !ran.stdout.contains("optimal:"),
                "{ran:?}"
            );
        }
    }
}

#[test]
fn a_false_bound_by_assumption_is_refused_though_veripb_takes_it() {
    let Some(veripb) = tool("veripb") else { return };
    let copy = copy_of(&repo(STORED));
    claim_a_longer_plan(copy.path(), 1);
    edit(&copy.path().join("proof.pbp"), |text| {
        let lines = text.lines().map(|line| {
            if line.starts_with("rup") {
                "a >= 1;"
            } else {
                line
            }
        });
        Vec::from_iter(lines).join("\n") + "\n"
    });
    let ran = program(veripb, ["model.opb", "proof.pbp"])
        .dir(&copy)
        .run()
        .expect(0);
    assert!(ran.stdout.contains("s VERIFIED"), "{ran:?}");
    assert_says(
        verify(INSTANCE.as_ref(), copy.path()).run(),
        1,
        "assumption rule",
    );
}

/// VeriPB 3.0.2 overflows on these numbers.
#[test]
fn a_false_bound_by_overflow_is_refused() {
    let copy = copy_of(&repo(STORED));
    claim_a_longer_plan(copy.path(), 1);
    edit(&copy.path().join("proof.pbp"), |text| {
        let forged = "\nrup 2 x0 >= -9223372036854775806;\nrup 2 ~x0 >= -9223372036854775806;\npbc";
        text.replacen("\npbc", forged, 1)
    });
    let ran = verify(INSTANCE.as_ref(), copy.path()).run();
    assert_says(ran, 1, "line 3 is not allowed");
}

#[test]
fn the_stored_certificate_checks_and_any_damage_is_exit_1() {
    if tool("veripb").is_none() {
        return;
    }
    assert_says(
        verify(INSTANCE.as_ref(), STORED.as_ref()).run(),
        0,
        "and the crate tswap-checker",
    );
    let damages: [fn(&Path); 5] = [
        |path| fs::remove_file(path).unwrap(),
        |path| fs::write(path, "").unwrap(),
        |path| fs::write(path, [0xff; 99]).unwrap(),
        |path| edit(path, |text| text[..text.len() / 2].to_owned()),
        |path| {
            fs::remove_file(path).unwrap();
            fs::create_dir(path).unwrap();
        },
    ];
    for (name, damage) in FILES
        .iter()
        .flat_map(|name| damages.map(|damage| (name, damage)))
    {
        let copy = copy_of(&repo(STORED));
        damage(&copy.path().join(name));
        assert_says(verify(INSTANCE.as_ref(), copy.path()).run(), 1, name);
    }
    for name in FILES {
        let copy = copy_of(&repo(STORED));
        fs::remove_file(copy.path().join(name)).unwrap();
        program("mkfifo", [copy.path().join(name)]).run().expect(0);
        assert_says(verify(INSTANCE.as_ref(), copy.path()).run(), 1, name);
    }
    let copy = copy_of(&repo(STORED));
    edit_json(&copy.path().join("certificate.json"), |claim| {
        claim["version"] = json!(2)
    });
    assert_says(verify(INSTANCE.as_ref(), copy.path()).run(), 1, "version 2");
}

#[test]
fn a_certificate_is_of_one_instance_and_one_objective() {
    let scratch = TempDir::new().unwrap();
    let (denser, folder) = (scratch.path().join("x.json"), Path::new(STORED));
    tswap(["convert", INSTANCE, "-o"])
        .arg(&denser)
        .run()
        .expect(0);
    if tool("veripb").is_some() {
        assert_says(verify(&denser, folder).run(), 0, "trusted");
    }
    edit_json(&denser, |instance| {
        let edges = instance["edges"].as_array_mut().unwrap();
        edges.extend((5..9).map(|v| json!([1, v])));
    });
    assert_says(verify(&denser, folder).run(), 1, "another instance");
    let ran = verify(INSTANCE.as_ref(), folder)
        .args(["--objective", "depth"])
        .run();
    assert_says(ran, 1, "fewest swaps");
}

#[test]
fn veripb_is_believed_only_on_a_clear_verdict() {
    let check = || verify(INSTANCE.as_ref(), STORED.as_ref());
    assert_says(check().without_solvers().run(), 4, "unchecked: proof.pbp");
    let claim: Value =
        serde_json::from_slice(&fs::read(repo(STORED).join("certificate.json")).unwrap()).unwrap();
    let verdict = format!("echo 's VERIFIED BOUNDS {} <= obj <= INF'", claim["bound"]);
    for (script, code) in [
        (verdict.clone(), 0),
        (format!("{verdict}; exit 1"), 1),
        (format!("echo Warning >&2; {verdict}"), 1),
        ("echo 's VERIFIED BOUNDS 1 <= obj <= INF'".to_owned(), 1),
        ("true".to_owned(), 1),
        ("kill -9 $$".to_owned(), 4),
    ] {
        let folder = TempDir::new().unwrap();
        fake_solver(folder.path(), "veripb", &script);
        assert_says(check().env("PATH", folder.path()).run(), code, "veripb");
    }
}

#[test]
fn an_open_instance_gets_a_checked_gap() {
    let (instance, folder) = (
        Path::new("examples/routed/falcon27-qft-20-1.tok"),
        TempDir::new().unwrap(),
    );
    for limit in [["--effort", "0.05"], ["--timeout", "0.3"]] {
        let ran = solve(instance, folder.path())
            .args(limit)
            .arg("--json")
            .run()
            .expect(4);
        assert!(
            ran.stderr.contains("the certificate has a gap") && ran.json()["status"] == "feasible"
        );
        if tool("veripb").is_some() {
            assert_says(
                verify(instance, folder.path()).run(),
                4,
                "gap: veripb accepts",
            );
        }
    }
}

#[test]
fn other_objectives_keep_drat_and_one_format_replaces_the_other() {
    if tool("kissat").is_none() {
        return;
    }
    let (instance, folder) = (Path::new("examples/tiny.tswap"), TempDir::new().unwrap());
    let has = |name| folder.path().join(name).exists();
    solve(instance, folder.path()).run().expect(0);
    let ran = solve(instance, folder.path())
        .args(["--objective", "depth"])
        .run()
        .expect(0);
    assert!(ran.stderr.contains("this one is DRAT") && has("proof.drat") && !has("proof.pbp"));
    solve(instance, folder.path()).run().expect(0);
    assert!(!has("proof.drat") && has("proof.pbp"));
}

#[cfg(feature = "embedded")]
#[test]
fn veripb_is_the_default_unless_its_model_is_too_large() {
    let folder = TempDir::new().unwrap();
    let has = |name| folder.path().join(name).exists();
    let solve = |size: &str, options: &[&str]| {
        let instance = tswap(["generate", "grid", size, "--tokens", "2"])
            .run()
            .stdout;
        let solve = tswap(["solve", "--proof"]).arg(folder.path());
        solve.args(options).stdin(instance).run()
    };
    solve("5x5", &[]).expect(0);
    assert!(has("proof.pbp") && !has("proof.drat"));
    assert_says(solve("200x200", &["--proof-format", "veripb"]), 2, "MiB");
    // Its model has about 200 MB.
    assert_says(solve("100x100", &["--timeout", "0"]), 4, "the time ran out");
    assert!(has("proof.pbp"));
    solve("200x200", &[]).expect(0);
    assert!(has("proof.drat") && !has("proof.pbp"));
}
