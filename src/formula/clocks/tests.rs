//! The formula against brute force, with each kind of pruning on and off.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_encodings::{Block, Lit};
use tswap_solvers::{Answer, Cadical, Stop};

use crate::analysis::Distances;
use crate::budget::Budget;
use crate::formula::tests::{answer, assert_exact, options, options_for};
use crate::formula::{Encoding, Formula, Request, Restrictions};
use crate::instance::{Colour, Instance, Prices};
use crate::plan::Rules;
use crate::relaxation::Duals;
use crate::testing::{
    BY_WEIGHT, instance, is_quick, optimum, random_instance, rough_duals, rough_duals_for, thinned,
    with_weights,
};

/// Crowded and sparse by turns, and the sparse ones with and without repeated colours.
fn case(seed: u64) -> Instance {
    if seed.is_multiple_of(3) {
        return random_instance(seed, 7);
    }
    let full = random_instance(seed, 10);
    let sparse = thinned(&full, (full.start().len() / 2).min(4));
    let merge = |side: &[Colour]| {
        side.iter()
            .map(|colour| Colour::new(colour.index().div_ceil(seed as usize % 3)))
            .collect()
    };
    Instance::numbered(
        sparse.graph().clone(),
        merge(sparse.start()),
        merge(sparse.goal()),
    )
}

fn formula(
    case: &Instance,
    rules: Rules,
    bound: i64,
    duals: Option<Duals>,
    seed: u64,
) -> Formula<'_> {
    let mut request = Request::new(case, rules, 0, options_for(rules, Encoding::Clocks, seed));
    request.bound = bound;
    Formula::restricted(
        request,
        Restrictions::with_duals(duals),
        &Budget::unlimited(),
    )
    .unwrap()
}

#[test]
fn it_is_exact_as_written() {
    for seed in 0..450 {
        let (case, rules) = (case(seed), Rules::default());
        assert_exact(
            &case,
            rules,
            optimum(&case, rules),
            options(Encoding::Clocks, seed),
        );
    }
}

#[test]
fn ranks_are_steps() {
    for seed in 500..740 {
        let case = case(seed);
        if case.start().len() <= 8 {
            let rules = Rules {
                max_depth: Some(1 + seed as u32 % 5),
                ..Rules::default()
            };
            assert_exact(
                &case,
                rules,
                optimum(&case, rules),
                options(Encoding::Clocks, seed),
            );
        }
    }
}

/// With good duals, most bounds below the optimum never reach the clauses.
#[test]
fn it_is_exact_whatever_the_duals() {
    let (mut left_to_the_solver, mut smaller) = (0, 0);
    for seed in 1000..1450 {
        let (case, rules, mut rng) = (
            case(seed),
            Rules::default(),
            ChaCha8Rng::seed_from_u64(seed),
        );
        let best = optimum(&case, rules).unwrap() as i64;
        let goals = Distances::to_goals(&case);
        let sites = case
            .graph()
            .vertices()
            .flat_map(|v| case.colours().map(move |colour| (colour, v)));
        let noisy = sites.map(|(colour, v)| {
            goals.of(colour)[v.index()].min(9) as i32 * 8 + rng.random_range(-3..4)
        });
        let all = [
            None,
            Duals::from_record(&case, &Prices::default(), &noisy.collect::<Vec<_>>()),
            Some(rough_duals(&case, 1 + seed % 9)),
        ];
        let clauses = all.map(|duals| {
            let [at, below] =
                [best, best - 1].map(|bound| formula(&case, rules, bound, duals.clone(), seed));
            assert_eq!(
                at.decode(&answer(&at)).unwrap().cost(),
                Some(best as u64),
                "seed {seed}"
            );
            assert_eq!(answer(&below), Answer::Unsatisfiable, "seed {seed}");
            left_to_the_solver += usize::from(
                !below
                    .measure(&crate::Stop::default())
                    .unwrap()
                    .is_trivially_refuted,
            );
            at.measure(&Stop::default()).unwrap().clauses
        });
        smaller += usize::from(clauses[2] < clauses[0]);
    }
    assert!(
        left_to_the_solver > 200 && smaller > 50,
        "{left_to_the_solver} {smaller}"
    );
}

