//! The bounds of the routes engine against brute force.

use std::sync::LazyLock;
use std::thread;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_solvers::Stop;

use super::tables::Multipliers;
use super::*;
use crate::budget::join;
use crate::engines::deepening::check_running_out;
use crate::engines::{Engine, SolveOptions, search, solve};
use crate::generate::{Family, Recipe};
use crate::outcome::Status;
use crate::plan::Rules;
use crate::testing::{connected_cases, optimum, random_without};

fn grid(seed: u64, tokens: usize) -> Instance {
    let mut recipe = Recipe::new(Family::Grid {
        rows: 3,
        columns: 4,
    });
    (recipe.seed, recipe.tokens) = (seed, Some(tokens));
    recipe.generate().unwrap()
}

fn sparse_cases() -> &'static [(Instance, u64)] {
    static CASES: LazyLock<Vec<(Instance, u64)>> = LazyLock::new(|| {
        let grids = (0..60).map(|seed| {
            let case = grid(seed, 3 + seed as usize % 2);
            let fewest = optimum(&case, Rules::default()).unwrap();
            (case, fewest)
        });
        let cases = grids.chain(connected_cases().iter().take(400).cloned());
        cases.filter(|(case, _)| suits(case, usize::MAX)).collect()
    });
    &CASES
}

fn empty_incumbent(case: &Instance) -> Incumbent<'_> {
    Incumbent::new(case, Rules::default(), &Stop::default(), &|_| {})
}

/// Asks about one level, with no plan on the incumbent. Also returns the most cuts in one bound.
fn ask(
    case: &Instance,
    tables: &Tables<'_>,
    swaps: u64,
    budget: &Budget,
) -> (Result<Option<ResidualProblem>, Interrupt>, usize) {
    let incumbent = empty_incumbent(case);
    let team = Team::new(&incumbent, swaps, budget.cores());
    let answer = agendas::search(tables, &team.level(budget));
    (answer, team.most_cuts.into_inner())
}

/// Brute force is too slow here, so the optima come from the search over placements.
#[test]
fn many_tokens_need_cycle_cuts_and_keep_their_optimum() {
    let (mut answered, mut refuted_with_cuts, mut kept_with_cuts) = (0, 0, 0);
    for seed in 0..20 {
        let (case, budget) = (grid(seed, 6 + seed as usize % 5), Budget::unlimited());
        let solved = empty_incumbent(&case);
        search::run(Rules::default().fewest_swaps().unwrap(), &solved, &budget).unwrap();
        let (fewest, trips) = (solved.upper().unwrap(), Trips::new(&case).unwrap());
        let mut program = RouteLp::new(&trips, &budget).unwrap();
        (0..15).try_for_each(|_| program.advance(&budget)).unwrap();
        let tables = Tables::new(&trips, program.multipliers(), &budget).unwrap();
        let limited = || budget.with_effort(Effort::micros(40_000));
        let (answer, cuts) = ask(&case, &tables, fewest, &limited());
        assert!(!matches!(answer, Ok(None)), "seed {seed}");
        if !matches!(answer, Err(Interrupt::Exhausted(_))) {
            answered += 1;
            kept_with_cuts += u32::from(cuts > 0);
        }
        let (answer, cuts) = ask(&case, &tables, fewest - 1, &limited());
        assert!(!matches!(answer, Err(Interrupt::Found(_))), "seed {seed}");
        refuted_with_cuts += u32::from(matches!(answer, Ok(None)) && cuts > 0);
    }
    assert!(answered >= 10, "only {answered} answers");
    assert!(
        kept_with_cuts > 0 && refuted_with_cuts > 0,
        "{kept_with_cuts} and {refuted_with_cuts}"
    );
}

#[test]
fn running_out_proves_nothing_false() {
    let cases = sparse_cases().iter().map(|(case, fewest)| (case, *fewest));
    check_running_out(cases.take(100), |incumbent, budget| {
        run(
            Rules::default().fewest_swaps().unwrap(),
            incumbent,
            budget,
            |_| Ok(()),
        )
        .unwrap()
    });
}

