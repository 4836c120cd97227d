//! Formulas against brute force.

use clap::ValueEnum;
use tswap_encodings::{Cnf, Lit, Sink};
use tswap_solvers::{Answer, Cadical, Stop};

use super::*;
use crate::analysis::Potential;
use crate::error::ErrorKind;
use crate::instance::{Instance, Vertex};
use crate::outcome::Status;
use crate::plan::{Moves, Objective, Rules};
use crate::technique::{Technique, Without};
use crate::testing::{
    BY_WEIGHT, all_rules, instance, is_quick, optimum, random_instance, random_without,
    rough_duals, thinned, weight_rules, weighted_cases, with_weights,
};

/// Over the seeds, every encoding of the bound meets every at-most-one encoding, and
/// random techniques are off.
pub(super) fn options(encoding: Encoding, seed: u64) -> FormulaOptions {
    let seed = seed as usize;
    FormulaOptions {
        encoding,
        card: Some(Card::ALL[seed % Card::ALL.len()]),
        amo: Amo::ALL[seed / Card::ALL.len() % Amo::ALL.len()],
        order: Order::value_variants().get(seed / 2 % 5).copied(),
        without: random_without(seed as u64),
        ..FormulaOptions::default()
    }
}

/// The same, with an encoding of the bound that suits `rules`. Unary sums of large weights take long.
pub(super) fn options_for(rules: Rules, encoding: Encoding, seed: u64) -> FormulaOptions {
    let mut options = options(encoding, seed);
    if rules.objective == Objective::Weight {
        options.card = Some([Card::Adder, Card::Watchdog][seed as usize % 2]);
    }
    options
}

pub(super) fn answer(formula: &Formula<'_>) -> Answer {
    let (mut solver, stop) = (Cadical::new(), Stop::default());
    let encoded = formula.encode(&mut solver, &stop).unwrap();
    assert_eq!(encoded, formula.measure(&stop).unwrap());
    solver.solve(&[], None, &stop)
}

/// With every technique on, and with those of `options` off.
pub(super) fn assert_exact(
    instance: &Instance,
    rules: Rules,
    best: Option<u64>,
    mut options: FormulaOptions,
) {
    assert_exact_with(instance, rules, best, options);
    if std::mem::take(&mut options.without).of_formulas() != Without::default() {
        assert_exact_with(instance, rules, best, options);
    }
}

/// Satisfiable at the optimum, with a plan that replays, and unsatisfiable one below.
fn assert_exact_with(
    instance: &Instance,
    rules: Rules,
    best: Option<u64>,
    options: FormulaOptions,
) {
    let cost_within = |bound| {
        let formula = Formula::new(instance, rules, bound, options).unwrap();
        let outcome = formula.decode(&answer(&formula)).unwrap();
        assert_ne!(outcome.status(), Status::Unknown);
        outcome.cost()
    };
    let case = format!("{instance:?} {rules:?} {options:?}");
    let Some(best) = best else {
        let bound = ceiling(instance, rules).unwrap_or(7);
        return assert_eq!(cost_within(bound), None, "{case}");
    };
    assert_eq!(cost_within(best), Some(best), "{case}");
    assert!(cost_within(best + 3).is_some(), "{case}");
    if best > 0 {
        assert_eq!(cost_within(best - 1), None, "{case}");
    }
}

fn encodings(rules: Rules) -> impl Iterator<Item = Encoding> {
    let clocks = can_use_duals(rules).then_some(Encoding::Clocks);
    [Encoding::Paper, Encoding::Compact]
        .into_iter()
        .chain(clocks)
}

fn assert_all_exact(instance: &Instance, rules: Rules, seed: u64) {
    let best = optimum(instance, rules);
    for encoding in encodings(rules) {
        assert_exact(instance, rules, best, options(encoding, seed));
    }
}

#[test]
fn formulas_are_exact_under_all_rules() {
    for seed in 0..60 {
        let instance = random_instance(seed, 5);
        for rules in all_rules(&instance) {
            assert_all_exact(&instance, rules, seed);
        }
    }
}

#[test]
fn every_order_is_exact() {
    for (seed, (weighted, _)) in
        (0..40).zip(weighted_cases().iter().filter(|it| is_quick(&it.0, it.1)))
    {
        let plain = random_instance(seed, 5);
        let cases = all_rules(&plain).into_iter().map(|rules| (&plain, rules));
        for (instance, rules) in cases.chain([(weighted, BY_WEIGHT)]) {
            let best = optimum(instance, rules);
            for encoding in encodings(rules) {
                let options = options_for(rules, encoding, seed);
                for &order in options.orders(rules.objective) {
                    let order = Some(order);
                    assert_exact_with(instance, rules, best, FormulaOptions { order, ..options });
                }
            }
        }
    }
}

