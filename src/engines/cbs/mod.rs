//! Conflict-based search (CBS; Sharon, Stern, Felner and Sturtevant, 2015), with iterative deepening
//! on the cost (as in Boyarski et al., "Iterative-Deepening Conflict-Based Search", 2020).
//!
//! Unlike in the sources, two agents may swap, agents of one colour share their goals, and each
//! node keeps an MDD per agent, through which its constraints are propagated.

mod cover;
mod cutoff;
mod mdd;
mod model;
mod pairs;
mod prefix;
mod propagate;
mod routes;
mod search;
mod split;
#[cfg(test)]
mod tests;

use self::cutoff::{Cutoff, hop_visits};
use self::model::{CostQuery, Model, has_meetings};
use self::search::{HighLevelSearch, SplitOrder};
use super::deepening::{Interrupt, conclude, deepen};
use super::incumbent::Incumbent;
use crate::budget::{Budget, Effort};
use crate::error::Error;
use crate::outcome::Argument;
use crate::plan::{Objective, Plan, Rules};
use crate::technique::Technique;

const NAME: &str = "cbs";

/// The work of one turn, when two orders search side by side.
const TURN: Effort = hop_visits(1 << 18);

/// Searches until the incumbent is settled, or the budget runs out.
/// It cannot tell that mapf moves have no plan of any depth: ask `planner::mapf_feasibility` first.
pub(super) fn run(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Error> {
    if incumbent.stop.is_raised() || !budget.uses(Technique::Cbs) {
        return Ok(());
    }
    conclude(NAME, incumbent, search(incumbent, budget))
}

fn search(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), Interrupt> {
    let instance = incumbent.instance;
    let rules = incumbent.rules;
    if instance.start() == instance.goal() {
        return Ok(incumbent.offer(Plan::default())?);
    }
    let model = &Model::new(instance, rules, budget)?;
    if let Some(limit) = rules.max_depth {
        find_within_depth(incumbent, model, limit.into(), budget)?;
    }
    incumbent.raise(model.free_cost(rules), Argument::Cbs);
    deepen(NAME, Argument::Cbs, incumbent, budget, |target| {
        let is_open =
            || incumbent.lower() <= target && incumbent.upper().is_none_or(|upper| upper > target);
        match answer(model, CostQuery { rules, target }, budget, &is_open)? {
            Some(plan) => Err(Interrupt::Found(plan.swaps().collect())),
            None => Ok(()),
        }
    })
}

/// Looks for any plan within the depth `limit`, since the cost has a ceiling only once there is one.
fn find_within_depth(
    incumbent: &Incumbent<'_>,
    model: &Model<'_>,
    limit: u64,
    budget: &Budget,
) -> Result<(), Interrupt> {
    let rules = Rules {
        objective: Objective::Depth,
        ..incumbent.rules
    };
    let is_open = || incumbent.upper().is_none();
    let mut target = model.free_cost(rules).max(1).min(limit);
    while is_open() {
        budget.check()?;
        match answer(model, CostQuery { rules, target }, budget, &is_open) {
            Ok(Some(plan)) => incumbent.offer(plan)?,
            Ok(None) if target == limit => {
                incumbent.declare_too_deep(limit);
                return Err(Interrupt::GaveUp);
            }
            Ok(None) | Err(Interrupt::Overtaken) => target = (2 * target).min(limit),
            Err(interrupt) => return Err(interrupt),
        }
    }
    Ok(())
}

/// A plan within the target, or `None` if there is none. It is overtaken unless the question `is_open`.
fn answer(
    model: &Model<'_>,
    question: CostQuery,
    budget: &Budget,
    is_open: &dyn Fn() -> bool,
) -> Result<Option<Plan>, Interrupt> {
    match take_turns(model, question, budget, is_open) {
        Ok(Some(plan)) => Ok(Some(plan)),
        Ok(None) => Err(Interrupt::Overtaken),
        Err(Cutoff::Refuted) => Ok(None),
        Err(Cutoff::Exhausted(cause)) => Err(cause.into()),
    }
}

/// Searches in each order in turn, until one has the answer or the question is no longer open.
fn take_turns(
    model: &Model<'_>,
    question: CostQuery,
    budget: &Budget,
    is_open: &dyn Fn() -> bool,
) -> Result<Option<Plan>, Cutoff> {
    let mut orders = orders(model, question.rules);
    if !budget.uses(Technique::CbsSecondOrder) {
        orders = &orders[..1];
    }
    let mut searches = Vec::new();
    loop {
        for (turn, &order) in orders.iter().enumerate() {
            if turn == searches.len() {
                searches.push(HighLevelSearch::new(model, question, order, budget)?);
            }
            let plan = searches[turn].resume(TURN)?;
            if plan.is_some() || !is_open() {
                return Ok(plan);
            }
        }
    }
}

/// Free waiting lets any conflict be put off, which only the earliest order cuts short. That
/// order also wins where tokens have so little room that placements keep recurring, unless
/// they pay for waiting and may swap.
fn orders(model: &Model<'_>, rules: Rules) -> &'static [SplitOrder] {
    let crowded = model.vertex_count() <= 2 * model.agents.len() + 4;
    match (rules.objective, rules.max_depth) {
        (Objective::Swaps | Objective::Weight, None) if has_meetings(rules.moves) => {
            &[SplitOrder::Earliest]
        }
        (Objective::Swaps | Objective::Weight, _) => &[SplitOrder::Earliest, SplitOrder::Tightest],
        (Objective::SumOfCosts, _) if has_meetings(rules.moves) => &[SplitOrder::Tightest],
        _ if crowded => &[SplitOrder::Tightest, SplitOrder::Earliest],
        _ => &[SplitOrder::Tightest],
    }
}
