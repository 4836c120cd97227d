//! The engines against brute force.

use tswap_solvers::{Solver, SolverChoice, Stop, Task};

use super::attempt::Context;
use super::finder::Finder;
use super::query::Query;
use super::slice::Progress;
use super::*;
use crate::bounds::ResidualProblem;
use crate::budget::Budget;
use crate::engines::incumbent::Incumbent;
use crate::error::{Error, ErrorKind};
use crate::formula::{Encoding, Form};
use crate::instance::Instance;

use crate::outcome::{Argument, Outcome, Status};
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::planner;
use crate::testing::{
    BY_WEIGHT, all_rules, instance, optimum, random_instance, random_without, weighted_cases,
};

type Engine = fn(&Incumbent<'_>, &SatOptions, &Budget) -> Result<(), Error>;

/// `None`, to skip a test, if the solver is missing outside CI.
fn options(solver: &str, task: Task) -> Option<SatOptions> {
    let solver = solver
        .parse::<SolverChoice>()
        .unwrap()
        .resolve(task)
        .ok()
        .flatten();
    assert!(solver.is_some() || std::env::var("CI").as_deref() != Ok("true"));
    solver.map(SatOptions::new)
}

/// The incumbent starts with no bound, so the engine has to prove all of it.
fn solve(
    engine: Engine,
    instance: &Instance,
    rules: Rules,
    options: &SatOptions,
    with_plan: bool,
) -> Outcome {
    let stop = Stop::default();
    let incumbent = Incumbent::new(instance, rules, &stop, &|_| {});
    if let Some(plan) = planner::quick(instance, rules, usize::MAX, &Budget::new(&stop, usize::MAX))
        .filter(|_| with_plan)
    {
        incumbent.offer(plan).unwrap();
    }
    engine(
        &incumbent,
        options,
        &Budget::new(&incumbent.stop, usize::MAX).without(options.formula.without),
    )
    .unwrap();
    incumbent.outcome()
}

fn assert_exact(engine: Engine, mut options: SatOptions, seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let instance = random_instance(seed, 5);
        options.formula.without = random_without(seed);
        options.formula.encoding = [Encoding::Paper, Encoding::Compact]
            .get(seed as usize % 5)
            .copied()
            .unwrap_or_default();
        for rules in all_rules(&instance) {
            let max_depth = (seed % 3 == 0).then_some(seed as u32 % 4);
            let rules = Rules { max_depth, ..rules };
            let best = optimum(&instance, rules);
            // With no limit on the steps, no formula shows that there is no plan.
            if best.is_none() && max_depth.is_none() {
                continue;
            }
            let outcome = solve(engine, &instance, rules, &options, seed % 2 == 0);
            let status = best.map_or(Status::Infeasible, |_| Status::Optimal);
            assert_eq!(
                (outcome.status(), outcome.cost()),
                (status, best),
                "seed {seed}, {rules:?}"
            );
        }
    }
}

#[test]
fn the_sat_loop_is_exact() {
    assert_exact(run, SatOptions::new(Solver::Embedded), 0..120);
}

#[test]
fn the_sat_loop_is_exact_with_a_subprocess() {
    if let Some(options) = options("kissat", Task::Sat) {
        assert_exact(run, options, 200..206);
    }
}

#[test]
fn the_maxsat_engine_is_exact() {
    if let Some(options) = options("clasp", Task::MaxSat) {
        assert_exact(run_maxsat, options, 300..330);
    }
}

