//! The exact engines, and [`solve`], which runs them.

mod at_once;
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

pub use at_once::solve_at_once;
pub use incumbent::Event;
pub use options::{Engine, SolveOptions};
pub(crate) use sat::SatOptions;
pub use solve::solve;

pub use crate::certificate::{
    Certified, Certifier, Checked, Evidence, ProofFormat, check_certificate,
};
