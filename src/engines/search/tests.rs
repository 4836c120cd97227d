//! The search against brute force, from an empty incumbent so that it refutes every level itself.

use std::thread;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_solvers::Stop;

use super::*;
use crate::budget::join;
use crate::engines::deepening::check_running_out;
use crate::generate::{Family, Recipe};
use crate::instance::{Colour, Graph, Vertex};
use crate::outcome::Status;
use crate::plan::Plan;
use crate::plan::Rules;
use crate::technique::Without;
use crate::testing::{connected_cases, instance, optimum, random_without, rough_duals};

const MEMORY: usize = 1 << 24;

fn fewest_swaps(instance: &Instance, cores: usize, memory: usize, with_duals: bool) -> u64 {
    fewest_swaps_without(Without::default(), instance, cores, memory, with_duals)
}

fn fewest_swaps_without(
    without: Without,
    instance: &Instance,
    cores: usize,
    memory: usize,
    with_duals: bool,
) -> u64 {
    let incumbent = Incumbent::new(instance, Rules::default(), &Stop::default(), &|_| {});
    if with_duals {
        incumbent.duals.get_or_init(|| rough_duals(instance, 5));
    }
    let fork = Budget::unlimited()
        .without(without)
        .divide(cores, [(1, memory)])
        .remove(0);
    thread::scope(|scope| {
        join(
            fork.spawn(scope, |budget| {
                run(Rules::default().fewest_swaps().unwrap(), &incumbent, budget)
            })
            .unwrap(),
        )
    })
    .unwrap();
    assert_eq!(
        incumbent.outcome().status(),
        Status::Optimal,
        "{instance:?}"
    );
    incumbent.lower()
}

#[test]
fn finds_the_optimum() {
    for (case, fewest) in connected_cases() {
        assert_eq!(fewest_swaps(case, 1, MEMORY, false), *fewest, "{case:?}");
    }
}

#[test]
fn finds_it_with_duals() {
    for (case, fewest) in connected_cases() {
        assert_eq!(fewest_swaps(case, 1, MEMORY, true), *fewest, "{case:?}");
    }
}

#[test]
fn finds_it_with_any_techniques_off() {
    let cases = connected_cases().iter().filter(|(_, fewest)| *fewest <= 9);
    for (seed, (case, fewest)) in (0..).zip(cases) {
        let without = random_without(seed);
        let found = fewest_swaps_without(without, case, 1, MEMORY, seed % 2 == 0);
        assert_eq!(found, *fewest, "{without:?} {case:?}");
    }
}

/// Asks one direction about the optimum, with no plan on the incumbent, and about the level below.
/// Returns the nodes that it takes to refute that.
fn ask_at_the_optimum(case: &Instance, fewest: u64, is_reversed: bool, with_duals: bool) -> u64 {
    let incumbent = Incumbent::new(case, Rules::default(), &Stop::default(), &|_| {});
    if with_duals {
        incumbent.duals.get_or_init(|| rough_duals(case, 5));
    }
    let (reversed, budget) = (case.reversed(), Budget::unlimited());
    let instance = if is_reversed { &reversed } else { case };
    let direction = || Direction::new(instance, is_reversed, MEMORY, &budget).unwrap();
    let Err(Interrupt::Found(swaps)) = direction().refute(&incumbent, fewest as u32, None, &budget)
    else {
        panic!("the optimum is refuted: {case:?}");
    };
    assert_eq!(
        Plan::schedule(case, swaps)
            .verify(case, Rules::default())
            .unwrap(),
        fewest
    );
    let mut below = direction();
    below
        .refute(&incumbent, fewest as u32 - 1, None, &budget)
        .unwrap();
    below.last_level.nodes()
}

#[test]
fn either_direction_finds_a_plan_at_the_optimum_and_its_duals_prune() {
    for is_reversed in [false, true] {
        let [without, with] = [false, true].map(|with_duals| {
            let ask = |(case, fewest): &(Instance, u64)| {
                ask_at_the_optimum(case, *fewest, is_reversed, with_duals)
            };
            connected_cases().iter().map(ask).sum::<u64>()
        });
        assert!(
            10 * with < 9 * without,
            "reversed: {is_reversed}, {with} nodes against {without}"
        );
    }
}

