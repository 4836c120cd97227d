//! The pairwise or binomial encoding, which is folklore; see Frisch and Giannaros (2010).
//!
//! It is the hottest path of all, so it does not go through RustSAT.

use crate::{Lit, Sink};

#[inline]
pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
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
