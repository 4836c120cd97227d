//! Seeded small instances and the brute force that the property tests compare against.

mod oracle;

use std::sync::LazyLock;

use clap::ValueEnum;
pub(crate) use oracle::optimum;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::budget::Budget;
use crate::instance::{Colour, Graph, Instance, Prices, Vertex};
use crate::plan::{Moves, Objective, Rules};
use crate::relaxation::{self, Duals};
use crate::technique::{Technique, Without};

/// An instance written out by hand. Colour 0 is empty.
pub(crate) fn instance(edges: &[(usize, usize)], start: &[usize], goal: &[usize]) -> Instance {
    let graph = Graph::new(
        start.len(),
        edges.iter().map(|&(u, v)| (Vertex::new(u), Vertex::new(v))),
    );
    let colours = |side: &[usize]| side.iter().copied().map(Colour::new).collect();
    Instance::numbered(graph, colours(start), colours(goal))
}

/// An instance of 2 to `max_vertices` vertices that swaps can solve. Over the seeds come paths,
/// rings, stars, trees, cliques, ladders and random, often disconnected graphs, with distinct
/// tokens, repeated colours and empties.
pub(crate) fn random_instance(seed: u64, max_vertices: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let n = rng
        .random_range(2..=max_vertices)
        .max(rng.random_range(2..=max_vertices));
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges: Vec<(usize, usize)> = match rng.random_range(0..10) {
        0 => (1..n).map(|v| (v - 1, v)).collect(),
        1 => (0..n).map(|v| (v, (v + 1) % n)).collect(),
        2 => (1..n).map(|v| (0, v)).collect(),
        3 | 4 => (1..n).map(|v| (rng.random_range(0..v), v)).collect(),
        5 => pairs.collect(),
        6 => pairs
            .filter(|&(u, v)| v == u + 2 || (v == u + 1 && u % 2 == 0))
            .collect(),
        7 => pairs.filter(|_| rng.random_bool(0.25)).collect(),
        _ => pairs.filter(|_| rng.random_bool(0.5)).collect(),
    };
    let mut label: Vec<Vertex> = (0..n).map(Vertex::new).collect();
    label.shuffle(&mut rng);
    let graph = Graph::new(n, edges.into_iter().map(|(u, v)| (label[u], label[v])));

    let tokens = if rng.random_bool(0.5) {
        n
    } else {
        rng.random_range(1..=n)
    };
    let colours = if rng.random_bool(0.6) {
        tokens
    } else {
        rng.random_range(1..=tokens)
    };
    let mut start: Vec<Colour> = (0..n)
        .map(|token| {
            Colour::new(if token < tokens {
                1 + token % colours
            } else {
                0
            })
        })
        .collect();
    start.shuffle(&mut rng);
    let mut goal = start.clone();
    for component in graph.components() {
        let mut sources = component.clone();
        sources.shuffle(&mut rng);
        for (target, source) in component.iter().zip(sources) {
            goal[target.index()] = start[source.index()];
        }
    }
    Instance::numbered(graph, start, goal)
}

/// `instance` with weights. Over the seeds come small and wide ranges, common divisors, a few very
/// heavy edges, and all ones.
pub(crate) fn with_weights(instance: Instance, seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed ^ 0x77);
    let kind = rng.random_range(0..9);
    let weight = |_, _| match kind {
        0 => 1,
        1 => rng.random_range(1..=2),
        2 | 3 => rng.random_range(1..=9),
        4 => 6 * rng.random_range(2..=9),
        5 => rng.random_range(1..=1000),
        6 if rng.random_bool(0.2) => 10_000,
        6 => 20,
        7 => 10_u64.pow(rng.random_range(0..=3)),
        _ => rng.random_range(20..=30),
    };
    instance.weighted(weight).unwrap()
}

pub(crate) const BY_WEIGHT: Rules = Rules {
    objective: Objective::Weight,
    moves: Moves::Swap,
    max_depth: None,
};

/// The weight objective, and for some seeds also under mapf moves or a depth limit.
pub(crate) fn weight_rules(seed: u64) -> Vec<Rules> {
    let moves = [Moves::Swap, Moves::Mapf][seed as usize / 2 % 2];
    let max_depth = (seed % 8 != 2).then_some(2 + seed as u32 % 3);
    let other = seed.is_multiple_of(2).then_some(Rules {
        moves,
        max_depth,
        ..BY_WEIGHT
    });
    [BY_WEIGHT].into_iter().chain(other).collect()
}

