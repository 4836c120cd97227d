//! One run of a solver: what goes in, and what comes out.

use std::path::Path;
use std::time::Duration;

use crate::Answer;

/// A formula file to solve.
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub(crate) formula: &'a Path,
    pub(crate) variables: u32,
    pub(crate) proof: Option<&'a Path>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) conflict_limit: Option<u32>,
}

impl<'a> Job<'a> {
    /// Some solvers tell the format from the name, so it should end in `.cnf`, `.wcnf` or `.opb`.
    pub fn new(formula: &'a Path, variables: u32) -> Self {
        Self {
            formula,
            variables,
            proof: None,
            memory_limit: None,
            conflict_limit: None,
        }
    }

    /// Asks for a DRAT proof, from a solver resolved for [`Task::Proof`](crate::Task::Proof).
    /// A refutation is then returned only if its proof is whole and on disk.
    #[must_use]
    pub fn with_proof(mut self, path: &'a Path) -> Self {
        self.proof = Some(path);
        self
    }

    /// Gives up after `conflicts`, if the solver [takes such a limit](crate::Solver::takes_conflict_limit).
    #[must_use]
    pub fn with_conflict_limit(mut self, conflicts: u32) -> Self {
        self.conflict_limit = Some(conflicts);
        self
    }

    /// On Linux, stops an external solver once its processes hold more than `bytes` together.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }
}

/// The result of a [`Job`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// A solver that was stopped gives at most a model, never a refutation or an optimum.
    pub answer: Answer,
    /// Wall-clock time, reading the formula included.
    pub time: Duration,
    /// The CPU time of the solver with its children, or of the embedded solver's thread.
    pub cpu_time: Duration,
    /// Resident bytes. Unknown for the embedded solver, and for a run too short to observe.
    pub peak_memory: Option<u64>,
    /// Whether the solver was stopped at the memory limit.
    pub out_of_memory: bool,
    /// The conflicts of the search, if the solver reports them.
    pub conflicts: Option<u64>,
}
