//! Limits on time and memory, and what `solve` promises about its own runs. Nothing here is timed:
//! `bench/run.py scale` measures that.

mod common;

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Mutex;

use common::{BINARY, Ran, fake_solver, program, repo, tswap};
use tswap_enc::ErrorKind;
use tswap_enc::engines::{Event, SolveOptions, solve};
use tswap_enc::formats::{Input, ReadOptions};
use tswap_enc::solvers::SolverChoice;
use tswap_enc::{Instance, Moves, Rules, Status, Stop, quick_plan};

fn generate(words: &str) -> String {
    let command = tswap(["generate"]).args(words.split(' '));
    command.run().expect(0).stdout
}

fn solve_text(instance: &str, options: &str) -> Ran {
    let command = tswap(["solve", "--json"]).args(options.split(' '));
    command.stdin(instance).run()
}

/// The command with 512 MiB of address space.
fn confined(words: &str, instance: &str) -> Ran {
    let script = format!("ulimit -v 524288 && exec \"$0\" {words}");
    program("sh", ["-c", &script, BINARY]).stdin(instance).run()
}

fn suite(name: &str) -> Instance {
    let path = repo(&format!("examples/suite/{name}.tok"));
    Input::read(path, &ReadOptions::default()).unwrap().instance
}

#[track_caller]
fn assert_bound_alone(ran: Ran, cause: &str) {
    let ran = ran.expect(4);
    assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    assert_eq!(ran.json()["status"], "unknown");
    assert!(ran.json()["lower_bound"].as_u64().unwrap() > 0);
}

#[test]
fn a_plan_that_does_not_fit_the_memory_leaves_the_bound() {
    for (instance, options) in [
        ("path 20000", "--memory 256M"),
        ("ring 3000", "--memory 8M"),
        ("ring 3000", "--memory 8M --objective depth"),
        ("grid 100x100", "--memory 1M"),
    ] {
        assert_bound_alone(solve_text(&generate(instance), options), "memory");
    }
}

#[test]
fn a_plan_that_does_not_fit_the_time_leaves_the_bound() {
    let ran = solve_text(&generate("path 100000"), "--timeout 0");
    assert_eq!(ran.json()["bound_by"], "path");
    assert_bound_alone(ran, "no plan");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_address_space_aborts_nothing() {
    let path = generate("path 100000");
    assert_bound_alone(confined("solve --json", &path), "memory");
    let encoded = confined("encode", &path);
    assert!(
        encoded.code > 0 && encoded.stderr.starts_with("error"),
        "{encoded:?}"
    );
    let solved = confined("solve --json --threads 4", &generate("grid 4x4")).expect(0);
    assert_eq!(solved.json()["status"], "optimal");
}

#[test]
fn no_time_at_all_still_gives_a_short_plan() {
    for instance in ["grid 12x12", "ring 100 --colours 3", "path 200", "star 500"] {
        let solved = solve_text(&generate(instance), "--timeout 0").expect(0);
        assert!(solved.json()["swaps"].as_u64().unwrap() > 0, "{instance}");
    }
}

#[test]
fn many_components_get_a_plan_when_time_is_short() {
    let rings = 2000;
    let edges: Vec<_> = (0..4 * rings)
        .map(|v| [v, v / 4 * 4 + (v + 1) % 4])
        .collect();
    let pattern: Vec<_> = (0..4 * rings).map(|v| v ^ 2).collect();
    let instance = serde_json::json!({"edges": edges, "pattern": pattern}).to_string();
    let solved = solve_text(&instance, "--timeout 0.1").expect(0).json();
    assert!(solved["swaps"].as_u64().unwrap() >= 4 * rings);
    assert!((1..=4 * rings).contains(&solved["lower_bound"].as_u64().unwrap()));
}

#[test]
fn a_plan_of_many_blocks_is_read_back_and_checked_to_its_end() {
    let folder = tempfile::tempdir().unwrap();
    let instance = folder.path().join("path.tswap");
    fs::write(&instance, generate("path 1800")).unwrap();
    let verify = |plan: &str| tswap(["verify"]).arg(&instance).stdin(plan).run();
    for format in ["--json", "-q"] {
        let plan = tswap(["solve", format])
            .arg(&instance)
            .run()
            .expect(0)
            .stdout;
        assert!(plan.len() > 5 << 20);
        assert!(verify(&plan).expect(0).stdout.starts_with("valid: swaps"));
        let broken = verify(&format!("{plan}oops")).expect(2);
        let line = format!("line {}", plan.lines().count() + 1);
        assert!(broken.stderr.contains(&line), "{}", broken.stderr);
        let longer = match plan.strip_suffix("]}\n") {
            Some(open) => format!("{open},[[1,2]]]}}"),
            None => format!("{plan}step {}: 1-2", plan.matches("step ").count() + 1),
        };
        assert!(verify(&longer).expect(1).stderr.contains("whose goal is"));
    }
}

#[test]
fn one_thread_gives_the_same_plan_bound_and_events() {
    let mut took_turns = 0;
    for name in ["grid-4x4-full-1", "grid-8x8-t6-1", "grid-8x8-t8-1"] {
        let instance = suite(name);
        for head_start in [true, false] {
            let mut options = SolveOptions::default();
            options.threads = NonZeroUsize::MIN;
            options.head_start = head_start;
            options.solver = match tswap_solvers::HAS_EMBEDDED {
                true => SolverChoice::Embedded,
                false => SolverChoice::None,
            };
            let run = || {
                let events = Mutex::new(Vec::new());
                let observer = |event: Event<'_>| {
                    let text = format!("{event:?}");
                    events
                        .lock()
                        .unwrap()
                        .push((std::thread::current().id(), text));
                };
                let outcome = solve(&instance, &options, &Stop::default(), &observer).unwrap();
                let (threads, events): (Vec<_>, Vec<_>) =
                    events.into_inner().unwrap().into_iter().unzip();
                (outcome, events, threads.chunk_by(|a, b| a == b).count())
            };
            let first = run();
            assert_eq!(first.0.status(), Status::Optimal);
            (0..2).for_each(|_| assert_eq!(run(), first, "{name}"));
            took_turns += usize::from(first.2 >= 4);
        }
    }
    assert!(
        took_turns >= 2,
        "the engines took turns in {took_turns} runs"
    );
}

