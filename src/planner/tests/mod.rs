mod complete;

use rand::seq::SliceRandom;
use tswap_solvers::Stop;

use super::first::odd_even::Priority;
use super::first::{
    assignment, balancing, bisection, closed_forms, descent, involutions, spanning_tree,
    three_phases, tokens,
};
use super::improve::annealing::Cooling;
use super::improve::{by_sweeps, flattening, rewriting};
use super::quick::TABLE_BYTES;
use super::*;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Instance, Prices};
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::testing::{
    BY_WEIGHT, all_rules, instance, optimum, random_instance, random_without, weight_rules,
    weighted_cases, with_weights,
};

fn some_off(seed: u64) -> Budget {
    Budget::unlimited().without(random_without(seed))
}

fn rank(instance: &Instance, rules: Rules, plan: &Plan) -> Option<best::Rank> {
    best::rank(instance, rules, plan, &Budget::unlimited())
}

#[test]
fn swap_moves_always_get_a_plan_even_after_a_stop() {
    let stopped = Stop::default();
    stopped.raise();
    for seed in 0..400 {
        let instance = random_instance(seed, 24);
        for rules in all_rules(&instance) {
            for stop in [&Stop::default(), &stopped] {
                let budget = Budget::new(stop, usize::MAX).without(random_without(seed));
                match first_plan(&instance, rules, &budget)
                    .unwrap()
                    .and_then(|found| found.into_plan())
                {
                    Some(plan) => assert!(plan.verify(&instance, rules).is_ok(), "seed {seed}"),
                    None => assert_eq!(rules.moves, Moves::Mapf, "seed {seed}"),
                }
            }
        }
    }
}

#[test]
fn little_memory_gives_a_plan_or_says_so_and_is_all_given_back() {
    let (mut planned, mut refused) = (0, 0);
    for seed in 0..100 {
        let instance = random_instance(seed, 24);
        for bytes in [0, 1 << 10, 1 << 12, 1 << 14] {
            let budget = some_off(seed).with_memory(bytes);
            match first_plan(&instance, Rules::default(), &budget) {
                Ok(found) => {
                    assert!(
                        found.unwrap().plan().unwrap().bytes() <= bytes,
                        "seed {seed}"
                    );
                    planned += 1;
                }
                Err(what) => {
                    assert_eq!(what, Exhausted::Memory, "seed {seed}");
                    refused += 1;
                }
            }
            assert_eq!(budget.memory_left(), bytes);
        }
    }
    assert!(planned >= 100 && refused >= 100, "{planned}, {refused}");
}

#[test]
fn the_spanning_tree_alone_finds_a_plan() {
    for seed in 0..400 {
        let instance = random_instance(seed, 24);
        let budget = &Budget::unlimited();
        let builder = PlanBuilder::new(&instance, budget).unwrap();
        let plan = spanning_tree::complete(&instance, builder, budget).unwrap();
        assert!(plan.verify(&instance, Rules::default()).is_ok(), "{seed}");
    }
}

#[test]
fn bisection_and_straight_ways_take_every_token_home() {
    for seed in 0..400 {
        let (instance, budget) = (random_instance(seed, 40), &Budget::unlimited());
        let bisected = bisection::plan(&instance, seed % 2 == 0, budget).unwrap();
        let tokens = tokens::Tokens::new(&instance, Prices::default(), TABLE_BYTES, budget);
        let mut builder = PlanBuilder::new(&instance, budget).unwrap();
        let style = descent::Style::STRAIGHT;
        descent::descend(&tokens.unwrap(), None, style, &mut builder, budget).unwrap();
        for plan in [bisected, builder.finish().unwrap()] {
            assert!(plan.verify(&instance, Rules::default()).is_ok(), "{seed}");
        }
    }
}

