//! The crate through its public interface, with real and fake solvers.

mod choosing;
#[cfg(feature = "embedded")]
mod embedded;
mod faults;
mod forms;
mod formulas;
mod proofs;
mod reading;
mod real;
#[path = "../support/mod.rs"]
mod support;
