//! The commander encoding of Klieber and Kwon (2007), from RustSAT.

use rustsat::encodings::am1::{Commander, Encode};

use crate::{Lit, Sink, bridge};

pub(super) fn encode(lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        <Commander>::from(inputs).encode(clauses, variables)
    });
}
