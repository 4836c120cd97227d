//! The LP, its cuts and the tree against brute force. `tests/veripb.rs` hands the proofs to VeriPB.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_checker::{Kind, Model};

use super::landmark::{PairLandmark, When};
use super::{Duals, FlowLp, Program, Reason, Step, Tree, numbered, solve};
use crate::budget::Budget;
use crate::instance::{Colour, Instance, Prices};
use crate::plan::{Objective, Rules};
use crate::testing::{connected_cases, optimum, random_instance, random_without, weighted_cases};

#[test]
fn the_bound_holds_and_the_cuts_raise_it() {
    let (mut exact, mut raised) = (0, 0);
    let apart = (0..300)
        .map(|seed| random_instance(seed, 7))
        .filter(|case| case.graph().components().len() > 1);
    let apart: Vec<_> = apart
        .map(|case| (case.clone(), optimum(&case, Rules::default()).unwrap()))
        .collect();
    for (case, fewest) in connected_cases().iter().chain(&apart) {
        let mut without_cuts = 0;
        let duals = solve(case, &Prices::default(), &Budget::unlimited(), |duals| {
            assert!(duals.bound() <= *fewest, "{case:?}");
            if !duals.has_cuts() {
                without_cuts = duals.bound();
            }
            true
        });
        let duals = duals.unwrap();
        let read_back = Duals::from_record(case, &Prices::default(), &duals.record()).unwrap();
        assert_eq!(
            read_back.both().map(|each| each.gap(9)),
            duals.both().map(|each| each.gap(9))
        );
        exact += usize::from(duals.bound() == *fewest);
        raised += usize::from(duals.bound() > without_cuts);
    }
    assert!(
        10 * exact > 8 * connected_cases().len() && raised > 50,
        "{exact} {raised}"
    );
}

/// Any set of moves that the check lets through, with any multiplier, over noisy potentials.
#[test]
fn confirmed_landmarks_hold_whatever_the_multipliers() {
    let (mut rng, mut confirmed, mut refused) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for (case, fewest) in connected_cases().iter().chain(weighted_cases()) {
        let prices = Objective::Weight.prices(case);
        let program = Program::new(case, &prices);
        let numbered = numbered(case, &prices);
        let model = Model::new(&numbered).unwrap();
        let mut landmarks = Vec::new();
        for _ in 0..20 {
            let mut some_arcs = || {
                (0..case.graph().arc_count())
                    .filter(|_| rng.random_bool(0.25))
                    .collect()
            };
            let arcs = [some_arcs(), some_arcs()];
            let colours = [(); 2].map(|()| Colour::new(rng.random_range(0..case.colours().len())));
            let landmark = PairLandmark {
                colours,
                when: When::ALL[rng.random_range(0..3)],
                arcs,
            };
            let holds = landmark.holds(&program);
            if colours[0] != colours[1] && colours.iter().all(|&it| program.is_single(it)) {
                assert_eq!(
                    holds,
                    model.confirms(&landmark.hint(&program)),
                    "{landmark:?} {case:?}"
                );
            }
            if holds {
                landmarks.push((landmark, rng.random_range(1..8)));
            } else {
                refused += 1;
            }
        }
        confirmed += landmarks.len();
        let potentials: Vec<_> = (0..case.start().len() * case.colours().len())
            .map(|_| rng.random_range(-1..2))
            .collect();
        let duals = Duals::from_numbers(&program, &potentials, landmarks);
        assert!(duals.bound() <= *fewest, "{case:?}");
        assert_reduced_costs_are_not_negative(case, &duals);
        assert_reduced_costs_are_not_negative(case, &duals.reversed());
    }
    assert!(confirmed > 2000 && refused > 2000, "{confirmed} {refused}");
}

fn assert_reduced_costs_are_not_negative(case: &Instance, duals: &Duals) {
    for &(u, v) in case.graph().edges() {
        for &a in case.start() {
            for &b in case.start().iter().filter(|&&b| b != a) {
                assert!(duals.reduced_cost((a, u), (b, v)) >= 0, "{case:?}");
            }
        }
    }
}

