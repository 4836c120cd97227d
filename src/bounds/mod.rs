//! Lower bounds that need no search.

mod closed_forms;
mod conflicts;
mod cuts;
mod cycles;
mod groups;
mod meetings;
mod shortlist;
#[cfg(test)]
mod tests;
mod travel;

pub(crate) use conflicts::Conflicts;
pub(crate) use shortlist::Shortlist;
use travel::Travel;

use crate::analysis::parity;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::{Moves, Objective, Rules};

/// The arcs that one of the quick bounds may visit: a fraction of a second.
const WORK: usize = 60_000_000;

/// A proven lower bound on a plan's cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) value: u64,
    pub(crate) argument: Argument,
}

impl Bound {
    fn new(value: u64, argument: Argument) -> Self {
        Self { value, argument }
    }

    /// The higher of two bounds; on a tie, the first.
    fn or(self, other: Self) -> Self {
        if other.value > self.value {
            other
        } else {
            self
        }
    }

    /// The bound on a whole, from the bounds on its components.
    pub(crate) fn of_parts(objective: Objective, parts: impl Iterator<Item = Self>) -> Self {
        let join = |a: Self, b: Self| match objective {
            Objective::Depth => a.or(b),
            _ => Self::new(a.value + b.value, Argument::Components),
        };
        parts.reduce(join).unwrap_or_default()
    }
}

/// The best of the cheap bounds on a solvable instance. The same input gives the same bound.
///
/// A depth limit and mapf moves only take plans away, so a bound without them holds with them.
pub(crate) fn quick(instance: &Instance, rules: Rules, _budget: &Budget) -> Bound {
    by_component(instance, rules, connected)
}

/// The bound that the tokens' distances give on their own.
pub(crate) fn by_distance(instance: &Instance, rules: Rules, _budget: &Budget) -> Bound {
    by_component(instance, rules, |part, rules, work| {
        let travel = Travel::new(part, work);
        let value = match rules.objective {
            Objective::Swaps => travel.all.div_ceil(2),
            Objective::Depth => travel.longest,
            Objective::SumOfCosts => travel.real,
        };
        Bound::new(value, travel.argument)
    })
}

fn by_component(
    instance: &Instance,
    rules: Rules,
    connected: fn(&Instance, Rules, usize) -> Bound,
) -> Bound {
    let Some(parts) = instance.unsolved_parts() else {
        return connected(instance, rules, WORK);
    };
    let size = |part: &Instance| part.graph().vertex_count();
    let work_per_vertex = WORK / parts.iter().map(size).sum::<usize>().max(1);
    let each = parts
        .iter()
        .map(|part| connected(part, rules, work_per_vertex * size(part)));
    Bound::of_parts(rules.objective, each)
}

fn connected(instance: &Instance, rules: Rules, work: usize) -> Bound {
    if instance.start() == instance.goal() {
        return Bound::default();
    }
    let closed_form = closed_forms::swaps(instance);
    if let Some(bound) = closed_form.filter(|_| rules.is_plain()) {
        return bound;
    }
    let travel = Travel::new(instance, work);
    let swaps = || {
        // Under mapf moves, a swap moves one real token.
        let lone_moves = if rules.moves == Moves::Mapf {
            travel.real
        } else {
            0
        };
        let general = closed_form.unwrap_or_else(|| swaps(instance, &travel, work));
        general.or(Bound::new(lone_moves, travel.argument))
    };
    match rules.objective {
        Objective::Swaps => swaps(),
        // A step moves a token one edge at most, and each of its swaps takes two vertices.
        Objective::Depth => {
            let (swaps, per_step) = (swaps(), instance.graph().vertex_count() as u64 / 2);
            Bound::new(travel.longest, Argument::Distance)
                .or(Bound::new(swaps.value.div_ceil(per_step), swaps.argument))
        }
        Objective::SumOfCosts => Bound::new(travel.real, Argument::Distance),
    }
}

fn swaps(instance: &Instance, travel: &Travel, work: usize) -> Bound {
    // A swap makes two moves.
    let with_waste = |waste: u64| (travel.all + waste).div_ceil(2);
    let best = Bound::new(with_waste(0), travel.argument)
        .or(Bound::new(cycles::swaps(instance), Argument::Cycles))
        .or(Bound::new(
            with_waste(cuts::waste(instance, work)),
            Argument::Cuts,
        ))
        .or(Bound::new(conflicts::swaps(instance), Argument::Pairs))
        .or(Bound::new(
            travel
                .real
                .saturating_sub(meetings::savings(instance, work)),
            Argument::Pairs,
        ));
    let is_off_parity = parity(instance).is_some_and(|parity| best.value % 2 != parity);
    Bound::new(best.value + u64::from(is_off_parity), best.argument)
}