/// A full grid whose vertices are numbered at random, less so many `holes` that lie apart.
fn scrambled_grid(height: usize, width: usize, holes: usize, seed: u64) -> Instance {
    let mut rng = rng::SplitMix::new(seed);
    let mut number = Vec::from_iter(0..height * width);
    number.shuffle(&mut rng);
    let gone = Vec::from_iter((0..holes).map(|hole| width + 1 + hole * (2 * width + 3)));
    let across = (1..number.len()).filter(|cell| cell % width > 0);
    let down = (width..number.len()).map(|cell| (cell - width, cell));
    let edges = (across.map(|cell| (cell - 1, cell)).chain(down))
        .filter(|(a, b)| !gone.contains(a) && !gone.contains(b))
        .map(|(a, b)| (number[a], number[b]));
    let mut start = vec![0; number.len()];
    let mut goal = start.clone();
    let cells = Vec::from_iter((0..number.len()).filter(|cell| !gone.contains(cell)));
    let mut goals = cells.clone();
    goals.shuffle(&mut rng);
    for (token, (from, to)) in (1..).zip(cells.into_iter().zip(goals)) {
        start[number[from]] = token;
        goal[number[to]] = token;
    }
    instance(&Vec::from_iter(edges), &start, &goal)
}

#[test]
fn three_phases_take_no_more_steps_than_their_lines_are_long() {
    for seed in 0..60 {
        let (height, width) = (2 + seed as usize % 7, 3 + seed as usize % 5);
        let instance = scrambled_grid(height, width, 0, seed);
        let grids = three_phases::Grid::of(&instance);
        assert_eq!(grids.len(), 2, "seed {seed}");
        for grid in grids {
            let plan = grid
                .plan(&instance, Priority::Parity, &Budget::unlimited())
                .unwrap();
            assert!(plan.verify(&instance, Rules::default()).is_ok(), "{seed}");
            assert!(plan.depth() as usize <= height + width + height.max(width));
            let plan = grid
                .plan(&instance, Priority::Distance, &Budget::unlimited())
                .unwrap();
            assert!(plan.verify(&instance, Rules::default()).is_ok(), "{seed}");
        }
    }
}

#[test]
fn three_phases_reverse_a_grid_in_its_height_and_width() {
    for (height, width) in [(2, 9), (5, 6), (7, 7), (12, 10), (33, 33)] {
        let cells = height * width;
        let across = (1..cells).filter(|cell| cell % width > 0);
        let down = (width..cells).map(|cell| (cell - width, cell));
        let edges = Vec::from_iter(across.map(|cell| (cell - 1, cell)).chain(down));
        let instance = reversal(&edges, cells);
        let grids = three_phases::Grid::of(&instance);
        assert_eq!(grids.len(), 2);
        for grid in grids {
            let plan = grid
                .plan(&instance, Priority::Parity, &Budget::unlimited())
                .unwrap();
            assert!(plan.verify(&instance, Rules::default()).is_ok());
            assert!(plan.depth() as usize <= height + width, "{height}x{width}");
        }
    }
}

fn reversal(edges: &[(usize, usize)], vertices: usize) -> Instance {
    let start = Vec::from_iter(1..=vertices);
    instance(edges, &start, &Vec::from_iter((1..=vertices).rev()))
}

#[test]
fn sorting_is_given_up_where_its_work_would_be_quadratic() {
    assert!(three_phases::Grid::of(&scrambled_grid(4000, 2, 0, 0)).is_empty());

    // Two stars whose centres are joined: every token has to cross that one edge.
    let vertices = 8000;
    let edges = Vec::from_iter((1..vertices).map(|v| (if v == 1 { 0 } else { v % 2 }, v)));
    let made = bisection::plan(&reversal(&edges, vertices), true, &Budget::unlimited());
    assert_eq!(made.err(), Some(Exhausted::Effort));
}

#[test]
fn the_first_plan_is_shallow_on_lines_and_on_grids_with_holes() {
    let by_depth = Rules {
        objective: Objective::Depth,
        ..Rules::default()
    };
    for seed in 0..4 {
        let depth = |instance: Instance, rules| {
            quick_plan(&instance, rules, &Stop::default())
                .unwrap()
                .depth()
        };
        assert!(depth(scrambled_grid(1, 60, 0, seed), Rules::default()) <= 60);
        assert!(depth(scrambled_grid(20, 20, 0, seed), by_depth) <= 44);
        assert!(depth(scrambled_grid(20, 20, 6, seed), by_depth) <= 70);
    }
}

