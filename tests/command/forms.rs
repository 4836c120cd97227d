//! `encode`, a real solver and `decode`, on shuffled files, on OPB, and at a solver's limit.

use std::collections::{BTreeSet, HashMap};
use std::fs;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::common::{BINARY, program, repo, tool, tswap};

/// A full graph, and one with empties and repeated colours.
const INSTANCES: [&str; 2] = ["examples/grid.tswap", "tests/fixtures/formula/kite.tswap"];

fn optimum(instance: &str, rules: &[&str]) -> u64 {
    let solved = tswap(["solve", instance, "--json"]).args(rules).run();
    solved.expect(0).json()["cost"].as_u64().unwrap()
}

#[test]
fn every_format_decodes_shuffled_or_not_from_the_file_or_the_instance() {
    let Some(clasp) = tool("clasp") else { return };
    let folder = tempdir().unwrap();
    let file = folder.path().join("formula");
    let questions = [
        ("clocks", "swaps"),
        ("compact", "depth"),
        ("paper", "swaps"),
    ];
    let forms = [
        ("opb", None),
        ("opb", Some("3")),
        ("cnf", Some("4")),
        ("wcnf-old", Some("5")),
    ];
    for (instance, (encoding, objective)) in
        INSTANCES.iter().flat_map(|i| questions.map(|q| (*i, q)))
    {
        let rules = ["--objective", objective];
        let optimum = optimum(instance, &rules);
        for ((format, seed), bound) in forms
            .iter()
            .flat_map(|f| [(*f, optimum), (*f, optimum - 1)])
        {
            let cost = bound.to_string();
            let mut words = vec![
                instance,
                "--encoding",
                encoding,
                "--format",
                format,
                "--cost",
                &cost,
            ];
            words.extend(rules);
            words.extend(seed.into_iter().flat_map(|seed| ["--shuffle", seed]));
            tswap(["encode"])
                .args(&words)
                .arg("-o")
                .arg(&file)
                .run()
                .expect(0);
            let answer = program(&clasp, [&file]).run().stdout;
            for decode in [tswap(["decode"]).arg(&file), tswap(["decode"]).args(&words)] {
                let ran = decode.arg("--json").stdin(&answer).run();
                if bound == optimum {
                    assert_eq!(ran.expect(0).json()["cost"], optimum, "{words:?}");
                } else {
                    assert_eq!(ran.expect(3).json()["lower_bound"], optimum, "{words:?}");
                }
            }
        }
    }
}

#[test]
fn an_opb_file_is_chosen_by_its_name_and_holds_its_model_to_account() {
    let Some(solver) = tool("minisat+") else {
        return;
    };
    let folder = tempdir().unwrap();
    let [plain, packed] = ["f.opb", "f.OPB.bz2"].map(|name| folder.path().join(name));
    for path in [&plain, &packed] {
        tswap(["encode", INSTANCES[0], "-o"])
            .arg(path)
            .run()
            .expect(0);
    }
    let answer = program(solver, [&plain]).run().stdout;
    tswap(["decode"])
        .arg(&packed)
        .stdin(&answer)
        .run()
        .expect(0);

    let decode = |text: &str, answer: &str| {
        fs::write(&plain, text).unwrap();
        tswap(["decode"]).arg(&plain).stdin(answer).run()
    };
    let text = fs::read_to_string(&plain).unwrap();
    assert!(text.starts_with("* #variable= ") && text.contains("\n* tswap-enc formula 4\n"));
    let ran = decode(&text, &answer.replace("-x", "x")).expect(1);
    assert!(ran.stderr.contains("does not satisfy"));
    let ran = decode(&text[..text.len() - 2], &answer).expect(2);
    assert!(ran.stderr.contains("not a whole constraint"));
}

