//! Solvers that misbehave.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use tswap_solvers::{Answer, Job, Run, Scratch, SolverError, Stop, Task};

use crate::formulas::{lit, resolve};
use crate::support::{fake_solver, is_running, wait_until};

/// A script that runs in its own folder, where it lists its processes in the file `pids`.
struct Fake {
    scratch: Scratch,
    program: PathBuf,
}

impl Fake {
    fn new(body: &str) -> Self {
        let scratch = Scratch::new().unwrap();
        let script = format!("cd \"${{0%/*}}\"; echo $$ > pids\n{body}");
        let program = fake_solver(scratch.path(), "fake", &script);
        Self { scratch, program }
    }

    fn run(&self, job: Job, stop: &Stop) -> Result<Run, SolverError> {
        let run = resolve(self.program.to_str().unwrap(), Task::Sat).run(&job, stop);
        let pids = fs::read_to_string(self.scratch.path().join("pids")).unwrap();
        wait_until("every process ends", || !pids.lines().any(is_running));
        run
    }

    fn answer(&self) -> Answer {
        self.run(job(), &Stop::default()).unwrap().answer
    }

    fn error(&self) -> String {
        self.run(job(), &Stop::default()).unwrap_err().to_string()
    }

    /// Stops the script once it has made the file `ready`.
    fn answer_when_stopped(&self) -> Answer {
        let stop = Stop::default();
        thread::scope(|scope| {
            scope.spawn(|| {
                wait_until("ready", || self.scratch.path().join("ready").exists());
                stop.raise();
            });
            self.run(job(), &stop).unwrap().answer
        })
    }
}

fn job() -> Job<'static> {
    Job::new(Path::new("f.cnf"), 3)
}

#[test]
fn failures_are_explained() {
    for (body, message) in [
        ("kill -SEGV $$", "killed by signal 11"),
        ("echo s UNSATISFIABLE; kill -KILL $$", "killed by signal 9"),
        (
            "echo out of disk >&2; exit 1",
            "code 1 and no verdict: out of disk",
        ),
        (
            "echo f.cnf: bad header; echo c bye",
            "code 0 and no verdict: f.cnf: bad header",
        ),
        ("exit 20", "code 20 and no verdict"),
        ("exit 0", "code 0 and no verdict"),
        ("echo s UNKNOWN; exit 139", "code 139, which does not fit"),
        ("echo c UNKNOWN; kill -ABRT $$", "killed by signal 6"),
        (
            "echo s UNSATISFIABLE; exit 40",
            "code 40, which does not fit",
        ),
        (
            "echo s UNSATISFIABLE; exit 124",
            "code 124, which does not fit",
        ),
        (
            "echo s UNSATISFIABLE; exit 10",
            "code 10, which does not fit",
        ),
        ("echo s UNSATISFIABLE; exit 1", "code 1, which does not fit"),
        (
            "echo s SATISFIABLE; echo v 1 2 3 0; exit 20",
            "code 20, which does not fit",
        ),
        ("echo s SATISFIABLE; exit 10", "no model"),
        ("echo s SATISFIABLE; printf 'v 1 -2'; exit 10", "truncated"),
        (
            "echo s SATISFIABLE; echo v 1 -1 0; exit 10",
            "both true and false",
        ),
        (
            "echo s SATISFIABLE; echo v 4 0; exec sleep 600",
            "variable 4",
        ),
        (
            "echo s SATISFIABLE; printf 'v '; yes 1 | head -c 999999 | tr '\\n' ' '",
            "too long",
        ),
    ] {
        let error = Fake::new(body).error();
        assert!(
            error.contains(message) && error.contains("fake"),
            "{body}: {error}"
        );
    }
}

#[test]
fn a_solver_at_its_own_limit_keeps_its_model_and_claims_nothing() {
    for body in [
        "echo s UNKNOWN; exit 40",
        "echo c s UNKNOWN",
        "printf 'v 1'; exit 124",
    ] {
        assert_eq!(Fake::new(body).answer(), Answer::Unknown, "{body}");
    }
    for body in [
        "echo o 4; echo s SATISFIABLE; echo v -1 2 -3; exit 40",
        "echo o 4; echo s OPTIMUM FOUND; echo v -1 2 -3; exit 40",
        "echo o 4 0.25; echo v 010",
    ] {
        let answer = Fake::new(body).answer();
        assert!(
            matches!(answer, Answer::Satisfiable(model) if model.cost() == Some(4)),
            "{body}"
        );
    }
}