#[test]
fn paths_stars_and_cliques_get_the_fewest_swaps() {
    let rules = Rules::default();
    for seed in 0..600 {
        let instance = random_instance(seed, 7);
        let distinct = instance.colour_counts()[1..].iter().all(|&n| n <= 1);
        let is_tree = instance.graph().edges().len() < instance.start().len();
        if closed_forms::solve(&instance, usize::MAX, &Budget::unlimited())
            .unwrap()
            .is_some()
            && (distinct || is_tree)
        {
            let plan = quick(&instance, rules, usize::MAX, &Budget::unlimited()).unwrap();
            let fewest = optimum(&instance, rules);
            assert_eq!(Some(plan.swap_count()), fewest, "seed {seed}");
        }
    }
}

#[test]
fn the_mapf_feasibility_agrees_with_brute_force() {
    let rules = Rules {
        moves: Moves::Mapf,
        ..Rules::default()
    };
    for seed in 0..1500 {
        let instance = random_instance(seed, 7);
        let cost = match mapf_feasibility(&instance, &Budget::unlimited()) {
            Feasibility::Solvable(plan) => Some(plan.verify(&instance, rules).unwrap()),
            Feasibility::Infeasible(_) => None,
            Feasibility::Unknown => panic!("seed {seed} is small enough to decide"),
        };
        assert_eq!(cost, optimum(&instance, rules), "seed {seed}");
    }
}

/// The best plan after `turns`, starting from none. Each plan on the way must beat the last.
fn improved(instance: &Instance, rules: Rules, turns: usize) -> Option<Plan> {
    let mut improver = Improver::new(instance, rules, 1, TABLE_BYTES, &Budget::unlimited());
    let mut best: Option<Plan> = None;
    for _ in 0..turns {
        if let Some(plan) = improver.polish(best.as_ref(), 1 << 9, &Budget::unlimited()) {
            let new = rank(instance, rules, &plan).expect("the plan obeys the rules");
            assert!(best.is_none_or(|old| Some(new) < rank(instance, rules, &old)));
            best = Some(plan);
        }
    }
    best
}

#[test]
fn the_improver_mostly_reaches_the_optimum() {
    let (mut solvable, mut optimal) = (0, 0);
    for seed in 0..100 {
        let instance = random_instance(seed, 7);
        for rules in all_rules(&instance) {
            let max_depth = (seed % 3 == 0).then_some(4);
            let rules = Rules { max_depth, ..rules };
            if let Some(least) = optimum(&instance, rules) {
                let plan = improved(&instance, rules, 8);
                solvable += 1;
                optimal += u32::from(plan.is_some_and(|p| p.verify(&instance, rules) == Ok(least)));
            }
        }
    }
    assert!(10 * optimal > 9 * solvable, "{optimal} of {solvable}");
}

#[test]
fn slices_of_rewriting_cut_swaps_within_the_rules_and_repeat_themselves() {
    let (budget, mut gains) = (Budget::unlimited(), 0);
    for seed in 0..12 {
        let instance = random_instance(seed, 24);
        let first = PlanBuilder::new(&instance, &budget).unwrap();
        let first = spanning_tree::complete(&instance, first, &budget).unwrap();
        let max_depth = (seed % 2 == 0).then_some(first.depth() as u32);
        let rules = Rules {
            max_depth,
            ..Rules::default()
        };
        let [one, other] = [(); 2].map(|()| {
            let mut improver = Improver::new(&instance, rules, 1, TABLE_BYTES, &budget);
            (0..4)
                .map(|_| improver.improve(Some(&first), &budget).unwrap())
                .collect::<Vec<_>>()
        });
        assert_eq!(one, other, "seed {seed}");
        // The fourth slice is always one of rewriting.
        if let Some(plan) = &one[3] {
            assert!(plan.verify(&instance, rules).unwrap() < first.swap_count());
            gains += 1;
        }
    }
    assert!(gains >= 4, "only {gains}");
}

