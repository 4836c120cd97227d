//! The estimates against counted sizes.

use tswap_encodings::{Cnf, Counter, Format};

use super::*;
use crate::bounds;
use crate::generate::{Family, Recipe};
use crate::plan::Objective;
use crate::testing::{all_rules, optimum, random_instance, thinned};
use crate::{Stop, Without};

fn sparse_or_crowded(seed: u64) -> Instance {
    match seed % 3 {
        0 => thinned(&random_instance(seed, 8), 3),
        _ => random_instance(seed, 6),
    }
}

#[test]
fn extrapolated_sizes_are_near_the_counted_ones() {
    for (size, tokens, bound) in [(5, None, 50), (6, Some(24), 60), (12, Some(5), 45)] {
        let mut recipe = Recipe::new(Family::Grid {
            rows: size,
            columns: size,
        });
        recipe.tokens = tokens;
        let instance = recipe.generate().unwrap();
        for (encoding, max_depth) in [
            (Encoding::Paper, Some(25)),
            (Encoding::Compact, Some(25)),
            (Encoding::Compact, None),
        ] {
            let (rules, options) = (
                Rules {
                    max_depth,
                    ..Rules::default()
                },
                FormulaOptions {
                    encoding,
                    ..FormulaOptions::default()
                },
            );
            let formula = Formula::new(&instance, rules, bound, options).unwrap();
            let counted = formula.measure(&Stop::default()).unwrap().clauses as f64;
            let sizes = Extrapolation::new(Request::new(&instance, rules, bound, options));
            let ratio = sizes.clauses(sizes.horizon) as f64 / counted;
            assert!((0.4..2.5).contains(&ratio), "{size} {encoding}: {ratio}");
        }
    }
}

#[test]
fn no_formula_is_below_its_floor() {
    for seed in 0..1500 {
        let instance = sparse_or_crowded(seed);
        let floor = Floor::new(&instance);
        for rules in all_rules(&instance) {
            let Some(best) = optimum(&instance, rules) else {
                continue;
            };
            for encoding in [Encoding::Paper, Encoding::Compact] {
                let options = FormulaOptions {
                    encoding,
                    ..FormulaOptions::default()
                };
                let ask = |bound| Request::new(&instance, rules, bound, options);
                // A generous bound leaves room for detours.
                let request =
                    ask((best + [0, 1, 2, 3, 4, 8, 20][seed as usize % 7]).saturating_sub(2));
                let least = match request.bound < best as i64 {
                    true => floor.timed(request),
                    false => floor.timed(request).max(floor.timed_with_plan(ask(best))),
                };
                let Some(too_few) = least.checked_sub(1) else {
                    continue;
                };
                let budget = Budget::unlimited();
                let layout = Layout::new(request.within(too_few), Restrictions::default(), &budget);
                assert!(layout.is_err(), "seed {seed}, {rules:?}, {encoding}");
            }
        }
    }
}

#[test]
fn no_plan_has_fewer_steps_than_its_swaps_need() {
    let depth = Rules {
        objective: Objective::Depth,
        ..Rules::default()
    };
    for instance in (0..300).map(|seed| random_instance(seed, 6)) {
        let [swaps, steps] = [Rules::default(), depth].map(|it| optimum(&instance, it).unwrap());
        assert!(bounds::steps_for(&instance, swaps) <= steps);
        assert!(Floor::new(&instance).steps() <= steps);
    }
}

#[test]
fn no_formula_on_a_clique_is_below_its_floor() {
    for seed in 0..400 {
        let mut recipe = Recipe::new(Family::Clique(3 + seed as usize % 9));
        recipe.seed = seed;
        let instance = crate::testing::with_weights(recipe.generate().unwrap(), seed);
        let rules = Rules {
            objective: [
                Objective::Swaps,
                Objective::Swaps,
                Objective::Depth,
                Objective::Weight,
            ][seed as usize / 100],
            max_depth: Some(2 + seed as u32 % 2),
            ..Rules::default()
        };
        let bound = bounds::quick(&instance, rules, &Budget::unlimited()).value + seed % 4;
        let options = FormulaOptions {
            without: crate::testing::random_without(seed),
            encoding: Encoding::Compact,
            ..FormulaOptions::for_objective(rules.objective)
        };
        let formula = Formula::new(&instance, rules, bound, options).unwrap();
        let floor = on_clique(Request::new(&instance, rules, bound, options));
        assert!(
            floor <= formula.measure(&Stop::default()).unwrap().clauses,
            "seed {seed}"
        );
        assert!(
            floor > 0
                || rules.objective == Objective::Weight
                || bound <= instance.start().len() as u64 / 2 + 3,
            "seed {seed}"
        );
    }
}

