//! From an instance and options to an outcome.

use tswap_solvers::Stop;

use super::incumbent::{Event, Observer};
use super::options::{Engine, SolveOptions};
use super::prove::checked;
use super::run::Run;
use super::{components, rounded};
use crate::bounds;
use crate::budget::{Budget, Effort, available_memory};
use crate::error::Error;
use crate::formula::Format;
use crate::instance::{Decimal, Instance};
use crate::outcome::{Outcome, Status};
use crate::plan::{Objective, Rules};
use crate::planner::{self, no_plan_for};
use crate::technique::Technique;

/// What [`trimmed`] spends on each pair of swaps, and in all.
const TRIMMING_PER_PAIR: Effort = Effort::micros(60);
const MOST_TRIMMING: Effort = Effort::micros(1_300_000);

/// Finds the cheapest plan and proves it so, or gives the best plan and bound when `stop` is
/// raised. `observer` hears of progress, from any thread and with no lock held. If no plan fits the
/// memory or the time, the outcome has a bound alone, and a notice says why.
///
/// ```
/// use tswap_enc::engines::{SolveOptions, solve};
/// use tswap_enc::formats::{Input, ReadOptions};
/// use tswap_enc::{Rules, Status, Stop};
///
/// let text = r#"{"edges": [[0, 1], [1, 2]], "pattern": [2, 1, 0]}"#;
/// let instance = Input::parse("reversal", text.as_bytes(), &ReadOptions::default())?.instance;
/// let stop = Stop::default().within(std::time::Duration::from_secs(60));
/// let outcome = solve(&instance, &SolveOptions::default(), &stop, &|_| {})?;
/// assert_eq!(outcome.status(), Status::Optimal);
/// assert_eq!(outcome.plan().unwrap().verify(&instance, Rules::default())?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The options do not suit the instance, or a solver that they name fails. An instance with no
/// plan is an outcome, not an error.
pub fn solve(
    instance: &Instance,
    options: &SolveOptions,
    stop: &Stop,
    observer: &(dyn Fn(Event<'_>) + Sync),
) -> Result<Outcome, Error> {
    let rules = options.rules;
    rules.check(instance)?;
    options.engine.check(rules)?;
    let mut formula = options.formula;
    if options.engine == Engine::Maxsat {
        formula.format = Format::Wcnf;
    }
    formula.check(rules)?;
    if let Some(command) = &options.card_command {
        formula.check_for_outsider(rules)?;
        if let Err(error) = command.check(stop)
            && !stop.is_raised()
        {
            return Err(error);
        }
    }
    let needed = match options.engine {
        Engine::Sat => Some(Technique::Sat),
        Engine::Cbs => Some(Technique::Cbs),
        Engine::Auto | Engine::Maxsat | Engine::Search => None,
    };
    if needed.is_some_and(|engine| options.formula.without.contains(engine)) {
        return Err(Error::input(
            "the engine that was asked for is switched off",
        ));
    }
    if let Err(reason) = instance.check_solvable() {
        return Ok(Outcome::infeasible(rules.objective, reason));
    }
    let stop = &stop.child();
    let observer = |event: Event<'_>| {
        if let (Event::Bounds { lower, .. }, Some(most)) = (event, options.max_cost)
            && lower > most
        {
            stop.raise();
        }
        observer(event);
    };
    let mut memory = available_memory();
    if options.memory_covers_plans {
        memory = memory.min(options.bytes());
    }
    let budget = &Budget::new(stop, memory).without(options.formula.without);
    let solve = |instance: &Instance, observer: Observer<'_>| {
        solve_in_units(instance, options, budget, observer)
    };
    let outcome = if rules.rounds(instance) {
        rounded::solve(instance, options, budget, &observer, solve)?
    } else {
        solve(instance, &observer)?
    };
    Ok(match options.max_cost {
        Some(most) => outcome.within(instance, most),
        None => outcome,
    })
}

