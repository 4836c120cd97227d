//! The bounds of the routes engine against brute force.

use rand::Rng;
use tswap_solvers::Stop;

use super::tables::Shares;
use super::*;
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
        let board = Board::new(case, Rules::default(), &Stop::default(), &|_| {});
        run(&board, 1 << 24, |_| {}).unwrap();
        assert!(board.lower() <= *fewest, "{case:?}");
        settled += usize::from(board.outcome().status() == Status::Optimal);
    }
    assert!(2 * settled > cases.len(), "{settled} of {}", cases.len());
}

/// The shares steer the pruning, so they must not change the answer.
#[test]
fn the_cheapest_agenda_is_the_same_for_any_shares() {
    for (case, fewest) in roomy_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6)
    {
        let (trips, pace) = (Trips::new(case).unwrap(), |_| Ok(()));
        let cheapest = [0, MOVE / 2].map(|noise| {
            let mut rng = ChaCha8Rng::seed_from_u64(*fewest);
            let shares = Shares::new(&trips, |_, _, _| {
                MOVE / 2 + rng.random_range(-noise..=noise)
            });
            let tables = Tables::new(&trips, shares, &pace).ok().unwrap();
            assert!(tables.total() <= *fewest as i32 * MOVE, "{case:?}");
            (0..=*fewest as i32).find(|&swaps| {
                Agendas::search(&tables, swaps, 1 << 20, &pace, &mut |_| Err(Interrupted)).is_err()
            })
        });
        assert!(
            cheapest[0].is_some() && cheapest[0] == cheapest[1],
            "{case:?}"
        );
    }
}
