//! The exact engines, and [`solve`], which runs them.

mod cbs;
mod components;
mod deepening;
mod flow_bound;
mod incumbent;
mod options;
mod portfolio;
mod prove;
mod rounded;
mod routes;
mod run;
mod sat;
mod search;
mod solve;
#[cfg(test)]
mod tests;

pub use incumbent::Event;
pub use options::{Engine, SolveError, SolveOptions};
pub use sat::{SatError, SatOptions};
pub use solve::solve;
pub use tswap_solvers::{ResolveError, Solver, SolverChoice, SolverError, Task};

pub use crate::certificate::{
    CertificateError, Certified, Certifier, Checked, Evidence, ProofFormat, check_certificate,
};
