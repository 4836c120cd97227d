//! Summing literals in a balanced tree, depth first, so that only one path of sums is in memory.

use crate::{Lit, Sink};

/// The sum and the number of its inputs, or `None` once the sink is done. `add` gets two sums, and the
/// number of inputs that they have between them.
///
/// The groups are halved until one is left, and only then is that halved.
pub(super) fn sum<Sum, S: Sink + ?Sized>(
    groups: &[&[Lit]],
    sink: &mut S,
    leaf: impl Fn(Lit) -> Sum + Copy,
    add: impl Fn(&Sum, &Sum, usize, &mut S) -> Sum + Copy,
) -> Option<(Sum, usize)> {
    let halves;
    let (left, right) = match groups {
        [[lit]] => return Some((leaf(*lit), 1)),
        [lits] => {
            halves = <[_; 2]>::from(lits.split_at(lits.len() / 2));
            halves.split_at(1)
        }
        _ => groups.split_at(groups.len() / 2),
    };
    let (a, in_left) = sum(left, sink, leaf, add)?;
    let (b, in_right) = sum(right, sink, leaf, add)?;
    let inputs = in_left + in_right;
    (!sink.is_done()).then(|| (add(&a, &b, inputs, sink), inputs))
}
