//! The cardinality network of Asín, Nieuwenhuis, Oliveras and Rodríguez-Carbonell (2011): an
//! odd-even merge sort that keeps only its first `k + 1` outputs, here for inputs of any length.

use super::tree;
use crate::{Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    // A sum is sorted, with the true literals first.
    let leaf = |lit| vec![lit];
    let total = tree::sum(groups, sink, leaf, |a, b, _, sink| {
        let mut merged = Vec::new();
        merge(a, b, 1, k + 1, &mut merged, sink);
        merged
    });
    if let Some((total, _)) = total {
        sink.clause(&[!total[k]]);
    }
}

/// Merges every `stride`th literal of `a` and of `b`, and pushes the first `keep` results.
/// The halves are merged on the same `stack`, which saves an allocation per comparator.
fn merge(
    a: &[Lit],
    b: &[Lit],
    stride: usize,
    keep: usize,
    stack: &mut Vec<Lit>,
    sink: &mut (impl Sink + ?Sized),
) {
    if keep == 0 || a.is_empty() || b.is_empty() {
        let rest = if a.is_empty() { b } else { a };
        return stack.extend(rest.iter().step_by(stride).take(keep));
    }
    if a.len() <= stride && b.len() <= stride {
        return compare(a[0], b[0], keep, stack, sink);
    }
    let start = stack.len();
    merge(a, b, 2 * stride, keep / 2 + 1, stack, sink);
    let middle = stack.len();
    let [a, b] = [a, b].map(|lits| lits.get(stride..).unwrap_or_default());
    merge(a, b, 2 * stride, keep / 2, stack, sink);
    let end = stack.len();

    stack.push(stack[start]);
    let (mut odd, mut even) = (start + 1..middle, middle..end);
    while let room @ 1.. = keep - (stack.len() - end) {
        match (odd.next(), even.next()) {
            (Some(x), Some(y)) => compare(stack[x], stack[y], room, stack, sink),
            (Some(last), None) | (None, Some(last)) => stack.push(stack[last]),
            (None, None) => break,
        }
    }
    stack.drain(start..end);
}

/// Pushes the larger of `x` and `y`, and the smaller if there is `room`.
/// An upper bound needs only the clauses that make outputs true.
fn compare(x: Lit, y: Lit, room: usize, stack: &mut Vec<Lit>, sink: &mut (impl Sink + ?Sized)) {
    let either = sink.new_var();
    sink.clause(&[!x, either]);
    sink.clause(&[!y, either]);
    stack.push(either);
    if room > 1 {
        let both = sink.new_var();
        sink.clause(&[!x, !y, both]);
        stack.push(both);
    }
}
