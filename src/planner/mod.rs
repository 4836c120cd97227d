//! Good plans, quickly and without proof.

mod annealing;
mod assignment;
mod braid;
mod descent;
mod dice;
mod improver;
mod pathfinder;
mod rerouting;
mod shapes;
mod stamped;
mod sweep;
#[cfg(test)]
mod tests;
mod timetable;
mod tokens;
mod verdict;

use tswap_solvers::Stop;

use self::descent::Style;
pub(crate) use self::improver::Improver;
pub(crate) use self::stamped::Stamped;
use self::tokens::Tokens;
pub(crate) use self::verdict::{Verdict, mapf_verdict};
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Moves, Objective, Plan, Rules};

/// The most that a table of distances may take in [`quick`].
const TABLE_BYTES: usize = 1 << 28;
/// The work that [`quick`] spends on improving a short plan.
const POLISH: u64 = 1 << 12;
/// The attempts of [`quick`] at planning token by token.
const ATTEMPTS: usize = 8;

/// A plan for a solvable instance that obeys `rules`, if one is easy to find. With swap moves and
/// no depth limit there always is one, whatever `stop` says. Until `stop` is raised, the same
/// input gives the same plan.
pub(crate) fn quick(instance: &Instance, rules: Rules, budget: &Budget) -> Option<Plan> {
    let stop = budget.stop();
    let mut best = Best::new(instance, rules);
    if let Some(swaps) = shapes::solve(instance) {
        best.consider(Plan::schedule(instance, swaps));
        if rules.is_plain() {
            return best.plan;
        }
    }
    if rules.moves == Moves::Swap {
        descend(&mut best, stop);
    }
    let mut improver = Improver::new(instance, rules, 0, 4 * TABLE_BYTES);
    for _ in 0..ATTEMPTS {
        if best.plan.is_none() && !stop.is_raised() {
            best.extend(improver.work_on(None, POLISH, stop));
        }
    }
    if best.rank.is_some_and(|(_, swaps)| 8 * swaps <= POLISH) && !stop.is_raised() {
        best.extend(improver.work_on(best.plan.as_ref(), POLISH, stop));
    }
    best.plan
}

/// Offers a descent in each style that suits the rules, or else the sweep.
fn descend(best: &mut Best<'_>, stop: &Stop) {
    let (instance, rules) = (best.instance, best.rules);
    let Some(tokens) = Tokens::new(instance, TABLE_BYTES, stop) else {
        if best.plan.is_none() {
            best.consider(sweep::complete(instance, Vec::new(), stop));
        }
        return;
    };
    let styles = [
        (rules.objective == Objective::Swaps).then_some(Style::FEW_SWAPS),
        (!rules.is_plain()).then_some(Style::FEW_STEPS),
    ];
    for style in styles.into_iter().flatten() {
        let swaps = descent::descend(&tokens, &[], style, stop);
        best.consider(sweep::complete(instance, swaps, stop));
    }
}

/// What plans are compared by: cost, then swaps.
type Rank = (u64, u64);

/// `None` for a plan that breaks `rules`.
fn rank(instance: &Instance, rules: Rules, plan: &Plan) -> Option<Rank> {
    Some((plan.verify(instance, rules).ok()?, plan.swap_count()))
}

/// Keeps the best candidate that obeys the rules.
struct Best<'a> {
    instance: &'a Instance,
    rules: Rules,
    rank: Option<Rank>,
    plan: Option<Plan>,
}

impl<'a> Best<'a> {
    fn new(instance: &'a Instance, rules: Rules) -> Self {
        Self {
            instance,
            rules,
            rank: None,
            plan: None,
        }
    }

    fn extend(&mut self, found: Option<Plan>) {
        found.into_iter().for_each(|plan| self.consider(plan));
    }

    fn consider(&mut self, plan: Plan) {
        let rank = rank(self.instance, self.rules, &plan);
        if rank.is_some() && (self.rank.is_none() || rank < self.rank) {
            (self.rank, self.plan) = (rank, Some(plan));
        }
    }
}
