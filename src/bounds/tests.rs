//! Every bound against brute force.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::analysis::{Cycles, Distances};
use crate::lp::Duals;
use crate::testing::{all_rules, connected_cases, instance, optimum, random_instance};

/// Checks `bound` on every case, and that it is exact on at least `tight` of them.
fn check(tight: usize, bound: impl Fn(&Instance) -> u64) {
    let mut exact = 0;
    for (case, fewest) in connected_cases() {
        let bound = bound(case);
        assert!(bound <= *fewest, "{bound} is above {fewest} on {case:?}");
        exact += usize::from(bound == *fewest);
    }
    assert!(exact >= tight, "exact on {exact} cases only");
}

#[test]
fn the_quick_bound_holds_under_all_rules() {
    for seed in 0..400 {
        let case = random_instance(seed, 6);
        for rules in all_rules(&case) {
            let bound = quick(&case, rules, &Budget::unlimited()).value;
            assert!(
                optimum(&case, rules).is_none_or(|least| bound <= least),
                "seed {seed}, {rules:?}"
            );
        }
    }
}

#[test]
fn the_quick_bound_holds_however_little_memory_it_has() {
    for seed in 0..200 {
        let case = random_instance(seed, 6);
        for rules in all_rules(&case) {
            let least = optimum(&case, rules).unwrap_or(u64::MAX);
            for bytes in [0, 400, 800] {
                let bound = quick(&case, rules, &Budget::unlimited().with_memory(bytes)).value;
                assert!(bound <= least, "seed {seed}, {rules:?}");
                assert_eq!(bound == 0, least == 0, "seed {seed}, {rules:?}");
            }
        }
    }
}

#[test]
fn closed_forms_are_exact() {
    let mut arguments = Vec::new();
    for (case, fewest) in connected_cases() {
        if let Some(bound) = closed_forms::swaps(case) {
            assert_eq!(bound.value, *fewest, "{case:?}");
            arguments.push(bound.argument);
        }
    }
    assert!(
        [Argument::Path, Argument::Star, Argument::Clique]
            .iter()
            .all(|form| arguments.contains(form))
    );
}

#[test]
fn travel_holds_when_measured_and_when_estimated() {
    for work in [WORK, 100, 0] {
        check(200, |case| {
            Travel::new(case, work, &Budget::unlimited())
                .all
                .div_ceil(2)
        });
    }
}

#[test]
fn cycles_hold() {
    check(400, cycles::swaps);
    for (case, fewest) in connected_cases() {
        assert!(
            parity(case).is_none_or(|parity| parity == fewest % 2),
            "{case:?}"
        );
    }
}

#[test]
fn a_permutation_with_no_stuck_cycle_needs_no_merge() {
    for (case, fewest) in connected_cases()
        .iter()
        .filter(|(case, _)| case.is_permutation())
    {
        let census = Cycles::new(case).census(case.start(), &mut Vec::new());
        assert_eq!(
            census.stuck == 0,
            u64::from(census.splits) == *fewest,
            "{case:?}"
        );
    }
}

#[test]
fn cuts_hold() {
    check(400, |case| {
        (Travel::new(case, WORK, &Budget::unlimited()).all + cuts::waste(case, WORK)).div_ceil(2)
    });
    let ends_trade_places = instance(&[(0, 1), (1, 2)], &[1, 2, 3], &[3, 2, 1]);
    assert_eq!(cuts::waste(&ends_trade_places, WORK), 2);
}

#[test]
fn conflicts_hold() {
    check(400, conflicts::swaps);
}

#[test]
fn meetings_hold() {
    check(200, |case| {
        Travel::new(case, WORK, &Budget::unlimited())
            .real
            .saturating_sub(meetings::savings(case, WORK, &Budget::unlimited()))
    });
}

#[test]
fn duals_hold_whatever_the_potentials() {
    check(1, |case| {
        let mut rng = ChaCha8Rng::seed_from_u64(case.graph().edges().len() as u64);
        let goals = Distances::to_goals(case);
        let sites = case
            .graph()
            .vertices()
            .flat_map(|v| case.colours().map(move |colour| (colour, v)));
        let potentials = sites.map(|(colour, v)| {
            goals.of(colour)[v.index()].min(9) as i32 * 8 + rng.random_range(-3..4)
        });
        Duals::from_record(case, &potentials.collect::<Vec<_>>())
            .unwrap()
            .bound()
    });
}
