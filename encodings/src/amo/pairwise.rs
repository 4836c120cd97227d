//! The pairwise or binomial encoding, which is folklore; see Frisch and Giannaros (2010).
//!
//! It is the hottest path of all, so it does not go through RustSAT.

use crate::{Lit, Sink, Size};

#[inline]
pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    if let Some(counter) = sink.as_counter() {
        let n = lits.len() as u64;
        let pairs = n * n.saturating_sub(1) / 2;
        return counter.add(Size::hard(0, pairs, 2 * pairs));
    }
    for (index, &later) in lits.iter().enumerate().skip(1) {
        // Only long rows are worth a poll.
        if index >= 64 && sink.is_done() {
            return;
        }
        for &earlier in &lits[..index] {
            sink.clause(&[!earlier, !later]);
        }
    }
}