/// Rings with branches, where tokens that never swap have to step aside or go round.
#[test]
fn finds_a_plan_at_the_optimum_in_corridors() {
    for seed in 0..120 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (vertices, ring) = (8 + usize::from(seed % 4 > 0), rng.random_range(2..=7));
        let mut edges: Vec<_> = (1..ring)
            .map(|v| (v - 1, v))
            .chain([(0, ring - 1)])
            .collect();
        edges.extend((ring..vertices).map(|v| (rng.random_range(0..v), v)));
        let colours = match seed % 4 {
            0 => [1, 2, 3, 4, 5, 6, 7, 8, 9],
            1 => [0, 0, 0, 0, 1, 2, 3, 4, 5],
            2 => [0, 0, 0, 1, 1, 2, 3, 4, 4],
            _ => [0, 1, 1, 1, 2, 2, 2, 3, 4],
        };
        let [start, goal] = [(); 2].map(|()| {
            let mut side = colours[..vertices].to_vec();
            side.shuffle(&mut rng);
            side
        });
        let case = instance(&edges, &start, &goal);
        let fewest = optimum(&case, Rules::default()).unwrap();
        for (is_reversed, with_duals) in [(false, false), (false, true), (true, true)] {
            ask_at_the_optimum(&case, fewest, is_reversed, with_duals);
        }
    }
}

/// On a path no pair can stay apart, so the nodes grow with the swaps and no faster.
#[test]
fn a_corridor_takes_few_nodes() {
    let edges: Vec<_> = (1..14).map(|v| (v - 1, v)).collect();
    let goal: Vec<_> = (1..=14).collect();
    let case = instance(
        &edges,
        &[9, 4, 12, 1, 14, 7, 3, 11, 6, 13, 2, 8, 5, 10],
        &goal,
    );
    let inversions = crate::bounds::quick(&case, Rules::default(), &Budget::unlimited()).value;
    let nodes = ask_at_the_optimum(&case, inversions, false, false);
    assert!(nodes <= 3 * inversions, "{nodes} nodes");
}

#[test]
fn running_out_proves_nothing_false() {
    let cases = connected_cases()
        .iter()
        .map(|(case, fewest)| (case, *fewest));
    check_running_out(cases.take(300), |incumbent, budget| {
        run(Rules::default().fewest_swaps().unwrap(), incumbent, budget).unwrap()
    });
}

/// A tail of tokens that are at home, on the first vertices, so that the rest need the later words.
#[test]
fn finds_it_with_wide_sets() {
    let small = connected_cases()
        .iter()
        .filter(|(case, fewest)| case.is_permutation() && *fewest <= 6);
    for ((case, fewest), tail) in small.take(40).zip([62, 300].into_iter().cycle()) {
        let shifted = case
            .graph()
            .edges()
            .iter()
            .map(|(u, v)| (u.index() + tail, v.index() + tail));
        let edges = (0..tail)
            .map(|v| (v, v + 1))
            .chain(shifted)
            .map(|(u, v)| (Vertex::new(u), Vertex::new(v)));
        let [start, goal] = [case.start(), case.goal()].map(|side| {
            (20..20 + tail)
                .map(Colour::new)
                .chain(side.iter().copied())
                .collect()
        });
        let wide = Instance::numbered(Graph::new(tail + case.start().len(), edges), start, goal);
        // The tail is extra room, which rarely helps and never hurts.
        assert_eq!(fewest_swaps(&wide, 1, MEMORY, false), *fewest, "{case:?}");
    }
}

#[test]
fn several_workers_agree_with_one() {
    for seed in 0..12 {
        let mut recipe = Recipe::new(Family::Grid {
            rows: 3,
            columns: 4,
        });
        (recipe.seed, recipe.tokens) = (seed, Some(6));
        let case = recipe.generate().unwrap();
        assert_eq!(
            fewest_swaps(&case, 3, 1 << 24, false),
            fewest_swaps(&case, 1, 1 << 24, false),
            "seed {seed}"
        );
    }
}
