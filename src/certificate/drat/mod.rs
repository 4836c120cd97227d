//! DRAT certificates, for every objective: the encoder's formula, and a SAT solver's proof.

mod check;
mod write;

pub(super) use check::check;
pub(super) use write::{refute, solver};