#[test]
fn never_passes_the_optimum_and_mostly_settles_it() {
    let (cases, mut settled) = (sparse_cases(), 0);
    for (seed, (case, fewest)) in (0..).zip(cases) {
        let incumbent = empty_incumbent(case);
        let budget = Budget::new(&incumbent.stop, 1 << 24).without(random_without(seed));
        run(
            Rules::default().fewest_swaps().unwrap(),
            &incumbent,
            &budget,
            |_| Ok(()),
        )
        .unwrap();
        assert!(incumbent.lower() <= *fewest, "{case:?}");
        settled += usize::from(incumbent.outcome().status() == Status::Optimal);
    }
    assert!(2 * settled > cases.len(), "{settled} of {}", cases.len());
}

/// Poor multipliers leave a wide gap, so the branching, the cuts and the pruning all get to work.
#[test]
fn the_optimum_is_never_refuted_and_most_levels_below_it_are() {
    let (mut below, mut refuted) = (0, 0);
    for (case, fewest) in sparse_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6)
    {
        let (trips, budget) = (Trips::new(case).unwrap(), Budget::unlimited());
        let mut rng = ChaCha8Rng::seed_from_u64(*fewest);
        let multipliers = Multipliers::new(&trips, |_, _, _| rng.random_range(0..=MOVE));
        let tables = Tables::new(&trips, multipliers, &budget).unwrap();
        let is_refuted = |swaps: u64| matches!(ask(case, &tables, swaps, &budget).0, Ok(None));
        assert!(!is_refuted(*fewest), "{case:?}");
        below += 1;
        refuted += usize::from(is_refuted(fewest - 1));
    }
    assert!(2 * refuted > below, "{refuted} of {below}");
}

/// A plan that one thread finds, or memory that it lacks, must not be lost in another's refutation.
#[test]
fn several_threads_never_refute_the_optimum() {
    let (mut shared, mut short, mut refuted) = (0, 0, 0);
    let cases = sparse_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6);
    for (index, (case, fewest)) in cases.enumerate() {
        let (trips, budget) = (Trips::new(case).unwrap(), Budget::unlimited());
        let mut rng = ChaCha8Rng::seed_from_u64(*fewest);
        let multipliers = Multipliers::new(&trips, |_, _, _| rng.random_range(0..=MOVE));
        let tables = Tables::new(&trips, multipliers, &budget).unwrap();
        let memory = [usize::MAX, 1 << (14 + index % 7)][index % 2];
        for swaps in [*fewest, fewest - 1] {
            let incumbent = empty_incumbent(case);
            let team = Team::new(&incumbent, swaps, 3);
            let fork = budget.divide(3, [(1, memory)]).remove(0);
            let search = |budget: &Budget| agendas::search(&tables, &team.level(budget));
            match thread::scope(|scope| join(fork.spawn(scope, search).unwrap())) {
                Ok(None) => {
                    assert!(swaps < *fewest, "{case:?}");
                    refuted += 1;
                }
                Ok(Some(_)) => {}
                Err(Interrupt::Found(plan)) => {
                    assert_eq!((plan.len() as u64, swaps), (*fewest, *fewest))
                }
                Err(Interrupt::Exhausted(_)) => short += 1,
                Err(other) => panic!("{other:?} hides the cause in {case:?}"),
            }
            shared += u32::from(team.has_shared());
        }
    }
    assert!(
        shared >= 10 && short > 0 && refuted > 0,
        "{shared}, {short}, {refuted}"
    );
}

#[test]
fn a_residual_problem_admits_an_optimal_plan() {
    let mut checked = 0;
    for (case, fewest) in sparse_cases()
        .iter()
        .filter(|(case, _)| case.colours().len() <= 6)
    {
        let (trips, budget) = (Trips::new(case).unwrap(), Budget::unlimited());
        let tables = Tables::new(
            &trips,
            Multipliers::new(&trips, |_, _, _| MOVE / 2),
            &budget,
        )
        .unwrap();
        let Ok(Some(residual)) = ask(case, &tables, *fewest, &budget).0 else {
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
                one.0.is_empty() || other.0.is_empty() || residual.meetings.contains(&(one, other)),
                "{case:?}"
            );
            moves[one.0.index()] += 1;
            moves[other.0.index()] += 1;
            swap.apply(&mut placement);
        }
        assert!(
            moves
                .iter()
                .zip(&residual.most_moves)
                .skip(1)
                .all(|(made, most)| made <= most),
            "{case:?}"
        );
        checked += 1;
    }
    assert!(checked >= 10, "only {checked} residual problems");
}