/// No sum overflows, and no bound is false, however large the numbers of a record are.
#[test]
fn any_record_is_sound() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut accepted = 0;
    for (case, least) in connected_cases().iter().chain(weighted_cases()) {
        let prices = Objective::Weight.prices(case);
        let mut record = crate::testing::rough_duals_for(case, &prices, 9).record();
        let sites = case.start().len() * case.colours().len();
        let extremes = [i32::MAX, i32::MIN, 0, 1 << 20];
        // The last potentials, and the first multiplier.
        let first = if record.len() > sites { sites } else { 0 };
        for number in record.iter_mut().skip(first).take(sites + 1) {
            if rng.random_bool(0.2) {
                *number = extremes[rng.random_range(0..4)];
            }
        }
        if let Some(duals) = Duals::from_record(case, &prices, &record) {
            assert!(duals.bound() <= *least, "{case:?}");
            assert_reduced_costs_are_not_negative(case, &duals);
            accepted += 1;
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn a_false_landmark_is_not_read_back() {
    let case = crate::testing::instance(&[(0, 1), (1, 2)], &[1, 2, 0], &[2, 1, 0]);
    let with = |landmark: &[i32]| {
        Duals::from_record(&case, &Prices::default(), &[&[0; 18], landmark].concat())
            .map(|duals| duals.bound())
    };
    // The two must swap, so no plan keeps them apart; but one that does swap them needs no more.
    assert_eq!(with(&[5, 1, 2, 0, 0, 0]), Some(1));
    for wrong in [
        &[5, 1, 2, 1, 0, 0][..],
        &[5, 1, 1, 0, 0, 0],
        &[5, 1, 9, 0, 0, 0],
        &[5, 1, 2, 0, 1, 0, 4],
        &[5, 1, 2],
        &[5, 1, 2, 0, 2, 0, 1, 1],
        &[-5, 1, 2, 0, 0, 0],
        &[5, 1, 2, 3, 0, 0],
    ] {
        assert_eq!(with(wrong), None, "{wrong:?}");
    }
}

#[test]
fn the_bound_on_weights_holds_and_is_mostly_exact() {
    let mut exact = 0;
    for (case, least) in weighted_cases() {
        let prices = Objective::Weight.prices(case);
        let duals = solve(case, &prices, &Budget::unlimited(), |duals| {
            assert!(duals.bound() <= *least, "{case:?}");
            true
        })
        .unwrap();
        let read_back = Duals::from_record(case, &prices, &duals.record()).unwrap();
        assert_eq!(read_back.gap(9), duals.gap(9));
        for duals in [&duals, &Duals::of_distances(case, &prices)] {
            assert!(duals.bound() <= *least, "{case:?}");
            assert_reduced_costs_are_not_negative(case, duals);
        }
        exact += usize::from(duals.bound() == *least);
    }
    assert!(10 * exact > 6 * weighted_cases().len(), "{exact}");
}

/// The bound that the tree proves, and the steps, when asked for the cost `least`: a weight, if `case`
/// has weights. The checker must confirm each cut in them.
fn prove(case: &Instance, least: u64, seed: u64, budget: &Budget) -> Option<(u64, Vec<Step>)> {
    let prices = Objective::Weight.prices(case);
    let mut lp = FlowLp::new(case, &prices, budget).unwrap();
    if seed.is_multiple_of(2) {
        let mut advances = 0..seed % 5;
        lp.solve(budget, |_| advances.next().is_some()).unwrap();
    }
    let mut tree = Tree::new(&lp, budget).unwrap().keeping_steps();
    // What it learns from one cutoff must hold for the next.
    tree.prove(least.saturating_sub(2), budget, &|_| true)
        .unwrap();
    let proof = tree.prove(least, budget, &|_| true).unwrap()?;
    let numbered = numbered(case, &prices);
    let model = Model::new(&numbered).unwrap();
    for step in &proof.steps {
        let Step::Combine(sum) = step else { continue };
        for hint in sum
            .constraints
            .iter()
            .filter_map(|(it, _)| lp.program.hint(it))
        {
            assert!(model.confirms(&hint), "{hint:?} {case:?}");
        }
    }
    Some((proof.bound, proof.steps))
}

#[test]
fn the_tree_reaches_the_optimum() {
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
                    for (constraint, _) in &sum.constraints {
                        match &constraint.reason {
                            Reason::Landmark(_) => kinds[0] += 1,
                            Reason::Hint(hint) if hint.kind == Kind::Landmark => kinds[1] += 1,
                            Reason::Hint(_) => kinds[2] += 1,
                            Reason::Cycles | Reason::Branch => {}
                        }
                    }
                }
                Step::Otherwise => {}
            }
        }
    }
    assert!(branches > 0 && !kinds.contains(&0), "{branches} {kinds:?}");
}

#[test]
fn the_tree_never_refutes_the_optimum() {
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
fn the_tree_reaches_the_least_weight_and_never_passes_it() {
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
