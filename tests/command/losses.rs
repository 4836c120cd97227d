//! No command costs the user a file.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::common::{BINARY, Ran, assert_says, program, repo, tswap};
use crate::{names_in, signal};

const OPEN_INSTANCE: &str = "examples/routed/falcon27-qft-20-1.tok";

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = names_in(folder).into_iter().map(|name| folder.join(name));
    let files = paths.filter(|path| path.is_file());
    files
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

fn run(words: &str, folder: &TempDir) -> Ran {
    tswap(words.split(' ')).dir(folder).run()
}

#[test]
fn no_input_can_be_an_output() {
    let folder = TempDir::new().unwrap();
    // No name has an extension, which would be refused for itself.
    for (name, text) in [
        ("x", "p tswap 2 1\ne 1 2\nv 1 a b\nv 2 b a\n"),
        ("graph", "1 2\n"),
        ("pairs", "1:2,2:1"),
        ("list", "2,1"),
        ("answer", "s UNKNOWN\n"),
        ("floor", "type octile\nheight 1\nwidth 2\nmap\n..\n"),
        ("scen", "version 1\n0\tfloor\t2\t1\t0\t0\t1\t0\t1\n"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    for words in [
        "solve x -o plan",
        "encode x -o formula",
        "compare x --engine cbs --csv rows",
    ] {
        run(words, &folder).expect(0);
    }
    let sources: [(&str, &[&str]); 5] = [
        ("x", &["x"]),
        ("--graph graph --mapping @pairs", &["graph", "pairs"]),
        ("--graph graph --pattern @list", &["list"]),
        ("scen", &["scen", "floor"]),
        ("scen --map floor", &["floor"]),
    ];
    let sweep = &["--csv", "--jsonl", "--plot", "--scatter"][..];
    let mut commands = vec![
        (
            "decode formula answer --map floor".to_owned(),
            vec!["formula", "answer", "floor"],
            &["-o"][..],
        ),
        ("draw x plan".to_owned(), vec!["plan"], &["-o"]),
        ("compare --merge rows".to_owned(), vec!["rows"], sweep),
    ];
    for (source, inputs) in sources {
        for (command, outputs) in [
            ("solve #", &["-o", "--proof"][..]),
            ("encode #", &["-o", "--variables"]),
            ("decode # answer", &["-o"]),
            ("convert #", &["-o"]),
            ("draw #", &["-o"]),
            ("compare #", sweep),
        ] {
            commands.push((command.replace('#', source), inputs.to_vec(), outputs));
        }
    }
    for name in names_in(folder.path()) {
        let path = |prefix| folder.path().join(format!("{prefix}{name}"));
        symlink(&name, path("soft-")).unwrap();
        fs::hard_link(path(""), path("hard-")).unwrap();
    }
    let before = contents(folder.path());
    for (command, inputs, outputs) in commands {
        for (input, output) in inputs
            .iter()
            .flat_map(|it| outputs.iter().map(move |out| (it, out)))
        {
            for prefix in ["", "./", "soft-", "hard-"] {
                let words = format!("{command} {output} {prefix}{input}");
                let ran = run(&words, &folder);
                let is_said =
                    ["would overwrite", "would be lost"].map(|it| ran.stderr.contains(it));
                assert!(ran.code == 2 && is_said.contains(&true), "{words}: {ran:?}");
            }
        }
    }
    for script in ["solve -o x < x", "decode formula -o answer < answer"] {
        let shell = program("/bin/sh", ["-c", &format!(r#""$0" {script}"#), BINARY]);
        assert_says(shell.dir(&folder).run(), 2, "would overwrite");
    }
    assert_says(
        run("encode x -o new --variables ./new", &folder),
        2,
        "one file",
    );
    assert_says(
        run("solve x --proof . -o model.opb", &folder),
        2,
        "one file",
    );
    assert!(contents(folder.path()) == before);
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = TempDir::new().unwrap();
    fs::copy(repo("examples/tiny.tswap"), folder.path().join("x")).unwrap();
    for words in [
        "solve x -o plan.pdf",
        "solve x -o plan.CSV",
        "encode x -o f.smt2",
        "encode x -o f.lp.gz",
        "encode x -o f.cnf --variables names.json",
        "convert x -o y.graphml",
        "generate ring 4 -o y.cnf",
        "draw x -o y.png",
        "compare x --plot y.pdf",
        "compare x --csv y.xlsx",
    ] {
        assert_says(run(words, &folder), 2, "is not supported here");
    }
    assert_eq!(names_in(folder.path()), ["x"]);
    run("encode x -o f.v1.dimacs", &folder).expect(0);
}

#[cfg(feature = "embedded")]
#[test]
fn a_certificate_replaces_only_a_certificate() {
    let folder = TempDir::new().unwrap();
    fs::copy(repo("examples/tiny.tswap"), folder.path().join("x")).unwrap();
    run("encode x -o formula.cnf", &folder).expect(0);
    fs::write(folder.path().join("proof.drat"), "mine").unwrap();
    let own = contents(folder.path());
    for _ in 0..2 {
        run("solve x --proof .", &folder).expect(0);
    }
    let all = contents(folder.path());
    assert!(all.len() == 7 && own.iter().all(|(path, bytes)| all[path] == *bytes));
    assert_says(
        run("solve x --proof . --proof-format drat", &folder),
        2,
        "would be lost",
    );
    assert!(contents(folder.path()) == all);

    // A result that stands alone is the user's too.
    fs::remove_file(folder.path().join("certificate.json")).unwrap();
    assert_says(run("solve x --proof .", &folder), 2, "plan.json is no part");
}

/// Sends SIGINT as soon as there is a plan.
fn interrupted(words: &str, folder: &TempDir) -> Ran {
    let solve = tswap(["solve", "-v"]).arg(repo(OPEN_INSTANCE));
    let mut child = solve.args(words.split(' ')).dir(folder).spawn();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    lines.find(|line| line.as_ref().unwrap().contains("best plan"));
    signal(&child, libc::SIGINT);
    let stderr = lines.map(Result::unwrap).collect();
    Ran {
        stderr,
        ..Ran::wait_for(child)
    }
}

#[test]
fn an_interrupted_run_replaces_nothing_better_and_is_not_lost() {
    let folder = TempDir::new().unwrap();
    let with_instance = |words: &str| {
        let (command, options) = words.split_once(' ').unwrap();
        let command = tswap([command]).arg(repo(OPEN_INSTANCE));
        command.args(options.split(' ')).dir(&folder).run()
    };
    with_instance("solve --effort 1.5 -o good.json --proof c").expect(4);
    fs::write(folder.path().join("other.txt"), "mine").unwrap();
    let before = [contents(folder.path()), contents(&folder.path().join("c"))];

    assert_says(
        interrupted("-o other.txt", &folder),
        4,
        "other.interrupted-1.txt",
    );
    assert_says(
        interrupted("-o good.json --proof c", &folder),
        4,
        "interrupted-1",
    );
    for (path, bytes) in before.into_iter().flatten() {
        assert!(fs::read(path).unwrap() == bytes);
    }
    for plan in [
        "other.interrupted-1.txt",
        "good.interrupted-1.json",
        "c/interrupted-1/plan.json",
    ] {
        with_instance(&format!("verify {plan}")).expect(0);
    }

    // A better plan does take the place of a worse one.
    let mut steps = with_instance("solve --effort 0 --json").json()["steps"].clone();
    let idle = serde_json::json!([steps[0][0]]);
    steps.as_array_mut().unwrap().extend(vec![idle; 100]);
    fs::write(folder.path().join("bad.json"), steps.to_string()).unwrap();
    interrupted("-o bad.json", &folder).expect(0);
    assert!(
        fs::read_to_string(folder.path().join("bad.json"))
            .unwrap()
            .contains("feasible")
    );
}
