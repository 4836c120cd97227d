//! The sequential counter of Sinz (2005), without the registers that cannot matter.
//!
//! Variable `c` of row `r` means that more than `c` of the first `r + c + 1` inputs are true.

use crate::{Block, Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    let mut previous = Block::default();
    for inputs in groups.concat().windows(k + 1) {
        if sink.is_done() {
            return;
        }
        let row = sink.reserve(k);
        // A count never falls.
        for (before, after) in previous.iter().zip(row.iter()) {
            sink.clause(&[!before, after]);
        }
        // A true input raises it, but not past k.
        sink.clause(&[!inputs[0], row.lit(0)]);
        for (c, &input) in inputs.iter().enumerate().take(k).skip(1) {
            sink.clause(&[!input, !row.lit(c - 1), row.lit(c)]);
        }
        sink.clause(&[!inputs[k], !row.lit(k - 1)]);
        previous = row;
    }
}
