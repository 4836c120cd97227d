//! Sweeps that put the same queries to many configurations, and the reports on them.
//!
//! A [`Sweep`] adds one [`Row`] for each run to [`Results`], which keep them in files as they come.

mod checksum;
mod configuration;
mod defaults;
mod inputs;
mod journal;
mod measure;
mod paired;
mod plot;
mod rank_by;
mod ranking;
mod results;
mod row;
mod statistics;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod verdict;
mod versions;

use std::io;
use std::path::PathBuf;

pub use configuration::Axes;
pub use defaults::Shuffle;
pub use inputs::{Shard, instance_files};
pub use journal::RowFormat;
pub use rank_by::RankBy;
pub use results::Results;
pub use row::{Query, Row, RunStatus};
pub use sweep::{Sweep, SweepEvent};
use tswap_solvers::{ResolveError, Task};

use crate::engines::SolveError;
use crate::formula::{Format, FormulaError};

/// Why a sweep cannot start or go on. A run that fails is no such error: it gets a row.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompareError {
    /// A file or folder could not be read or opened.
    #[error("cannot open {}: {cause}", path.display())]
    Open {
        /// Its name.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A row could not be stored.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The results file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file holds something other than results, or results that do not go with the others.
    #[error("{}:{line}: {cause}", path.display())]
    BadRow {
        /// The results file.
        path: PathBuf,
        /// Counted from 1.
        line: u64,
        /// What is wrong.
        cause: String,
    },
    /// The stored rows are of a sweep with other settings or instances.
    #[error("cannot resume: {0}; write this sweep to another file")]
    OtherSweep(String),
    /// Two writers would repeat each other's rows.
    #[error("{} is already being written; give each shard and format its own file", .0.display())]
    Busy(PathBuf),
    /// A folder holds nothing to run.
    #[error("{} holds no instance files", .0.display())]
    NoInstances(PathBuf),
    /// A named solver cannot be used.
    #[error(transparent)]
    Solver(#[from] ResolveError),
    /// No solver is named, and none is at hand.
    #[error("there is no solver for {0}; name one with --solver")]
    NoSolver(Task),
    /// A format that asks for an optimum, where the others or a bound ask for a decision.
    #[error("{0} asks for the least cost, so it goes with no bound and no format that does not")]
    Format(Format),
    /// The only formula does not suit the rules.
    #[error(transparent)]
    Formula(FormulaError),
    /// An engine does not suit the rules.
    #[error(transparent)]
    Engine(#[from] SolveError),
    /// The plot could not be drawn.
    #[error("cannot draw the plot: {0}")]
    Plot(String),
}

impl CompareError {
    fn open(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Open {
            path: path.into(),
            cause,
        }
    }
}
