//! Why a solver cannot be chosen.

use crate::Task;

/// A choice of solver that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResolveError {
    /// The text names no program.
    #[error("the solver command is empty")]
    Empty,
    /// The text cannot be split into words.
    #[error("the solver command has an unclosed quote")]
    UnclosedQuote,
    /// No such program.
    #[error("solver {0} was not found, or is not executable")]
    NotFound(String),
    /// The solver is not made for the task.
    #[error("solver {0} cannot be used for {1}")]
    Unfit(String, Task),
    /// We do not know how to ask the solver for a proof.
    #[error(
        "solver {0} is not known to write DRAT proofs: use kissat or cadical, or a command with {{proof}}"
    )]
    NoProof(String),
    /// The `embedded` feature is off.
    #[error("this build has no embedded solver")]
    NoEmbedded,
}
