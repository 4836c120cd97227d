//! What can go wrong with a solver.

use std::io;

use tswap_solvers::SolverError;

use crate::formula::{FormulaError, FormulaOptions};

/// Why a solver could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SatError {
    /// There is no formula; most often it is too large.
    #[error(transparent)]
    Formula(#[from] FormulaError),
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The solver's answer does not check.
    #[error("solver {solver} gave a wrong answer: {cause}")]
    WrongAnswer {
        /// The solver's name.
        solver: String,
        /// What is wrong.
        cause: String,
    },
    /// The solver ended with no answer, unasked.
    #[error("solver {solver} gave up without an answer")]
    GaveUp {
        /// The solver's name.
        solver: String,
    },
    /// The solver reached [`SatOptions::memory`](super::SatOptions::memory).
    #[error("solver {solver} reached the memory limit")]
    OutOfMemory {
        /// The solver's name.
        solver: String,
    },
    /// A file or folder cannot be written.
    #[error("cannot write {what}: {cause}")]
    Io {
        /// Which one.
        what: String,
        /// What the system said.
        cause: io::Error,
    },
}

impl SatError {
    /// Whether a formula was refused at a limit that came from the memory, being below that of
    /// `options`.
    pub fn is_too_large_for_memory(&self, options: FormulaOptions) -> bool {
        matches!(self, Self::Formula(FormulaError::TooLarge { limit }) if *limit < options.max_clauses)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        matches!(self, Self::Formula(FormulaError::TooLarge { .. }))
    }

    pub(super) fn temporary(cause: io::Error) -> Self {
        Self::Io {
            what: format!("a temporary file in {}", std::env::temp_dir().display()),
            cause,
        }
    }
}