/// A solver's own choices reach few of the models, so variables are forced at random.
#[test]
fn every_model_is_a_plan() {
    let (stop, mut models) = (Stop::default(), 0);
    for seed in 2000..2250 {
        let (case, mut rng) = (
            with_weights(case(seed), seed),
            ChaCha8Rng::seed_from_u64(seed),
        );
        let rules = if seed < 2150 {
            Rules::default()
        } else {
            BY_WEIGHT
        };
        let bound = optimum(&case, rules).unwrap()
            + 4 * u64::from(rules.objective.prices(&case).typical().min(30));
        let mut solver = Cadical::new();
        let encoded = formula(&case, rules, bound as i64, None, seed)
            .encode(&mut solver, &stop)
            .unwrap();
        let all: Vec<Lit> = Block::after(0, encoded.variables as usize).iter().collect();
        for _ in 0..if all.is_empty() { 0 } else { 12 } {
            let forced = [(); 3].map(|()| all[rng.random_range(0..all.len())]);
            // Refuting a choice may take long, and shows nothing here.
            if let Some(model) = solver
                .solve(&[forced[0], forced[1], !forced[2]], Some(300), &stop)
                .model()
            {
                let cost = encoded.plan(&case, model).verify(&case, rules);
                assert!(
                    cost.as_ref().is_ok_and(|&cost| cost <= bound),
                    "seed {seed}: {cost:?} for {bound}, {case:?}"
                );
                models += 1;
            }
        }
    }
    assert!(models > 500, "{models}");
}

#[test]
fn a_rotation_is_no_step() {
    // Every token could make one move, each into the vertex that the next has left.
    let ring = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (6, 7)];
    let case = instance(&ring, &[1, 2, 3, 4, 0, 0, 0, 0], &[4, 1, 2, 3, 0, 0, 0, 0]);
    let shallow = Rules {
        max_depth: Some(1),
        ..Rules::default()
    };
    assert_eq!(
        answer(&formula(&case, shallow, 4, None, 0)),
        Answer::Unsatisfiable
    );
}

#[test]
fn it_finds_the_least_weight_whatever_the_duals() {
    let mut left_to_the_solver = 0;
    for seed in 3000..3400 {
        let (case, mut rng) = (
            with_weights(case(seed), seed),
            ChaCha8Rng::seed_from_u64(seed),
        );
        let (best, prices) = (
            optimum(&case, BY_WEIGHT).unwrap() as i64,
            BY_WEIGHT.objective.prices(&case),
        );
        if !is_quick(&case, best as u64) {
            continue;
        }
        let rough = rough_duals_for(&case, &prices, 1 + seed % 9);
        let potentials = rough
            .record()
            .into_iter()
            .take(case.start().len() * case.colours().len());
        let noisy = Vec::from_iter(potentials.map(|it| it + rng.random_range(-9000..9000)));
        for duals in [
            None,
            Duals::from_record(&case, &prices, &noisy),
            Some(rough),
        ] {
            let [at, below] =
                [best, best - 1].map(|bound| formula(&case, BY_WEIGHT, bound, duals.clone(), seed));
            assert_eq!(
                at.decode(&answer(&at)).unwrap().cost(),
                Some(best as u64),
                "seed {seed}"
            );
            assert_eq!(answer(&below), Answer::Unsatisfiable, "seed {seed}");
            left_to_the_solver += usize::from(
                !below
                    .measure(&crate::Stop::default())
                    .unwrap()
                    .is_trivially_refuted,
            );
        }
    }
    assert!(left_to_the_solver > 100, "{left_to_the_solver}");
}
