//! Summing literals in a balanced tree, depth first, so that only one path of sums is in memory.

use crate::{Lit, Sink};

/// A representation of sums.
pub(super) trait Summation {
    type Sum;

    fn leaf(&self, lit: Lit) -> Self::Sum;

    /// The sum of `a` and `b`, which have `inputs` inputs between them.
    fn add(
        &self,
        a: &Self::Sum,
        b: &Self::Sum,
        inputs: usize,
        sink: &mut (impl Sink + ?Sized),
    ) -> Self::Sum;

    /// Forbids a total above the bound.
    fn limit(&self, total: &Self::Sum, sink: &mut (impl Sink + ?Sized));
}

pub(super) fn encode(
    summation: &impl Summation,
    groups: &[&[Lit]],
    sink: &mut (impl Sink + ?Sized),
) {
    if let Some((total, _)) = sum(summation, groups, sink) {
        summation.limit(&total, sink);
    }
}

/// The sum and the number of its inputs, or `None` once the sink is done. The groups are halved
/// until one is left, and only then is that halved.
fn sum<T: Summation>(
    summation: &T,
    groups: &[&[Lit]],
    sink: &mut (impl Sink + ?Sized),
) -> Option<(T::Sum, usize)> {
    let halves;
    let (left, right) = match groups {
        [[lit]] => return Some((summation.leaf(*lit), 1)),
        [lits] => {
            halves = <[_; 2]>::from(lits.split_at(lits.len() / 2));
            halves.split_at(1)
        }
        _ => groups.split_at(groups.len() / 2),
    };
    let (a, in_left) = sum(summation, left, sink)?;
    let (b, in_right) = sum(summation, right, sink)?;
    let inputs = in_left + in_right;
    (!sink.is_done()).then(|| (summation.add(&a, &b, inputs, sink), inputs))
}
