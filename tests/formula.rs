//! `encode`, real solvers, `decode`, and certificates.

mod common;

use std::fs;
use std::io::Read;
use std::path::Path;

use common::{Cmd, Ran, fake_solver, program, repo, tool, tswap};
use tempfile::TempDir;
use tswap_enc::Stop;
use tswap_enc::formats::{Input, ReadOptions};
use tswap_enc::formula::Question;

/// Needs 5 swaps.
const KITE: &str = "tests/fixtures/formula/kite.tswap";
const SHIFT: &str = "tests/fixtures/formula/shift.tswap";
const REVERSAL: &str = "p tswap 3 2\ne 1 2\ne 2 3\nv 1 a c\nv 2 b b\nv 3 c a\n";
/// Needs 22 swaps.
const GRID: &str = "examples/suite/grid-4x4-full-1.tok";

fn run(words: &str) -> Cmd {
    tswap(words.split_whitespace())
}

/// Writes `folder/name`, and returns its path.
fn encode(words: &str, folder: &TempDir, name: &str) -> String {
    let path = folder.path().join(name).display().to_string();
    run(&format!("encode {words} -o"))
        .arg(&path)
        .run()
        .expect(0);
    path
}

fn decode(formula: &str, answer: &str) -> Ran {
    tswap(["decode", formula, "--json"]).stdin(answer).run()
}

fn stored(name: &str) -> (String, String) {
    let path = repo("tests/fixtures/formula/v1")
        .join(name)
        .display()
        .to_string();
    let answer = fs::read_to_string(format!("{path}.out")).unwrap();
    (path, answer)
}

