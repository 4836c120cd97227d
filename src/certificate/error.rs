//! What can be wrong with a certificate.

use std::io;
use std::path::PathBuf;

use tswap_solvers::ResolveError;

use crate::engines::SatError;
use crate::formula::FormulaError;
use crate::plan::PlanError;

/// Why a certificate does not check, or is not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its fields are")]
pub enum CertificateError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: String },
    #[error("{} is for another objective, move rule or depth limit; give those that `solve` had", path.display())]
    OtherRules { path: PathBuf },
    #[error("{} is of another instance; give the instance and the options that `solve` had", path.display())]
    OtherInstance { path: PathBuf },
    #[error("{}:{line}: this is not the instance's formula for {question}", path.display())]
    OtherFormula {
        path: PathBuf,
        line: u64,
        question: String,
    },
    #[error("{checker} does not accept {}: {verdict}", path.display())]
    Rejected {
        checker: &'static str,
        path: PathBuf,
        verdict: String,
    },
    #[error("{}: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("the certificate has a plan with {amount}, so this one is not optimal")]
    CheaperPlan { amount: String },
    #[error("the solver finds a cheaper plan, so this one is not optimal")]
    NotOptimal,
    #[error(transparent)]
    Plan(#[from] PlanError),
    #[error("cannot run the check: {0}")]
    Io(#[from] io::Error),
    #[error(transparent)]
    Formula(#[from] FormulaError),
    #[error(transparent)]
    Sat(#[from] SatError),
    #[error(transparent)]
    Solver(#[from] ResolveError),
    #[error("a DRAT certificate needs Kissat, CaDiCaL or the embedded solver")]
    NoSolver,
    #[error(
        "a VeriPB certificate is for the fewest swaps or the least weight, with swap moves and no depth limit"
    )]
    NotForVeripb,
    #[error("the instance is too large for a VeriPB certificate: {0}")]
    TooLarge(String),
    #[error("{} is no part of a certificate, and would be lost: move it, or name another folder", path.display())]
    Foreign { path: PathBuf },
    #[error("cannot write the certificate in {}: {cause}", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    /// A limit came first.
    #[error("no certificate was written, since {0}")]
    Unfinished(&'static str),
}
