use tswap_solvers::Stop;

use super::*;
use crate::plan::Moves;
use crate::testing::{all_rules, optimum, random_instance};

#[test]
fn swap_moves_always_get_a_plan_even_after_a_stop() {
    let stopped = Stop::default();
    stopped.raise();
    for seed in 0..400 {
        let instance = random_instance(seed, 24);
        for rules in all_rules(&instance) {
            for stop in [&Stop::default(), &stopped] {
                match quick(&instance, rules, stop) {
                    Some(plan) => assert!(plan.verify(&instance, rules).is_ok(), "seed {seed}"),
                    None => assert_eq!(rules.moves, Moves::Mapf, "seed {seed}"),
                }
            }
        }
    }
}

#[test]
fn the_sweep_alone_finds_a_plan() {
    for seed in 0..400 {
        let instance = random_instance(seed, 24);
        let plan = sweep::complete(&instance, Vec::new(), &Stop::default());
        assert!(plan.verify(&instance, Rules::default()).is_ok(), "{seed}");
    }
}

#[test]
fn paths_stars_and_cliques_get_the_fewest_swaps() {
    let rules = Rules::default();
    for seed in 0..600 {
        let instance = random_instance(seed, 7);
        let distinct = instance.colour_counts()[1..].iter().all(|&n| n <= 1);
        let is_tree = instance.graph().edges().len() < instance.start().len();
        if shapes::solve(&instance).is_some() && (distinct || is_tree) {
            let plan = quick(&instance, rules, &Stop::default()).unwrap();
            let fewest = optimum(&instance, rules);
            assert_eq!(Some(plan.swap_count()), fewest, "seed {seed}");
        }
    }
}

#[test]
fn the_mapf_verdict_agrees_with_brute_force() {
    let rules = Rules {
        moves: Moves::Mapf,
        ..Rules::default()
    };
    for seed in 0..1500 {
        let instance = random_instance(seed, 7);
        let cost = match mapf_verdict(&instance, &Stop::default()) {
            Verdict::Solvable(plan) => Some(plan.verify(&instance, rules).unwrap()),
            Verdict::Infeasible(_) => None,
            Verdict::Unknown => panic!("seed {seed} is small enough to decide"),
        };
        assert_eq!(cost, optimum(&instance, rules), "seed {seed}");
    }
}
