//! Writing and reading back loses only what a format is known not to hold.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::outcome::{Argument, Outcome};
use crate::plan::{Plan, Swap};
use crate::testing::{all_rules, random_instance};
use crate::{Colour, Objective, Vertex, VertexId};

/// A random instance with sparse ids and names that are hard to write.
fn awkward(seed: u64) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let plain = random_instance(seed, 9);
    let mut names = [
        "",
        "_",
        "0",
        "1",
        "2",
        "007",
        "-1",
        "a b",
        "x\ny",
        "\"\\",
        "=1+1",
        "<b>",
        "🔴",
        "c",
        "null",
        "\u{2028}z",
    ];
    names.shuffle(rng);
    let names = std::iter::once("_")
        .chain(names)
        .take(plain.colours().len());
    let gap = |id: &mut u64, _| {
        *id += rng.random_range(1..u64::MAX / 10);
        Some(VertexId(*id))
    };
    Instance::from_parts(
        plain.graph().clone(),
        plain.start().to_vec(),
        plain.goal().to_vec(),
        plain.graph().vertices().scan(0, gap).collect(),
        names.map(str::to_owned).collect::<Vec<_>>(),
    )
}

/// The colours at start and goal, each replaced by the first place that has it.
fn shape(instance: &Instance) -> Vec<Option<usize>> {
    let colours: Vec<Colour> = [instance.start(), instance.goal()].concat();
    let first = |colour: &Colour| {
        colours
            .iter()
            .position(|other| other == colour && !colour.is_empty())
    };
    colours.iter().map(first).collect()
}

fn names(instance: &Instance) -> Vec<&str> {
    instance
        .start()
        .iter()
        .map(|&colour| instance.colour_name(colour))
        .collect()
}

#[test]
fn formats_keep_the_problem_and_admit_each_loss() {
    for instance in (0..200).flat_map(|seed| [awkward(seed), random_instance(seed, 12)]) {
        for format in [Format::Tswap, Format::Tok, Format::Json] {
            let back = parse(written(&instance, format)).unwrap();
            assert_eq!(
                (back.graph(), shape(&back)),
                (instance.graph(), shape(&instance))
            );
            let losses = format.losses(&instance);
            let renumbered = back
                .graph()
                .vertices()
                .any(|v| back.id(v) != instance.id(v));
            assert_eq!(
                renumbered,
                losses.iter().any(|loss| loss.contains("vertex ids"))
            );
            let renamed = names(&back) != names(&instance);
            assert_eq!(
                renamed,
                losses.iter().any(|loss| loss.contains("colour names"))
            );
            assert!(format.losses(&back).is_empty());
        }
    }
}

#[test]
fn the_line_is_plain_ascii_and_keeps_everything() {
    for instance in (0..200).map(awkward) {
        let line = instance_to_line(&instance, crate::Objective::Swaps);
        assert!(line.bytes().all(|byte| byte.is_ascii_graphic()), "{line}");
        assert_eq!(instance_from_line(&line), Ok(instance));
    }
}

#[test]
fn a_line_of_version_1_is_still_read() {
    let line = r#"{"version":1,"ids":[5,9],"edges":[[0,1]],"colours":["_","a\u0020b"],"start":[1,0],"goal":[0,1]}"#;
    let expected = r#"{"edges": [[5, 9]], "start": {"5": "a b"}, "goal": {"9": "a b"}}"#;
    assert_eq!(instance_from_line(line).unwrap(), parse(expected).unwrap());
    let newer = instance_from_line(r#"{"version":5}"#).unwrap_err();
    assert!(newer.cause().contains("newer"), "{newer}");
}

fn printed(instance: &Instance, outcome: &Outcome) -> [Vec<u8>; 2] {
    [true, false].map(|json| {
        let mut bytes = Vec::new();
        let options = ReportOptions {
            json,
            ..ReportOptions::default()
        };
        write_outcome(&mut bytes, instance, outcome, &options).unwrap();
        bytes
    })
}

#[test]
fn a_printed_result_verifies_under_every_objective() {
    let instance = parse(MAPPING).unwrap();
    let swap = |u, v| vec![Swap::new(Vertex::new(u), Vertex::new(v))];
    let steps = Plan::from_steps(vec![swap(0, 1), vec![], swap(1, 2)]);
    for rules in all_rules(&instance) {
        let outcome = Outcome::of_plan(&instance, rules, steps.clone()).unwrap();
        for bytes in printed(&instance, &outcome.with_bound(2, Argument::FlowLp)) {
            assert_eq!(verified(&instance, bytes).as_ref(), Ok(&steps));
        }
    }
}

#[test]
fn a_result_without_a_plan_is_not_taken_for_the_empty_plan() {
    let solved = parse("p tswap 1 0").unwrap();
    let none = [
        Outcome::unknown(Objective::Depth),
        Outcome::infeasible(Objective::Swaps, "a\nstep"),
    ];
    for bytes in none.iter().flat_map(|outcome| printed(&solved, outcome)) {
        assert_eq!(
            verified(&solved, bytes),
            Err(Error::wrong("the result holds no plan"))
        );
    }
}
