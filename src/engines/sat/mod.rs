//! The engines that ask a SAT or MaxSAT solver, and certificates.

mod attempt;
mod backend;
mod certificate;
mod finder;
mod maxsat;
mod refuter;
mod sat_loop;
#[cfg(all(test, feature = "embedded"))]
mod tests;

use std::io;

pub use certificate::certify;
pub(crate) use maxsat::run_maxsat;
pub(crate) use refuter::settle;
pub(crate) use sat_loop::{Progress, cut_swaps, run, run_beside_others};
use tswap_solvers::{HAS_EMBEDDED, Job, Solver, SolverError};

use crate::formula::{Form, FormulaError, FormulaOptions};
use crate::instance::Instance;
use crate::plan::Rules;

/// What a solver needs for each clause, with its share of variables and of what is learned.
const BYTES_PER_CLAUSE: u64 = 256;

/// Which formula goes to which solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SatOptions {
    /// How to write each formula.
    pub formula: FormulaOptions,
    /// It must have been resolved for the task at hand.
    pub solver: Solver,
    /// The bytes that the solver may use.
    pub memory: Option<u64>,
}

impl SatOptions {
    /// The default formula, with no cap on memory.
    pub fn new(solver: Solver) -> Self {
        Self {
            formula: FormulaOptions::default(),
            solver,
            memory: None,
        }
    }

    /// For a solver that the user did not name: the embedded one instead, where solving
    /// incrementally wins by far.
    pub(crate) fn or_embedded(&self, instance: &Instance, rules: Rules) -> Self {
        let embedded = Self {
            solver: Solver::Embedded,
            ..self.clone()
        };
        if embedded.is_timeless(instance, rules) {
            embedded
        } else {
            self.clone()
        }
    }

    /// The conflicts that the slice after a stalled one of `effort` really gets.
    pub(crate) fn next_effort(&self, effort: u64) -> u64 {
        let next = match self.solver {
            Solver::Embedded => effort + effort / 2,
            _ => effort * backend::RESTART_GROWTH,
        };
        next.min(u32::MAX.into())
    }

    /// Whether to leave time out of the formula, which takes an incremental solver.
    fn is_timeless(&self, instance: &Instance, rules: Rules) -> bool {
        let is_sparse = Form::of(instance, rules, self.formula.encoding) == Form::Meetings;
        HAS_EMBEDDED && matches!(self.solver, Solver::Embedded) && rules.is_plain() && is_sparse
    }

    /// The formula options, with a size limit that also fits the memory.
    fn formula_in_memory(&self) -> FormulaOptions {
        let fitting = self
            .memory
            .map_or(u64::MAX, |bytes| bytes / BYTES_PER_CLAUSE);
        FormulaOptions {
            max_clauses: self.formula.max_clauses.min(fitting),
            ..self.formula
        }
    }

    fn job<'a>(&self, formula: &'a std::path::Path, variables: u64) -> Job<'a> {
        let job = Job::new(formula, variables as u32);
        self.memory
            .map_or(job, |bytes| job.with_memory_limit(bytes))
    }

    fn wrong_answer(&self, cause: impl ToString) -> SatError {
        SatError::WrongAnswer {
            solver: self.solver.to_string(),
            cause: cause.to_string(),
        }
    }

    fn no_answer(&self, out_of_memory: bool) -> SatError {
        let solver = self.solver.to_string();
        if out_of_memory {
            SatError::OutOfMemory { solver }
        } else {
            SatError::GaveUp { solver }
        }
    }
}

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
    /// The solver reached [`SatOptions::memory`].
    #[error("solver {solver} reached the memory limit")]
    OutOfMemory {
        /// The solver's name.
        solver: String,
    },
    /// Only an optimal plan has a certificate.
    #[error("no certificate was written, since no plan is proven optimal")]
    NotOptimal,
    /// The certificate's refutation did not finish.
    #[error("no certificate was written, since the run was stopped before its proof was complete")]
    Unfinished,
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
    pub(super) fn is_too_large(&self) -> bool {
        matches!(self, Self::Formula(FormulaError::TooLarge { .. }))
    }

    fn temporary(cause: io::Error) -> Self {
        Self::Io {
            what: format!("a temporary file in {}", std::env::temp_dir().display()),
            cause,
        }
    }
}
