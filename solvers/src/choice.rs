//! From the user's `--solver` to a solver that can run.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::command_line::CommandLine;
use crate::external::External;
use crate::known::KNOWN;
use crate::proof::{self, ProofPipe};
use crate::{Answer, HAS_EMBEDDED, Job, ResolveError, Run, SolverError, Stop, Task, WcnfDialect};

const NO_EMBEDDED: &str = "this build has no embedded solver";

/// `auto`, `none`, `embedded`, or a solver's name, path or command.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverChoice {
    /// The best solver on PATH, else the embedded one.
    #[default]
    Auto,
    /// No solver.
    None,
    /// The CaDiCaL linked into this program.
    Embedded,
    /// A program, perhaps with arguments.
    Command(CommandLine),
}

impl SolverChoice {
    /// Whether the user asked for one solver, so that no other may stand in when it fails.
    pub fn is_named(&self) -> bool {
        matches!(self, Self::Embedded | Self::Command(_))
    }

    /// The solver to use for `task`, or `None` if none was named and none is at hand.
    pub fn resolve(&self, task: Task) -> Result<Option<Solver>, ResolveError> {
        match self {
            Self::None => Ok(None),
            Self::Embedded if !HAS_EMBEDDED => Err(ResolveError::new(NO_EMBEDDED)),
            Self::Embedded if !matches!(task, Task::Sat | Task::Proof) => {
                Err(ResolveError::unfit(self, task))
            }
            Self::Embedded => Ok(Some(Solver::Embedded)),
            Self::Command(line) => Ok(Some(Solver::External(External::find(line, task)?))),
            Self::Auto => Ok(KNOWN
                .iter()
                .map(|known| Self::Command(CommandLine::program(known.name)))
                .chain([Self::Embedded])
                .find_map(|choice| choice.resolve(task).ok()?)),
        }
    }
}

impl FromStr for SolverChoice {
    type Err = ResolveError;

    fn from_str(text: &str) -> Result<Self, ResolveError> {
        Ok(match text.trim() {
            "auto" => Self::Auto,
            "none" => Self::None,
            "embedded" => Self::Embedded,
            command => Self::Command(command.parse()?),
        })
    }
}

impl fmt::Display for SolverChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::None => f.pad("none"),
            Self::Embedded => f.pad("embedded"),
            Self::Command(line) => line.fmt(f),
        }
    }
}

/// A solver that is there. Displays as the user named it.
#[derive(Clone, Debug)]
pub enum Solver {
    /// Another program.
    External(External),
    /// The CaDiCaL linked into this program.
    Embedded,
}

impl Solver {
    /// Solves a formula file, until `stop` is raised.
    pub fn run(&self, job: &Job, stop: &Stop) -> Result<Run, SolverError> {
        let Some(target) = job.proof else {
            return self.run_unchecked(job, stop);
        };
        let unwritable =
            |cause| SolverError(format!("cannot write the proof of solver {self}: {cause}"));
        let stop = stop.child();
        let mut pipe = ProofPipe::to(target, stop.clone()).map_err(unwritable)?;
        let run = self.run_unchecked(&job.with_proof(pipe.path()), &stop);
        let is_refutation = pipe.finish().map_err(unwritable)?;
        let run = run?;
        if run.answer == Answer::Unsatisfiable
            && !is_refutation
            && !proof::has_empty_clause(job.formula)
        {
            return Err(SolverError(format!(
                "solver {self} wrote no proof, or one that is cut short or not DRAT"
            )));
        }
        Ok(run)
    }

    /// Lets the solver write straight to the job's proof path.
    fn run_unchecked(&self, job: &Job, stop: &Stop) -> Result<Run, SolverError> {
        match self {
            Self::External(external) => external.run(job, stop),
            #[cfg(feature = "embedded")]
            Self::Embedded => crate::embedded::run(job, stop)
                .map_err(|cause| SolverError(format!("cannot run solver {self}: {cause}"))),
            #[cfg(not(feature = "embedded"))]
            Self::Embedded => Err(SolverError(NO_EMBEDDED.into())),
        }
    }

    /// Where the program is, unless it is this one.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::External(external) => Some(&external.path),
            Self::Embedded => None,
        }
    }

    /// The format in which this solver wants a weighted formula.
    pub fn wcnf_dialect(&self) -> WcnfDialect {
        match self {
            Self::External(external) => external.dialect(),
            Self::Embedded => WcnfDialect::Modern,
        }
    }

    /// Whether [`Job::with_conflict_limit`] has an effect.
    pub fn takes_conflict_limit(&self) -> bool {
        match self {
            Self::External(external) => !external.conflict_options().is_empty(),
            Self::Embedded => true,
        }
    }

    /// The version, if the solver is known to tell it.
    pub fn version(&self) -> Option<String> {
        match self {
            Self::External(external) => external.version(),
            #[cfg(feature = "embedded")]
            Self::Embedded => Some(crate::embedded::version()),
            #[cfg(not(feature = "embedded"))]
            Self::Embedded => None,
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::External(external) => external.fmt(f),
            Self::Embedded => SolverChoice::Embedded.fmt(f),
        }
    }
}
