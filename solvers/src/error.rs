//! Why a solver cannot be chosen, or gave no answer.

use std::fmt::Display;

use crate::Task;

/// A choice of solver that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ResolveError(String);

impl ResolveError {
    pub(crate) fn new(sentence: impl Display) -> Self {
        Self(sentence.to_string())
    }

    pub(crate) fn unfit(solver: impl Display, task: Task) -> Self {
        Self(format!("solver {solver} cannot be used for {task}"))
    }
}

/// A solver could not be run, or gave no answer or proof that can be used.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SolverError(pub(crate) String);