#[test]
fn arithmetic_agrees_with_the_clauses_and_refuses_none_that_fit() {
    for seed in 0..1200 {
        let instance = sparse_or_crowded(seed);
        for rules in all_rules(&instance) {
            let options = FormulaOptions {
                without: crate::testing::random_without(seed),
                encoding: [Encoding::Compact, Encoding::Clocks][seed as usize % 2],
                ..FormulaOptions::default()
            };
            let Ok(mut formula) = Formula::new(&instance, rules, seed % 11, options) else {
                continue;
            };
            let (mut cnf, mut counter, stop) = (Cnf::new(), Counter::new(), Stop::default());
            let sent = formula.encode(&mut cnf, &stop).unwrap();
            formula.request = formula.request.within(sent.clauses);
            let counted = formula.encode(&mut counter, &stop);
            assert_eq!(counted.ok(), Some(sent), "seed {seed}, {rules:?}");
            assert_eq!(counter.size(), cnf.size(), "seed {seed}, {rules:?}");
        }
    }
}

#[test]
fn no_clocks_formula_on_a_clique_is_below_its_floor() {
    let mut floors = 0;
    for seed in 0..300 {
        let mut recipe = Recipe::new(Family::Clique(3 + seed as usize % 7));
        recipe.seed = seed;
        let instance = recipe.generate().unwrap();
        let rules = Rules {
            max_depth: Some(2 + seed as u32 % 2),
            ..Rules::default()
        };
        let bound = bounds::quick(&instance, rules, &Budget::unlimited()).value + seed % 3;
        let options = FormulaOptions {
            without: crate::testing::random_without(seed),
            encoding: Encoding::Clocks,
            ..FormulaOptions::default()
        };
        let clauses = |without| {
            let formula = Formula::new(
                &instance,
                rules,
                bound,
                FormulaOptions { without, ..options },
            );
            formula.unwrap().measure(&Stop::default()).unwrap().clauses
        };
        let others = clauses(options.without | Without::of([Technique::PrecedenceClauses]));
        let floor = on_clique(Request::new(&instance, rules, bound, options));
        assert!(others + floor <= clauses(options.without), "seed {seed}");
        floors += usize::from(floor > 0);
    }
    assert!(floors > 50, "{floors}");
}

#[test]
fn arithmetic_finds_much_of_a_clocks_formula_and_no_more_than_it_has() {
    let mut found = 0;
    for seed in 0..600 {
        let instance = sparse_or_crowded(seed);
        for rules in all_rules(&instance) {
            let mut options = FormulaOptions {
                without: crate::testing::random_without(seed),
                encoding: Encoding::Clocks,
                ..FormulaOptions::for_objective(rules.objective)
            };
            let Ok(formula) = Formula::new(&instance, rules, seed % 13, options) else {
                continue;
            };
            let Body::Clocks(candidates) = &formula.body else {
                panic!("clocks was asked for");
            };
            // OPB has the fewest.
            options.max_clauses = formula
                .measure_as(Format::Opb, &Stop::default())
                .unwrap()
                .clauses;
            assert!(
                !clocks::is_over(candidates, options),
                "seed {seed}, {rules:?}"
            );
            options.max_clauses /= 3;
            found += usize::from(clocks::is_over(candidates, options));
        }
    }
    assert!(found > 100, "{found}");
}

#[test]
fn the_mdds_give_the_size_of_the_bound_on_single_tokens() {
    let mut sized = 0;
    for seed in 0..1500 {
        let instance = random_instance(seed, 7);
        let cards = crate::formula::Card::ALL;
        let options = FormulaOptions {
            encoding: Encoding::Compact,
            card: cards[seed as usize % cards.len()],
            // Otherwise each repeat of a literal adds a clause.
            without: Without::of([Technique::StrictFiles]),
            ..FormulaOptions::default()
        };
        let formula = Formula::new(&instance, Rules::default(), seed % 13, options).unwrap();
        let Body::Timed(layout) = &formula.body else {
            panic!("compact was asked for");
        };
        let least = layout.least_bound_clauses(formula.request);
        if least > 0 {
            assert_eq!(
                least,
                formula.measure(&Stop::default()).unwrap().bound_clauses,
                "seed {seed}"
            );
            sized += 1;
        }
    }
    assert!(sized > 50, "{sized}");
}

