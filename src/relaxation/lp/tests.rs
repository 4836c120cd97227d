//! The LP and its cuts against brute force.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::solve;
use crate::budget::Budget;
use crate::instance::{Colour, Instance, Prices};
use crate::plan::{Objective, Rules};
use crate::relaxation::dual::{Arcs, Duals, Explorer, Landmark, When};
use crate::testing::{connected_cases, optimum, random_instance, weighted_cases};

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
        let arcs = Arcs::of(case.graph());
        let mut explorer = Explorer::new(case, &arcs);
        let mut landmarks = Vec::new();
        for _ in 0..20 {
            let mut some_arcs = || {
                (0..arcs.ends.len())
                    .filter(|_| rng.random_bool(0.25))
                    .collect()
            };
            let arcs = [some_arcs(), some_arcs()];
            let colours = [(); 2].map(|()| Colour::new(rng.random_range(0..case.colours().len())));
            let landmark = Landmark {
                colours,
                when: When::ALL[rng.random_range(0..3)],
                arcs,
            };
            match explorer.confirms(&landmark) {
                true => landmarks.push((landmark, rng.random_range(1..8))),
                false => refused += 1,
            }
        }
        confirmed += landmarks.len();
        let potentials = (0..case.start().len() * case.colours().len())
            .map(|_| rng.random_range(-1..2))
            .collect();
        let duals = Duals::new(case, &prices, potentials, landmarks);
        assert!(duals.bound() <= *fewest, "{case:?}");
        assert_reduced_costs_are_not_negative(case, &duals);
        assert_reduced_costs_are_not_negative(case, &duals.reversed());
    }
    assert!(confirmed > 2000 && refused > 2000, "{confirmed} {refused}");
}

fn assert_reduced_costs_are_not_negative(case: &Instance, duals: &Duals) {
    for &(u, v) in case.graph().edges() {
        for (a, b) in case
            .colours()
            .flat_map(|a| case.colours().map(move |b| (a, b)))
        {
            assert!(
                a == b || duals.reduced_cost((a, u), (b, v)) >= 0,
                "{case:?}"
            );
        }
    }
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
