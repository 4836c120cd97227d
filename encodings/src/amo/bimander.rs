//! The bimander encoding of Nguyen and Mai (2015), from RustSAT.

use rustsat::encodings::am1::{Bimander, Encode};

use crate::{Lit, Sink, bridge};

pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        <Bimander>::from(inputs).encode(clauses, variables)
    });
}
