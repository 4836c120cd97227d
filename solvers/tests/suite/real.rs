//! Every solver known by name, for real.

use std::fs;
use std::time::Duration;

use tswap_solvers::{
    Answer, HAS_EMBEDDED, Job, Scratch, Solver, Stop, Task, WcnfDialect, known_solvers,
};

use crate::formulas::{Formula, proof_checks, resolve};
use crate::support::tool;

pub fn solvers(task: Task) -> Vec<Solver> {
    let embedded =
        (HAS_EMBEDDED && matches!(task, Task::Sat | Task::Proof)).then_some(Solver::Embedded);
    known_solvers()
        .filter(|(_, tasks)| tasks.contains(&task))
        .filter_map(|(name, _)| tool(name))
        .map(|path| resolve(path.to_str().unwrap(), task))
        .chain(embedded)
        .collect()
}

fn decide(solver: &Solver, formula: &Formula, stop: &Stop) -> Answer {
    let scratch = Scratch::new().unwrap();
    let path = formula.write(scratch.path());
    solver
        .run(&Job::new(&path, formula.variables), stop)
        .unwrap()
        .answer
}

#[test]
fn sat_solvers_find_models() {
    let mut with_unused_variables = Formula::pigeons(12, 12);
    with_unused_variables.variables += 7;
    for solver in solvers(Task::Sat) {
        for formula in [
            &Formula::pigeons(0, 0),
            &Formula::pigeons(1, 1),
            &with_unused_variables,
        ] {
            let answer = decide(&solver, formula, &Stop::default());
            assert!(
                answer.model().is_some_and(|model| formula.holds_in(model)),
                "{solver}"
            );
        }
    }
}

#[test]
fn sat_solvers_refute() {
    for solver in solvers(Task::Sat) {
        for formula in [Formula::pigeons(1, 0), Formula::pigeons(5, 4)] {
            let answer = decide(&solver, &formula, &Stop::default());
            assert_eq!(answer, Answer::Unsatisfiable, "{solver}");
        }
    }
}

#[test]
fn sat_solvers_stop() {
    let hard = Formula::pigeons(30, 29);
    for solver in solvers(Task::Sat) {
        let stop = Stop::default().within(Duration::from_millis(30));
        assert_eq!(decide(&solver, &hard, &stop), Answer::Unknown, "{solver}");
    }
}

#[test]
fn conflict_limits_end_the_search() {
    let (scratch, hard) = (Scratch::new().unwrap(), Formula::pigeons(14, 13));
    let path = hard.write(scratch.path());
    let job = Job::new(&path, hard.variables).with_conflict_limit(20);
    for solver in solvers(Task::Sat) {
        let name = solver.to_string();
        if ["/glucose", "/minisat", "/picosat"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            assert!(!solver.takes_conflict_limit());
            continue;
        }
        let run = solver.run(&job, &Stop::default()).unwrap();
        assert_eq!(run.answer, Answer::Unknown, "{solver}");
        assert!((20..1000).contains(&run.conflicts.unwrap()), "{solver}");
    }
}

#[test]
fn proofs_check_and_only_against_their_formula() {
    let formula = Formula::pigeons(6, 5);
    for solver in solvers(Task::Proof) {
        let scratch = Scratch::new().unwrap();
        let (path, proof) = (formula.write(scratch.path()), scratch.path().join("p.drat"));
        let job = Job::new(&path, formula.variables).with_proof(&proof);
        let run = solver.run(&job, &Stop::default()).unwrap();
        assert_eq!(run.answer, Answer::Unsatisfiable, "{solver}");
        assert_ne!(proof_checks(&path, &proof), Some(false), "{solver}");
        let satisfiable = Formula::pigeons(5, 5).write(scratch.path());
        assert_ne!(proof_checks(&satisfiable, &proof), Some(true), "{solver}");
    }
}

/// Each pigeon pays 1 for each seat, so the optimum is the number of pigeons.
fn optimise(solver: &Solver, formula: &Formula) -> Answer {
    let Formula { variables, clauses } = formula;
    let (count, top) = (clauses.len() as u32 + variables, variables + 1);
    let mut text = match solver.wcnf_dialect() {
        WcnfDialect::Modern => formula.body("h "),
        WcnfDialect::Old => {
            format!("p wcnf {variables} {count} {top}\n") + &formula.body(&format!("{top} "))
        }
    };
    text.extend((1..=*variables).map(|variable| format!("1 -{variable} 0\n")));
    let scratch = Scratch::new().unwrap();
    let path = scratch.path().join("f.wcnf");
    fs::write(&path, text).unwrap();
    solver
        .run(&Job::new(&path, *variables), &Stop::default())
        .unwrap()
        .answer
}

#[test]
fn maxsat_solvers_optimise_and_refute() {
    let bit_strings = tool("rc2.py")
        .map(|path| resolve(&format!("'{}' -vv --vnew", path.display()), Task::MaxSat));
    let formula = Formula::pigeons(3, 4);
    for solver in solvers(Task::MaxSat).into_iter().chain(bit_strings) {
        let Answer::Optimum(model) = optimise(&solver, &formula) else {
            panic!("{solver} found no optimum");
        };
        assert!(formula.holds_in(&model), "{solver}");
        assert_eq!(model.cost(), Some(3), "{solver}");
        let answer = optimise(&solver, &Formula::pigeons(3, 2));
        assert_eq!(answer, Answer::Unsatisfiable, "{solver}");
    }
}

#[test]
fn solvers_tell_their_versions() {
    for solver in solvers(Task::Sat) {
        let is_silent = ["/minisat", "/glucose"]
            .iter()
            .any(|name| solver.to_string().ends_with(name));
        assert_eq!(solver.version().is_none(), is_silent, "{solver}");
    }
}