#[test]
fn every_variable_is_in_a_clause() {
    for seed in 0..200 {
        let instance = thinned(&random_instance(seed, 8), 2 + seed as usize % 7);
        for rules in all_rules(&instance) {
            for encoding in encodings(rules) {
                let formula = Formula::new(&instance, rules, seed % 9, options(encoding, seed));
                let mut cnf = Cnf::new();
                formula.unwrap().encode(&mut cnf, &Stop::default()).unwrap();
                let used = std::collections::HashSet::<_>::from_iter(
                    cnf.clauses().flatten().map(|lit| lit.var()),
                );
                assert_eq!(
                    used.len() as u64,
                    cnf.size().variables,
                    "{seed} {rules:?} {encoding}"
                );
            }
        }
    }
}

#[test]
fn formulas_are_exact_within_a_depth_limit() {
    for seed in 100..160 {
        let instance = random_instance(seed, 6);
        for rules in all_rules(&instance) {
            let max_depth = Some(seed as u32 % 5);
            assert_all_exact(&instance, Rules { max_depth, ..rules }, seed);
        }
    }
}

#[test]
fn formulas_are_exact_for_weights() {
    for (seed, (case, _)) in (0..160).zip(weighted_cases()) {
        for rules in weight_rules(seed) {
            let best = optimum(case, rules);
            // With no limit on the swaps, a large weight would pay for too many.
            let is_long = (rules.moves == Moves::Mapf && best > Some(60))
                || !is_quick(case, best.unwrap_or(0));
            if is_long && rules.max_depth.is_none() {
                continue;
            }
            for encoding in encodings(rules) {
                let mut options = options_for(rules, encoding, seed);
                if rules.objective.prices(case).greatest() < 60 && seed % 3 > 0 {
                    options.card = Some(Card::ALL[seed as usize % 3 - 1]);
                }

                assert_exact(case, rules, best, options);
            }
        }
    }
}

#[test]
fn a_wcnf_for_weights_has_the_least_weight_as_its_optimum() {
    let stop = Stop::default();
    let quick = weighted_cases().iter().filter(|it| is_quick(&it.0, it.1));
    for (seed, (case, best)) in (0..120).zip(quick) {
        for encoding in encodings(BY_WEIGHT) {
            let mut options = options_for(BY_WEIGHT, encoding, seed);
            options.format = Format::Wcnf;
            let formula = Formula::new(case, BY_WEIGHT, best + 9, options).unwrap();
            let mut cnf = Cnf::new();
            let weight = formula
                .send(&mut cnf, &stop)
                .unwrap()
                .rule
                .weight(*best as i64);
            let broken = Vec::from_iter(
                cnf.soft_clauses()
                    .map(|(weight, lits)| vec![(!lits[0], weight)]),
            );
            let is_reached = |weight: i64| {
                let mut solver = Cadical::new();
                solver.reserve(cnf.size().variables as usize);
                cnf.clauses().for_each(|clause| solver.clause(clause));
                Card::Watchdog
                    .weighted()
                    .unwrap()
                    .at_most(&broken, weight as u64, &mut solver);
                solver.solve(&[], None, &stop).model().is_some()
            };
            assert!(weight >= 0 && is_reached(weight), "{seed} {encoding}");
            assert!(weight == 0 || !is_reached(weight - 1), "{seed} {encoding}");
        }
    }
}

#[test]
fn one_heavy_edge_makes_no_formula_explode() {
    // Two tokens must cross the middle of a path.
    let path = instance(
        &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)],
        &[1, 2, 3, 4, 5, 6],
        &[2, 5, 1, 6, 3, 4],
    );
    for encoding in encodings(BY_WEIGHT) {
        for &card in Card::ALL.iter().filter(|card| card.weighted().is_some()) {
            let [light, heavy] = [21, 10_000].map(|middle| {
                let case = path
                    .clone()
                    .weighted(|u, _| if u.0 == 2 { middle } else { 20 })
                    .unwrap();
                let options = FormulaOptions {
                    encoding,
                    card: Some(card),
                    ..FormulaOptions::default()
                };
                let formula = Formula::new(
                    &case,
                    BY_WEIGHT,
                    optimum(&case, BY_WEIGHT).unwrap() + 40,
                    options,
                );
                formula.unwrap().measure(&Stop::default()).unwrap().clauses
            });
            assert!(heavy < 2 * light, "{encoding} {card}: {heavy} and {light}");
        }
    }
}

