//! `solve` with solvers that misbehave, and when it is interrupted.

use std::fs;
use std::path::PathBuf;

use tempfile::{TempDir, tempdir};

use crate::common::{Cmd, Ran, fake_solver, is_running, tswap, wait_until};
use crate::{names_in, signal};

/// Small enough for CBS. With no head start, it still needs the solver.
const EASY: [&str; 2] = ["examples/suite/random-8-full-1.tok", "--no-head-start"];
/// Its quick plan is well above its lower bound.
const HARD: [&str; 1] = ["examples/suite/heavyhex-16-full-1.tok"];

const FAULTS: [&str; 7] = [
    "kill -SEGV $$",
    "echo s UNSATISFIABLE; kill -SEGV $$",
    "echo s UNSATISFIABLE; exit 10",
    "yes complaint | head -n 200000 >&2; exit 1",
    "echo s SATISFIABLE; printf 'v 1 -2'; exit 10",
    "echo s SATISFIABLE; echo v 999999999 0; exit 10",
    "echo s SATISFIABLE; echo v -1 0; exit 10",
];

/// Deaf to SIGTERM, with one child in its process group and one in a session of its own.
const HANG: &str = "trap '' TERM INT HUP
    sleep 600 & echo $! >> pids
    setsid sh -c 'echo $$ >> pids; sleep 0.3; : > ready; exec sleep 600' & wait";

/// A fake `kissat`, alone on PATH, that lists its processes in `pids`; and an empty TMPDIR.
struct Machine {
    programs: TempDir,
    temporary: TempDir,
}

impl Machine {
    fn new(body: &str) -> Self {
        let (programs, temporary) = (tempdir().unwrap(), tempdir().unwrap());
        let start = r#"[ "$1" = --version ] && exit; cd "${0%/*}"; echo $$ >> pids"#;
        fake_solver(programs.path(), "kissat", &format!("{start}\n{body}"));
        Self {
            programs,
            temporary,
        }
    }

    fn file(&self, name: &str) -> PathBuf {
        self.programs.path().join(name)
    }

    fn solve(&self, instance: &[&str]) -> Cmd {
        tswap(["solve", "--engine", "sat", "--json"])
            .args(instance)
            .env("PATH", self.programs.path())
            .env("TMPDIR", self.temporary.path())
    }

    fn solve_named(&self, instance: &[&str]) -> Cmd {
        self.solve(instance)
            .arg("--solver")
            .arg(self.file("kissat"))
    }

    fn interrupt(&self, number: i32) -> Ran {
        let child = self.solve_named(&HARD).spawn();
        wait_until("the solver runs", || self.file("ready").exists());
        signal(&child, number);
        Ran::wait_for(child)
    }

    fn is_clean(&self) -> bool {
        let pids = fs::read_to_string(self.file("pids")).expect("the solver ran");
        !pids.lines().any(is_running) && names_in(self.temporary.path()).is_empty()
    }
}

#[track_caller]
fn assert_unproven_plan(ran: Ran) {
    let ran = ran.expect(0);
    let result = ran.json();
    assert_eq!(result["status"], "feasible");
    assert!(result["lower_bound"].as_u64() < result["swaps"].as_u64());
    tswap(["verify", HARD[0], "-"])
        .stdin(ran.stdout)
        .run()
        .expect(0);
}

#[test]
fn a_named_solver_that_fails_is_an_error() {
    for fault in FAULTS {
        let machine = Machine::new(fault);
        let ran = machine.solve_named(&EASY).run().expect(1);
        assert!(
            ran.stderr.contains("kissat") && ran.stderr.len() < 1000,
            "{fault}: {ran:?}"
        );
        assert!(
            !ran.stdout.contains("optimal") && machine.is_clean(),
            "{fault}"
        );
    }
}

#[test]
fn a_detected_solver_that_fails_gives_way_to_cbs_in_one_line() {
    let optimum = tswap(["solve", EASY[0], "--json"]).run().expect(0).json();
    for fault in FAULTS {
        let machine = Machine::new(fault);
        let ran = machine.solve(&EASY).run().expect(0);
        assert_eq!(ran.json()["status"], "optimal", "{fault}");
        assert_eq!(ran.json()["swaps"], optimum["swaps"], "{fault}");
        let notes = ran.stderr.lines().filter(|line| line.contains("kissat"));
        assert!(
            matches!(notes.collect::<Vec<_>>()[..], [line] if line.contains("CBS")),
            "{ran:?}"
        );
        assert!(machine.is_clean(), "{fault}");
    }
}

#[test]
fn a_missing_solver_is_bad_usage() {
    let ran = tswap([
        "solve",
        EASY[0],
        "--engine",
        "sat",
        "--solver",
        "no-such-solver",
    ])
    .run();
    assert!(ran.expect(2).stderr.contains("no-such-solver"));
}

#[test]
fn a_time_out_prints_the_best_plan_and_leaves_nothing() {
    for body in [HANG, "exec yes c flood"] {
        let machine = Machine::new(body);
        assert_unproven_plan(machine.solve_named(&HARD).args(["--timeout", "2"]).run());
        assert!(machine.is_clean(), "{body}");
    }
}

#[test]
fn a_signal_prints_the_best_plan_and_leaves_nothing() {
    for number in [libc::SIGINT, libc::SIGTERM] {
        let machine = Machine::new(HANG);
        assert_unproven_plan(machine.interrupt(number));
        assert!(machine.is_clean(), "signal {number}");
    }
}

#[test]
fn even_sigkill_leaves_nothing() {
    let machine = Machine::new(HANG);
    machine.interrupt(libc::SIGKILL).expect(-1);
    wait_until("everything is gone", || machine.is_clean());
}

#[test]
#[cfg(target_os = "linux")]
fn a_daemon_that_the_solver_leaves_is_ended() {
    let machine = Machine::new("(setsid sleep 600 > /dev/null 2>&1 & echo $! >> pids); exit 1");
    machine.solve_named(&EASY).run().expect(1);
    assert!(machine.is_clean());
}
