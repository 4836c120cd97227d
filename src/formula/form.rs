//! The ways to count a plan's cost, and the bounds that make a difference.

use super::options::Encoding;
use crate::analysis::Permutation;
use crate::instance::Instance;
use crate::plan::{Moves, Objective, Rules};

/// How a formula counts the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The swap variables themselves.
    Swaps,
    /// Twice the swaps are the descent and waste of all colours, the empty one included.
    Waste,
    /// The swaps are the descent and waste of the real tokens, less their meetings.
    Meetings,
    /// The steps in use.
    Steps,
    /// The steps by which each token is later than its distance.
    Delays,
}

/// The meeting form needs this many vertices for each token to pay for its variables per pair.
const VERTICES_PER_SPARSE_TOKEN: usize = 2;

impl Form {
    pub(super) fn counts_waste(self) -> bool {
        matches!(self, Self::Waste | Self::Meetings)
    }

    pub(crate) fn of(instance: &Instance, rules: Rules, encoding: Encoding) -> Self {
        match (rules.objective, rules.moves) {
            (Objective::Depth, _) => Self::Steps,
            (Objective::SumOfCosts, _) => Self::Delays,
            (Objective::Swaps, _) if encoding == Encoding::Paper => Self::Swaps,
            (Objective::Swaps, Moves::Mapf) => Self::Meetings,
            (Objective::Swaps, Moves::Swap) => {
                let real = &instance.colour_counts()[1..];
                let tokens: usize = real.iter().sum();
                let distinct = real.iter().all(|&count| count <= 1);
                if distinct && tokens * VERTICES_PER_SPARSE_TOKEN <= instance.start().len() {
                    Self::Meetings
                } else {
                    Self::Waste
                }
            }
        }
    }
}

/// A cost that the optimum does not exceed, if there is a plan at all.
pub(crate) fn ceiling(instance: &Instance, rules: Rules) -> Option<u64> {
    let vertices = instance.start().len() as u64;
    // Dropping two swaps of the same two tokens leaves a plan that is no worse in any objective.
    // Under mapf it may not be legal.
    let pairs = match rules.moves {
        Moves::Swap => Some(vertices * vertices.saturating_sub(1) / 2),
        Moves::Mapf => None,
    };
    let least = |a: Option<u64>, b: Option<u64>| a.into_iter().chain(b).min();
    let steps = least(pairs, rules.max_depth.map(u64::from));
    match rules.objective {
        Objective::Swaps => least(pairs, steps.map(|steps| steps.saturating_mul(vertices / 2))),
        Objective::Depth => steps,
        Objective::SumOfCosts => steps.map(|steps| steps.saturating_mul(vertices)),
    }
}

/// `bound`, lowered as far as loses no optimum: to the ceiling, and to the parity of `cycles`.
pub(crate) fn tightened(
    instance: &Instance,
    rules: Rules,
    bound: i64,
    cycles: Option<&Permutation>,
) -> i64 {
    let bound = bound.min(ceiling(instance, rules).unwrap_or(u64::MAX).min(1 << 48) as i64);
    cycles.map_or(bound, |cycles| cycles.round_down(bound))
}

/// Whether the flow LP's duals hold, and with them the formula with local clocks. Under mapf, a
/// token may have to swap with one empty twice.
pub(crate) fn can_use_duals(rules: Rules) -> bool {
    match rules.moves {
        Moves::Swap => rules.objective == Objective::Swaps,
        Moves::Mapf => false,
    }
}
