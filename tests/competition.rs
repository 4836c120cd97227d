//! Every format that `encode` writes, held to its competition's rules by a reader that forgives nothing.

mod common;

use std::collections::BTreeSet;

use common::{program, tool, tswap};
use tempfile::TempDir;

/// Distinct tokens, repeated colours and empties, each with a bound that has a plan.
const INSTANCES: [(&str, u64); 4] = [
    ("grid 2x3 --seed 1", 8),
    ("random 7 --seed 2", 8),
    ("grid 3x3 --tokens 3 --seed 3", 8),
    ("tree 7 --colours 3 --seed 4", 12),
];

/// Digits with no sign and no leading zero.
fn natural(word: &str) -> u64 {
    let number: u64 = word.parse().unwrap_or_else(|_| panic!("{word:?}"));
    assert_eq!(number.to_string(), word);
    number
}

/// The lines of a file of printable ASCII, which ends in a line feed.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    assert!(text.bytes().all(|it| matches!(it, b'\n' | b' '..=b'~')));
    text.strip_suffix('\n').unwrap().split('\n')
}

fn is_comment(line: &&str) -> bool {
    *line == "c" || line.starts_with("c ")
}

/// Gives the variables. None is there twice, with either sign.
fn clause(text: &str) -> BTreeSet<u64> {
    let mut variables = BTreeSet::new();
    for word in text.strip_suffix(" 0").unwrap().split(' ') {
        let variable = natural(word.strip_prefix('-').unwrap_or(word));
        assert!((1..1 << 31).contains(&variable), "{text}");
        assert!(variables.insert(variable), "{text}");
    }
    variables
}

fn header<const N: usize>(line: Option<&str>, start: &str) -> [u64; N] {
    let numbers = line.unwrap().strip_prefix(start).unwrap().split(' ');
    numbers.map(natural).collect::<Vec<_>>().try_into().unwrap()
}

/// The header counts exactly the variables that appear. A KNF has one cardinality line at most.
fn read_cnf(text: &str, format: &str) {
    let mut lines = lines(text).skip_while(is_comment);
    let [variables, clauses] = header(lines.next(), &format!("p {format} "));
    let (mut used, mut count, mut may_bound) = (BTreeSet::new(), 0, format == "knf");
    for line in lines {
        count += 1;
        let Some(bound) = line.strip_prefix("k ") else {
            used.extend(clause(line));
            continue;
        };
        assert!(std::mem::take(&mut may_bound));
        let (least, lits) = bound.split_once(' ').unwrap();
        let lits = clause(lits);
        assert!((1..=lits.len() as u64).contains(&natural(least)));
        used.extend(lits);
    }
    assert_eq!(count, clauses);
    assert!(used.into_iter().eq(1..=variables));
}

fn read_wcnf(text: &str) {
    let mut sum = 0_u64;
    for line in lines(text).skip_while(is_comment) {
        let (weight, rest) = line.split_once(' ').unwrap();
        clause(rest);
        if weight != "h" {
            assert!(natural(weight) > 0);
            sum += natural(weight);
        }
    }
    assert!(sum < 1 << 63);
}

fn read_old_wcnf(text: &str) {
    let mut lines = lines(text).skip_while(is_comment);
    let [variables, clauses, top] = header(lines.next(), "p wcnf ");
    let weight = |line: &str| {
        let (weight, rest) = line.split_once(' ').unwrap();
        assert!(clause(rest).last() <= Some(&variables) && (1..=top).contains(&natural(weight)));
        natural(weight)
    };
    let weights: Vec<u64> = lines.map(weight).collect();
    assert_eq!(weights.len() as u64, clauses);
    assert!(weights.iter().filter(|&&it| it < top).sum::<u64>() < top);
}

/// The variables of a sum such as `+1 x2 -3 x4`, and its coefficients added up without their signs.
fn sum(text: &str) -> (BTreeSet<u64>, u64) {
    let (words, mut variables, mut total) = (text.split(' '), BTreeSet::new(), 0);
    for term in words.collect::<Vec<_>>().chunks(2) {
        let coefficient = natural(term[0].strip_prefix(['+', '-']).unwrap());
        let variable = natural(term[1].strip_prefix('x').unwrap());
        assert!(coefficient > 0 && variables.insert(variable), "{text}");
        total += coefficient;
    }
    (variables, total)
}