#[test]
fn the_names_of_variables_follow_the_shuffle() {
    let folder = tempdir().unwrap();
    for format in ["cnf", "opb"] {
        // Each constraint as the sorted names of its variables.
        let named = |shuffle: &[&str]| {
            let path = folder.path().join("names");
            let encode = tswap(["encode", INSTANCES[0], "--format", format]).args(shuffle);
            let text = encode.arg("--variables").arg(&path).run().expect(0).stdout;
            let names = fs::read_to_string(path).unwrap();
            let names: HashMap<&str, &str> = names
                .lines()
                .filter_map(|line| line.split_once('\t'))
                .collect();
            let constraint = |line: &str| {
                let words = line
                    .split(' ')
                    .filter(|word| *word != "0" && (format == "cnf" || word.starts_with('x')));
                BTreeSet::from_iter(
                    words.map(|word| names[word.trim_start_matches(['-', 'x'])].to_owned()),
                )
            };
            BTreeSet::from_iter(
                text.lines()
                    .filter(|line| !line.starts_with(['c', 'p', '*']))
                    .map(constraint),
            )
        };
        assert!(named(&[]) == named(&["--shuffle", "9"]), "{format}");
    }
}

#[test]
fn stored_shuffled_and_opb_files_still_decode() {
    for name in ["shuffled.cnf.bz2", "native.opb.lzma", "shuffled.opb.gz"] {
        let file = |end: &str| repo(&format!("tests/fixtures/formula/v2/{name}{end}"));
        let ran = tswap(["decode", "--json"])
            .args([file(""), file(".out")])
            .run();
        assert_eq!(
            ran.expect(0).json()["swaps"],
            optimum(INSTANCES[0], &[]),
            "{name}"
        );
    }
}

#[test]
fn a_solver_at_its_time_limit_leaves_decode_undecided() {
    let Some(_) = tool("cadical") else { return };
    let folder = tempdir().unwrap();
    let script = r#""$0" encode "$1" --encoding paper --swaps 40 -o f.cnf && cadical -t 1 f.cnf | "$0" decode f.cnf"#;
    let hard = repo("examples/suite/grid-5x5-full-1.tok");
    program("sh", ["-c", script, BINARY])
        .arg(hard)
        .dir(&folder)
        .run()
        .expect(4);
}

/// A formula file in a folder of its own, and the words that wrote it.
struct Written {
    folder: TempDir,
    name: &'static str,
    words: Vec<String>,
}

impl Written {
    fn new(name: &'static str, instance: &str, options: &str) -> Self {
        let mut words = vec!["x.tswap".to_owned()];
        words.extend(options.split_whitespace().map(str::to_owned));
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("x.tswap"), instance).unwrap();
        let encode = tswap(["encode", "-o", name]).args(&words);
        encode.dir(&folder).run().expect(0);
        Self {
            folder,
            name,
            words,
        }
    }

    fn answer(&self, command: &str) -> String {
        let mut words = command.split(' ');
        let solver = program(words.next().unwrap(), words).arg(self.name);
        solver.dir(&self.folder).run().stdout
    }

    /// The result from the file, which the instance must give too.
    #[track_caller]
    fn decode(&self, answer: &str) -> Value {
        let decode = || tswap(["decode", "--json"]).dir(&self.folder).stdin(answer);
        let stored = decode().arg(self.name).run().expect(0).json();
        let anew = decode().args(&self.words).run().expect(0).json();
        assert_eq!(stored["status"], anew["status"], "{:?}", self.words);
        assert_eq!(stored["cost"], anew["cost"], "{:?}", self.words);
        stored
    }
}

/// A tree whose optimum of 10 is above every quick bound, so that only a solver can show it.
const GAP: &str = "p tswap 6 5\ne 1 2\ne 1 3\ne 2 4\ne 2 5\ne 5 6\n\
                   v 1 5 2\nv 2 1 1\nv 3 3 4\nv 4 2 6\nv 5 6 3\nv 6 4 5\n";
const LOOSE: &str = "--encoding paper --swaps 11";

fn model_of(answer: &str) -> Vec<&str> {
    let lines = answer.lines().filter_map(|line| line.strip_prefix("v "));
    lines.flat_map(str::split_whitespace).collect()
}

#[test]
fn an_optimum_with_no_cost_counts_only_for_a_formula_with_an_objective() {
    let Some(_) = tool("minisat+") else { return };
    let formula = Written::new("f.opb", GAP, &format!("{LOOSE} --minimise"));
    let answer = formula.answer("minisat+");
    assert!(answer.contains("s OPTIMUM FOUND") && !answer.contains("\no "));
    assert_eq!(formula.decode(&answer)["status"], "optimal");
    for doubtful in [format!("o 1\n{answer}"), format!("o ?\n{answer}")] {
        assert_eq!(formula.decode(&doubtful)["status"], "feasible");
    }

    let decision = Written::new("f.opb", GAP, LOOSE);
    let answer = decision.answer("minisat+");
    let boast = answer.replace("s SATISFIABLE", "s OPTIMUM FOUND");
    assert_eq!(decision.decode(&boast)["status"], "feasible");
}

