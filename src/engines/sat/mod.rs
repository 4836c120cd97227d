//! The engines that ask a SAT or MaxSAT solver, and certificates.

mod attempt;
mod backend;
#[cfg(feature = "embedded")]
mod cegar;
mod certificate;
#[cfg(feature = "embedded")]
mod embedded;
mod error;
mod finder;
mod maxsat;
mod options;
#[cfg(feature = "embedded")]
mod ordering;
mod query;
mod refuter;
mod sat_loop;
mod slice;
#[cfg(all(test, feature = "embedded"))]
mod tests;

pub use certificate::{certify, certify_outcome};
pub use error::SatError;
pub(crate) use maxsat::run_maxsat;
pub use options::SatOptions;
pub(crate) use sat_loop::{cut_swaps, run, run_beside_others, settle};
