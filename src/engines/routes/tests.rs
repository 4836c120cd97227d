//! The bounds of the routes engine against brute force.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_solvers::Stop;

use super::tables::Shares;
use super::*;
use crate::engines::{Engine, SolveOptions, solve};
use crate::generate::{Family, Recipe};
use crate::outcome::Status;
use crate::plan::Rules;
use crate::testing::{connected_cases, optimum};

fn roomy_cases() -> Vec<(Instance, u64)> {
    let grids = (0..60).map(|seed| {
        let mut recipe = Recipe::new(Family::Grid {
            rows: 3,
            columns: 4,
        });
        (recipe.seed, recipe.tokens) = (seed, Some(3 + seed as usize % 2));
        let case = recipe.generate().unwrap();
        let fewest = optimum(&case, Rules::default()).unwrap();
        (case, fewest)
    });
    let cases = grids.chain(connected_cases().iter().take(400).cloned());
    cases.filter(|(case, _)| suits(case, usize::MAX)).collect()
}

#[test]
fn never_passes_the_optimum_and_mostly_settles_it() {
    let (cases, mut settled) = (roomy_cases(), 0);
    for (case, fewest) in &cases {
        let incumbent = Incumbent::new(case, Rules::default(), &Stop::default(), &|_| {});
        run::<PlanError>(&incumbent, &Budget::new(&incumbent.stop, 1 << 24), |_| {
            Ok(())
        })
        .unwrap();
        assert!(incumbent.lower() <= *fewest, "{case:?}");
        settled += usize::from(incumbent.outcome().status() == Status::Optimal);
    }
    assert!(2 * settled > cases.len(), "{settled} of {}", cases.len());
}

/// Poor shares leave a wide slack, so the branching, the fines and the pruning all get to work.
#[test]
fn the_optimum_is_never_refuted_and_most_levels_below_it_are() {
    let (mut below, mut refuted) = (0, 0);
    for (case, fewest) in roomy_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6)
    {
        let (trips, pace) = (Trips::new(case).unwrap(), |_| Ok(()));
        let mut rng = ChaCha8Rng::seed_from_u64(*fewest);
        let shares = Shares::new(&trips, |_, _, _| rng.random_range(0..=MOVE));
        let tables = Tables::new(&trips, shares, &pace).unwrap();
        let is_refuted = |swaps: u64| {
            matches!(
                agendas::search(&tables, swaps as i32, 1 << 28, &pace),
                Ok(None)
            )
        };
        assert!(!is_refuted(*fewest), "{case:?}");
        below += 1;
        refuted += usize::from(is_refuted(fewest - 1));
    }
    assert!(2 * refuted > below, "{refuted} of {below}");
}

#[test]
fn a_shortlist_admits_an_optimal_plan() {
    let mut checked = 0;
    for (case, fewest) in roomy_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6)
    {
        let (trips, pace) = (Trips::new(case).unwrap(), |_| Ok(()));
        let tables = Tables::new(&trips, Shares::new(&trips, |_, _, _| MOVE / 2), &pace).unwrap();
        let Ok(Some(shortlist)) = agendas::search(&tables, *fewest as i32, 1 << 28, &pace) else {
            continue;
        };
        let (mut placement, mut moves) = (case.start().to_vec(), vec![0; case.colours().len()]);
        let options = SolveOptions {
            engine: Engine::Cbs,
            ..SolveOptions::default()
        };
        let outcome = solve(case, &options, &Stop::default(), &|_| {}).unwrap();
        for swap in outcome.plan().unwrap().swaps() {
            let [one, other] = [swap.ends().0, swap.ends().1].map(|v| (placement[v.index()], v));
            assert!(
                one.0.is_empty()
                    || other.0.is_empty()
                    || shortlist.meetings.contains(&(one, other)),
                "{case:?}"
            );
            moves[one.0.index()] += 1;
            moves[other.0.index()] += 1;
            swap.apply(&mut placement);
        }
        assert!(
            moves
                .iter()
                .zip(&shortlist.most_moves)
                .skip(1)
                .all(|(made, most)| made <= most),
            "{case:?}"
        );
        checked += 1;
    }
    assert!(checked >= 10, "only {checked} shortlists");
}