#[test]
fn no_floor_of_compact_refuses_weights_that_clocks_refutes() {
    // Two colours change halves of a grid, which takes far more than the depth limit.
    let (rows, columns) = (70, 70);
    let grid = Recipe::new(Family::Grid { rows, columns })
        .generate()
        .unwrap();
    let edges = Vec::from_iter(
        grid.graph()
            .edges()
            .iter()
            .map(|(u, v)| (u.index(), v.index())),
    );
    let [start, goal] =
        [[1, 2], [2, 1]].map(|halves| halves.map(|it| vec![it; rows * columns / 2]).concat());
    let instance = crate::testing::with_weights(crate::testing::instance(&edges, &start, &goal), 1);
    let rules = Rules {
        max_depth: Some(5),
        ..crate::testing::BY_WEIGHT
    };
    let options = FormulaOptions {
        max_clauses: 100,
        ..FormulaOptions::for_objective(Objective::Weight)
    };
    let formula = Formula::with_quick_horizon(&instance, rules, options).unwrap();
    assert!(matches!(&formula.body, Body::Clocks(it) if it.is_refuted()));
    assert!(Floor::new(&instance).timed(formula.request) > options.max_clauses);
}

#[test]
fn a_refusal_of_clocks_tells_that_compact_fits() {
    let mut recipe = Recipe::new(Family::HeavyHex(200));
    recipe.tokens = Some(10);
    let instance = recipe.generate().unwrap();
    let options = FormulaOptions {
        encoding: Encoding::Clocks,
        ..FormulaOptions::default()
    };
    let size = estimate_size(&instance, Rules::default(), None, Format::Cnf, options);
    assert!(
        (1000..options.max_clauses / 10).contains(&size.clauses),
        "{size:?}"
    );
}

#[test]
fn a_plan_is_given_up_only_past_the_depth_limit() {
    for family in [Family::Ring(400), Family::Path(400), Family::Tree(400)] {
        let instance = Recipe::new(family).generate().unwrap();
        let budget =
            Budget::unlimited().without(Without::of([Technique::Annealing, Technique::Polishing]));
        let plan = |depth| {
            let rules = Rules {
                max_depth: Some(depth),
                ..Rules::default()
            };
            crate::planner::quick(&instance, rules, usize::MAX, &budget)
        };
        let whole = plan(u32::MAX).unwrap();
        let depth = whole.depth() as u32;
        assert_eq!(plan(depth), Some(whole));
        assert_eq!(plan(3), None);
    }
}

#[test]
fn clocks_is_given_up_only_where_it_has_no_room() {
    let instance = Recipe::new(Family::Clique(640)).generate().unwrap();
    let (rules, budget) = (Rules::default(), Budget::unlimited());
    let request = Request::new(&instance, rules, 640, FormulaOptions::default());
    assert!(Candidates::may_fit(request));
    let cramped = request.within(400_000);
    assert!(!Candidates::may_fit(cramped));
    assert!(Candidates::new(cramped, &Restrictions::default(), &budget).is_err());
}

#[test]
fn a_plan_is_given_up_only_if_its_formula_is_too_large() {
    let mut recipe = Recipe::new(Family::Ring(400));
    recipe.colours = Some(3);
    let (instance, rules) = (recipe.generate().unwrap(), Rules::default());
    let budget = Budget::unlimited().without(Without::of([Technique::Descent]));
    let plan = |most_steps| crate::planner::quick(&instance, rules, most_steps, &budget);
    let whole = plan(usize::MAX).unwrap();
    let depth = whole.depth() as usize;
    assert_eq!(plan(depth).as_ref(), Some(&whole));
    assert_eq!(plan(1), None);

    let request = Request::new(
        &instance,
        rules,
        whole.swap_count(),
        FormulaOptions::default(),
    );
    let floor = Floor::new(&instance);
    let limits = (1..).map(|thousands| request.within(1000 * thousands));
    let is_given_up = |it: &Request<'_>| floor.most_steps(*it).unwrap() < depth;
    let mut cramped = limits.take_while(is_given_up).last().unwrap();
    // The ends of the MDDs say more than one node for each token and step.
    assert!(cramped.options.max_clauses > 2 * 400 * depth as u64);
    cramped.rules.max_depth = Some(depth as u32);
    assert!(Layout::new(cramped, Restrictions::default(), &budget).is_err());
}

