//! The less usual ways in which real solvers end and print.

use std::fs;
use std::process::Command;

use tswap_solvers::{Answer, Job, Run, Scratch, Solver, SolverError, Stop, Task, read_answer};

use crate::formulas::{Formula, lit, resolve};
use crate::real::solvers;
use crate::support::{fake_solver, tool};

/// `command`, with its first word looked up, unless that program is missing.
fn solver(command: &str) -> Option<Solver> {
    let (name, arguments) = command.split_once(' ').unwrap();
    let command = format!("'{}' {arguments}", tool(name)?.display());
    Some(resolve(&command, Task::Sat))
}

/// Always with a limit of ours, far above the solver's own.
fn run(solver: &Solver, formula: &Formula) -> Result<Run, SolverError> {
    let scratch = Scratch::new().unwrap();
    let path = formula.write(scratch.path());
    let job = Job::new(&path, formula.variables).with_conflict_limit(1 << 30);
    solver.run(&job, &Stop::default())
}

fn run_text(solver: &Solver, name: &str, text: &str, variables: u32) -> Answer {
    let scratch = Scratch::new().unwrap();
    let path = scratch.path().join(name);
    fs::write(&path, text).unwrap();
    let run = solver.run(&Job::new(&path, variables), &Stop::default());
    run.unwrap().answer
}

#[test]
fn a_solver_at_its_own_limit_is_undecided() {
    for command in [
        "kissat --conflicts=10 {}",
        "cadical -c 10 {}",
        "cadical -q -t 1 {}",
        "cryptominisat5 --maxconfl 10 {}",
        "clasp --time-limit=1 {}",
        "clasp --solve-limit 10 {}",
        "z3 -dimacs sat.max_conflicts=10 {}",
        "picosat --all -l 10 {}",
        "glucose -cpu-lim=1 {} {result}",
    ]
    .map(str::to_owned)
    .into_iter()
    .chain(tool("cadical").map(|path| format!("timeout 0.1 '{}' {{}}", path.display())))
    {
        let Some(solver) = solver(&command) else {
            continue;
        };
        let run = run(&solver, &Formula::pigeons(24, 23));
        assert_eq!(run.unwrap().answer, Answer::Unknown, "{command}");
    }
}

#[test]
fn a_silent_kissat_is_undecided_unless_it_complains() {
    let scratch = Scratch::new().unwrap();
    for (body, is_undecided) in [
        ("exit 0", true),
        ("echo bad header", false),
        ("exit 1", false),
    ] {
        let program = fake_solver(scratch.path(), "kissat", body);
        let run = run(
            &resolve(program.to_str().unwrap(), Task::Sat),
            &Formula::pigeons(1, 1),
        );
        assert_eq!(
            run.ok().map(|run| run.answer),
            is_undecided.then_some(Answer::Unknown)
        );
    }
}

#[test]
fn clasp_at_its_limit_keeps_its_best_model() {
    let Some(solver) = solver("clasp --time-limit=1 {}") else {
        return;
    };
    // Each pigeon would like a hole. Seating all but one is easy, and proving that best is not.
    let Formula { variables, clauses } = Formula::pigeons(24, 23);
    let mut text = format!("p wcnf {variables} {} 99\n", clauses.len());
    for clause in &clauses {
        text += if clause[0] > 0 { "1" } else { "99" };
        text.extend(clause.iter().map(|lit| format!(" {lit}")));
        text += " 0\n";
    }
    let answer = run_text(&solver, "f.wcnf", &text, variables);
    assert!(matches!(answer, Answer::Satisfiable(model) if model.cost() >= Some(1)));
}

#[test]
fn lists_of_models_and_result_files_give_a_model_or_a_refutation() {
    for command in [
        "picosat --all {}",
        "cryptominisat5 --maxsol 99 {}",
        "clasp 0 {}",
        "glucose {} {result}",
    ] {
        let Some(solver) = solver(command) else {
            continue;
        };
        let formula = Formula::pigeons(3, 3);
        let answer = run(&solver, &formula).unwrap().answer;
        assert!(
            answer.model().is_some_and(|model| formula.holds_in(model)),
            "{command}"
        );
        let answer = run(&solver, &Formula::pigeons(3, 2)).unwrap().answer;
        assert_eq!(answer, Answer::Unsatisfiable, "{command}");
    }
}

#[test]
fn glucose_without_its_option_gets_a_hint() {
    let Some(solver) = solver("glucose -verb=0 {}") else {
        return;
    };
    let error = run(&solver, &Formula::pigeons(2, 2)).unwrap_err();
    assert!(error.to_string().contains("glucose -model"), "{error}");
}

#[test]
fn a_model_printed_by_pysat_is_read() {
    // The interpreter that runs rc2.py has PySAT.
    let Some(rc2) = tool("rc2.py") else { return };
    let script = fs::read_to_string(rc2).unwrap();
    let python = script.lines().next().unwrap().trim_start_matches("#!");
    let program = "from pysat.solvers import Solver\n\
                   s = Solver(bootstrap_with=[[1], [-2], [2, 3]])\n\
                   print(s.solve()); print(s.get_model())";
    let mut command = Command::new("env");
    let output = command
        .args(python.split(' '))
        .args(["-c", program])
        .output();
    let answer = read_answer(&output.unwrap().stdout[..], 3).unwrap();
    assert!(
        [1, -2, 3]
            .iter()
            .all(|&n| answer.model().unwrap().is_true(lit(n)))
    );
}

#[test]
fn pseudo_boolean_solvers_decide() {
    for solver in solvers(Task::PseudoBoolean) {
        let decide = |least: u32| {
            let text = format!(
                "* #variable= 4 #constraint= 2\n-1 x1 -1 x2 >= -1 ;\n+2 x1 +1 x2 +1 x3 >= {least} ;\n"
            );
            run_text(&solver, "f.opb", &text, 4)
        };
        let answer = decide(3);
        assert!(
            [1, -2, 3]
                .iter()
                .all(|&n| answer.model().unwrap().is_true(lit(n))),
            "{solver}"
        );
        assert_eq!(decide(4), Answer::Unsatisfiable, "{solver}");
    }
}

#[test]
fn conflicts_are_counted_and_do_not_vary() {
    let is_silent = |solver: &Solver| solver.to_string().ends_with("/picosat");
    let on_request = solver("picosat -v {}");
    let unasked = solvers(Task::Sat).into_iter().filter(|it| !is_silent(it));
    for solver in unasked.chain(on_request) {
        let conflicts = || run(&solver, &Formula::pigeons(7, 6)).unwrap().conflicts;
        let first = conflicts();
        assert!(first > Some(20), "{solver}: {first:?}");
        assert_eq!(conflicts(), first, "{solver}");
        let easy = run(&solver, &Formula::pigeons(1, 1)).unwrap();
        assert_eq!(easy.conflicts, Some(0), "{solver}");
    }
}
