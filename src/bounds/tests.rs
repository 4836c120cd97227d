//! Every bound against brute force.

use std::collections::HashMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::analysis::{Cycles, Distances, Potentials};
use crate::instance::{Prices, Vertex};
use crate::planner::quick_plan;
use crate::relaxation::Duals;
use crate::testing::{
    all_rules, connected_cases, optimum, random_instance, random_without, weight_rules,
    weighted_cases,
};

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
            let budget = Budget::unlimited().without(random_without(seed));
            let bound = quick(&case, rules, &budget).value;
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
        if let Some(bound) = closed_forms::swaps(case, &Budget::unlimited()) {
            assert_eq!(bound.value, *fewest, "{case:?}");
            arguments.push(bound.argument);
        }
    }
    assert!(
        [
            Argument::Path,
            Argument::Ring,
            Argument::Star,
            Argument::Clique
        ]
        .iter()
        .all(|form| arguments.contains(form))
    );
}

/// Rings of these `sizes` side by side, numbered at random. Each token has one of so many `colours`,
/// of which the first is empty, or else with this chance one of its own.
fn rings(sizes: &[usize], colours: usize, distinct: f64, rng: &mut ChaCha8Rng) -> Instance {
    let count = sizes.iter().sum();
    let mut labels: Vec<usize> = (0..count).collect();
    labels.shuffle(rng);
    let mut start = vec![0; count];
    let mut goal = vec![0; count];
    let mut edges = Vec::new();
    for &size in sizes {
        let mut ring = labels.split_off(labels.len() - size);
        edges.extend((0..size).map(|place| (ring[place], ring[(place + 1) % size])));
        let sources = ring.clone();
        ring.shuffle(rng);
        for (source, target) in sources.into_iter().zip(ring) {
            start[source] = if rng.random_bool(distinct) {
                colours + source
            } else {
                rng.random_range(0..colours)
            };
            goal[target] = start[source];
        }
    }
    // Colours are numbered without gaps.
    let mut used = [&[0], &start[..]].concat();
    used.sort_unstable();
    used.dedup();
    for colour in start.iter_mut().chain(&mut goal) {
        *colour = used.binary_search(colour).unwrap();
    }
    crate::testing::instance(&edges, &start, &goal)
}

/// The quick bound, which the quick plan must meet.
fn proven_at_once(case: &Instance) -> u64 {
    let bound = quick(case, Rules::default(), &Budget::unlimited()).value;
    let plan = quick_plan(case, Rules::default(), &Default::default()).unwrap();
    assert_eq!(plan.verify(case, Rules::default()), Ok(bound), "{case:?}");
    bound
}

#[test]
fn the_depth_of_a_star_is_exact() {
    let rules = Rules {
        objective: Objective::Depth,
        ..Rules::default()
    };
    let mut stars = 0;
    for case in (0..1500).map(|seed| random_instance(seed, 7)) {
        let hub = case
            .graph()
            .vertices()
            .find(|&v| case.graph().neighbours(v).len() > 2);
        let is_hub = |v| case.graph().neighbours(v).len() == case.graph().edges().len();
        if hub.is_some_and(is_hub) {
            let bound = quick(&case, rules, &Budget::unlimited()).value;
            assert_eq!(Some(bound), optimum(&case, rules), "{case:?}");
            stars += 1;
        }
    }
    assert!(stars >= 30, "only {stars}");
}

#[test]
fn rings_are_exact() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let kinds: [(&[usize], usize, f64); 10] = [
        (&[6], 1, 1.0),
        (&[7], 1, 0.8),
        (&[8], 1, 0.6),
        (&[11], 1, 0.3),
        (&[8], 2, 0.4),
        (&[8], 4, 0.0),
        (&[9], 3, 0.1),
        (&[14], 2, 0.0),
        (&[4, 5], 1, 0.7),
        (&[5, 6], 3, 0.1),
    ];
    for (sizes, colours, distinct) in kinds {
        for _ in 0..100 {
            let case = rings(sizes, colours, distinct, &mut rng);
            let fewest = optimum(&case, Rules::default());
            assert_eq!(Some(proven_at_once(&case)), fewest, "{case:?}");
        }
    }
}

#[test]
fn large_rings_are_proven_at_once() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (colours, distinct) in [(1, 1.0), (1, 0.9), (1, 0.5), (1, 0.05), (2, 0.0), (3, 0.0)] {
        assert!(proven_at_once(&rings(&[301, 40], colours, distinct, &mut rng)) > 0);
    }
}