/// Weighted instances with their least weight. A quarter have few tokens and much room.
pub(crate) fn weighted_cases() -> &'static [(Instance, u64)] {
    static CASES: LazyLock<Vec<(Instance, u64)>> = LazyLock::new(|| {
        let case = |seed| match seed % 4 {
            0 => thinned(&random_instance(seed, 9), 3),
            _ => random_instance(seed, 6),
        };
        let cases = (0..600).map(|seed| with_weights(case(seed), seed));
        cases
            .map(|case| (case.clone(), optimum(&case, BY_WEIGHT).unwrap()))
            .collect()
    });
    &CASES
}

/// Techniques to switch off, since one rule can hide another's fault: none for a third of the
/// seeds, and else a few, about half or most.
pub(crate) fn random_without(seed: u64) -> Without {
    let mut rng = ChaCha8Rng::seed_from_u64(!seed);
    let share = [0.0, 0.0, 0.1, 0.3, 0.5, 0.85][rng.random_range(0..6)];
    let all = Technique::value_variants().iter().copied();
    Without::of(all.filter(|_| rng.random_bool(share)))
}

/// Every objective with every move rule that is defined on `instance`, with no depth limit.
pub(crate) fn all_rules(instance: &Instance) -> Vec<Rules> {
    [Objective::Swaps, Objective::Depth, Objective::SumOfCosts]
        .into_iter()
        .flat_map(|objective| {
            [Moves::Swap, Moves::Mapf].map(|moves| Rules {
                objective,
                moves,
                max_depth: None,
            })
        })
        .filter(|rules| rules.check(instance).is_ok())
        .collect()
}

/// Connected, unsolved instances with their fewest swaps: the components of random ones.
pub(crate) fn connected_cases() -> &'static [(Instance, u64)] {
    static CASES: LazyLock<Vec<(Instance, u64)>> = LazyLock::new(|| {
        let wholes = (0..1500).map(|seed| random_instance(seed, if seed % 8 == 0 { 8 } else { 7 }));
        let parts = wholes.flat_map(|whole| {
            let components = crate::analysis::unsolved_components(&whole).into_iter();
            components.map(move |component| {
                if component.len() == whole.start().len() {
                    whole.clone()
                } else {
                    whole.restricted_to(&component)
                }
            })
        });
        let with_optimum = parts.filter_map(|part| Some((optimum(&part, Rules::default())?, part)));
        with_optimum
            .filter(|(fewest, _)| *fewest > 0)
            .map(|(fewest, part)| (part, fewest))
            .collect()
    });
    &CASES
}

/// The first `tokens` tokens of `full`, made distinct, with the rest taken off.
pub(crate) fn thinned(full: &Instance, tokens: usize) -> Instance {
    let vertices = full.start().len();
    let (mut start, mut goal) = (vec![Colour::EMPTY; vertices], vec![Colour::EMPTY; vertices]);
    let mut colours = (1..=tokens).map(Colour::new);
    for component in full.graph().components() {
        for from in &component {
            let wanted = |to: &&Vertex| {
                goal[to.index()].is_empty() && full.goal()[to.index()] == full.start()[from.index()]
            };
            if let Some((to, colour)) = component.iter().rfind(wanted).zip(colours.next()) {
                (start[from.index()], goal[to.index()]) = (colour, colour);
            }
        }
    }
    Instance::numbered(full.graph().clone(), start, goal)
}

/// The flow LP's duals after some rounds: sound, however rough.
pub(crate) fn rough_duals(instance: &Instance, rounds: u64) -> Duals {
    rough_duals_for(instance, &Prices::default(), rounds)
}

pub(crate) fn rough_duals_for(instance: &Instance, prices: &Prices, rounds: u64) -> Duals {
    let mut left = rounds;
    let goes_on = |_: &Duals| {
        left = left.saturating_sub(1);
        left > 0
    };
    relaxation::solve(instance, prices, &Budget::unlimited(), goes_on).unwrap()
}

/// Whether a formula for the weight `best` is quick to solve, whatever is switched off. On a larger
/// graph, one heavy edge may pay for hundreds of light swaps.
#[cfg(feature = "embedded")]
pub(crate) fn is_quick(instance: &Instance, best: u64) -> bool {
    let lightest = u64::from(BY_WEIGHT.objective.prices(instance).least());
    instance.start().len() <= 5 || best <= 16 * lightest
}
