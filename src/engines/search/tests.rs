//! The search against brute force, from an empty incumbent so that it refutes every level itself.

use std::thread;

use tswap_solvers::Stop;

use super::*;
use crate::budget::join;
use crate::generate::{Family, Recipe};
use crate::instance::{Colour, Graph, Vertex};
use crate::lp::FlowLp;
use crate::outcome::Status;
use crate::plan::Rules;
use crate::testing::connected_cases;

fn fewest_swaps(instance: &Instance, cores: usize, memory: usize, with_duals: bool) -> u64 {
    let incumbent = Incumbent::new(instance, Rules::default(), &Stop::default(), &|_| {});
    if with_duals {
        let mut program = FlowLp::new(instance, &Budget::unlimited()).unwrap();
        for _ in 0..5 {
            program.advance(&Budget::unlimited()).unwrap();
        }
        incumbent.duals.get_or_init(|| program.duals());
    }
    let fork = Budget::unlimited().divide(cores, [(1, memory)]).remove(0);
    thread::scope(|scope| join(fork.spawn(scope, |budget| run(&incumbent, budget)).unwrap()))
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
        assert_eq!(fewest_swaps(case, 1, 1 << 20, false), *fewest, "{case:?}");
    }
}

#[test]
fn finds_it_with_duals() {
    for (case, fewest) in connected_cases() {
        assert_eq!(fewest_swaps(case, 1, 1 << 20, true), *fewest, "{case:?}");
    }
}

#[test]
fn finds_it_from_the_goal() {
    for (case, fewest) in connected_cases().iter().step_by(3) {
        assert_eq!(
            fewest_swaps(&case.reversed(), 1, 1 << 20, false),
            *fewest,
            "{case:?}"
        );
    }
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
        assert_eq!(fewest_swaps(&wide, 1, 1 << 20, false), *fewest, "{case:?}");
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
