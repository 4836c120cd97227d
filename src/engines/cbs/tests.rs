use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use tswap_solvers::Stop;

use super::*;
use crate::engines::deepening::check_running_out;
use crate::instance::Instance;
use crate::outcome::{Outcome, Status};
use crate::plan::Moves;
use crate::testing::{
    BY_WEIGHT, all_rules, connected_cases, instance, optimum, random_instance, random_without,
    with_weights,
};

const MEMORY: usize = 1 << 28;

fn solve(instance: &Instance, rules: Rules, memory: usize) -> Outcome {
    let incumbent = Incumbent::new(instance, rules, &Stop::default(), &|_| ());
    run(&incumbent, &Budget::new(&incumbent.stop, memory)).unwrap();
    incumbent.outcome()
}

/// Every objective, or just the weight if there are weights, and every move rule, without a depth limit and with one.
fn variations(instance: &Instance, seed: u64) -> impl Iterator<Item = Rules> {
    let limits = [None, Some(seed as u32 % 6)];
    let rules = all_rules(instance).into_iter();
    let weight = [Moves::Swap, Moves::Mapf].map(|moves| Rules { moves, ..BY_WEIGHT });
    let rules = Vec::from_iter(if instance.is_weighted() {
        weight.to_vec()
    } else {
        rules.collect()
    });
    rules
        .into_iter()
        .flat_map(move |rules| limits.map(|max_depth| Rules { max_depth, ..rules }))
}

/// Whether one order finds a plan within `target`, or `None` if it takes too long to say.
fn finds_plan(
    instance: &Instance,
    rules: Rules,
    target: u64,
    order: SplitOrder,
    seed: u64,
) -> Option<bool> {
    let budget = Budget::new(&Stop::default(), MEMORY)
        .with_effort(hop_visits(1 << 20))
        .without(random_without(seed));
    let model = Model::new(instance, rules, &budget).unwrap();
    let search = HighLevelSearch::new(&model, CostQuery { rules, target }, order, &budget);
    match search.and_then(|mut search| search.resume(hop_visits(1 << 21))) {
        Ok(Some(plan)) => {
            assert!(plan.verify(instance, rules).unwrap() <= target);
            Some(true)
        }
        Err(Cutoff::Refuted) => Some(false),
        Ok(None) | Err(_) => None,
    }
}

/// Asks each order about the optimum and the costs beside it. Most questions must get an answer.
fn check_orders(cases: impl Iterator<Item = (u64, Instance)>) {
    let (mut asked, mut answered) = (0, 0);
    for (seed, instance) in cases {
        for rules in variations(&instance, seed) {
            let Some(best @ 1..) = optimum(&instance, rules) else {
                continue;
            };
            for order in [SplitOrder::Tightest, SplitOrder::Earliest] {
                for target in best - 1..=best + 1 {
                    let found = finds_plan(&instance, rules, target, order, seed);
                    let context = format!("seed {seed}, {rules:?}, {order:?}, target {target}");
                    assert_ne!(found, Some(target < best), "{context}");
                    asked += 1;
                    answered += u32::from(found.is_some());
                }
            }
        }
    }
    assert!(10 * answered > 8 * asked, "{answered} of {asked}");
}

#[test]
fn each_order_finds_the_optimum_and_refutes_less() {
    check_orders((0..300).map(|seed| (seed, random_instance(seed, 7))));
}

/// Three or four tokens on a 3x3 grid that may lack an edge: room to cross, and to give way.
fn small_grid(seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let across = (0..9).filter(|v| v % 3 < 2).map(|v| (v, v + 1));
    let mut edges: Vec<_> = across.chain((0..6).map(|v| (v, v + 3))).collect();
    edges.shuffle(&mut rng);
    edges.truncate(edges.len() - usize::from(seed % 4 < 2));
    let [start, goal] = [(); 2].map(|()| {
        let mut side = [1, 2, 3, 4 * (seed as usize % 2), 0, 0, 0, 0, 0];
        side.shuffle(&mut rng);
        side
    });
    instance(&edges, &start, &goal)
}

#[test]
fn each_order_is_exact_on_sparse_grids() {
    check_orders((0..16).map(|seed| (seed, small_grid(seed))));
}

#[test]
fn settles_an_empty_incumbent_as_brute_force_does() {
    for seed in 1000..1200 {
        let instance = random_instance(seed, 6);
        for rules in variations(&instance, seed) {
            let best = optimum(&instance, rules);
            if best.is_none() && rules.max_depth.is_none() {
                continue;
            }
            let outcome = solve(&instance, rules, MEMORY);
            let status = best.map_or(Status::Infeasible, |_| Status::Optimal);
            let found = (outcome.status(), outcome.cost());
            assert_eq!(found, (status, best), "seed {seed}, {rules:?}");
        }
    }
}

#[test]
fn knows_the_costs_on_a_path_of_three() {
    let cost = |start: &[usize], goal: &[usize], objective, moves| {
        let rules = Rules {
            objective,
            moves,
            max_depth: None,
        };
        solve(&instance(&[(0, 1), (1, 2)], start, goal), rules, MEMORY).cost()
    };
    let reversal = |objective| cost(&[1, 2, 3], &[3, 2, 1], objective, Moves::Swap);
    assert_eq!(reversal(Objective::Depth), Some(3));
    assert_eq!(reversal(Objective::SumOfCosts), Some(8));
    let shift = cost(&[1, 2, 0], &[0, 1, 2], Objective::SumOfCosts, Moves::Mapf);
    assert_eq!(shift, Some(3));
}

/// Only here would a false refutation show: a plan on the incumbent would hide it.
#[test]
fn finds_a_plan_when_asked_at_the_optimum() {
    for seed in 2000..2080 {
        let instance = random_instance(seed, 6);
        for rules in variations(&instance, seed) {
            let Some(best @ 1..) = optimum(&instance, rules) else {
                continue;
            };
            let incumbent = Incumbent::new(&instance, rules, &Stop::default(), &|_| ());
            incumbent.raise(best, Argument::Trivial);
            run(&incumbent, &Budget::new(&incumbent.stop, MEMORY)).unwrap();
            assert_eq!(
                (incumbent.lower(), incumbent.upper()),
                (best, Some(best)),
                "seed {seed}, {rules:?}"
            );
        }
    }
}

#[test]
fn running_out_proves_nothing_false() {
    let cases = connected_cases()
        .iter()
        .map(|(case, fewest)| (case, *fewest));
    check_running_out(cases.take(100), |incumbent, budget| {
        run(incumbent, budget).unwrap()
    });
}

#[test]
fn each_order_finds_the_least_weight_and_refutes_less() {
    check_orders((0..300).map(|seed| (seed, with_weights(random_instance(seed, 6), seed))));
}
