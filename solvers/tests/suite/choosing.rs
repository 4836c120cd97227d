//! `--solver`: names, paths and commands.

use std::fs;

use tswap_solvers::{
    Answer, HAS_EMBEDDED, Job, ResolveError, Scratch, SolverChoice, Stop, Task, WcnfDialect,
};

use crate::formulas::resolve;
use crate::support::fake_solver;

fn refusal(text: &str, task: Task) -> Option<ResolveError> {
    text.parse()
        .and_then(|choice: SolverChoice| choice.resolve(task))
        .err()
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
    use ResolveError::{Empty, NoProof, NotFound, UnclosedQuote, Unfit};
    for (text, task, error) in [
        (" ", Task::Sat, Empty),
        ("kissat '{}", Task::Sat, UnclosedQuote),
        (
            "no-such-solver -x {}",
            Task::Sat,
            NotFound("no-such-solver".into()),
        ),
        ("kissat", Task::MaxSat, Unfit("kissat".into(), Task::MaxSat)),
        ("rc2.py", Task::Sat, Unfit("rc2.py".into(), Task::Sat)),
        (
            "cryptominisat5",
            Task::Proof,
            NoProof("cryptominisat5".into()),
        ),
        ("/bin/sh {}", Task::Proof, NoProof("/bin/sh {}".into())),
    ] {
        assert_eq!(refusal(text, task), Some(error));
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
