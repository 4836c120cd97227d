//! The cycle bound: the swaps that a clique would need (Cayley, 1849), and the merges that the
//! graph forces.

use rustc_hash::FxHashMap;

use crate::analysis::census;
use crate::instance::{Colour, Instance};

/// A lower bound on the swaps of a solvable instance.
pub(super) fn swaps(instance: &Instance) -> u64 {
    u64::from(census(instance, &mut Vec::new()).swaps()).max(by_colours(instance))
}

/// However tokens are matched to goals, the wrong vertices take a swap each, less one per cycle.
/// A cycle has three of them, unless it has two that want each other's colours.
fn by_colours(instance: &Instance) -> u64 {
    let mut unpaired: FxHashMap<(Colour, Colour), u64> = FxHashMap::default();
    let mut pairs = 0;
    let mut others = 0;
    for (&held, &wanted) in instance.start().iter().zip(instance.goal()) {
        if held == wanted {
            continue;
        }
        if let Some(waiting @ 1..) = unpaired.get_mut(&(wanted, held)) {
            *waiting -= 1;
            pairs += 1;
            others -= 1;
        } else {
            *unpaired.entry((held, wanted)).or_default() += 1;
            others += 1;
        }
    }
    pairs + others - others / 3
}
