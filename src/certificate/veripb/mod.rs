//! VeriPB certificates, for the fewest swaps or the least weight: the checker's model, and a proof by branch and cut.

mod check;
mod derivation;
mod write;

pub(super) use check::check;
pub(super) use write::{check_size, prove_bound};