#[track_caller]
fn assert_refused(ran: Ran, code: i32, cause: &str) {
    let ran = ran.expect(code);
    assert!(
        ran.stdout.is_empty() && ran.stderr.contains(cause),
        "{ran:?}"
    );
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn sat_solvers_find_the_optimum_and_refute_one_less() {
    let folder = TempDir::new().unwrap();
    for solver in ["kissat", "cadical"].into_iter().filter_map(tool) {
        for encoding in ["paper", "compact"] {
            for card in ["totalizer", "seqcounter"] {
                let decoded = |swaps| {
                    let words =
                        format!("{KITE} --encoding {encoding} --card {card} --swaps {swaps}");
                    let formula = encode(&words, &folder, "f.cnf");
                    decode(&formula, &program(&solver, [&formula]).run().stdout)
                };
                assert_eq!(decoded(5).expect(0).json()["swaps"], 5);
                let refuted = decoded(4).expect(3).json();
                assert_eq!(
                    (&refuted["status"], &refuted["lower_bound"]),
                    (&"infeasible".into(), &5.into())
                );
            }
        }
    }
}

#[test]
fn a_pipeline_needs_no_formula_file() {
    let Some(kissat) = tool("kissat") else { return };
    for options in ["", "--swaps 24"] {
        let formula = run(&format!("encode {options}"))
            .stdin(fs::read(repo(GRID)).unwrap())
            .run()
            .expect(0);
        assert!(formula.stderr.contains("lower bound"));
        let answer = program(&kissat, ["-q"]).stdin(formula.stdout).run().stdout;
        let plan = run(&format!("decode {GRID} {options} --json"))
            .stdin(&answer)
            .run()
            .expect(0);
        run(&format!("verify {GRID} -"))
            .stdin(plan.stdout)
            .run()
            .expect(0);
        run(&format!("decode {GRID} --swaps 20"))
            .stdin(answer)
            .run()
            .expect(1);
    }
}

#[test]
fn maxsat_solvers_give_the_optimum() {
    let folder = TempDir::new().unwrap();
    let reversal = folder.path().join("reversal.tswap");
    fs::write(&reversal, REVERSAL).unwrap();
    let reversal = reversal.display();
    let cases = [
        (format!("{KITE} --swaps 8"), 5),
        (format!("{KITE} --swaps 7 --encoding paper"), 5),
        (format!("{reversal} --objective depth --cost 5"), 3),
        (format!("{reversal} --objective sum-of-costs --cost 11"), 8),
        (format!("{SHIFT} --moves mapf --cost 6"), 3),
    ];
    for (solver, flag, format) in [
        ("rc2.py", "-vv", "wcnf"),
        ("clasp", "--quiet=1", "wcnf-old"),
    ] {
        let Some(solver) = tool(solver) else { continue };
        for (words, cost) in &cases {
            let formula = encode(&format!("{words} --format {format}"), &folder, "f.wcnf");
            let answer = program(&solver, [flag, &formula]).run().stdout;
            let anew = run(&format!("decode {words} --json")).stdin(&answer).run();
            for result in [decode(&formula, &answer), anew].map(|ran| ran.expect(0).json()) {
                assert_eq!(
                    (&result["status"], &result["cost"]),
                    (&"optimal".into(), &(*cost).into()),
                    "{words}"
                );
            }
        }
    }
}

#[test]
fn an_optimum_within_a_depth_limit_is_not_called_optimal() {
    let Some(clasp) = tool("clasp") else { return };
    let folder = TempDir::new().unwrap();
    let words = "tests/fixtures/formula/ladder.tswap --depth 4 --format wcnf-old";
    let formula = encode(words, &folder, "f.wcnf");
    let answer = program(&clasp, ["--quiet=1", &formula]).run().stdout;
    assert!(answer.contains("OPTIMUM FOUND"));
    let result = decode(&formula, &answer).expect(0).json();
    assert_eq!(
        (&result["status"], &result["swaps"]),
        (&"feasible".into(), &9.into())
    );
    assert!(result["lower_bound"].as_u64() <= Some(7));
}

#[test]
fn stored_formulas_still_decode() {
    for (name, cost) in [
        ("compact.cnf", 8),
        ("paper.cnf.xz", 5),
        ("modern.wcnf.gz", 5),
        ("mapf.wcnf", 3),
    ] {
        let (formula, answer) = stored(name);
        let result = decode(&formula, &answer).expect(0).json();
        assert_eq!(result["cost"], cost, "{name}");
        assert!(
            !name.contains("wcnf") || result["status"] == "optimal",
            "{name}"
        );
    }
    for (name, cost) in [
        ("../v2/clocks.cnf.xz", 5),
        ("../v2/clocks.wcnf.xz", 7),
        ("../v3/without.cnf.xz", 5),
    ] {
        let (formula, answer) = stored(name);
        assert_eq!(
            decode(&formula, &answer).expect(0).json()["cost"],
            cost,
            "{name}"
        );
    }
    let (formula, answer) = stored("refuted.cnf.gz");
    decode(&formula, &answer).expect(3);
}

#[test]
fn files_saved_on_windows_decode() {
    let (formula, answer) = stored("compact.cnf");
    let windows = |text: &str| -> Vec<u8> {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = TempDir::new().unwrap();
    let copy = folder.path().join("f.cnf");
    fs::write(&copy, windows(&fs::read_to_string(&formula).unwrap())).unwrap();
    let ran = run("decode --json")
        .arg(copy)
        .stdin(windows(&answer))
        .run()
        .expect(0);
    assert_eq!(ran.stdout, decode(&formula, &answer).stdout);
}

#[test]
fn a_bad_model_gives_no_plan() {
    let (formula, answer) = stored("compact.cnf");
    for length in (0..answer.len() - 3).step_by(answer.len() / 12) {
        assert_refused(decode(&formula, &answer[..length]), 1, "stdin");
    }
    assert_refused(
        decode(&formula, "s SATISFIABLE\nv 1 -2 0\n"),
        1,
        "does not satisfy clause",
    );
    assert_refused(decode(&formula, &stored("paper.cnf.xz").1), 1, "stdin");
    assert_refused(decode(&formula, "s UNSATISFIABLE\n"), 1, "has a model");
    assert_eq!(
        decode(&formula, "s UNKNOWN\n").expect(4).json()["status"],
        "unknown"
    );
}

#[test]
fn a_damaged_formula_is_refused() {
    let (formula, answer) = stored("compact.cnf");
    let text = fs::read_to_string(formula).unwrap();
    let last_line = text.trim_end().rfind('\n').unwrap();
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("f.cnf").display().to_string();
    for (damaged, cause) in [
        (text[..=last_line].to_owned(), "ends after"),
        (text[..text.len() - 2].to_owned(), "not a whole clause"),
        (
            text[text.find("p cnf").unwrap()..].to_owned(),
            "lost its comments",
        ),
        (
            text.replace("formula 1", "formula 99"),
            "f.cnf: line 1: formula version \"99\" needs a newer",
        ),
        (text.replacen("c swap 1 ", "c swap 9 ", 1), "damaged"),
        (text.replace("c statement", "c"), "damaged"),
    ] {
        fs::write(&path, damaged).unwrap();
        assert_refused(decode(&path, &answer), 2, cause);
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_under_an_exact_header() {
    for words in [
        format!("encode {GRID}"),
        "encode examples/suite/grid-8x8-t4-1.tok".to_owned(),
    ] {
        let text = run(&words).run().expect(0).stdout;
        assert!(text == run(&words).run().stdout);
        let mut lines = text.lines().skip_while(|line| line.starts_with('c'));
        let header: Vec<&str> = lines.next().unwrap().split(' ').collect();
        assert_eq!(header[3].parse(), Ok(lines.clone().count()));
        let variables = lines
            .flat_map(|line| line.split(' '))
            .map(|lit| lit.parse::<i32>().unwrap().abs());
        assert!(variables.max() <= header[2].parse().ok());
    }
}

#[test]
fn names_stay_inside_their_comments() {
    let instance = r#"{"edges":[[0,1]],"start":["a\n1 0\n","é"],"goal":["é","a\n1 0\n"]}"#;
    let text = run("encode").stdin(instance).run().expect(0).stdout;
    let comments = &text[..text.find("p cnf").unwrap()];
    assert!(text.is_ascii() && comments.lines().all(|line| line.starts_with("c ")));
}

#[test]
fn a_refusal_keeps_the_old_file() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("f.cnf");
    fs::write(&path, "old").unwrap();
    let attempt = |words: &str| run(&format!("encode {words} -o")).arg(&path);
    assert_refused(
        attempt(&format!("{GRID} --max-clauses 30000 --swaps 30")).run(),
        2,
        "--max-clauses",
    );
    assert_refused(
        attempt(&format!("{GRID} --objective depth --swaps 3")).run(),
        2,
        "--cost",
    );
    assert_refused(
        attempt(&format!("{KITE} --objective sum-of-costs")).run(),
        2,
        "distinct",
    );
    assert_refused(
        attempt("-").stdin("p tswap 2 0\nv 1 a b\nv 2 b a\n").run(),
        3,
        "cannot reach",
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(names_in(folder.path()), ["f.cnf"]);
}

#[test]
fn a_closed_pipe_ends_encode_quietly() {
    let mut child = run(&format!("encode {GRID} --swaps 40 --encoding paper")).spawn();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    assert_eq!(Ran::wait_for(child).expect(0).stderr, "");
}

#[test]
fn an_outside_checker_accepts_certificates() {
    let Some(rate) = tool("rate") else { return };
    let mut solvers: Vec<_> = ["kissat", "cadical"].into_iter().filter_map(tool).collect();
    solvers.extend(tswap_solvers::HAS_EMBEDDED.then(|| "embedded".into()));
    for solver in solvers {
        for (instance, fewer) in [(KITE, 4), ("examples/suite/heavyhex-16-t8-2.tok", 16)] {
            let folder = TempDir::new().unwrap();
            let solve = run(&format!("solve {instance} --proof-format drat --solver")).arg(&solver);
            solve.arg("--proof").arg(folder.path()).run().expect(0);
            assert_eq!(
                names_in(folder.path()),
                ["formula.cnf", "plan.json", "proof.drat"]
            );
            program(&rate, ["formula.cnf", "proof.drat"])
                .dir(folder.path())
                .run()
                .expect(0);
            tswap(["verify", instance])
                .arg(folder.path().join("plan.json"))
                .run()
                .expect(0);
            let anew = run(&format!("encode {instance} --swaps {fewer}"))
                .run()
                .stdout;
            assert!(anew == fs::read_to_string(folder.path().join("formula.cnf")).unwrap());
        }
    }
}

#[test]
fn a_failed_certificate_leaves_nothing() {
    let folder = TempDir::new().unwrap();
    let solver = fake_solver(folder.path(), "kissat", "exit 1");
    let solve = run("solve - --proof-format drat --solver")
        .arg(solver)
        .stdin(REVERSAL);
    solve
        .arg("--proof")
        .arg(folder.path().join("proof"))
        .run()
        .expect(1);
    assert_eq!(names_in(folder.path()), ["kissat"]);
}

#[test]
fn a_wrong_model_is_an_error_in_the_loop() {
    let folder = TempDir::new().unwrap();
    let solver = fake_solver(
        folder.path(),
        "liar",
        "echo 's SATISFIABLE'; echo 'v -1 0'; exit 10",
    );
    let solve =
        run("solve examples/suite/heavyhex-16-full-1.tok --engine sat --solver").arg(solver);
    assert!(solve.run().expect(1).stderr.contains("wrong answer"));
}

#[test]
fn a_solver_that_always_gives_up_ends_the_loop() {
    let folder = TempDir::new().unwrap();
    for name in ["kissat", "shrug"] {
        let solver = fake_solver(folder.path(), name, "echo 's UNKNOWN'");
        let solve =
            run("solve examples/suite/tree-12-full-2.tok --engine sat --no-head-start --solver");
        assert!(solve.arg(solver).run().expect(4).stderr.contains("gave up"));
    }
}

#[test]
fn only_a_cnf_takes_its_horizon_from_the_quick_plan() {
    let head = |options: &str| {
        let text = run(&format!("encode {GRID} {options}"))
            .run()
            .expect(0)
            .stdout;
        text.lines().nth(1).unwrap().to_owned()
    };
    assert!(head("").contains("swaps in at most"));
    for options in ["--format wcnf", "--encoding paper", "--swaps 22"] {
        assert!(head(options).ends_with("swaps exists"), "{options}");
    }
}

#[test]
fn an_instance_decodes_a_wcnf_without_being_told() {
    if let Some(rc2) = tool("rc2.py") {
        let (folder, tree) = (TempDir::new().unwrap(), "examples/suite/tree-12-full-1.tok");
        let answer = program(rc2, ["-vv", &encode(tree, &folder, "f.wcnf")])
            .run()
            .stdout;
        let result = decode(tree, &answer).expect(0).json();
        assert_eq!(
            (&result["status"], &result["cost"]),
            (&"optimal".into(), &19.into())
        );
    }
}

#[test]
fn only_an_open_formula_decodes_a_model_with_more_variables() {
    let Some(kissat) = tool("kissat") else { return };
    let folder = TempDir::new().unwrap();
    let input = Input::read(repo(KITE), &ReadOptions::default()).unwrap();
    for (is_open, code) in [(true, 0), (false, 1)] {
        let mut question = Question::default();
        question.leaves_bound_open = is_open;
        let stop = Stop::default();
        let formula = question.formula(&input.instance, &stop, &|_| {}).unwrap();
        let path = folder.path().join("f.cnf").display().to_string();
        let file = fs::File::create(&path).unwrap();
        let added = formula.write(file, &stop).unwrap().variables + 1;
        let answer = program(&kissat, ["-q", &path]).run().stdout;
        let longer = format!(
            "{}{added} 0\n",
            answer.trim_end().strip_suffix('0').unwrap()
        );
        decode(&path, &longer).expect(code);
    }
}

#[test]
fn the_variable_map_names_each_variable() {
    let folder = TempDir::new().unwrap();
    let map = folder.path().join("f.vars");
    let words =
        "examples/tiny.tswap --swaps 2 --encoding paper --amo pairwise --order edge --variables";
    encode(&format!("{words} {}", map.display()), &folder, "f.cnf");
    let names = fs::read_to_string(map).unwrap();
    let names: Vec<&str> = names.lines().collect();
    assert_eq!(names.len(), 19);
    assert_eq!(names[0], "1\tX(u=1, v=2, step=0)");
    assert_eq!(names[8], "9\tY(colour=\"b\", vertex=2, time=1)");
}

/// The cells of the rows of the worked example's table under `heading`.
fn example_table(heading: &str) -> Vec<Vec<&'static str>> {
    let page = include_str!("../docs/example.md");
    let lines = page.split_once(heading).unwrap().1.lines();
    let table = lines.skip_while(|line| !line.starts_with('|'));
    let rows = table.take_while(|line| line.starts_with('|')).skip(2);
    let cells = |row: &'static str| row.split('|').skip(1).map(str::trim).collect();
    rows.map(cells).collect()
}

#[test]
fn the_worked_example_shows_the_real_formula() {
    let folder = TempDir::new().unwrap();
    let map = folder.path().join("f.vars");
    let words = format!(
        "examples/tiny.tswap --swaps 2 --variables {}",
        map.display()
    );
    let formula = encode(&words, &folder, "f.cnf");

    let mut shown = Vec::new();
    for row in example_table("## Variables") {
        shown.extend(
            row[1]
                .split(", ")
                .map(|number| (number.parse::<usize>().unwrap(), row[0])),
        );
    }
    shown.sort_unstable();
    let names = fs::read_to_string(map).unwrap();
    let symbols = names
        .lines()
        .filter_map(|line| line.split(['\t', '(']).nth(1));
    assert_eq!(shown, Vec::from_iter((1..).zip(symbols)));

    let rows = example_table("## Clauses");
    let mut shown: Vec<_> = rows
        .iter()
        .flat_map(|row| row[1].split('`').skip(1).step_by(2))
        .collect();
    let text = fs::read_to_string(&formula).unwrap();
    let clauses = text.lines().filter(|line| !line.starts_with('c'));
    let mut real: Vec<_> = clauses.filter_map(|line| line.strip_suffix(" 0")).collect();
    shown.sort_unstable();
    real.sort_unstable();
    assert_eq!(shown, real);

    let page = include_str!("../docs/example.md");
    let model = page.lines().find(|line| line.starts_with("v ")).unwrap();
    let answer = format!("s SATISFIABLE\n{model}\n");
    let plan = tswap(["decode", &formula]).stdin(answer).run().expect(0);
    assert!(plan.stdout.contains("step 1: 1-2\nstep 2: 2-3"), "{plan:?}");
}

#[test]
fn a_header_says_what_is_off_and_decode_honours_it() {
    let text = |words: &str| {
        run(&format!("encode {KITE} --swaps 5 {words}"))
            .run()
            .expect(0)
            .stdout
    };
    assert!(text("--without routes,improver") == text(""));
    let bare = text("--without routes,analysis");
    assert!(bare.starts_with("c tswap-enc formula 4\n"));
    assert!(bare.contains(" without=flow-lp,reduced-costs,") && !bare.contains("c duals"));

    let Some(kissat) = tool("kissat") else { return };
    let folder = TempDir::new().unwrap();
    let words = format!("{KITE} --swaps 5 --without analysis");
    let formula = encode(&words, &folder, "f.cnf");
    let answer = program(kissat, [&formula]).run().stdout;
    let anew = |words: &str| run(&format!("decode {words} --json")).stdin(&answer).run();
    assert_eq!(decode(&formula, &answer).expect(0).json()["swaps"], 5);
    assert_eq!(anew(&words).expect(0).json()["swaps"], 5);
    anew(&format!("{KITE} --swaps 5")).expect(1);
}
