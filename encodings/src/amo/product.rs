//! The 2-product encoding of Chen (2010), from RustSAT.

use rustsat::encodings::am1::{Encode, TwoProduct};

use crate::{Lit, Sink, bridge};

pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        <TwoProduct>::from(inputs).encode(clauses, variables)
    });
}
