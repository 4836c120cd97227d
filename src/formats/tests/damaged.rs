//! No reader panics, whatever is done to a good file.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::error::Error;

const SPLINTERS: [&str; 20] = [
    "0",
    "1",
    "-1",
    "1e999",
    "18446744073709551615",
    "\n",
    "\r",
    " ",
    "\u{feff}",
    "é",
    "\0",
    "[",
    "]",
    "{",
    "}",
    ",",
    ":",
    "\"",
    "null",
    "\\ud800",
];

fn damage(sample: &[u8], rng: &mut impl Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..4));
        let replacement = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => Vec::new(),
            2 => sample[rng.random_range(0..sample.len())..].to_vec(),
            _ => SPLINTERS.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    if rng.random_ratio(1, 8) {
        bytes.truncate(rng.random_range(0..=bytes.len()));
    }
    bytes
}

/// What is accepted must be a sound instance, and what is refused must have a message.
fn check(result: Result<Instance, Error>) {
    match result {
        Ok(instance) => assert_eq!(parse(written(&instance, Format::Json)), Ok(instance)),
        Err(error) => assert!(!error.cause().is_empty() && error.to_string().lines().count() <= 4),
    }
}

#[test]
fn instances() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for sample in [TSWAP, TOK, CPF, JSON, MAPPING, PATTERN, NAMED] {
        (0..3000).for_each(|_| check(parse(damage(sample.as_bytes(), rng))));
    }
    for sample in saved::variants(TSWAP) {
        (0..100).for_each(|_| check(parse(damage(&sample, rng))));
    }
    for _ in 0..500 {
        check(scenario(damage(SCENARIO.as_bytes(), rng), MAP));
        check(scenario(SCENARIO, damage(MAP.as_bytes(), rng)));
    }
}

#[test]
fn graphs_and_their_tokens() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let check = |input: Result<Input, Error>| check(input.map(|input| input.instance));
    for (graph, _) in graphs::PATHS {
        (0..600).for_each(|_| check(placed(damage(graph.as_bytes(), rng), "0:3,3:0")));
    }
    for tokens in ["[7, (0,-1), 'a']", r#"{"a": 7, [0, -1]: a}"#] {
        for _ in 0..3000 {
            check(placed(NAMED, damage(tokens.as_bytes(), rng)));
        }
    }
}

#[test]
fn weights_and_devices() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let options = ReadOptions {
        weights: WeightUse::Optional,
        placement: Placement::parse(PlacementKind::Mapping, "", &b"{}"[..]).ok(),
        ..ReadOptions::default()
    };
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/reports");
    let files = std::fs::read_dir(folder).unwrap();
    let mut paths = Vec::from_iter(files.map(|file| file.unwrap().path()));
    paths.sort();
    for sample in paths.iter().map(|path| std::fs::read(path).unwrap()) {
        for _ in 0..600 {
            match Input::parse("graph", &damage(&sample, rng)[..], &options) {
                Ok(Input { instance, .. }) => {
                    let text = written(&instance, Format::Json);
                    let back = Input::parse("back", text.as_bytes(), &options).unwrap();
                    assert_eq!(back.instance.true_weights(), instance.true_weights());
                }
                Err(error) => check(Err(error)),
            }
        }
    }
}

#[test]
fn stored_lines() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let lines =
        [TSWAP, NAMED].map(|text| instance_to_line(&parse(text).unwrap(), crate::Objective::Swaps));
    for line in lines.iter().cycle().take(6000) {
        let damaged = damage(line.as_bytes(), rng);
        if let Ok(instance) = instance_from_line(&String::from_utf8_lossy(&damaged)) {
            assert_eq!(
                instance_from_line(&instance_to_line(&instance, crate::Objective::Swaps)),
                Ok(instance)
            );
        }
    }
}

#[test]
fn a_damaged_plan_passes_only_if_it_still_reaches_the_goal() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let instance = parse(TOK).unwrap();
    for sample in [
        PLAN_TEXT,
        PLAN_JSON,
        "[[0, 1], [1, 2]]",
        "step 1: \"0\"-(1,2)",
    ] {
        for _ in 0..3000 {
            let Ok(saved) = plan(damage(sample.as_bytes(), rng)) else {
                continue;
            };
            if let Some(plan) = saved.into_plan() {
                let mut placement = instance.start().to_vec();
                plan.swaps().for_each(|swap| swap.apply(&mut placement));
                assert_eq!(placement, instance.goal());
            }
        }
    }
}