#[test]
fn every_slice_spends_effort_and_gives_only_better_plans_whatever_is_off() {
    let mut gains = 0;
    for seed in 0..24 {
        let (instance, budget) = (random_instance(seed, 20), some_off(seed));
        for rules in all_rules(&instance) {
            let max_depth = (seed % 4 == 0).then_some(12);
            let rules = Rules { max_depth, ..rules };
            let mut improver = Improver::new(&instance, rules, seed, TABLE_BYTES, &budget);
            let mut best: Option<Plan> = None;
            for _ in 0..5 {
                let before = budget.spent();
                if let Some(plan) = improver.improve(best.as_ref(), &budget).unwrap() {
                    let new = rank(&instance, rules, &plan).expect("the plan obeys the rules");
                    assert!(best.is_none_or(|old| Some(new) < rank(&instance, rules, &old)));
                    (best, gains) = (Some(plan), gains + 1);
                }
                assert!(
                    budget.spent() - before >= Effort::micros(1000),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(gains >= 50, "only {gains}");
}

#[test]
fn the_improver_repeats_itself() {
    for seed in 0..20 {
        let instance = random_instance(seed, 24);
        for rules in all_rules(&instance) {
            assert_eq!(improved(&instance, rules, 6), improved(&instance, rules, 6));
        }
    }
}

/// The improver discards a wrong plan in silence, so its methods are checked one by one.
#[test]
fn annealing_and_rerouting_make_only_valid_plans() {
    for seed in 0..120 {
        let (instance, budget) = (
            with_weights(random_instance(seed, 20), seed),
            some_off(seed),
        );
        let mut rng = rng::SplitMix::new(seed);
        for rules in all_rules(&instance).into_iter().chain(weight_rules(seed)) {
            let Some(plan) = quick(&instance, rules, usize::MAX, &Budget::unlimited()) else {
                continue;
            };
            let max_depth = (seed % 2 == 0).then_some(plan.depth() as u32);
            let rules = Rules { max_depth, ..rules };
            let check = |plan: Plan| assert!(plan.verify(&instance, rules).is_ok(), "{seed}");
            if rules.moves == Moves::Swap {
                let mut cooling = by_sweeps::BySweeps::new(&instance, rules, &plan, &mut rng);
                let until = budget.spent() + Effort::micros(160);
                let cooled = cooling.cool(until, &mut rng, &budget).0;
                let any_depth = Rules {
                    max_depth: None,
                    ..rules
                };
                assert!(cooled.verify(&instance, any_depth).is_ok(), "{seed}");
            }
            let mut rerouting = reroute::Rerouting::new(&instance, rules, TABLE_BYTES).unwrap();
            let built = rerouting.construct(1 << 9, &mut rng, &budget);
            rerouting.adopt(built.as_ref().unwrap_or(&plan));
            let better = rerouting.resume(1 << 10, 0.5, &mut rng, &budget);
            built.into_iter().chain(better).for_each(check);
        }
    }
}

#[test]
fn rewriting_keeps_a_plan_valid_and_knows_its_cost() {
    for seed in 0..300 {
        let rules = if seed < 200 {
            Rules::default()
        } else {
            BY_WEIGHT
        };
        let (instance, budget) = (
            with_weights(random_instance(seed, 24), seed),
            some_off(seed),
        );
        let plan = quick(&instance, rules, usize::MAX, &budget).unwrap();
        // With few slots, the table of pairs is mostly wrong.
        let mut rewriting = rewriting::Rewriting::new(
            &instance,
            rules.objective.prices(&instance),
            seed as usize % 20,
            seed,
        );
        rewriting.load(&plan.swaps().collect::<Vec<_>>());
        for heat in [0.1, 0.1, 0.0, 0.1, 0.1, 0.1, 0.0, 0.0] {
            rewriting.temperature = 20.0 * heat;
            rewriting.pass(heat, &budget).unwrap();
            let swaps = Plan::schedule(&instance, rewriting.swaps()).verify(&instance, rules);
            let (swaps, cost) = (swaps.unwrap(), rewriting.cost());
            assert!(swaps == cost || (heat > 0.0 && swaps > cost), "seed {seed}");
        }
    }
}

#[test]
fn a_descent_along_balanced_paths_takes_every_token_home() {
    for seed in 0..300 {
        let (instance, budget) = (
            with_weights(random_instance(seed, 24), seed),
            &some_off(seed),
        );
        let prices = [Rules::default(), BY_WEIGHT][seed as usize % 2]
            .objective
            .prices(&instance);
        let tokens = tokens::Tokens::new(&instance, prices, TABLE_BYTES, budget).unwrap();
        let mut rng = rng::SplitMix::new(seed);
        let paths = balancing::balanced_paths(&tokens, &mut rng, budget).unwrap();
        let (mut builder, style) = (
            PlanBuilder::new(&instance, budget).unwrap(),
            descent::Style::FEW_SWAPS,
        );
        descent::descend(&tokens, Some(paths), style, &mut builder, budget).unwrap();
        let plan = builder.finish().unwrap();
        assert!(
            plan.verify(&instance, Rules::default()).is_ok(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_shallower_plan_is_valid_and_no_longer() {
    let (rules, mut found) = (Rules::default(), 0);
    for seed in 0..200 {
        let (instance, budget) = (random_instance(seed, 24), some_off(seed));
        let plan = quick(&instance, rules, usize::MAX, &budget).unwrap();
        if let Some(better) = flattening::drained(&instance, &plan, &budget) {
            assert!(better.verify(&instance, rules).unwrap() <= plan.swap_count());
            assert!(better.depth() < plan.depth(), "seed {seed}");
            found += 1;
        }
    }
    assert!(found >= 20, "only {found}");
}

#[test]
fn the_assignment_is_the_cheapest() {
    fn cheapest(cost: &dyn Fn(usize, usize) -> i64, row: usize, free: u32) -> i64 {
        let columns = (0..6).filter(|column| free >> column & 1 == 1);
        let totals = columns.map(|c| cost(row, c) + cheapest(cost, row + 1, free ^ 1 << c));
        totals.min().unwrap_or(0)
    }
    for seed in 0..50 {
        let cost = |row, column| (rng::scramble((seed * 36 + row * 6 + column) as u64) % 9) as i64;
        let columns = assignment::cheap(6, cost, &Budget::unlimited()).unwrap();
        let total: i64 = columns.iter().enumerate().map(|(r, &c)| cost(r, c)).sum();
        assert_eq!(total, cheapest(&cost, 0, 0b11_1111), "seed {seed}");
    }
}

#[test]
fn two_steps_on_the_cliques_leave_any_plan_valid_and_no_longer() {
    let (budget, mut found) = (Budget::unlimited(), 0);
    for seed in 0..600 {
        let instance = random_instance(seed, 16);
        let plan = spanning_tree::complete(
            &instance,
            PlanBuilder::new(&instance, &budget).unwrap(),
            &budget,
        )
        .unwrap();
        if let Some(flat) = involutions::in_two_steps(&instance, &plan, &budget) {
            assert!(flat.verify(&instance, Rules::default()).unwrap() <= plan.swap_count());
            assert!(flat.depth() <= plan.depth(), "seed {seed}");
            found += 1;
        }
    }
    assert!(found >= 20, "only {found}");
}

#[test]
fn the_planner_mostly_reaches_the_least_weight() {
    let (budget, mut optimal) = (Budget::unlimited(), 0);
    for (case, least) in &weighted_cases()[..150] {
        let plan = polished(
            case,
            BY_WEIGHT,
            quick(case, BY_WEIGHT, usize::MAX, &budget).unwrap(),
            || *least,
            &budget,
        );
        optimal += usize::from(plan.verify(case, BY_WEIGHT) == Ok(*least));
    }
    assert!(optimal > 142, "{optimal}");
}
