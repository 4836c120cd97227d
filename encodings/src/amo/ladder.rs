//! The ladder encoding of Gent and Nightingale (2004), from RustSAT.

use rustsat::encodings::am1::{Encode, Ladder};

use crate::{Lit, Sink, bridge};

pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        <Ladder>::from(inputs).encode(clauses, variables)
    });
}
