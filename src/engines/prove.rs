//! The two stages of work on an incumbent: what is quickly known, and then the engines.

use super::at_once::exit_early;
use super::incumbent::{Event, Incumbent};
use super::options::Engine;
use super::portfolio::Portfolio;
use super::run::Run;
use super::{cbs, sat};
use crate::bounds;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::outcome::Outcome;
use crate::plan::{Moves, Objective, Plan};
use crate::planner::{self, Feasibility};
use crate::technique::Technique;

/// Gives the incumbent the quick bounds and the first plan.
pub(super) fn begin(
    run: &Run<'_>,
    incumbent: &Incumbent<'_>,
    budget: &Budget,
) -> Result<(), Error> {
    let instance = incumbent.instance;
    let rules = incumbent.rules;
    if instance.start() == instance.goal() {
        return incumbent.offer(Plan::default());
    }
    let budget = &budget.with_stop(&incumbent.stop);
    let head_start = run.options.head_start;
    if head_start && exit_early(incumbent, budget) {
        return Ok(());
    }
    let bound = if head_start {
        bounds::quick(instance, rules, budget)
    } else {
        bounds::by_distance(instance, rules, budget)
    };
    incumbent.record(bound);
    match rules.moves {
        Moves::Swap => {}
        // No engine can tell that there is no plan of any depth, so that is always asked.
        Moves::Mapf => match planner::mapf_feasibility(instance, budget) {
            Feasibility::Infeasible(reason) => incumbent.declare_infeasible(reason),
            Feasibility::Solvable(plan) if head_start && plan.verify(instance, rules).is_ok() => {
                incumbent.offer(plan)?;
            }
            Feasibility::Solvable(_) | Feasibility::Unknown => {}
        },
    }
    if !head_start || incumbent.is_settled() || run.shortage.get().is_some() {
        return Ok(());
    }
    let fewest_swaps = match rules.objective {
        Objective::Swaps => bound.value,
        Objective::Weight => bound.value / u64::from(incumbent.prices.greatest()),
        Objective::Depth | Objective::SumOfCosts => 0,
    };
    let first = planner::affords(budget, fewest_swaps)
        .and_then(|()| planner::first_plan(instance, rules, budget));
    if let Some(found) = run.noting_shortage(first).flatten() {
        incumbent.adopt(found);
    }
    Ok(())
}

/// Runs the engines until the incumbent is settled or stopped. Where no plan fits, they could
/// only raise the bound by a little, at the cost of all the time and memory. The effort that is
/// left is for so many `components`.
pub(super) fn prove(
    run: &Run<'_>,
    incumbent: &Incumbent<'_>,
    budget: &Budget,
    components: u32,
) -> Result<(), Error> {
    if incumbent.stop.is_raised() || run.shortage.get().is_some() {
        return Ok(());
    }
    let Ok(_plan) = budget.lease(incumbent.outcome().plan().map_or(0, Plan::bytes)) else {
        return Ok(());
    };
    let shared = run.for_engines(&budget.with_stop(&incumbent.stop), components);
    run_engines(run, incumbent, &shared)?;
    // Any plan shows the contradiction.
    if incumbent.is_absurd()
        && let Ok(Some(found)) = planner::first_plan(incumbent.instance, incumbent.rules, budget)
    {
        incumbent.adopt(found);
    }
    Ok(())
}

/// Refuses an outcome whose plan is below its bound.
pub(super) fn checked(outcome: Outcome) -> Result<Outcome, Error> {
    match outcome.cost() {
        Some(cost) if cost < outcome.lower_bound() => Err(Error::wrong(format!(
            "a plan of cost {cost} exists, though a solver or an engine had ruled it out"
        ))),
        _ => Ok(outcome),
    }
}

fn run_engines(run: &Run<'_>, incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Error> {
    let result = match (run.options.engine, &run.sat) {
        (Engine::Auto | Engine::Search, _) => {
            return Portfolio::new(run, incumbent, budget).run(budget);
        }
        (Engine::Sat, Some(sat)) => Some(sat::run(
            incumbent,
            &run.sat_for(incumbent, sat).within(budget),
            budget,
        )),
        (Engine::Maxsat, Some(sat)) => {
            Some(sat::run_maxsat(incumbent, &sat.within(budget), budget))
        }
        _ => None,
    };
    match result {
        Some(Ok(())) => return Ok(()),
        // A solver at its own limit is undecided, and no engine stands in for a named one.
        Some(Err(error)) if error.is(ErrorKind::Undecided) && run.options.solver.is_named() => {
            incumbent.tell(Event::Notice(&error.to_string()));
            return Ok(());
        }
        Some(Err(error)) => run.fall_back(incumbent, error)?,
        None => {}
    }
    cbs::run(incumbent, budget)?;
    if !incumbent.stop.is_raised() && budget.uses(Technique::Cbs) {
        incumbent.tell(Event::Notice(
            "conflict-based search gave up: the instance needs too much memory",
        ));
    }
    Ok(())
}
