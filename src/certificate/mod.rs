//! Certificates: a plan, and a checkable refutation of every cheaper one.

mod check;
mod drat;
mod error;
mod folder;
mod shown;
mod subprocess;
mod veripb;
mod write;

pub use check::{Checked, check_certificate};
pub use folder::ProofFormat;
pub use shown::Evidence;
pub use write::{Certified, Certifier};