#[test]
fn the_waste_form_is_exact_on_larger_instances() {
    for seed in 200..400 {
        let (instance, rules) = (random_instance(seed, 7), Rules::default());
        assert_exact(
            &instance,
            rules,
            optimum(&instance, rules),
            options(Encoding::Compact, seed),
        );
    }
}

#[test]
fn the_meeting_form_is_exact() {
    let mut tested = 0;
    for seed in 0..160 {
        let full = random_instance(seed, 12);
        let instance = thinned(&full, (full.start().len() / 3).min(4));
        let rules = Rules {
            max_depth: (seed % 8 == 0 && full.start().len() < 9).then_some(3),
            ..Rules::default()
        };
        if Form::of(&instance, rules, Encoding::Compact) == Form::Meetings {
            let mut options = options(Encoding::Compact, seed);
            if full.start().len() > 10 {
                // With the implied clauses off, refuting these takes long.
                options.without = Without::default();
            }
            assert_exact(&instance, rules, optimum(&instance, rules), options);
            tested += 1;
        }
    }
    assert!(tested > 120);
}

#[test]
fn reduced_cost_fixing_removes_variables_but_no_optimum() {
    let (budget, mut smaller) = (Budget::unlimited(), 0);
    for seed in 0..240 {
        let instance = match seed % 2 {
            0 => thinned(&random_instance(seed, 10), 4),
            _ => random_instance(seed, 7),
        };
        let rules = Rules {
            max_depth: (seed % 5 == 0 && instance.start().len() < 8).then_some(3),
            ..Rules::default()
        };
        let Some(best) = optimum(&instance, rules) else {
            continue;
        };
        let duals = rough_duals(&instance, 1 + seed % 7 * 3);
        let [fixed, whole] = [Some(duals), None].map(|duals| {
            let restrictions = Restrictions::with_duals(duals);
            let options = options(Encoding::Compact, seed);
            let request = Request::new(&instance, rules, best, options);
            Formula::restricted(request, restrictions, &budget).unwrap()
        });
        assert!(answer(&fixed).model().is_some(), "seed {seed}");
        let variables = |formula: &Formula<'_>| formula.measure(budget.stop()).unwrap().variables;
        smaller += usize::from(variables(&fixed) < variables(&whole));
    }
    assert!(smaller > 30, "{smaller}");
}

#[test]
fn the_least_weight_of_a_wcnf_gives_the_optimum() {
    let stop = Stop::default();
    for seed in 600..640 {
        let instance = match seed % 4 {
            0 => thinned(&random_instance(seed, 7), 2),
            _ => random_instance(seed, 5),
        };
        for rules in all_rules(&instance) {
            let Some(best) = optimum(&instance, rules) else {
                continue;
            };
            for encoding in encodings(rules) {
                let mut options = options(encoding, seed);
                options.format = Format::Wcnf;
                let formula = Formula::new(&instance, rules, best + 2, options).unwrap();
                let mut cnf = Cnf::new();
                let encoded = formula.send(&mut cnf, &stop).unwrap();
                let weight = encoded.rule.weight(best as i64);
                let broken = cnf
                    .soft_clauses()
                    .flat_map(|(weight, lits)| vec![!lits[0]; weight as usize]);
                let broken: Vec<Lit> = broken.collect();
                let is_reached = |weight: i64| {
                    let mut solver = Cadical::new();
                    solver.reserve(cnf.size().variables as usize);
                    cnf.clauses().for_each(|clause| solver.clause(clause));
                    Card::Totalizer.at_most(&broken, weight as usize, &mut solver);
                    solver.solve(&[], None, &stop).model().is_some()
                };
                assert!(
                    weight >= 0 && is_reached(weight),
                    "{seed} {rules:?} {encoding}"
                );
                assert!(
                    weight == 0 || !is_reached(weight - 1),
                    "{seed} {rules:?} {encoding}"
                );
            }
        }
    }
}