#[test]
fn a_closed_form_is_given_up_like_any_plan() {
    let instance = Recipe::new(Family::Path(200)).generate().unwrap();
    let plan = |most_steps| {
        crate::planner::quick(
            &instance,
            Rules::default(),
            most_steps,
            &Budget::unlimited(),
        )
    };
    let whole = plan(usize::MAX).unwrap();
    assert_eq!(plan(whole.depth() as usize), Some(whole));
    assert_eq!(plan(10), None);
}

#[test]
fn no_clocks_formula_with_a_plan_is_below_its_floor() {
    for seed in 0..1500 {
        let (instance, rules) = (sparse_or_crowded(seed), Rules::default());
        let bound = optimum(&instance, rules).unwrap() + seed % 3;
        let request = Request::new(&instance, rules, bound, FormulaOptions::default());
        let candidates =
            Candidates::new(request, &Restrictions::default(), &Budget::unlimited()).unwrap();
        let tokens = candidates.diagrams.len() as u64;
        let size = clocks::estimate(&candidates).max(tokens * tokens.saturating_sub(1));
        assert!(Floor::new(&instance).clocks() <= size, "seed {seed}");
    }
}

#[test]
fn a_token_is_too_far_only_where_no_plan_is_within_the_bound() {
    let mut refuted = 0;
    for seed in 0..600 {
        let instance = sparse_or_crowded(seed);
        for rules in all_rules(&instance) {
            let (best, bound) = (optimum(&instance, rules), seed % 5);
            let encoding = [Encoding::Paper, Encoding::Compact][seed as usize % 2];
            let measure = |without| {
                let options = FormulaOptions {
                    encoding,
                    without,
                    ..FormulaOptions::default()
                };
                Formula::new(&instance, rules, bound, options)
                    .unwrap()
                    .measure(&Stop::default())
                    .unwrap()
            };
            let [on, off] = [Without::default(), Without::of([Technique::TooFar])].map(measure);
            if on != off {
                assert_eq!(encoding, Encoding::Compact);
                assert!(
                    best.is_none_or(|best| best > bound),
                    "seed {seed}, {rules:?}"
                );
                assert!(on.is_trivially_refuted && off.is_trivially_refuted && on.clauses <= 4);
                refuted += 1;
            }
        }
    }
    assert!(refuted > 100, "{refuted}");
}

#[test]
fn a_depth_with_no_plan_is_not_refused_for_the_size_of_one() {
    let instance = Recipe::new(Family::Path(1500)).generate().unwrap();
    assert!(Floor::is_needed(&instance));
    let rules = Rules {
        max_depth: Some(5),
        ..Rules::default()
    };
    let options = FormulaOptions {
        max_clauses: 10_000,
        ..FormulaOptions::default()
    };
    let formula = Formula::with_quick_horizon(&instance, rules, options).unwrap();
    assert!(
        formula
            .measure(&Stop::default())
            .unwrap()
            .is_trivially_refuted
    );
}

#[test]
fn a_refusal_never_reports_a_size_that_fits() {
    let instance = Recipe::new(Family::Path(30)).generate().unwrap();
    let rules = Rules {
        max_depth: Some(5),
        ..Rules::default()
    };
    let options = FormulaOptions {
        max_clauses: 100,
        ..FormulaOptions::default()
    };
    assert!(Formula::new(&instance, rules, 50, options).is_err());
    let size = estimate_size(&instance, rules, Some(50), Format::Cnf, options);
    assert!(size.clauses > 100, "{size:?}");
}

#[test]
fn a_suggested_depth_fits_where_colours_repeat() {
    let mut suggested = 0;
    for seed in 0..12 {
        let mut recipe = Recipe::new(Family::Tree(300));
        (recipe.colours, recipe.seed) = (Some(2 + seed as usize % 3), seed);
        let (instance, mut rules) = (recipe.generate().unwrap(), Rules::default());
        let options = FormulaOptions {
            encoding: Encoding::Compact,
            max_clauses: 20_000_000,
            ..FormulaOptions::default()
        };
        let size = estimate_size(&instance, rules, Some(1500), Format::Cnf, options);
        rules.max_depth = size.fitting_depth;
        if rules.max_depth.is_some() {
            let formula = Formula::new(&instance, rules, 1500, options).unwrap();
            assert!(formula.measure(&Stop::default()).is_ok(), "seed {seed}");
            suggested += 1;
        }
    }
    assert!(suggested >= 3, "{suggested}");
}