#[test]
fn a_program_that_cannot_start_is_an_error() {
    let fake = Fake::new("");
    let solver = resolve(fake.program.to_str().unwrap(), Task::Sat);
    fs::remove_file(&fake.program).unwrap();
    let run = solver.run(&job(), &Stop::default());
    assert!(run.unwrap_err().to_string().starts_with("cannot run"));
}

#[test]
fn a_refutation_without_the_wanted_proof_is_an_error() {
    let fake = Fake::new("echo s UNSATISFIABLE");
    let proof = fake.scratch.path().join("proof");
    let error = fake.run(job().with_proof(&proof), &Stop::default());
    assert!(error.unwrap_err().to_string().contains("no proof"));
}

#[test]
fn hanging_solvers_are_stopped_with_all_their_children() {
    for body in [
        ": > ready; exec sleep 600",
        "trap '' TERM INT HUP; : > ready; exec sleep 600",
        "exec > /dev/null 2>&1; : > ready; exec sleep 600",
        ": > ready; kill -STOP $$",
        "trap '' TERM; sleep 600 & echo $! >> pids; : > ready; wait",
        "setsid sh -c 'trap \"\" TERM; echo $$ >> pids; : > ready; exec sleep 600' & wait",
        "trap 'echo s UNSATISFIABLE; exit 20' TERM; sleep 600 & : > ready; wait",
        "echo s SATISFIABLE; printf 'v 1 '; : > ready; exec sleep 600",
        ": > ready; exec yes c flood",
        ": > ready; exec yes >&2",
        ": > ready; exec cat /dev/zero",
    ] {
        assert_eq!(
            Fake::new(body).answer_when_stopped(),
            Answer::Unknown,
            "{body}"
        );
    }
}

#[test]
fn a_stopped_maxsat_solver_gives_a_model_but_no_optimum() {
    let fake = Fake::new("echo o 4; echo s OPTIMUM FOUND; echo v 010; : > ready; exec sleep 600");
    let Answer::Satisfiable(model) = fake.answer_when_stopped() else {
        panic!("expected a model");
    };
    assert!(model.is_true(lit(2)) && model.cost() == Some(4));
}

#[test]
fn a_child_that_holds_the_pipes_neither_delays_the_answer_nor_survives() {
    let fake = Fake::new("sleep 600 & echo $! >> pids; echo s UNSATISFIABLE; exit 20");
    assert_eq!(fake.answer(), Answer::Unsatisfiable);
}

#[test]
fn the_answer_is_found_after_floods() {
    let fake = Fake::new(
        "head -c 9000000 /dev/zero >&2; yes c flood | head -n 300000
         printf 'c '; head -c 9000000 /dev/zero; echo; echo s SATISFIABLE; echo v -1 2 0",
    );
    assert!(fake.answer().model().unwrap().is_true(lit(2)));
}

#[test]
fn a_solver_that_reads_stdin_does_not_wait() {
    assert_eq!(Fake::new("cat; echo s UNKNOWN").answer(), Answer::Unknown);
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_covers_children() {
    let limit = 16 << 20;
    let fake = Fake::new("sh -c 'x=$(yes | head -c 20000000); sleep 600; echo $x' & wait");
    let run = fake
        .run(job().with_memory_limit(limit), &Stop::default())
        .unwrap();
    assert!(run.out_of_memory && run.peak_memory > Some(limit));
    assert_eq!(run.answer, Answer::Unknown);
}

#[test]
#[cfg(target_os = "linux")]
fn cpu_time_covers_children_whether_waited_for_or_not_and_no_sleep() {
    // Works until the kernel has counted 30 ticks, of 10 ms each.
    let work = r#"sh -c 'until [ $(cut -d" " -f14 /proc/$$/stat) -ge 30 ]; do
        i=0; while [ $i -lt 9999 ]; do i=$((i + 1)); done; done; : > done; eval "$0"'"#;
    let cpu_time = |body: String| {
        let fake = Fake::new(&format!("{body}; echo s UNKNOWN"));
        let run = fake.run(job(), &Stop::default()).unwrap();
        run.cpu_time.as_secs_f64()
    };
    assert!(cpu_time(format!("{work} exit")) >= 0.3);
    let left = format!("{work} 'exec sleep 600' & until [ -e done ]; do sleep 0.1; done");
    assert!(cpu_time(left) >= 0.3);
    assert!(cpu_time("sleep 0.5".into()) < 0.3);
}
