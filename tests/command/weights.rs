//! `--objective weight` through every command.

use std::fs;

use tempfile::TempDir;

use crate::common::{Cmd, repo, tool, tswap};

/// Reversing it weighs 1.2 if the light edge swaps first, and else 2.1.
const PATH: &str = "p tswap 3 2\ne 1 2 1\ne 2 3 0.1\nv 1 a c\nv 2 b b\nv 3 c a\n";

fn by_weight(words: &str) -> Cmd {
    tswap(words.split(' ')).args(["--objective", "weight"])
}

#[test]
fn the_small_instances_have_their_known_optima() {
    let known = fs::read_to_string(repo("examples/weighted/known.tsv")).unwrap();
    for (file, least) in known
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once('\t'))
    {
        let solved = by_weight(&format!("solve examples/weighted/{file} --json"))
            .run()
            .expect(0)
            .json();
        assert_eq!(
            (&solved["status"], solved["cost"].to_string()),
            (&"optimal".into(), least.to_owned()),
            "{file}"
        );
    }
}

#[test]
fn costs_and_bounds_have_the_decimals_of_the_weights() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("x.tswap"), PATH).unwrap();
    let run = |words: &str| by_weight(words).dir(&folder).run();
    for form in ["", " --json"] {
        let plan = run(&format!("solve x.tswap{form}")).expect(0).stdout;
        let verify = |plan: &str| tswap(["verify", "x.tswap"]).dir(&folder).stdin(plan).run();
        assert_eq!(
            verify(&plan).expect(0).stdout,
            "valid: swaps 3, depth 3, weight 1.2\n"
        );
        assert!(
            verify(&plan.replace("1.2", "1.19"))
                .expect(1)
                .stderr
                .contains("1.19")
        );
        let picture = tswap(["draw", "x.tswap", "-"])
            .dir(&folder)
            .stdin(&plan)
            .run()
            .expect(0)
            .stdout;
        assert!(picture.contains("class=\"weights\""));
    }
    run("solve x.tswap --cost 1.2").expect(0);
    assert!(
        run("solve x.tswap --cost 1.19")
            .expect(3)
            .stderr
            .contains("at least 1.2, which is more than 1.1")
    );
    assert!(
        run("encode x.tswap --cost optimum-1")
            .expect(0)
            .stdout
            .contains("a weight of at most 1.1 exists")
    );
    assert!(
        tswap(["solve", "x.tswap", "--cost", "1.5"])
            .dir(&folder)
            .run()
            .expect(2)
            .stderr
            .contains("whole number")
    );
    assert_eq!(
        tswap(["solve", "x.tswap", "--json"])
            .dir(&folder)
            .run()
            .json()["cost"],
        3
    );
}

#[test]
fn each_format_goes_through_a_real_solver() {
    let folder = TempDir::new().unwrap();
    let instance = repo("examples/weighted/ladder-8-c3-1.json");
    for (file, options, solver, status) in [
        ("f.cnf", "--cost 57 --card seqcounter", "kissat", "feasible"),
        (
            "f.cnf",
            "--cost 56 --encoding paper --card adder",
            "kissat",
            "infeasible",
        ),
        ("f.wcnf", "--without analysis", "rc2.py", "optimal"),
        (
            "f.opb",
            "--cost 57 --shuffle 1 --encoding compact",
            "clasp",
            "feasible",
        ),
        (
            "f.opb",
            "--cost 70 --minimise --shuffle 2",
            "clasp",
            "optimal",
        ),
    ] {
        let Some(program) = tool(solver) else {
            continue;
        };
        by_weight(&format!("encode -o {file} {options}"))
            .arg(&instance)
            .dir(&folder)
            .run()
            .expect(0);
        let verbose = (solver == "rc2.py").then_some("-vv");
        let answer = crate::common::program(program, verbose.into_iter().chain([file]))
            .dir(&folder)
            .run()
            .stdout;
        let decoded = tswap(["decode", file, "--json"])
            .dir(&folder)
            .stdin(answer)
            .run()
            .json();
        assert_eq!(decoded["status"], status, "{options}");
        assert_eq!(
            decoded[if status == "infeasible" {
                "lower_bound"
            } else {
                "cost"
            }],
            57,
            "{options}"
        );
    }
}

#[test]
fn a_bad_weight_is_an_error_with_its_line_under_this_objective_alone() {
    for (weight, cause) in [
        ("", "missing"),
        (" 0", "it is 0"),
        (" -2", "negative"),
        (" 1e99", "digits"),
        (" 1\ne 3 2 4", "keep one"),
    ] {
        let mut text = PATH.replace(" 0.1", weight);
        let line = 3 + weight.matches('\n').count();
        text = text.replace("tswap 3 2", &format!("tswap 3 {}", line - 1));
        let error = by_weight("solve").stdin(&text).run().expect(2).stderr;
        assert!(
            error.contains(&format!("stdin: line {line}")) && error.contains(cause),
            "{error}"
        );
        tswap(["solve"]).stdin(&text).run().expect(0);
    }
}

#[test]
fn what_cannot_take_weights_says_so() {
    for (words, cause) in [
        ("solve --engine search", "swaps only"),
        ("solve --card sortnet", "cannot take weights"),
        ("encode --card mtotalizer", "cannot take weights"),
        ("convert --format boox", "cannot hold weights"),
    ] {
        assert!(
            by_weight(words)
                .stdin(PATH)
                .run()
                .expect(2)
                .stderr
                .contains(cause),
            "{words}"
        );
    }
}

#[test]
fn generated_weights_survive_converting_and_leave_the_tokens_alone() {
    let weighted = tswap("generate grid 3x3 --weights 5..70".split(' '))
        .run()
        .expect(0)
        .stdout;
    let convert =
        |words: &str, text: &str| tswap(words.split(' ')).stdin(text).run().expect(0).stdout;
    assert_eq!(
        convert("convert", &convert("convert --format json", &weighted)),
        weighted
    );
    assert_eq!(
        convert("convert --objective swaps", &weighted),
        convert("generate grid 3x3", "")
    );
    tswap("generate ring 5 --weights 0..3".split(' '))
        .run()
        .expect(2);
}

#[test]
fn compare_ranks_the_encodings_that_take_weights() {
    let table = by_weight("compare examples/weighted/tree-7-full-1.json --card all --encoding compact --sizes-only --cost 40.5").run().expect(0).stdout;
    assert!(
        table.contains("watchdog") && table.contains("seqcounter") && !table.contains("sortnet"),
        "{table}"
    );
}

#[test]
fn stored_weighted_files_still_open() {
    let folder = repo("tests/fixtures/weighted");
    let run = |words: &str| tswap(words.split(' ')).dir(&folder).run();
    assert!(
        run("verify instance.tswap veripb/plan.json")
            .expect(0)
            .stdout
            .contains("weight 5.7")
    );
    assert_eq!(
        run("decode formula.wcnf answer.txt --json")
            .expect(0)
            .json()["lower_bound"],
        5.7
    );
    run("compare --merge rows.csv rows.jsonl").expect(0);
    for (proof, checker) in [("veripb", "veripb"), ("drat", "rate")] {
        if tool(checker).is_some() {
            run(&format!(
                "verify instance.tswap --objective weight --proof {proof}"
            ))
            .expect(0);
        }
    }
}