#[test]
fn z3_s_definitions_are_a_model_and_its_last_line_the_cost() {
    let Some(_) = tool("z3") else { return };
    let formula = Written::new("f.wcnf", GAP, &format!("{LOOSE} --format wcnf-old"));
    let answer = formula.answer("z3 -wcnf -model");
    let result = formula.decode(&answer);
    assert_eq!(result["status"], "optimal");
    assert_eq!(result["cost"], 10);
    let stopped = answer.replacen("sat", "unknown", 1);
    assert_eq!(formula.decode(&stopped)["status"], "feasible");
}

/// Neither has a package with its command, so clasp's answer is printed as they print theirs.
#[test]
fn answers_in_the_styles_of_exact_and_roundingsat_decode() {
    let Some(_) = tool("clasp") else { return };
    let formula = Written::new("f.opb", GAP, &format!("{LOOSE} --minimise --shuffle 2"));
    let answer = formula.answer("clasp --quiet=1");
    let cost = answer.lines().rfind(|line| line.starts_with("o ")).unwrap();
    let model = model_of(&answer);
    let true_ones: Vec<&str> = model.iter().filter_map(|it| it.strip_prefix('x')).collect();
    let own = format!("-x{} x{}", model.len() + 1, model.len() + 2);
    for values in [true_ones.join(" "), format!("{} {own}", model.join(" "))] {
        let answer = format!("{cost}\ns OPTIMUM FOUND\nv {values}\n");
        assert_eq!(formula.decode(&answer)["status"], "optimal");
    }
    let refusal = tswap(["decode", "f.opb"]).stdin("s UNSUPPORTED\n");
    refusal.dir(&formula.folder).run().expect(4);
}

#[test]
fn a_model_is_optimal_unasked_only_if_it_breaks_no_soft_clause() {
    let Some(_) = tool("clasp") else { return };
    let tight = Written::new("f.wcnf", GAP, "--encoding clocks --format wcnf-old");
    let answer = tight.answer("clasp");
    assert!(answer.contains("s SATISFIABLE"), "{answer}");
    assert_eq!(tight.decode(&answer)["status"], "optimal");
    let loose = Written::new("f.wcnf", GAP, &format!("{LOOSE} --format wcnf-old"));
    let modest = loose
        .answer("clasp")
        .replace("OPTIMUM FOUND", "SATISFIABLE");
    assert_eq!(loose.decode(&modest)["status"], "feasible");

    for instance in INSTANCES {
        let least = optimum(instance, &[]);
        let text = fs::read_to_string(repo(instance)).unwrap();
        for encoding in ["paper", "compact", "clocks"] {
            let bound = least + 2;
            let options = format!("--encoding {encoding} --format wcnf-old --swaps {bound}");
            let formula = Written::new("f.wcnf", &text, &options);
            let first = formula.answer("clasp --models=1 --sign-def=rnd");
            let result = formula.decode(&first);
            assert!(result["lower_bound"].as_u64() <= Some(least), "{result}");
        }
    }
}

#[test]
fn effort_is_counted_for_every_solver_that_takes_a_limit() {
    for solver in ["cryptominisat5", "clasp", "z3"] {
        if tool(solver).is_none() {
            continue;
        }
        let solve = |instance: &str| {
            let words =
                "--engine sat --encoding paper --no-head-start --effort 0.3 --json --solver";
            tswap(["solve", instance])
                .args(words.split(' '))
                .arg(solver)
                .run()
        };
        let easy = solve(INSTANCES[0]).expect(0).json();
        assert_eq!(easy["status"], "optimal", "{solver}");
        let [first, again] = [(); 2].map(|()| solve("examples/suite/grid-4x4-full-1.tok").json());
        assert_ne!(first["status"], "optimal", "{solver}");
        assert_eq!(first["lower_bound"], again["lower_bound"], "{solver}");
    }
}