fn solve_in_units(
    instance: &Instance,
    options: &SolveOptions,
    budget: &Budget,
    observer: Observer<'_>,
) -> Result<Outcome, Error> {
    let rules = options.rules;
    let prices = rules.objective.prices(instance);
    if prices.are_weights() && prices.least() == prices.greatest() && options.engine == Engine::Auto
    {
        return solve_by_count(instance, options, budget, observer);
    }
    let run = Run::new(options, observer)?;
    let mut outcome = components::solve(instance, &run, budget)?;
    if options.head_start {
        outcome = planner::shallower(instance, rules, outcome, budget);
    }
    if let Some(&what) = run.shortage.get()
        && outcome.status() == Status::Unknown
    {
        observer(Event::Notice(&no_plan_for(what).to_string()));
    }
    let work = budget.total().duration().as_secs_f64();
    observer(Event::Detail(&format!("effort: {work:.4} s")));
    if options.head_start && rules.objective == Objective::Depth {
        let budget = run.for_engines(&budget.with_stop(&budget.stop().child()), 1);
        outcome = trimmed(instance, rules, outcome, &budget);
    }
    checked(outcome)
}

/// An `outcome` whose depth is proven, with as few swaps at that depth as the planner soon finds.
fn trimmed(instance: &Instance, rules: Rules, outcome: Outcome, budget: &Budget) -> Outcome {
    let wanted = outcome.status() == Status::Optimal && budget.uses(Technique::Trimming);
    let Some(plan) = outcome.plan().filter(|_| wanted && !budget.is_stopped()) else {
        return outcome;
    };
    // The plan, the copies that the planner keeps, and the one that is replayed.
    let Ok(_copies) = budget.lease(4 * plan.bytes()) else {
        return outcome;
    };
    let at_that_depth = Rules {
        objective: Objective::Swaps,
        max_depth: plan.depth().try_into().ok(),
        ..rules
    };
    let effort = (TRIMMING_PER_PAIR * plan.swap_count().saturating_pow(2)).min(MOST_TRIMMING);
    let least = bounds::quick(instance, at_that_depth, budget).value;
    let budget = &budget.with_effort(effort);
    let trimmed = planner::improved(instance, at_that_depth, plan.clone(), least, budget);
    match Outcome::of_plan(instance, rules, trimmed) {
        Ok(better) => better.with_bound(outcome.lower_bound(), outcome.argument()),
        Err(_) => outcome,
    }
}

/// Where all edges weigh the same, the fewest swaps weigh the least, and all engines apply.
fn solve_by_count(
    instance: &Instance,
    options: &SolveOptions,
    budget: &Budget,
    observer: Observer<'_>,
) -> Result<Outcome, Error> {
    let units = u64::from(options.rules.objective.prices(instance).least());
    let weight = Objective::Weight.decimal(instance, units);
    let weigh = |swaps: Decimal| weight * swaps.whole().unwrap_or(u64::MAX);
    let mut by_count = options.clone();
    by_count.rules.objective = Objective::Swaps;
    let counted = solve_in_units(instance, &by_count, budget, &|event| {
        observer(match event {
            Event::Bounds { lower, upper } => Event::Bounds {
                lower: weigh(lower),
                upper: upper.map(weigh),
            },
            other => other,
        })
    })?;
    let outcome = match (counted.plan(), counted.reason()) {
        (Some(plan), _) => Outcome::of_plan(instance, options.rules, plan.clone())?,
        (_, Some(reason)) => Outcome::infeasible(Objective::Weight, reason),
        _ => Outcome::unknown(Objective::Weight),
    };
    let bound = counted.lower_bound().saturating_mul(units);
    Ok(outcome.with_bound(bound, counted.argument()))
}

#[test]
fn trimming_is_left_out_where_its_copies_do_not_fit() {
    use crate::instance::Vertex;
    use crate::outcome::Argument;
    use crate::plan::{Plan, Swap};

    // A path of three is reversed in three steps, while the edge beside it is swapped twice.
    let edges = [(0, 1), (1, 2), (3, 4)];
    let instance = crate::testing::instance(&edges, &[1, 2, 3, 4, 5], &[3, 2, 1, 4, 5]);
    let [a, b, c] = edges.map(|(u, v)| Swap::new(Vertex::new(u), Vertex::new(v)));
    let plan = Plan::from_steps(vec![vec![a, c], vec![b, c], vec![a]]);
    let rules = Rules {
        objective: Objective::Depth,
        ..Rules::default()
    };
    // The smaller memory would do for the improver alone.
    for (bytes, swaps) in [(1 << 20, 3), (4200, 5)] {
        let outcome = Outcome::of_plan(&instance, rules, plan.clone()).unwrap();
        let outcome = outcome.with_bound(3, Argument::Path);
        let budget = Budget::unlimited().with_memory(bytes);
        let outcome = trimmed(&instance, rules, outcome, &budget);
        assert_eq!(outcome.plan().unwrap().swap_count(), swaps);
        assert_eq!(budget.memory_left(), bytes);
    }
}
