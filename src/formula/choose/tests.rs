//! Refusals against counted sizes, and the shortcut for a token that is too far against brute force.

use super::*;
use crate::Stop;
use crate::formula::{FormulaOptions, Question};
use crate::generate::{Family, Recipe};
use crate::instance::Instance;
use crate::plan::Rules;
use crate::testing::{all_rules, optimum, random_instance, thinned};

fn sparse_or_crowded(seed: u64) -> Instance {
    match seed % 3 {
        0 => thinned(&random_instance(seed, 8), 3),
        _ => random_instance(seed, 6),
    }
}

#[test]
fn no_formula_with_a_plan_is_below_its_floor() {
    let (budget, mut refused) = (Budget::unlimited(), 0);
    for seed in 0..600 {
        let instance = sparse_or_crowded(seed);
        let rules = all_rules(&instance).into_iter();
        for rules in rules.filter(|rules| rules.objective != Objective::SumOfCosts) {
            let Some(best) = optimum(&instance, rules) else {
                continue;
            };
            let options = FormulaOptions {
                encoding: [Encoding::Paper, Encoding::Compact][seed as usize % 2],
                ..FormulaOptions::default()
            };
            let request = Request::new(&instance, rules, best + seed % 5, options);
            let formula = Formula::written(request, &budget).unwrap();
            let clauses = formula.measure(budget.stop()).unwrap().clauses;
            let floor =
                |limit| least_steps(request, limit, |_, _| formula.horizon().into(), &budget);
            assert!(floor(clauses).is_ok(), "{seed} {rules:?}");
            refused += usize::from(floor(clauses / 100).is_err());
        }
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn a_token_is_too_far_only_where_no_plan_is_within_the_bound() {
    let mut too_far = 0;
    for seed in 0..400 {
        let instance = sparse_or_crowded(seed);
        for rules in all_rules(&instance) {
            let options = FormulaOptions {
                encoding: Encoding::Compact,
                ..FormulaOptions::default()
            };
            let formula = Formula::new(&instance, rules, seed % 4, options).unwrap();
            if formula.measure(&Stop::default()).unwrap().is_too_far {
                assert!(optimum(&instance, rules).is_none_or(|best| best > seed % 4));
                too_far += 1;
            }
        }
    }
    assert!(too_far > 100, "{too_far}");
}

#[test]
fn a_large_instance_is_refused_unless_its_depth_limit_refutes_it() {
    let instance = Recipe::new(Family::Grid {
        rows: 200,
        columns: 200,
    })
    .generate()
    .unwrap();
    let stop = Stop::default();
    let ask = |max_depth| {
        let rules = Rules {
            max_depth,
            ..Rules::default()
        };
        Question {
            rules,
            ..Question::default()
        }
        .formula(&instance, &stop, &|_| {})
    };
    assert_eq!(ask(None).err().unwrap().kind(), crate::ErrorKind::TooLarge);
    assert!(ask(Some(20)).unwrap().measure(&stop).unwrap().is_too_far);
}
