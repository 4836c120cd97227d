//! A refutation comes with a whole proof, or is an error.

use std::path::Path;

use tswap_solvers::{Answer, Job, Scratch, Solver, SolverError, Stop, Task};

use crate::formulas::{Formula, proof_checks, resolve};
use crate::real::solvers;
use crate::support::{fake_solver, tool};

/// Has `solver` refute `formula`, and the outside checker accept the proof.
fn refute(solver: &Solver, formula: &Formula) -> Result<(), SolverError> {
    let scratch = Scratch::new().unwrap();
    let (path, proof) = (formula.write(scratch.path()), scratch.path().join("proof"));
    let job = Job::new(&path, formula.variables).with_proof(&proof);
    assert_eq!(
        solver.run(&job, &Stop::default())?.answer,
        Answer::Unsatisfiable
    );
    assert_ne!(proof_checks(&path, &proof), Some(false), "{solver}");
    Ok(())
}

fn command(name: &str, arguments: &str) -> Option<Solver> {
    Some(resolve(
        &format!("'{}' {arguments}", tool(name)?.display()),
        Task::Proof,
    ))
}

#[test]
fn formulas_that_are_refuted_while_they_are_read_have_proofs() {
    let units = vec![vec![1], vec![-1, 2], vec![-2]];
    for clauses in [units, vec![vec![1], vec![-1]], vec![vec![1, 2], vec![]]] {
        let formula = Formula {
            variables: 2,
            clauses,
        };
        for solver in solvers(Task::Proof) {
            refute(&solver, &formula).unwrap();
        }
    }
}

#[test]
fn text_drat_is_kept() {
    for name in ["kissat", "cadical"] {
        if let Some(solver) = command(name, "--no-binary {} {proof}") {
            refute(&solver, &Formula::pigeons(7, 6)).unwrap();
        }
    }
}

#[test]
fn frat_is_refused() {
    if let Some(solver) = command("cryptominisat5", "{} {proof}") {
        let error = refute(&solver, &Formula::pigeons(6, 5)).unwrap_err();
        assert!(error.to_string().contains("not DRAT"), "{error}");
    }
}

/// No solver refutes this formula in a test's time, so the failed write must also stop it.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_ends_the_solver_with_an_error() {
    let (scratch, formula) = (Scratch::new().unwrap(), Formula::pigeons(30, 29));
    let path = formula.write(scratch.path());
    let job = Job::new(&path, formula.variables).with_proof(Path::new("/dev/full"));
    for solver in solvers(Task::Proof) {
        let error = solver.run(&job, &Stop::default()).unwrap_err();
        let error = error.to_string();
        assert!(error.starts_with("cannot write the proof"), "{error}");
        assert!(error.contains("No space left"), "{error}");
    }
}

#[test]
fn a_script_must_deliver_the_whole_proof() {
    let scratch = Scratch::new().unwrap();
    let formula = Formula::pigeons(2, 1);
    let scripts = [
        (r#"echo 1 0 > "$2"; echo 0 >> "$2""#, None),
        (r#"echo 0 > "$2.new"; mv "$2.new" "$2""#, None),
        (r#": > "$2""#, Some("no proof")),
        (
            r#"echo 1 0 > "$2.new"; mv "$2.new" "$2""#,
            Some("cut short"),
        ),
        (r#"printf 'a\n0\r\0a\2' > "$2""#, Some("cut short")),
        (r#"echo 4 0 1 2 3 0 > "$2""#, Some("not DRAT")),
    ];
    for (index, (script, cause)) in scripts.into_iter().enumerate() {
        let body = format!("{script}; echo s UNSATISFIABLE");
        let path = fake_solver(scratch.path(), &format!("solver{index}"), &body);
        let solver = resolve(&format!("'{}' {{}} {{proof}}", path.display()), Task::Proof);
        match (refute(&solver, &formula), cause) {
            (Ok(()), None) => {}
            (Err(error), Some(cause)) if error.to_string().contains(cause) => {}
            (result, _) => panic!("{script}: {result:?}"),
        }
    }
}
