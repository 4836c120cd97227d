//! The bitwise encoding, as in Prestwich (2007), from RustSAT.

use rustsat::encodings::am1::{Bitwise, Encode};

use crate::{Lit, Sink, bridge};

pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        <Bitwise>::from(inputs).encode(clauses, variables)
    });
}
