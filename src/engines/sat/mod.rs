//! The engines that ask a SAT or MaxSAT solver.

mod attempt;
mod backend;
#[cfg(feature = "embedded")]
mod embedded;
mod finder;
mod maxsat;
mod options;
mod query;
mod refuter;
mod sat_loop;
mod slice;
#[cfg(all(test, feature = "embedded"))]
mod tests;

pub(crate) use maxsat::run_maxsat;
pub(crate) use options::SatOptions;
pub(crate) use sat_loop::{run, run_beside_others, settle};