#[test]
fn without_a_head_start_no_plan_comes_from_the_planner() {
    // Too large for the search, and with too little memory for any other engine.
    let instance = generate("path 1000");
    let options = "--engine search --memory 1M --timeout 1 --no-head-start";
    let alone = solve_text(&instance, options).expect(4).json();
    assert_eq!(alone["bound_by"], "distance");
    // The improver would have a plan for this at once.
    let options = "--engine search --timeout 0.3 --no-head-start";
    solve_text(&generate("grid 20x20"), options).expect(4);
}

#[test]
fn a_descent_that_is_too_deep_leaves_its_memory_to_the_next_method() {
    let instance = generate("heavy-hex 2000 --tokens 300 --seed 12");
    let has_plans = |more: &str| {
        Vec::from_iter((11..=15).map(|mib| {
            let options = format!("--depth 102 --threads 1 --effort 0 --memory {mib}M{more}");
            solve_text(&instance, &options).json()["status"] == "feasible"
        }))
    };
    let alone = has_plans(" --without descent");
    assert!(alone.contains(&false) && alone.contains(&true), "{alone:?}");
    assert_eq!(has_plans(""), alone);
}

fn solve_with_a_liar(folder: &Path, instance: &str, options: &str) -> Ran {
    let liar = fake_solver(folder, "liar", "echo 's UNSATISFIABLE'; exit 20");
    let command = tswap(["solve", "--json", "--engine", "sat", "--solver"]).arg(liar);
    command.args(options.split(' ')).stdin(instance).run()
}

#[test]
fn a_false_unsat_that_a_plan_contradicts_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let ran = solve_with_a_liar(folder.path(), &generate("grid 2x3"), "--no-head-start").expect(1);
    assert!(ran.stderr.contains("had ruled it out"), "{}", ran.stderr);
    assert_eq!(ran.stdout, "");
}

/// Only a certificate can show up such a solver, so the result must at least name it.
#[test]
fn a_false_unsat_that_no_plan_contradicts_is_credited_to_the_solver() {
    let folder = tempfile::tempdir().unwrap();
    let result = solve_with_a_liar(
        folder.path(),
        &generate("grid 5x5"),
        "--threads 1 --timeout 60 --without flattening",
    )
    .expect(0)
    .json();
    assert_eq!(
        (&result["status"], &result["bound_by"]),
        (&"optimal".into(), &"sat".into())
    );
    assert_eq!(result["lower_bound"], result["cost"]);
}

#[test]
fn a_quick_plan_is_replayed_or_the_error_says_why_there_is_none() {
    let parse = |text: &str| {
        Input::parse("test", text.as_bytes(), &ReadOptions::default())
            .unwrap()
            .instance
    };
    let (rules, stop) = (Rules::default(), &Stop::default());
    let grid = parse(&generate("grid 5x5 --colours 4"));
    let plan = quick_plan(&grid, rules, stop).unwrap();
    assert_eq!(plan.verify(&grid, rules), Ok(plan.swap_count()));
    let mapf = Rules {
        moves: Moves::Mapf,
        ..rules
    };
    let kind = |instance, rules| quick_plan(instance, rules, stop).unwrap_err().kind();
    assert_eq!(kind(&grid, mapf), ErrorKind::Undecided);
    let apart = parse("p tswap 2 0\nv 1 a b\nv 2 b a");
    assert_eq!(kind(&apart, rules), ErrorKind::NoPlan);
    stop.raise();
    let long = parse(&generate("path 100000"));
    assert!(matches!(
        kind(&long, rules),
        ErrorKind::Stopped | ErrorKind::OutOfMemory
    ));
}
