//! Weights of many digits, against Dijkstra's algorithm in exact arithmetic.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use serde_json::value::RawValue;
use tempfile::TempDir;

use crate::common::{Ran, assert_says, program, repo, tool, tswap};

/// All weights here are whole numbers of so many decimal places.
const PLACES: usize = 20;

struct Case {
    edges: Vec<(usize, usize, u128)>,
    /// 0 is empty.
    start: Vec<u8>,
    goal: Vec<u8>,
    is_mapf: bool,
}

fn text(weight: u128) -> String {
    let digits = format!("{weight:0>0$}", PLACES + 1);
    let (whole, fraction) = digits.split_at(digits.len() - PLACES);
    format!("{whole}.{fraction}")
}

fn number(text: &str) -> u128 {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    format!("{whole}{fraction:0<PLACES$}").parse().unwrap()
}

/// A figure of a result, with all its digits.
fn figure(ran: &Ran, key: &str) -> Option<u128> {
    let result: HashMap<String, Box<RawValue>> = serde_json::from_str(&ran.stdout).unwrap();
    Some(result[key].get())
        .filter(|&it| it != "null")
        .map(number)
}

impl Case {
    /// Often with repeated colours, empties or two components. The weights may differ only far
    /// behind the point, and some are a million times the rest.
    fn new(rng: &mut ChaCha8Rng) -> Self {
        let n = rng.random_range(3..=6);
        let digits = *[2, 4, 8, 17].choose(rng).unwrap();
        let last_digit = 10_u128.pow(18 - digits);
        let (least, heavy) = (
            10_u128.pow(digits - 1),
            *[0.0, 0.2, 0.6].choose(rng).unwrap(),
        );
        let spread = *[9, 9 * least, 9 * least].choose(rng).unwrap();
        let mut edges = Vec::new();
        for (u, v) in (0..n).flat_map(|v| (0..v).map(move |u| (u, v))) {
            if rng.random_bool(if u + 1 == v { 0.9 } else { 0.35 }) {
                let factor = if rng.random_bool(heavy) { 1_000_000 } else { 1 };
                edges.push((
                    u,
                    v,
                    (least + rng.random_range(0..spread)) * last_digit * factor,
                ));
            }
        }
        let (tokens, colours) = (rng.random_range(1..=n + 1), rng.random_range(2..=8));
        let colour = |v| if v < tokens { 1 + v as u8 % colours } else { 0 };
        let mut start = Vec::from_iter((0..n).map(colour));
        start.shuffle(rng);
        let mut goal = start.clone();
        for _ in 0..20 {
            edges.choose(rng).inspect(|&&(u, v, _)| goal.swap(u, v));
        }
        let is_mapf = rng.random_bool(0.15);
        Self {
            edges,
            start,
            goal,
            is_mapf,
        }
    }

    fn least_weight(&self) -> Option<u128> {
        let (mut open, mut done) = (BTreeSet::from([(0, self.start.clone())]), BTreeSet::new());
        while let Some((weight, placement)) = open.pop_first() {
            if placement == self.goal {
                return Some(weight);
            } else if !done.insert(placement.clone()) {
                continue;
            }
            for &(u, v, more) in &self.edges {
                if !self.is_mapf || placement[u] == 0 || placement[v] == 0 {
                    let mut next = placement.clone();
                    next.swap(u, v);
                    open.insert((weight + more, next));
                }
            }
        }
        None
    }

    fn weight_of(&self, result: &Ran) -> Option<u128> {
        let steps: Option<Vec<Vec<(usize, usize)>>> =
            serde_json::from_value(result.json()["steps"].clone()).unwrap();
        let edge = |swap| self.edges.iter().find(|it| (it.0, it.1) == swap).unwrap().2;
        Some(steps?.into_iter().flatten().map(edge).sum())
    }

