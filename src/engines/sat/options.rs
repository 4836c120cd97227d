//! The solver and the formulas that it gets.

use std::fmt::Display;
use std::io;

use tswap_solvers::{HAS_EMBEDDED, Job, Solver};

use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::formula::{CardCommand, Form, FormulaOptions};
use crate::instance::Instance;
use crate::plan::Rules;

/// An external solver starts from nothing in each slice, so each is this much longer than the last.
pub(super) const RESTART_GROWTH: u64 = 3;
/// What a solver needs for each clause, with its share of variables and of what is learned.
pub(super) const BYTES_PER_CLAUSE: u64 = 256;

/// Which formula goes to which solver.
#[derive(Clone, Debug)]
pub(crate) struct SatOptions {
    /// How to write each formula.
    pub(crate) formula: FormulaOptions,
    /// Writes the bound in its place.
    pub(crate) card_command: Option<CardCommand>,
    /// It must have been resolved for the task at hand.
    pub(crate) solver: Solver,
    /// The bytes that the solver may use.
    pub(crate) memory: Option<u64>,
}

impl SatOptions {
    /// The default formula, with no cap on memory.
    #[cfg(all(test, feature = "embedded"))]
    pub(super) fn new(solver: Solver) -> Self {
        Self {
            formula: FormulaOptions::default(),
            card_command: None,
            solver,
            memory: None,
        }
    }

    /// For a solver that the user did not name: the embedded one instead on sparse instances, whose
    /// many short questions would mostly go to starting a solver anew.
    pub(crate) fn or_embedded(&self, instance: &Instance, rules: Rules) -> Self {
        let is_sparse =
            rules.is_plain() && Form::of(instance, rules, self.formula.encoding) == Form::Meetings;
        let mut options = self.clone();
        if HAS_EMBEDDED && is_sparse {
            options.solver = Solver::Embedded;
        }
        options
    }

    /// The conflicts that the slice after a stalled one of `conflicts` really gets.
    pub(crate) fn next_slice(&self, conflicts: u64) -> u64 {
        let next = match self.solver {
            Solver::Embedded => conflicts + conflicts / 2,
            _ => conflicts * RESTART_GROWTH,
        };
        next.min(u32::MAX.into())
    }

    /// The same, with no more memory than `budget` has left.
    pub(crate) fn within(&self, budget: &Budget) -> Self {
        let left = budget.memory_left() as u64;
        Self {
            memory: Some(self.memory.map_or(left, |bytes| bytes.min(left))),
            ..self.clone()
        }
    }

    /// The formula options, with a size limit that also fits the memory.
    pub(crate) fn formula_in_memory(&self) -> FormulaOptions {
        let fitting = self
            .memory
            .map_or(u64::MAX, |bytes| bytes / BYTES_PER_CLAUSE);
        FormulaOptions {
            max_clauses: self.formula.max_clauses.min(fitting),
            ..self.formula
        }
    }

    pub(crate) fn job<'a>(&self, formula: &'a std::path::Path, variables: u64) -> Job<'a> {
        let job = Job::new(formula, variables as u32);
        self.memory
            .map_or(job, |bytes| job.with_memory_limit(bytes))
    }

    pub(crate) fn wrong_answer(&self, cause: impl Display) -> Error {
        let solver = &self.solver;
        Error::wrong(format!("solver {solver} gave a wrong answer: {cause}"))
    }

    pub(crate) fn no_answer(&self, out_of_memory: bool) -> Error {
        let solver = self.solver.to_string();
        if out_of_memory {
            Error::new(
                ErrorKind::OutOfMemory,
                format!("solver {solver} reached the memory limit"),
            )
        } else {
            Error::new(
                ErrorKind::Undecided,
                format!("solver {solver} gave up without an answer"),
            )
        }
    }
}

pub(super) fn unwritable_temporary(cause: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::failed(format!(
        "cannot write a temporary file in {}: {cause}",
        folder.display()
    ))
}
