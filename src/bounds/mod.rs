//! Distances and lower bounds.

mod distances;

pub(crate) use distances::Distances;

use crate::instance::Instance;
use crate::outcome::Argument;
use crate::plan::{Objective, Rules};

/// A proven lower bound on a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) value: u64,
    pub(crate) argument: Argument,
}

/// The best of the cheap bounds on a solvable instance. The same input gives the same bound.
pub(crate) fn quick(instance: &Instance, rules: Rules) -> Bound {
    let distances = Distances::to_goals(instance);
    let tokens = instance
        .graph()
        .vertices()
        .map(|v| (instance.start()[v.index()], v));
    let each = tokens
        .clone()
        .map(|(colour, v)| u64::from(distances.of(colour)[v.index()]));
    let real = tokens
        .zip(each.clone())
        .filter(|((colour, _), _)| !colour.is_empty());
    let value = match rules.objective {
        // A swap moves two tokens one edge each.
        Objective::Swaps => each.sum::<u64>().div_ceil(2),
        // A step moves a token one edge at most.
        Objective::Depth => each.max().unwrap_or(0),
        Objective::SumOfCosts => real.map(|(_, distance)| distance).sum(),
    };
    Bound {
        value,
        argument: Argument::Distance,
    }
}