    /// Writes `x.json`, and gives a way to run commands on it.
    fn write<'a>(&'a self, folder: &'a Path) -> impl Fn(&str) -> Ran + 'a {
        let edges = (self.edges.iter()).map(|&(u, v, it)| format!("[{u}, {v}, {}]", text(it)));
        let side = |all: &[u8]| json!(Vec::from_iter(all.iter().map(|&it| (it > 0).then_some(it))));
        let instance = format!(
            r#"{{"vertices": {}, "edges": [{}], "start": {}, "goal": {}}}"#,
            self.start.len(),
            Vec::from_iter(edges).join(", "),
            side(&self.start),
            side(&self.goal)
        );
        fs::write(folder.join("x.json"), instance).unwrap();
        move |words| {
            let moves = if self.is_mapf { "mapf" } else { "swap" };
            let rules = ["--objective", "weight", "--moves", moves];
            tswap(words.split(' ')).args(rules).dir(folder).run()
        }
    }

    /// Holds every figure of a result, and its status, to the least weight within `limit`.
    #[track_caller]
    fn check(&self, result: &Ran, limit: u128) {
        let least = self.least_weight();
        let (cost, bound) = (figure(result, "cost"), figure(result, "lower_bound"));
        assert_eq!(cost, self.weight_of(result), "{result:?}");
        assert!(
            least.is_none_or(|it| bound <= Some(it)) && cost <= Some(limit),
            "{result:?}"
        );
        let status = result.json()["status"].clone();
        assert_eq!(status == "optimal", cost == bound, "{result:?}");
        assert!(
            status != "infeasible" || least.is_none_or(|it| it > limit),
            "{result:?}"
        );
    }
}

fn cases(seed: u64, count: usize) -> impl Iterator<Item = Case> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(move |_| Case::new(&mut rng))
}

#[test]
fn no_cost_bound_or_status_is_false() {
    let (folder, mut optimal) = (TempDir::new().unwrap(), 0);
    for case in cases(1, 150) {
        let run = case.write(folder.path());
        let solved = run("solve x.json --json --effort 0.3");
        case.check(&solved, u128::MAX);
        let Some(least) = case.least_weight() else {
            continue;
        };
        optimal += usize::from(solved.json()["status"] == "optimal");
        let [cost, bound] = ["cost", "lower_bound"].map(|key| figure(&solved, key).unwrap());
        assert!(case.is_mapf || cost - bound <= least / 1000, "{solved:?}");
        fs::write(folder.path().join("plan.json"), &solved.stdout).unwrap();
        let valid = run("verify x.json plan.json").expect(0).stdout;
        assert_eq!(number(valid.trim().rsplit(' ').next().unwrap()), cost);
        for limit in [least, least.saturating_sub(1)] {
            let words = format!("solve x.json --json --effort 0.1 --cost {}", text(limit));
            case.check(&run(&words), limit);
        }
    }
    assert!((70..150).contains(&optimal), "{optimal}");
}

#[test]
fn a_formula_is_exact_or_refused() {
    let Some(kissat) = tool("kissat") else { return };
    let (folder, mut written) = (TempDir::new().unwrap(), 0);
    for case in cases(2, 100).filter(|case| !case.is_mapf) {
        let (run, least) = (case.write(folder.path()), case.least_weight().unwrap());
        for limit in [least, least.saturating_sub(1)] {
            let encoded = run(&format!("encode x.json -o f.cnf --cost {}", text(limit)));
            if encoded.code != 0 {
                assert_says(encoded, 2, "--unit");
                continue;
            }
            let answer = program(&kissat, ["f.cnf"]).dir(&folder).run().stdout;
            let decode = tswap(["decode", "f.cnf", "--json"]).dir(&folder);
            let decoded = decode.stdin(answer).run();
            case.check(&decoded, limit);
            assert_eq!(decoded.code, if limit < least { 3 } else { 0 });
            written += 1;
        }
    }
    assert!((50..160).contains(&written), "{written}");
}

#[test]
fn no_verdict_is_false() {
    if ["veripb", "rate", "kissat"].map(tool).contains(&None) {
        return;
    }
    let mut verdicts = [0; 2];
    for (case, format) in cases(3, 100).zip(["veripb", "veripb", "drat"].iter().cycle()) {
        let folder = TempDir::new().unwrap();
        let run = case.write(folder.path());
        let words = format!("solve x.json --json --effort 1 --proof c --proof-format {format}");
        let solved = run(&words);
        if !folder.path().join("c").exists() {
            assert!(case.is_mapf || *format == "drat", "{solved:?}");
            continue;
        }
        case.check(&solved, u128::MAX);
        let checked = run("verify x.json --proof c").expect(solved.code);
        let (_, rest) = checked.stdout.split_once("weighs less than ").unwrap();
        let bound = number(rest.lines().next().unwrap());
        assert!(Some(bound) <= case.least_weight(), "{checked:?}");
        assert_eq!(checked.code == 0, Some(bound) == case.weight_of(&solved));
        assert_eq!(checked.code == 0, checked.stdout.contains("optimal:"));
        verdicts[usize::from(checked.code == 0)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 15), "{verdicts:?}");
}