#[test]
fn a_potential_descends_as_far_as_the_cheapest_matching() {
    fn cheapest(distances: &[Vec<u32>], goals: &[Vertex]) -> u32 {
        let Some((first, rest)) = distances.split_first() else {
            return 0;
        };
        let taking = |index| {
            let mut others = goals.to_vec();
            first[others.swap_remove(index).index()].saturating_add(cheapest(rest, &others))
        };
        (0..goals.len()).map(taking).min().unwrap()
    }
    for seed in 0..1000 {
        let instance = random_instance(seed, 10);
        let graph = instance.graph();
        for colour in instance.colours() {
            let [starts, goals]: [Vec<Vertex>; 2] =
                [instance.start(), instance.goal()].map(|side| {
                    graph
                        .vertices()
                        .filter(|v| side[v.index()] == colour)
                        .collect()
                });
            if starts.len() > 6 {
                continue;
            }
            let potential = Potential::new(graph, &starts, &goals, 20);
            let is_gentle = |&(u, v)| potential.at(u).abs_diff(potential.at(v)) <= 1;
            assert!(graph.edges().iter().all(is_gentle), "seed {seed}");
            let distances: Vec<_> = starts.iter().map(|&v| graph.distances_from([v])).collect();
            assert_eq!(
                potential.descent(&starts, &goals),
                i64::from(cheapest(&distances, &goals)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_file_decodes_as_its_formula_does() {
    for seed in 0..60 {
        let instance = random_instance(seed, 6);
        let options = options(
            [Encoding::Paper, Encoding::Compact, Encoding::Clocks][seed as usize % 3],
            seed,
        );
        for format in [Format::Cnf, Format::Wcnf, Format::WcnfOld] {
            let question = Question {
                format,
                options,
                ..Question::default()
            };
            let formula = question
                .formula(&instance, &Stop::default(), &|_| {})
                .unwrap();
            let (mut cnf, mut solver, stop) = (Cnf::new(), Cadical::new(), Stop::default());
            formula.encode(&mut cnf, &stop).unwrap();
            solver.reserve(cnf.size().variables as usize);
            cnf.clauses().for_each(|clause| solver.clause(clause));
            let answer = solver.solve(&[], None, &stop);
            let mut file = Vec::new();
            formula.write(&mut file, &stop).unwrap();
            let decoded = StoredFormula::read(&file[..])
                .unwrap()
                .decode(&answer)
                .unwrap();
            assert_eq!(
                decoded,
                (instance.clone(), formula.decode(&answer).unwrap())
            );
        }
    }
}

#[test]
fn the_size_limit_is_exact_and_nothing_is_written_past_it() {
    let instance = instance(&[(0, 1), (1, 2), (2, 3)], &[1, 2, 3, 4], &[4, 3, 2, 1]);
    let write = |max_clauses| {
        let options = FormulaOptions {
            max_clauses,
            ..FormulaOptions::default()
        };
        let mut file = Vec::new();
        let formula = Formula::new(&instance, Rules::default(), 6, options);
        let written = formula.and_then(|formula| formula.write(&mut file, &Stop::default()));
        (written, file)
    };
    let clauses = write(u64::MAX).0.unwrap().clauses;
    assert!(write(clauses).0.is_ok());
    for limit in [0, 30, clauses - 1] {
        let (written, file) = write(limit);
        assert!(matches!(written, Err(error) if error.is(ErrorKind::TooLarge)) && file.is_empty());
    }
}

#[test]
fn an_enormous_bound_is_lowered_or_refused() {
    let instance = instance(&[(0, 1), (1, 2)], &[1, 2, 0], &[0, 1, 2]);
    for rules in all_rules(&instance) {
        let formula = Formula::new(&instance, rules, u64::MAX, FormulaOptions::default());
        match rules.moves {
            Moves::Swap => assert!(answer(&formula.unwrap()).model().is_some()),
            Moves::Mapf => assert!(matches!(formula, Err(error) if error.is(ErrorKind::TooLarge))),
        }
    }
}

#[test]
fn encoding_obeys_a_stop() {
    let instance = random_instance(1, 8);
    let formula = Formula::new(&instance, Rules::default(), 9, FormulaOptions::default()).unwrap();
    let stop = Stop::default();
    stop.raise();
    assert!(matches!(formula.measure(&stop), Err(error) if error.is(ErrorKind::Stopped)));
}

#[test]
fn every_variable_has_a_name_of_its_own() {
    let stop = Stop::default();
    for seed in 0..60 {
        let full = random_instance(seed, 7);
        let instance = if seed % 2 == 0 {
            thinned(&full, 3)
        } else {
            full
        };
        for rules in all_rules(&instance) {
            for encoding in encodings(rules) {
                let formula = Formula::new(&instance, rules, 5, options(encoding, seed)).unwrap();
                let mut names = std::collections::HashSet::new();
                let mut note = |variable: tswap_encodings::Var, name: &str| {
                    assert_eq!(variable.index(), names.len());
                    assert!(
                        names.insert(name.to_owned()),
                        "{name}, seed {seed}, {encoding}"
                    );
                };
                formula.name_variables(&stop, &mut note).unwrap();
                assert_eq!(
                    names.len() as u64,
                    formula.measure(&stop).unwrap().variables
                );
            }
        }
    }
}

#[test]
fn a_default_horizon_keeps_a_plan_and_claims_no_optimum_of_its_own() {
    let mut chosen = std::collections::HashSet::new();
    for seed in 0..120 {
        let (instance, rules) = (random_instance(seed, 8), Rules::default());
        let formula = Question::default()
            .formula(&instance, &Stop::default(), &|_| {})
            .unwrap();
        let outcome = formula.decode(&answer(&formula)).unwrap();
        assert!(outcome.cost().unwrap() <= formula.units());
        assert!(outcome.lower_bound() <= optimum(&instance, rules).unwrap());
        assert!(formula.question().contains("step"));
        chosen.insert(formula.encoding());
    }
    assert_eq!(chosen, [Encoding::Compact, Encoding::Clocks].into());
}

/// The comments and the clauses of a CNF.
fn written(instance: &Instance, bound: u64, options: FormulaOptions) -> (String, String) {
    let (formula, mut file) = (
        Formula::new(instance, Rules::default(), bound, options),
        Vec::new(),
    );
    formula.unwrap().write(&mut file, &Stop::default()).unwrap();
    let text = String::from_utf8(file).unwrap();
    let (comments, clauses) = text.split_once("p cnf").unwrap();
    (comments.to_owned(), clauses.to_owned())
}

#[test]
fn a_header_names_exactly_the_techniques_that_change_clauses() {
    let mut cases = Vec::new();
    for seed in 0..60 {
        let instance = match seed % 4 {
            0 => thinned(&random_instance(seed, 9), 3),
            _ => random_instance(seed, 7),
        };
        let bound = optimum(&instance, Rules::default()).unwrap() + seed % 3;
        for encoding in [Encoding::Clocks, Encoding::Compact] {
            let options = FormulaOptions {
                encoding,
                ..FormulaOptions::default()
            };
            cases.push((
                written(&instance, bound, options),
                instance.clone(),
                bound,
                options,
            ));
        }
    }
    let off = |(_, instance, bound, options): &(_, Instance, u64, FormulaOptions), without| {
        written(
            instance,
            *bound,
            FormulaOptions {
                without,
                ..*options
            },
        )
    };
    let each = Technique::value_variants()
        .iter()
        .map(|&it| Without::of([it]));
    let (named, others): (Vec<_>, Vec<_>) = each.partition(|&it| it.of_formulas() == it);
    let others = others
        .into_iter()
        .fold(Without::default(), |all, it| all | it);
    assert!(cases.iter().all(|case| off(case, others) == case.0));
    let weighted = |without| {
        (0..20).map(move |seed| {
            let (case, stop) = (
                with_weights(random_instance(seed, 6), seed),
                Stop::default(),
            );
            let options = FormulaOptions {
                without,
                encoding: Encoding::Compact,
                card: Some(Card::Adder),
                ..FormulaOptions::default()
            };
            Formula::new(
                &case,
                BY_WEIGHT,
                // Some bounds are too low for a token to get home.
                optimum(&case, BY_WEIGHT).unwrap() * u64::from(seed % 4 > 0),
                options,
            )
            .unwrap()
            .measure(&stop)
            .unwrap()
        })
    };
    assert!(weighted(others).eq(weighted(Without::default())));
    for without in named {
        assert!(
            cases.iter().any(|case| off(case, without).1 != case.0.1)
                || weighted(without).ne(weighted(others)),
            "{without}"
        );
        let (comments, _) = off(&cases[0], without | others);
        let stored = StoredFormula::read(comments.as_bytes()).unwrap();
        assert_eq!(stored.options().unwrap().without, without);
    }
}

#[test]
fn without_analysis_no_bound_is_refuted_or_rounded() {
    let options = FormulaOptions {
        without: "analysis".parse().unwrap(),
        ..FormulaOptions::default()
    };
    for seed in 0..100 {
        let (instance, rules) = (random_instance(seed, 6), Rules::default());
        let best = optimum(&instance, rules).unwrap();
        assert_exact_with(&instance, rules, Some(best), options);
        let formula = Formula::new(&instance, rules, best.saturating_sub(1), options).unwrap();
        let Body::Clocks(candidates) = &formula.body else {
            panic!("seed {seed}");
        };
        assert!(!candidates.is_refuted() && candidates.duals.is_none());
        assert_eq!(candidates.bound as u64, formula.units());
    }
}
