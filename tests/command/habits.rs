//! Help, the manual, completions, the list of solvers and the Python example.

use std::env;
use std::path::Path;

use tempfile::tempdir;
use tswap_solvers::HAS_EMBEDDED;

use crate::common::{BINARY, fake_solver, program, search_path, tool, tswap};

fn commands() -> Vec<String> {
    let help = tswap(["--help"]).run().expect(0).stdout;
    let lines = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names: Vec<String> = lines
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(String::from)
        .collect();
    assert!(names.contains(&"solve".into()), "{help}");
    names
}

#[test]
fn every_command_has_examples_and_is_in_the_manual() {
    let manual = tswap(["man"]).run().expect(0).stdout;
    for command in commands() {
        let help = tswap([&command, "--help"]).run().expect(0).stdout;
        let (_, examples) = help.split_once("Examples:").expect(&command);
        assert!(
            examples.contains(&format!("tswap-enc {command}")),
            "{command}"
        );
        assert!(manual.contains(&format!(".SH {}\n", command.to_uppercase())));
    }
    assert!(manual.contains(r"\-\-timeout"));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = tswap(["completions", shell]).run().expect(0).stdout;
        assert!(script.contains("timeout"), "{shell}");
    }
}

#[test]
fn errors_are_plain_text_on_stderr_even_when_quiet() {
    let ran = tswap(["-q", "solve", "no\x1b[2Jfile"]).run();
    assert!(
        ran.stdout.is_empty() && ran.stderr.starts_with("error: "),
        "{ran:?}"
    );
    assert!(!ran.stderr.contains('\x1b'));
}

#[test]
fn solvers_lists_what_is_on_the_path() {
    let folder = tempdir().unwrap();
    let path = fake_solver(folder.path(), "picosat", "echo PicoSAT 1.2.3");
    fake_solver(folder.path(), "z3", "exec yes");
    let list = || tswap(["solvers"]).env("PATH", folder.path());
    let listing = list().arg("--json").run().expect(0).json();
    let rows = listing["solvers"].as_array().unwrap();
    let row = |name: &str| rows.iter().find(|row| row["name"] == name).unwrap();
    assert_eq!(row("picosat")["version"], "1.2.3");
    assert_eq!(row("picosat")["path"], path.to_str().unwrap());
    assert_eq!(row("picosat")["default_for"][0], "sat");
    assert!(row("z3")["version"].is_null());
    assert_eq!(row("kissat")["found"], false);
    assert_eq!(row("embedded")["found"], HAS_EMBEDDED);
    let table = list().run().expect(0).stdout;
    assert!(table.contains("1.2.3") && table.contains("not found"));
}

#[test]
fn the_python_example_reverses_a_line() {
    let Some(python) = tool("python3") else {
        return;
    };
    let mut folders = vec![Path::new(BINARY).parent().unwrap().to_owned()];
    folders.extend(env::split_paths(&search_path()));
    let path = env::join_paths(folders).unwrap();
    let ran = program(python, ["examples/route.py"])
        .env("PATH", path)
        .run();
    assert!(ran.expect(0).stdout.starts_with("6 swaps, optimal"));
}
