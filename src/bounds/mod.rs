//! Lower bounds that need no search.

mod bound;
mod closed_forms;
mod conflicts;
mod cutoffs;
mod cycles;
mod residual;
mod savings;
#[cfg(test)]
mod tests;
mod travel;
mod weight;

pub(crate) use bound::Bound;
pub(crate) use conflicts::Conflicts;
pub(crate) use cutoffs::Cutoffs;
pub(crate) use residual::ResidualProblem;
use travel::{Travel, WORK};
pub(crate) use weight::SwapCosts;

use crate::analysis::{parity, unsolved_components};
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::outcome::Argument;
use crate::plan::{Moves, Objective, Rules};
use crate::technique::Technique;

/// The best of the cheap bounds on a solvable instance. Those that `budget` has no time or memory
/// for are left out; otherwise the same input gives the same bound.
///
/// A depth limit and mapf moves only take plans away, so a bound without them holds with them.
pub(crate) fn quick(instance: &Instance, rules: Rules, budget: &Budget) -> Bound {
    by_component(instance, rules, budget, connected)
}

/// The bound that the tokens' distances give on their own.
pub(crate) fn by_distance(instance: &Instance, rules: Rules, budget: &Budget) -> Bound {
    by_component(instance, rules, budget, connected_by_distance)
}

/// The bound on whole `components` that takes no memory: each misplaced token makes a move.
pub(crate) fn by_count(instance: &Instance, objective: Objective, components: &[Vertex]) -> Bound {
    let misplaced = components.iter().filter(|&&v| instance.is_misplaced(v));
    let is_real = |v: &&Vertex| !instance.start()[v.index()].is_empty();
    let value = match objective {
        Objective::Swaps | Objective::Weight => misplaced.count().div_ceil(2),
        Objective::Depth => misplaced.take(1).count(),
        Objective::SumOfCosts => misplaced.filter(is_real).count(),
    };
    Bound::new(
        value as u64 * u64::from(objective.prices(instance).least()),
        Argument::Distance,
    )
}

/// Where the tables and a copy do not fit, only the misplaced tokens are counted.
fn by_component(
    instance: &Instance,
    rules: Rules,
    budget: &Budget,
    connected: fn(&Instance, Rules, usize, &Budget) -> Bound,
) -> Bound {
    let components = unsolved_components(instance);
    let work_per_vertex = WORK / components.iter().map(Vec::len).sum::<usize>().max(1);
    let each = components.iter().map(|component| {
        let bytes = instance.bytes_of(component);
        let best = if component.len() == instance.start().len() && budget.require(bytes).is_ok() {
            connected(instance, rules, WORK, budget)
        } else if !budget.is_late() && budget.require(2 * bytes).is_ok() {
            let work = work_per_vertex * component.len();
            connected(&instance.restricted_to(component), rules, work, budget)
        } else {
            Bound::default()
        };
        best.or(by_count(instance, rules.objective, component))
    });
    each.reduce(|a, b| a.beside(b, rules.objective))
        .unwrap_or_default()
}

fn connected_by_distance(instance: &Instance, rules: Rules, work: usize, budget: &Budget) -> Bound {
    let travel = Travel::new(instance, work, budget);
    let bound = |value| Bound::new(value, travel.argument);
    let swaps = travel.all.div_ceil(2);
    match rules.objective {
        Objective::Swaps => bound(with_parity(instance, swaps, budget)),
        Objective::Depth => bound(travel.longest),
        Objective::SumOfCosts => bound(travel.real),
        Objective::Weight => weight::least(instance, rules, bound(swaps), work, budget),
    }
}

fn connected(instance: &Instance, rules: Rules, work: usize, budget: &Budget) -> Bound {
    let needs_swaps = rules.objective != Objective::SumOfCosts;
    let closed_form = (needs_swaps && budget.uses(Technique::ClosedForms))
        .then(|| closed_forms::swaps(instance, budget))
        .flatten();
    if let Some(bound) = closed_form.filter(|_| rules.is_plain()) {
        return bound;
    }
    let travel = Travel::new(instance, work, budget);
    let swaps = || {
        let lone_moves = match rules.moves {
            Moves::Swap => 0,
            // A swap moves one real token.
            Moves::Mapf => travel.real,
        };
        let general = closed_form.unwrap_or_else(|| swaps(instance, &travel, work, budget));
        general.or(Bound::new(
            with_parity(instance, lone_moves, budget),
            travel.argument,
        ))
    };
    match rules.objective {
        Objective::Swaps => swaps(),
        Objective::Weight => weight::least(instance, rules, swaps(), work, budget),
        // A step moves a token one edge at most, and each of its swaps takes two vertices.
        Objective::Depth => {
            let swaps = swaps();
            // On a star, one of them is always the hub.
            let per_step = if closed_form.is_some_and(|it| it.argument == Argument::Star) {
                1
            } else {
                instance.graph().vertex_count() as u64 / 2
            };
            Bound::new(travel.longest, Argument::Distance)
                .or(Bound::new(swaps.value.div_ceil(per_step), swaps.argument))
        }
        Objective::SumOfCosts => Bound::new(travel.real, Argument::Distance),
    }
}

fn swaps(instance: &Instance, travel: &Travel, work: usize, budget: &Budget) -> Bound {
    let by_cycles = || cycles::swaps(instance);
    let by_pairs = || conflicts::swaps(instance);
    let by_savings = || {
        travel
            .real
            .saturating_sub(savings::most(instance, work, budget))
    };
    let others: [(_, &dyn Fn() -> u64, _); 3] = [
        (Technique::CycleBound, &by_cycles, Argument::Cycles),
        (Technique::PairBound, &by_pairs, Argument::Pairs),
        (Technique::SavingsBound, &by_savings, Argument::Pairs),
    ];
    // A swap makes two moves.
    let mut best = Bound::new(travel.all.div_ceil(2), travel.argument);
    for (technique, value, argument) in others {
        if budget.uses(technique) && !budget.is_late() {
            best = best.or(Bound::new(value(), argument));
        }
    }
    Bound::new(with_parity(instance, best.value, budget), best.argument)
}

/// Each swap changes the sign of the permutation, which is fixed when no colour repeats.
fn with_parity(instance: &Instance, swaps: u64, budget: &Budget) -> u64 {
    let is_wanted = swaps > 0 && budget.uses(Technique::Parity) && !budget.is_late();
    swaps + u64::from(is_wanted && parity(instance).is_some_and(|parity| swaps % 2 != parity))
}
