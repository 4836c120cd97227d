//! The instances that need no engine: a few tokens near their goals.

use tswap_solvers::Stop;

use super::incumbent::Incumbent;
use super::options::SolveOptions;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::Rules;
use crate::technique::{Technique, Without};
use crate::{bounds, planner};

/// An optimal outcome, if a plain descent finds one. That takes milliseconds at most, starts no
/// thread and looks for no solver. In every other case, ask [`solve`](super::solve).
pub fn solve_at_once(instance: &Instance, options: &SolveOptions) -> Option<Outcome> {
    let rules = options.rules;
    let is_usual =
        options.head_start && options.max_cost.is_none() && options.card_command.is_none();
    if !is_usual || !may_exit_early(instance, rules) || rules.rounds(instance) {
        return None;
    }
    rules.check(instance).ok()?;
    options.formula.check(rules).ok()?;
    instance.check_solvable().ok()?;
    let budget = &Budget::new(&Stop::default(), options.bytes()).without(options.formula.without);
    let incumbent = Incumbent::new(instance, rules, budget.stop(), &|_| {});
    exit_early(&incumbent, budget)
        .then(|| planner::shallower(instance, rules, incumbent.outcome(), budget))
}

/// Whether [`exit_early`] is worth a try: it takes milliseconds at most, and may well succeed.
fn may_exit_early(instance: &Instance, rules: Rules) -> bool {
    const MOST_MISPLACED: usize = 32;
    const MOST_EDGES: usize = 1 << 12;
    const MOST_TOKENS_TIMES_EDGES: usize = 1 << 18;
    let graph = instance.graph();
    let edges = graph.edges().len();
    let tokens = instance.start().iter().filter(|colour| !colour.is_empty());
    let misplaced = graph.vertices().filter(|&v| instance.is_misplaced(v));
    rules.is_timeless()
        && edges <= MOST_EDGES
        && tokens.count() * edges <= MOST_TOKENS_TIMES_EDGES
        && misplaced.count() <= MOST_MISPLACED
}

/// Settles the incumbent if a plain descent meets the cheapest bounds, as it mostly does for a few
/// tokens near their goals. The pair bound and polishing would take ten times as long.
pub(super) fn exit_early(incumbent: &Incumbent<'_>, budget: &Budget) -> bool {
    let instance = incumbent.instance;
    let rules = incumbent.rules;
    if !may_exit_early(instance, rules) || !budget.uses(Technique::EarlyExit) {
        return false;
    }
    let plain = &budget.without(Without::of([Technique::PairBound, Technique::Polishing]));
    let bound = bounds::quick(instance, rules, plain);
    if let Ok(Some(found)) = planner::first_plan(instance, rules, plain)
        && found.cost() == Some(bound.value)
    {
        incumbent.record(bound);
        incumbent.adopt(found);
    }
    incumbent.is_settled()
}