#[test]
fn a_ring_with_too_many_turns_has_no_closed_form() {
    let case = rings(&[200], 25, 0.0, &mut ChaCha8Rng::seed_from_u64(0));
    assert_eq!(closed_forms::swaps(&case, &Budget::unlimited()), None);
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
fn conflicts_hold() {
    check(400, conflicts::swaps);
}

/// The least waste of two tokens alone, by relaxing every move until nothing changes.
fn pair_waste(
    case: &Instance,
    potentials: &Potentials,
    [one, other]: [Vertex; 2],
    may_swap: bool,
) -> u32 {
    let colours = [one, other].map(|vertex| case.start()[vertex.index()]);
    let mut least = HashMap::from([(([one, other], may_swap), 0)]);
    let mut open = vec![([one, other], may_swap)];
    while let Some(state @ (at, may_swap)) = open.pop() {
        for own in [0, 1] {
            for &to in case.graph().neighbours(at[own]) {
                let (mut next, is_swap) = (at, to == at[1 - own]);
                let mut waste = least[&state] + potentials.waste(colours[own], at[own], to);
                next[own] = to;
                if is_swap {
                    next[1 - own] = at[own];
                    waste += potentials.waste(colours[1 - own], to, at[own]);
                }
                let next = (next, may_swap && !is_swap);
                if (may_swap || !is_swap) && least.get(&next).is_none_or(|&known| waste < known) {
                    least.insert(next, waste);
                    open.push(next);
                }
            }
        }
    }
    let homes = least
        .iter()
        .filter(|((at, _), _)| at.map(|v| case.goal()[v.index()]) == colours);
    homes
        .map(|(_, &waste)| potentials.in_units(waste))
        .min()
        .unwrap_or(u32::MAX)
}

#[test]
fn a_conflict_weighs_what_its_two_tokens_waste_alone() {
    let mut seen = [0; 5];
    for (case, _) in connected_cases().iter().take(300) {
        let potentials = Potentials::new(case, &Budget::unlimited()).unwrap();
        let (mut conflicts, vertices) =
            (Conflicts::new(case, &potentials), case.graph().vertices());
        for pair in vertices
            .clone()
            .flat_map(|u| vertices.clone().map(move |v| [u, v]))
            .filter(|[u, v]| u < v)
        {
            let [one, other] = pair.map(|vertex| (case.start()[vertex.index()], vertex));
            for may_swap in [false, true] {
                let weight = conflicts.weight(one, other, may_swap);
                assert_eq!(
                    weight,
                    pair_waste(case, &potentials, pair, may_swap).min(4),
                    "{case:?}"
                );
                seen[weight as usize] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn savings_hold() {
    check(200, |case| {
        Travel::new(case, WORK, &Budget::unlimited())
            .real
            .saturating_sub(savings::most(case, WORK, &Budget::unlimited()))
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
        Duals::from_record(case, &Prices::default(), &potentials.collect::<Vec<_>>())
            .unwrap()
            .bound()
    });
}

#[test]
fn bounds_on_weights_hold_and_leave_enough_swaps() {
    let (mut exact, mut tight) = (0, 0);
    for (seed, (case, _)) in (0..).zip(weighted_cases()) {
        for rules in weight_rules(seed) {
            let Some(least) = optimum(case, rules) else {
                continue;
            };
            let without = random_without(seed);
            for bytes in [usize::MAX, 0] {
                let budget = Budget::unlimited().with_memory(bytes).without(without);
                assert!(
                    by_distance(case, rules, &budget).value <= least,
                    "{seed} {rules:?}"
                );
                let bound = quick(case, rules, &budget).value;
                assert!(bound <= least, "{seed} {rules:?}");
                exact += usize::from(bound == least && least > 0);
            }
            // So many swaps need no more steps than that.
            let swaps = SwapCosts::new(case, rules, without).swaps_within(least as i64);
            if rules.max_depth.is_none() && swaps < 8 && case.start().len() < 7 {
                assert_eq!(
                    optimum(
                        case,
                        Rules {
                            max_depth: Some(swaps as u32),
                            ..rules
                        }
                    ),
                    Some(least),
                    "{seed}"
                );
            }
            let fewest = optimum(
                case,
                Rules {
                    objective: Objective::Swaps,
                    ..rules
                },
            )
            .unwrap() as i64;
            assert!(fewest <= swaps, "{seed} {rules:?}");
            tight += usize::from(fewest == swaps);
        }
    }
    assert!(exact > 200 && tight > 200, "{exact} {tight}");
}

#[test]
fn cutoffs_close_any_gap_in_few_steps_and_stop_at_what_fails() {
    let case = crate::testing::instance(&[(0, 1)], &[1, 2], &[2, 1])
        .weighted(|_, _| 20)
        .unwrap();
    for least in [0, 1, 77, 99_999, 100_000] {
        let (mut cutoffs, mut lower, mut tries) =
            (Cutoffs::new(&Objective::Weight.prices(&case)), 0, 0);
        while let Some(cutoff) = cutoffs.next(lower, Some(100_000)) {
            assert!((lower..100_000).contains(&cutoff));
            if cutoff < least {
                lower = cutoff + 1;
                cutoffs.refuted(Default::default());
            } else {
                cutoffs.failed(cutoff);
            }
            tries += 1;
        }
        assert!(lower == least && tries < 40, "{least} {lower} {tries}");
    }
}
