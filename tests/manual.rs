//! The shell examples of the user pages run as they are written.

mod common;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, fs};

use common::{BINARY, program, pysat, repo, search_path, tool};

/// Lines with these words build, install or benchmark.
const LEFT_OUT: [&str; 4] = ["make ", "cargo ", "pip ", "bench/run.py"];

/// A block with the word needs the tool. The Python that RC2 runs in has PySAT.
const NEEDS: [(&str, &str); 7] = [
    ("kissat", "kissat"),
    ("cadical", "cadical"),
    ("clasp", "clasp"),
    ("parallel", "parallel"),
    ("python3", "rc2.py"),
    ("--proof", "veripb"),
    ("--proof", "rate"),
];

/// The `sh` blocks of a page.
fn scripts(page: &str) -> Vec<String> {
    let script = |rest: &str| {
        let lines = rest.lines().take_while(|line| *line != "```");
        let kept = lines.filter(|line| !LEFT_OUT.iter().any(|word| line.contains(word)));
        Vec::from_iter(kept).join("\n")
    };
    page.split("```sh\n").skip(1).map(script).collect()
}

fn has_tools(script: &str) -> bool {
    let mut needed = NEEDS.iter().filter(|(word, _)| script.contains(word));
    needed.all(|(_, name)| tool(name).is_some())
}

/// Runs `script` in a folder that has `examples`, and the `x.tswap` and `instances/` that stand for the reader's.
fn run(script: &str) -> common::Ran {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    symlink(repo("examples"), here.join("examples")).unwrap();
    fs::create_dir(here.join("instances")).unwrap();
    for copy in ["x.tswap", "instances/x.tswap"] {
        fs::copy(repo("examples/tiny.tswap"), here.join(copy)).unwrap();
    }
    let mut programs = vec![PathBuf::from(BINARY)];
    if script.contains("python3") {
        programs.extend(pysat());
    }
    let first = programs.iter().filter_map(|path| path.parent());
    let rest = search_path();
    let path = env::join_paths(first.map(Path::to_owned).chain(env::split_paths(&rest)));
    program("bash", ["-euxc", script])
        .env("PATH", path.unwrap())
        .dir(here)
        .run()
}

#[test]
fn the_shell_examples_run() {
    let mut count = 0;
    for entry in fs::read_dir(repo("docs")).unwrap() {
        let page = entry.unwrap().path();
        if page.is_dir() {
            continue;
        }
        for script in scripts(&fs::read_to_string(&page).unwrap()) {
            if !script.is_empty() && has_tools(&script) {
                let ran = run(&script);
                assert_eq!(ran.code, 0, "{}:\n{}", page.display(), ran.stderr);
                count += 1;
            }
        }
    }
    assert!(count > 0, "no example was found");
}
