//! `--solver`: names, paths and commands.

use std::fs;

use tswap_solvers::{Answer, HAS_EMBEDDED, Job, Scratch, SolverChoice, Stop, Task, WcnfDialect};

use crate::formulas::resolve;
use crate::support::fake_solver;

fn refusal(text: &str, task: Task) -> Option<String> {
    text.parse()
        .and_then(|choice: SolverChoice| choice.resolve(task))
        .err()
        .map(|error| error.to_string())
}

#[test]
fn choices_display_as_given() {
    for (text, is_named) in [
        ("auto", false),
        ("none", false),
        ("embedded", true),
        ("a 'b c' {}", true),
    ] {
        let choice: SolverChoice = text.parse().unwrap();
        assert_eq!(
            (choice.to_string().as_str(), choice.is_named()),
            (text, is_named)
        );
    }
    assert!(SolverChoice::None.resolve(Task::Sat).unwrap().is_none());
}

#[test]
fn impossible_choices_are_refused() {
    for (text, task, cause) in [
        (" ", Task::Sat, "is empty"),
        ("kissat '{}", Task::Sat, "unclosed quote"),
        (
            "no-such-solver -x {}",
            Task::Sat,
            "solver no-such-solver was not found",
        ),
        ("kissat", Task::MaxSat, "kissat cannot be used for MaxSAT"),
        ("rc2.py", Task::Sat, "rc2.py cannot be used for SAT"),
        (
            "cryptominisat5",
            Task::Proof,
            "cryptominisat5 is not known to write DRAT",
        ),
        (
            "/bin/sh {}",
            Task::Proof,
            "/bin/sh {} is not known to write DRAT",
        ),
    ] {
        let error = refusal(text, task).unwrap();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(refusal("embedded", Task::Sat).is_none(), HAS_EMBEDDED);
    assert!(refusal("embedded", Task::MaxSat).is_some());
}

#[test]
fn commands_get_our_files_and_no_shell() {
    let scratch = Scratch::new().unwrap();
    let folder = scratch.path();
    let body = r#"printf '%s|' "$@" > "${0%/*}/arguments"; echo s UNKNOWN"#;
    let program = fake_solver(folder, "my solver", body);
    let (program, formula) = (program.display(), folder.join("{proof} {}.cnf"));
    for (command, arguments) in [
        (format!("{program}"), "F|"),
        (format!("'{program}' -n 2"), "-n|2|F|"),
        (
            format!("'{program}' -mono={{}} '$HOME; x' *"),
            "-mono=F|$HOME; x|*|",
        ),
        (
            format!("'{program}' {{wcnf-old}} {{proof}}"),
            "F|/dev/null|",
        ),
    ] {
        let solver = resolve(&command, Task::Sat);
        let run = solver.run(&Job::new(&formula, 1), &Stop::default());
        assert_eq!(run.unwrap().answer, Answer::Unknown);
        let given = fs::read_to_string(folder.join("arguments")).unwrap();
        assert_eq!(given, arguments.replace('F', formula.to_str().unwrap()));
        let is_old = solver.wcnf_dialect() == WcnfDialect::Old;
        assert_eq!(is_old, command.contains("{wcnf-old}"));
    }
}

#[test]
fn a_command_may_answer_in_a_file() {
    let solver = resolve(r#"/bin/sh -c 'echo UNSAT > "$0"' {result}"#, Task::Sat);
    let run = solver.run(&Job::new("f.cnf".as_ref(), 1), &Stop::default());
    assert_eq!(run.unwrap().answer, Answer::Unsatisfiable);
}