fn read_opb(text: &str, format: &str) {
    let mut lines = lines(text);
    let first = lines.next().unwrap();
    let mut lines = lines.filter(|line| !line.starts_with('*')).peekable();
    let objective = lines.next_if(|line| line.starts_with("min: "));
    assert_eq!(objective.is_some(), format.contains("min"));
    let objective = objective.map(|line| sum(line[5..].strip_suffix(" ;").unwrap()));
    let (minimised, mut greatest) = objective.unwrap_or_default();
    let (mut used, mut constraints) = (BTreeSet::new(), 0);
    for line in lines {
        let (left, degree) = line.strip_suffix(" ;").unwrap().split_once(" >= ").unwrap();
        let (variables, total) = sum(left);
        greatest = greatest.max(total + natural(degree.strip_prefix('-').unwrap_or(degree)));
        used.extend(variables);
        constraints += 1;
    }
    // The variables have no gaps, and each is in a constraint.
    assert!(used.iter().copied().eq(1..=used.len() as u64));
    assert!(minimised.is_subset(&used));
    let mut expected = format!("* #variable= {} #constraint= {constraints}", used.len());
    if format.ends_with("2024") {
        expected += &format!(" #equal= 0 intsize= {}", 1 + greatest.ilog2());
    }
    assert_eq!(first, expected);
}

fn read_strictly(instance: &str, format: &str, options: &str) {
    println!("{format} {options}\n{instance}");
    let encode = tswap(["encode", "--format", format]).args(options.split_whitespace());
    let text = encode.stdin(instance).run().expect(0).stdout;
    match format {
        "cnf" | "knf" => read_cnf(&text, format),
        "wcnf" => read_wcnf(&text),
        "wcnf-old" => read_old_wcnf(&text),
        _ => read_opb(&text, format),
    }
}

fn generated(recipe: &str) -> String {
    let generate = tswap(["generate"]).args(recipe.split(' '));
    generate.run().expect(0).stdout
}

#[test]
fn every_format_keeps_its_rules() {
    for (recipe, swaps) in INSTANCES {
        let instance = generated(recipe);
        let mut questions = ["--objective depth --cost 6 --shuffle 1", "--shuffle 2"]
            .map(str::to_owned)
            .to_vec();
        for encoding in ["paper", "compact", "clocks"] {
            let bounds = ["0", "optimum-1", "optimum", &swaps.to_string()].map(str::to_owned);
            questions.extend(bounds.map(|it| format!("--encoding {encoding} --swaps {it}")));
        }
        for options in &questions {
            for format in tswap_enc::formula::Format::ALL {
                read_strictly(&instance, format.name(), options);
            }
        }
    }
}

#[test]
fn no_counting_constraint_repeats_a_variable() {
    use tswap_enc::formula::{Amo, Card};
    let cards = Card::ALL.iter().map(|card| format!("--card {card}"));
    for choice in cards.chain(Amo::ALL.iter().map(|amo| format!("--amo {amo}"))) {
        for (recipe, swaps) in INSTANCES {
            let instance = generated(recipe);
            for encoding in ["paper", "compact", "clocks"] {
                let options = format!("--encoding {encoding} --swaps {swaps} {choice}");
                read_strictly(&instance, "cnf", &options);
            }
        }
    }
}

#[test]
fn an_opb_objective_gives_the_optimum() {
    let Some(clasp) = tool("clasp") else { return };
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("f.opb");
    let kite = "tests/fixtures/formula/kite.tswap";
    for options in [
        "",
        "--shuffle 1",
        "--swaps 9 --without analysis",
        "--swaps 9 --encoding compact --shuffle 3",
        "--swaps 7 --encoding paper",
    ] {
        let encode = tswap(["encode", kite, "--minimise"]).args(options.split_whitespace());
        encode.arg("-o").arg(&path).run().expect(0);
        let answer = program(&clasp, [&path]).run().stdout;
        let stored = tswap(["decode", "--json"]).arg(&path);
        let anew = tswap(["decode", kite, "--json"]).args(options.split_whitespace());
        for decode in [stored, anew] {
            let result = decode.stdin(&answer).run().expect(0).json();
            assert_eq!(result["swaps"], 5, "{options}");
            assert_eq!(result["status"], "optimal", "{options}");
        }
    }
}

#[test]
fn solvers_read_each_compression() {
    let folder = TempDir::new().unwrap();
    for solver in ["kissat", "cadical"].into_iter().filter_map(tool) {
        for name in ["f.cnf.lzma", "f.cnf.xz", "f.cnf.gz"] {
            let path = folder.path().join(name);
            let encode = tswap(["encode", "examples/grid.tswap", "-o"]).arg(&path);
            encode.run().expect(0);
            program(&solver, [&path]).run().expect(10);
        }
    }
}