#[test]
fn the_finder_claims_no_bound_from_a_short_horizon() {
    let find: Engine = |incumbent, options, budget| {
        let context = Context {
            incumbent,
            options,
            budget,
            residual: None,
        };
        let mut finder = Finder::default();
        while !budget.is_stopped() && finder.work(context, 1000)? != Progress::Exhausted {}
        Ok(())
    };
    let options = SatOptions::new(Solver::Embedded);
    for seed in 400..460 {
        let (instance, rules) = (random_instance(seed, 7), Rules::default());
        let outcome = solve(find, &instance, rules, &options, false);
        let best = optimum(&instance, rules).unwrap();
        assert!(
            outcome.lower_bound() <= best && best <= outcome.cost().unwrap(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_question_is_dropped_once_the_board_answers_it() {
    let instance = instance(&[(0, 1), (1, 2)], &[1, 2, 3], &[3, 2, 1]);
    let incumbent = Incumbent::new(&instance, Rules::default(), &Stop::default(), &|_| {});
    let work = |budget: &Budget| {
        let stop = budget.stop();
        assert!(!stop.is_raised());
        incumbent.raise(2, Argument::Search);
        while !stop.is_raised() {
            std::thread::yield_now();
        }
    };
    // Only on two cores can another engine run meanwhile.
    let fork = Budget::unlimited().divide(2, [(1, usize::MAX)]).remove(0);
    std::thread::scope(|scope| {
        let ask =
            |budget: &Budget| Query::complete(&incumbent, 1).watched(&incumbent, budget, work);
        fork.spawn(scope, ask).unwrap();
    });
    assert!(!incumbent.stop.is_raised());
}

#[test]
fn a_formula_past_the_limit_is_an_error() {
    let instance = instance(&[(0, 1), (1, 2)], &[1, 2, 3], &[3, 2, 1]);
    let incumbent = Incumbent::new(&instance, Rules::default(), &Stop::default(), &|_| {});
    let mut options = SatOptions::new(Solver::Embedded);
    options.memory = Some(1000);
    assert!(
        run(&incumbent, &options, &Budget::unlimited())
            .unwrap_err()
            .is(ErrorKind::TooLarge)
    );
}

/// The tightest residual problem that admits `plan`.
fn residual_of(instance: &Instance, plan: &Plan, swaps: u64) -> ResidualProblem {
    let mut residual = ResidualProblem {
        swaps,
        meetings: Default::default(),
        most_moves: vec![0; instance.colours().len()],
    };
    let mut placement = instance.start().to_vec();
    for swap in plan.swaps() {
        let [one, other] = [swap.ends().0, swap.ends().1].map(|v| (placement[v.index()], v));
        residual.meetings.extend([(one, other), (other, one)]);
        residual.most_moves[one.0.index()] += 1;
        residual.most_moves[other.0.index()] += 1;
        swap.apply(&mut placement);
    }
    residual
}

#[test]
fn a_residual_problem_keeps_the_plan_that_it_admits() {
    let (rules, options) = (Rules::default(), SatOptions::new(Solver::Embedded));
    let mut sparse = 0;
    for seed in 0..600 {
        let instance = random_instance(seed, 8);
        if Form::of(&instance, rules, Encoding::Compact) != Form::Meetings {
            continue;
        }
        let best = optimum(&instance, rules).unwrap();
        let optimal = solve(run, &instance, rules, &options, false);
        let incumbent = Incumbent::new(&instance, rules, &Stop::default(), &|_| {});
        for swaps in best.saturating_sub(1)..=best {
            let residual = residual_of(&instance, optimal.plan().unwrap(), swaps);
            settle(&incumbent, &options, &residual, &Budget::unlimited()).unwrap();
        }
        assert_eq!(
            (incumbent.lower(), incumbent.upper()),
            (best, Some(best)),
            "seed {seed}"
        );
        sparse += 1;
    }
    assert!(sparse > 50, "{sparse}");
}

#[test]
fn a_loose_depth_limit_costs_the_maxsat_engine_nothing() {
    if let Some(mut options) = options("clasp", Task::MaxSat) {
        options.formula.max_clauses = 10_000;
        let star = instance(&[(0, 1), (0, 2), (0, 3)], &[0, 1, 2, 0], &[0, 2, 1, 0]);
        let unlimited = Rules {
            objective: Objective::Depth,
            moves: Moves::Mapf,
            max_depth: None,
        };
        let loose = Rules {
            max_depth: Some(1 << 16),
            ..unlimited
        };
        let outcome = solve(run_maxsat, &star, loose, &options, false);
        assert_eq!(
            (outcome.status(), outcome.cost()),
            (Status::Optimal, optimum(&star, unlimited))
        );
    }
}

#[test]
fn the_maxsat_engine_finds_the_least_weight() {
    if let Some(mut options) = options("clasp", Task::MaxSat) {
        for (seed, (case, least)) in (0..60).zip(weighted_cases()) {
            options.formula.without = random_without(seed);
            let outcome = solve(run_maxsat, case, BY_WEIGHT, &options, seed % 3 > 0);
            assert_eq!(
                (outcome.status(), outcome.cost()),
                (Status::Optimal, Some(*least)),
                "seed {seed}"
            );
        }
    }
}
