//! Summing literals in a balanced tree, depth first, so that only one path of sums is in memory.

use std::collections::HashMap;

use crate::{Counter, Lit, Sink, Size};

/// A representation of sums. Its clauses may depend on how many inputs a sum has, but not on which.
pub(super) trait Summation {
    type Sum: Clone;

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

pub(super) fn encode(summation: &impl Summation, lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    if let Some(total) = sum(summation, lits, sink) {
        summation.limit(&total, sink);
    }
}

/// `None` once the sink is done.
fn sum<T: Summation>(
    summation: &T,
    lits: &[Lit],
    sink: &mut (impl Sink + ?Sized),
) -> Option<T::Sum> {
    if let [lit] = lits {
        return Some(summation.leaf(*lit));
    }
    let (left, right) = lits.split_at(lits.len() / 2);
    let (a, b) = (sum(summation, left, sink)?, sum(summation, right, sink)?);
    (!sink.is_done()).then(|| summation.add(&a, &b, lits.len(), sink))
}

/// Each level of the tree has subtrees of at most two sizes, so only those are counted.
pub(super) fn size(summation: &impl Summation, inputs: usize) -> Size {
    let mut known = HashMap::from([(1, (summation.leaf(Lit::at(0)), Size::default()))]);
    let (total, size) = measure(summation, inputs, &mut known);
    let mut counter = Counter::new();
    summation.limit(&total, &mut counter);
    size + counter.size()
}

fn measure<T: Summation>(
    summation: &T,
    inputs: usize,
    known: &mut HashMap<usize, (T::Sum, Size)>,
) -> (T::Sum, Size) {
    if let Some(subtree) = known.get(&inputs) {
        return subtree.clone();
    }
    let (a, left) = measure(summation, inputs / 2, known);
    let (b, right) = measure(summation, inputs.div_ceil(2), known);
    let mut counter = Counter::new();
    let sum = summation.add(&a, &b, inputs, &mut counter);
    let subtree = (sum, left + right + counter.size());
    known.insert(inputs, subtree.clone());
    subtree
}
