//! The tree against brute force. `tests/veripb.rs` hands its proofs to VeriPB.

use tswap_checker::{Kind, Model};

use super::{Program, Step, Tree, numbered};
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Objective, Rules};
use crate::testing::{optimum, random_instance, random_without, rough_duals_for, weighted_cases};

/// The bound that it proves, and the steps, when asked for the cost `least`: a weight, if `case` has weights.
fn prove(case: &Instance, least: u64, seed: u64, budget: &Budget) -> Option<(u64, Vec<Step>)> {
    let prices = Objective::Weight.prices(case);
    let (program, numbered) = (
        Program::new(case, prices.clone(), budget).unwrap(),
        numbered(case, &prices),
    );
    let model = Model::new(&numbered).unwrap();
    let has_duals = seed.is_multiple_of(2) && !case.graph().edges().is_empty();
    let duals = has_duals.then(|| rough_duals_for(case, &prices, seed % 5));
    let mut tree = Tree::new(&program, &model, duals.as_ref(), budget)
        .unwrap()
        .keeping_steps();
    // What it learns from one cutoff must hold for the next.
    tree.prove(least.saturating_sub(2), budget, &|_| true)
        .unwrap();
    tree.prove(least, budget, &|_| true)
        .unwrap()
        .map(|proof| (proof.bound, proof.steps))
}

#[test]
fn it_reaches_the_optimum() {
    let (mut branches, mut kinds) = (0, [0, 0, 0]);
    for seed in 0..1200 {
        let case = random_instance(seed, 7);
        let fewest = optimum(&case, Rules::default()).unwrap();
        let (bound, steps) =
            prove(&case, fewest, seed, &Budget::unlimited()).unwrap_or_else(|| panic!("{case:?}"));
        assert_eq!(bound, fewest, "{case:?}");
        for step in steps {
            match step {
                Step::Assume(_) => branches += 1,
                Step::Combine(sum) => {
                    for hint in sum.rows.iter().filter_map(|(row, _)| row.hint.as_ref()) {
                        kinds[if hint.kind == Kind::Precedence {
                            2
                        } else {
                            usize::from(hint.colours.len() != 2)
                        }] += 1;
                    }
                }
                Step::Otherwise => {}
            }
        }
    }
    assert!(branches > 0 && !kinds.contains(&0), "{branches} {kinds:?}");
}

#[test]
fn it_never_refutes_the_optimum() {
    for seed in 0..1200 {
        let case = random_instance(seed, 7);
        let fewest = optimum(&case, Rules::default()).unwrap();
        let budget = Budget::unlimited().without(random_without(seed));
        assert!(
            prove(&case, fewest + 1, seed, &budget).is_none(),
            "{seed} {case:?}"
        );
    }
}

#[test]
fn it_reaches_the_least_weight_and_never_passes_it() {
    let mut missed = Vec::new();
    for (seed, (case, least)) in (0..).zip(weighted_cases()) {
        match prove(case, *least, seed, &Budget::unlimited()) {
            Some((bound, _)) => assert_eq!(bound, *least, "{seed}"),
            None => missed.push(seed),
        }
        let budget = Budget::unlimited().without(random_without(seed));
        assert!(prove(case, least + 1, seed, &budget).is_none(), "{seed}");
    }
    // The LP is solved in floats, which may not tell two large weights apart.
    assert!(missed.len() < 6, "{missed:?}");
}
