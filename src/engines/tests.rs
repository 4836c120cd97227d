//! [`solve`] against brute force, with every engine and every variation.

use std::num::NonZeroUsize;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use tswap_solvers::{SolverChoice, Stop};

use super::incumbent::Incumbent;
use super::*;
use crate::formula::FormulaOptions;
use crate::outcome::{Argument, Status};
use crate::plan::{Moves, Rules};
use crate::technique::{Technique, Without};
use crate::testing::{
    BY_WEIGHT, all_rules, optimum, random_instance, random_without, with_weights,
};

fn agrees_with_brute_force(
    engine: Engine,
    seeds: u64,
    variations: impl Fn(&crate::Instance) -> Vec<Rules>,
) {
    for seed in 0..seeds {
        let case = with_weights(random_instance(seed, 6), seed);
        // One engine that takes every instance has to stay.
        let needed = match engine {
            Engine::Sat if tswap_solvers::HAS_EMBEDDED => Technique::Sat,
            Engine::Auto if tswap_solvers::HAS_EMBEDDED && seed % 2 == 0 => Technique::Sat,
            _ => Technique::Cbs,
        };
        let is_spare =
            |&each: &Technique| each != needed && (engine, each) != (Engine::Sat, Technique::Sat);
        let without = Without::of(random_without(seed).techniques().filter(is_spare));
        for rules in variations(&case) {
            let options = SolveOptions {
                rules,
                engine,
                solver: if tswap_solvers::HAS_EMBEDDED {
                    SolverChoice::Embedded
                } else {
                    SolverChoice::None
                },
                threads: NonZeroUsize::MIN.saturating_add(seed as usize % 2),
                head_start: seed % 3 == 0,
                formula: FormulaOptions {
                    without,
                    ..FormulaOptions::default()
                },
                ..SolveOptions::default()
            };

            let heard = Mutex::new(Vec::new());
            let observer = |event: Event<'_>| {
                if let Event::Bounds { lower, upper } = event {
                    heard.lock().unwrap().push((lower, upper));
                }
            };
            let outcome = solve(&case, &options, &Stop::default(), &observer).unwrap();
            let least = optimum(&case, rules);
            if let Some(cost) = outcome.true_cost(&case) {
                let heard = heard.into_inner().unwrap();
                assert!(
                    heard.is_sorted_by_key(|bounds| bounds.0),
                    "seed {seed}, {rules:?}"
                );
                assert_eq!(
                    heard.last(),
                    Some(&(cost, Some(cost))),
                    "seed {seed}, {rules:?}"
                );
            }
            assert_eq!(outcome.cost(), least, "seed {seed}, {rules:?}");
            assert_eq!(
                outcome.status(),
                least.map_or(Status::Infeasible, |_| Status::Optimal),
                "seed {seed}, {rules:?}"
            );
        }
    }
}

#[test]
fn auto_is_exact_under_all_rules() {
    agrees_with_brute_force(Engine::Auto, 120, all_rules);
}

#[test]
fn auto_is_exact_under_a_depth_limit() {
    let limited = |rules| Rules {
        max_depth: Some(3),
        ..rules
    };
    agrees_with_brute_force(Engine::Auto, 60, |case| {
        all_rules(case).into_iter().map(limited).collect()
    });
}

#[test]
fn each_engine_is_exact_on_its_own() {
    agrees_with_brute_force(Engine::Search, 300, |_| vec![Rules::default()]);
    for engine in [Engine::Sat, Engine::Cbs] {
        agrees_with_brute_force(engine, 60, |case| {
            all_rules(case)
                .into_iter()
                .filter(|rules| match rules.moves {
                    Moves::Swap => true,
                    Moves::Mapf => false,
                })
                .collect()
        });
    }
}

#[test]
fn a_cost_limit_below_the_optimum_is_infeasible() {
    for seed in 0..60 {
        let case = random_instance(seed, 6);
        let fewest = optimum(&case, Rules::default()).unwrap();
        for max_cost in fewest.saturating_sub(1)..=fewest + 1 {
            let options = SolveOptions {
                max_cost: Some(max_cost.into()),
                engine: Engine::Search,
                head_start: seed % 2 == 0,
                ..SolveOptions::default()
            };
            let outcome = solve(&case, &options, &Stop::default(), &|_| {}).unwrap();
            let expected = if max_cost < fewest {
                Status::Infeasible
            } else {
                Status::Optimal
            };
            assert_eq!(
                outcome.status(),
                expected,
                "seed {seed}, at most {max_cost}"
            );
        }
    }
}

#[test]
fn an_effort_gives_the_same_outcome_with_any_threads_and_more_gives_a_better_one() {
    let grid = crate::generate::Family::Grid {
        rows: 7,
        columns: 7,
    };
    // With this seed, every first plan leaves room to improve.
    let mut recipe = crate::generate::Recipe::new(grid);
    recipe.seed = 2;
    let case = recipe.generate().unwrap();
    for rules in all_rules(&case)
        .into_iter()
        .filter(|rules| rules.moves == Moves::Swap)
    {
        let run = |millis, threads| {
            let options = SolveOptions {
                rules,
                effort: Some(Duration::from_millis(millis)),
                threads: NonZeroUsize::new(threads).unwrap(),
                ..SolveOptions::default()
            };
            solve(&case, &options, &Stop::default(), &|_| {}).unwrap()
        };
        let (none, some, again) = (run(0, 1), run(40, 1), run(40, 4));
        assert_eq!(some.plan(), again.plan(), "{rules:?}");
        assert_eq!(some.lower_bound(), again.lower_bound(), "{rules:?}");
        assert!(some.cost() < none.cost(), "{rules:?}");
    }
}

