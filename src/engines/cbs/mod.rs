//! Conflict-based search, with iterative deepening on the cost.

mod cover;
mod effort;
mod history;
mod mdd;
mod model;
mod pairs;
mod propagate;
mod routes;
mod search;
mod split;
#[cfg(test)]
mod tests;

use self::effort::{Cut, Effort};
use self::model::{Model, Question};
use self::search::{Order, Search};
use super::incumbent::{Event, Incumbent};
use crate::budget::Budget;
use crate::outcome::Argument;
use crate::plan::{Moves, Objective, Plan, PlanError, Rules};

/// The work of one turn, when two orders search side by side.
const TURN: u64 = 1 << 18;
/// The work spent on cutting swaps once the depth is settled.
const TRIMMING_WORK: u64 = 1 << 24;

/// Searches until the incumbent is settled or stopped, or until `memory_bytes` no longer suffice.
/// It cannot tell that mapf moves have no plan of any depth: ask `planner::mapf_verdict` first.
pub(crate) fn run(incumbent: &Incumbent<'_>, budget: &Budget) -> Result<(), PlanError> {
    let memory_bytes = budget.memory_left();
    let pace = &|microseconds| {
        let _ = budget.spend(crate::budget::Effort::micros(microseconds));
    };
    let instance = incumbent.instance;
    if incumbent.stop.is_raised() {
        return Ok(());
    }
    if instance.start() == instance.goal() {
        return incumbent.offer(Plan::default());
    }
    let effort = Effort::new(&incumbent.stop, pace, u64::MAX, memory_bytes);
    let model = Model::new(instance, &effort).map_err(Failure::Cut);
    match model.and_then(|model| deepen(incumbent, &model, &effort)) {
        Err(Failure::Plan(error)) => return Err(error),
        Err(Failure::Cut(Cut::OutOfMemory)) => incumbent.tell(Event::Detail("cbs: out of memory")),
        Ok(()) | Err(Failure::Cut(_)) => {}
    }
    Ok(())
}

enum Failure {
    Cut(Cut),
    Plan(PlanError),
}

fn deepen(
    incumbent: &Incumbent<'_>,
    model: &Model<'_>,
    effort: &Effort<'_>,
) -> Result<(), Failure> {
    let rules = incumbent.rules;
    let offer = |plan| incumbent.offer(plan).map_err(Failure::Plan);
    let ask = |rules, target, still_open: &dyn Fn() -> bool| {
        answer(model, Question { rules, target }, effort, still_open).map_err(Failure::Cut)
    };
    // Under a depth limit the cost has a ceiling only once there is a plan.
    if let (Some(limit), None) = (rules.max_depth.map(u64::from), incumbent.upper()) {
        let by_depth = Rules {
            objective: Objective::Depth,
            ..rules
        };
        let mut depth = model.free_cost(by_depth).max(1).min(limit);
        while incumbent.upper().is_none() {
            match ask(by_depth, depth, &|| incumbent.upper().is_none())? {
                Answer::Yes(plan) => offer(plan)?,
                Answer::No if depth == limit => {
                    incumbent.declare_too_deep(limit);
                    return Ok(());
                }
                Answer::No | Answer::Moot => depth = (2 * depth).min(limit),
            }
        }
    }
    let mut proven = model.free_cost(rules);
    loop {
        let target = proven.max(incumbent.lower());
        // The incumbent stops everyone once the depth is settled, so swaps are cut before it hears.
        let settled = incumbent.upper().is_some_and(|upper| upper <= target);
        if let Some(plan) = incumbent.outcome().plan().filter(|_| settled) {
            offer(trim(incumbent, model, plan.clone(), effort))?;
        }
        incumbent.raise(target, Argument::Cbs);
        if settled || incumbent.stop.is_raised() {
            return Ok(());
        }
        // Parity may have taken the bound further.
        let target = incumbent.lower();
        incumbent.tell(Event::Detail(&format!("cbs: trying cost {target}")));
        let still_open = || incumbent.lower() <= target;
        match ask(rules, target, &still_open)? {
            Answer::Yes(plan) => return offer(trim(incumbent, model, plan, effort)),
            Answer::No => proven = target + 1,
            Answer::Moot => {}
        }
    }
}

enum Answer {
    Yes(Plan),
    No,
    /// Another engine got there first.
    Moot,
}

fn answer(
    model: &Model<'_>,
    question: Question,
    effort: &Effort<'_>,
    still_open: &dyn Fn() -> bool,
) -> Result<Answer, Cut> {
    let take_turns = || {
        let mut searches = Vec::new();
        let orders = orders(model, question.rules);
        for turn in (0..orders.len()).cycle() {
            if turn == searches.len() {
                searches.push(Search::new(model, question, orders[turn], effort)?);
            }
            if let Some(plan) = searches[turn].resume(TURN)? {
                return Ok(Answer::Yes(plan));
            }
            if !still_open() {
                break;
            }
        }
        Ok(Answer::Moot)
    };
    match take_turns() {
        Err(Cut::Refuted) => Ok(Answer::No),
        other => other,
    }
}

/// Free waiting lets any conflict be put off, which only the earliest order cuts short. That
/// order also wins where tokens have so little room that placements keep recurring.
fn orders(model: &Model<'_>, rules: Rules) -> &'static [Order] {
    let crowded = model.vertex_count() <= 2 * model.agents.len() + 4;
    match (rules.objective, rules.max_depth) {
        (Objective::Swaps, None) if rules.moves == Moves::Swap => &[Order::Earliest],
        (Objective::Swaps, _) => &[Order::Earliest, Order::Tightest],
        _ if crowded => &[Order::Tightest, Order::Earliest],
        _ => &[Order::Tightest],
    }
}

/// For the depth objective: spends a little on a plan that is as shallow, with fewer swaps.
fn trim(incumbent: &Incumbent<'_>, model: &Model<'_>, mut plan: Plan, effort: &Effort<'_>) -> Plan {
    if incumbent.rules.objective != Objective::Depth {
        return plan;
    }
    let rules = Rules {
        objective: Objective::Swaps,
        max_depth: u32::try_from(plan.depth()).ok(),
        ..incumbent.rules
    };
    let effort = effort.limited_to(TRIMMING_WORK);
    while let Some(target) = plan.swap_count().checked_sub(1) {
        match answer(model, Question { rules, target }, &effort, &|| true) {
            Ok(Answer::Yes(better)) => plan = better,
            _ => break,
        }
    }
    plan
}