/// One edge of 999,999 had the others rounded, so that three of 1.4 seemed lighter than one of 3.6.
#[test]
fn what_was_stored_with_rounded_weights_opens_and_proves_only_what_is_true() {
    let folder = repo("tests/fixtures/rounded");
    let run = |words: &str| tswap(words.split(' ')).dir(&folder).run();
    let valid = run("verify instance.json result.txt").expect(0).stdout;
    assert!(valid.contains("weight 4.2\nrounded:"), "{valid}");
    assert_eq!(
        run("decode formula.cnf answer.txt --json").expect(0).json()["cost"],
        3
    );
    run("compare --merge rows.csv rows.jsonl").expect(0);
    for (proof, checker) in [("veripb", "veripb"), ("drat", "rate")] {
        if tool(checker).is_some() {
            let verify = format!("verify instance.json --objective weight --proof {proof}");
            assert_says(run(&verify), 4, "no plan weighs less than 2.7\n");
            assert_says(run(&format!("{verify} --unit 1")), 0, "in multiples of 1\n");
        }
    }
}

#[test]
fn weights_are_rounded_only_when_asked_and_the_result_names_the_unit() {
    let folder = TempDir::new().unwrap();
    fs::copy(
        repo("tests/fixtures/rounded/instance.json"),
        folder.path().join("x.json"),
    )
    .unwrap();
    let run = |words: &str| tswap(words.split(' ')).dir(&folder).run();
    let exact = run("solve x.json --objective weight --json").json();
    assert_eq!(
        (&exact["cost"], &exact["status"]),
        (&json!(3.6), &json!("optimal"))
    );
    assert!(exact.get("unit").is_none());
    let rounded = run("solve x.json --objective weight --unit 1 --json").json();
    assert_eq!((&rounded["cost"], &rounded["unit"]), (&json!(3), &json!(1)));
    run("solve x.json --objective weight --unit 0.25 -o plan.txt").expect(0);
    assert!(
        run("verify x.json plan.txt")
            .expect(0)
            .stdout
            .contains("multiples of 0.25")
    );
    run("encode x.json --objective weight --unit 2 --cost 3 -o f.cnf").expect(0);
    let decode = tswap(["decode", "f.cnf", "--json"]).dir(&folder);
    assert_eq!(decode.stdin("s UNSATISFIABLE\n").run().json()["unit"], 2);
    assert_says(run("solve x.json --unit 1"), 2, "--objective weight");

    // A heavy edge that must be crossed leaves the others their digits.
    let across = run("solve --graph x.json --mapping 0:4 --objective weight --json").json();
    assert_eq!(
        (&across["cost"], &across["status"]),
        (&json!(1000002.6), &json!("optimal"))
    );
}

#[test]
fn convert_changes_and_drops_no_weight_unasked() {
    let convert = |weight: &str, options: &str| {
        let instance = format!("p tswap 3 2\ne 1 2 999999\ne 2 3 {weight}\nv 1 a _\nv 2 _ a\n");
        tswap(["convert"])
            .args(options.split_whitespace())
            .stdin(instance)
            .run()
    };
    let long = "0.12345678901234567";
    assert!(
        convert(long, "--format json")
            .expect(0)
            .stdout
            .contains(long)
    );
    assert!(
        convert(long, "--unit 0.01")
            .expect(0)
            .stdout
            .contains(" 0.12\n")
    );
    for (weight, options) in [("0", ""), ("-1", ""), ("", ""), ("2", "--format tok")] {
        assert_says(convert(weight, options), 2, "--objective swaps");
        convert(weight, &format!("{options} --objective swaps")).expect(0);
    }
}