#[test]
fn a_blocked_observer_holds_up_no_engine_and_hears_bounds_in_order() {
    let case = crate::testing::instance(&[(0, 1), (1, 2), (2, 3)], &[1, 2, 2, 3], &[3, 2, 2, 1]);
    let ((entered, has_entered), (release, released)) = (mpsc::channel(), mpsc::channel());
    let (heard, released) = (Mutex::new(Vec::new()), Mutex::new(released));
    let observer = |event: Event<'_>| {
        if let Event::Bounds { lower, .. } = event {
            if lower == 1.into() {
                entered.send(()).unwrap();
                released.lock().unwrap().recv().unwrap();
            }
            heard.lock().unwrap().push(lower);
        }
    };
    let incumbent = Incumbent::new(&case, Rules::default(), &Stop::default(), &observer);
    thread::scope(|scope| {
        scope.spawn(|| incumbent.raise(1, Argument::Distance));
        has_entered.recv().unwrap();
        incumbent.raise(2, Argument::Distance);
        incumbent.raise(3, Argument::Distance);
        assert_eq!(incumbent.lower(), 3);
        release.send(()).unwrap();
    });
    assert_eq!(*heard.lock().unwrap(), [1.into(), 3.into()]);
}

#[test]
fn each_engine_that_takes_weights_finds_the_least() {
    let limited = Rules {
        max_depth: Some(3),
        ..BY_WEIGHT
    };
    let mapf = Rules {
        moves: Moves::Mapf,
        ..BY_WEIGHT
    };
    agrees_with_brute_force(Engine::Auto, 240, |_| vec![BY_WEIGHT]);
    agrees_with_brute_force(Engine::Auto, 60, |case| {
        let mut all = vec![
            limited,
            Rules {
                max_depth: Some(3),
                ..mapf
            },
        ];
        // Under mapf moves nothing limits the light swaps that one heavy edge pays for.
        let prices = mapf.objective.prices(case);
        all.extend((prices.greatest() <= 10 * prices.least()).then_some(mapf));
        all
    });
    for engine in [Engine::Sat, Engine::Cbs] {
        agrees_with_brute_force(engine, 90, |_| vec![BY_WEIGHT, limited]);
    }
}

#[test]
fn equal_weights_give_a_multiple_of_the_fewest_swaps_and_obey_a_limit() {
    for (seed, weight) in (0..60).zip([1, 1, 7].into_iter().cycle()) {
        let case = random_instance(seed, 6).weighted(|_, _| weight).unwrap();
        let least = weight * optimum(&case, Rules::default()).unwrap();
        for (engine, max_cost) in [
            (Engine::Auto, least),
            (Engine::Cbs, least),
            (Engine::Auto, least.saturating_sub(1)),
        ] {
            let options = SolveOptions {
                rules: BY_WEIGHT,
                engine,
                max_cost: Some(max_cost.into()),
                ..SolveOptions::default()
            };
            let outcome = solve(&case, &options, &Stop::default(), &|_| {}).unwrap();
            let status = if max_cost < least {
                Status::Infeasible
            } else {
                Status::Optimal
            };
            assert_eq!(
                (outcome.status(), outcome.lower_bound()),
                (status, least),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn what_is_solved_at_once_is_optimal() {
    let mut settled = 0;
    for seed in 0..300 {
        let instance = crate::testing::random_instance(seed, 7);
        if let Some(outcome) = super::solve_at_once(&instance, &SolveOptions::default()) {
            assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
            assert_eq!(
                outcome.cost(),
                optimum(&instance, Rules::default()),
                "seed {seed}"
            );
            settled += 1;
        }
    }
    assert!((100..300).contains(&settled), "{settled}");
}

#[test]
fn the_least_depth_mostly_comes_with_its_fewest_swaps() {
    let mut options = SolveOptions::default();
    options.rules.objective = crate::Objective::Depth;
    options.threads = NonZeroUsize::MIN;
    let mut fewest = 0;
    for seed in 500..600 {
        let instance = random_instance(seed, 7);
        let outcome = solve(&instance, &options, &Stop::default(), &|_| {}).unwrap();
        assert_eq!(
            outcome.cost(),
            optimum(&instance, options.rules),
            "seed {seed}"
        );
        let plan = outcome.plan().unwrap();
        let at_that_depth = Rules {
            max_depth: Some(plan.depth() as u32),
            ..Rules::default()
        };
        fewest += usize::from(Some(plan.swap_count()) == optimum(&instance, at_that_depth));
    }
    assert!(fewest >= 97, "only {fewest}");
}
