//! The library's one error.

mod source;

use std::fmt::{self, Display};
use std::io;

use tswap_solvers::{ResolveError, SolverError};

pub(crate) use self::source::{Source, printable};

/// Why a call has no result. It displays as a sentence for the user. One about an input also names
/// that, and shows the faulty line with a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    pub(crate) source: Option<Box<Source>>,
    /// The clauses that a formula was past.
    pub(crate) limit: Option<u64>,
}

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or the options do not suit it.
    Input,
    /// A formula is past its limit on clauses.
    TooLarge,
    /// No plan exists.
    NoPlan,
    /// The [`Stop`](crate::Stop) was raised.
    Stopped,
    /// The work ended without an answer, at a limit or for lack of a tool.
    Undecided,
    /// A plan, a model, an encoding or a certificate does not check.
    Wrong,
    /// The memory ran out.
    OutOfMemory,
    /// A solver or another program failed, or a file of the library's own cannot be written.
    Failed,
    /// The caller's reader or writer failed in this way.
    Io(io::ErrorKind),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self {
            kind,
            cause: cause.to_string(),
            source: None,
            limit: None,
        }
    }

    pub(crate) fn input(cause: impl Display) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn wrong(cause: impl Display) -> Self {
        Self::new(ErrorKind::Wrong, cause)
    }

    pub(crate) fn failed(cause: impl Display) -> Self {
        Self::new(ErrorKind::Failed, cause)
    }

    pub(crate) fn stopped() -> Self {
        Self::new(ErrorKind::Stopped, "the work was stopped")
    }

    pub(crate) fn too_large(limit: u64) -> Self {
        let cause = format!("the formula is too large for the limit of {limit} clauses");
        Self {
            limit: Some(limit),
            ..Self::new(ErrorKind::TooLarge, cause)
        }
    }

    /// A fault of the input that is called `name`.
    pub(crate) fn reading(name: &str, cause: impl Display) -> Self {
        // A cause may quote the input, and a word of the input may be megabytes long.
        let cause = printable(&format!("{:.800}", cause.to_string()));
        Self {
            source: Some(Source::new(name).into()),
            ..Self::input(cause)
        }
    }

    /// The same, after the `context` in which it happened.
    pub(crate) fn context(self, context: impl Display) -> Self {
        let cause = format!("{context}: {}", self.cause);
        Self { cause, ..self }
    }

    pub(crate) fn is(&self, kind: ErrorKind) -> bool {
        self.kind == kind
    }

    /// What kind it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong, without an input's name and place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The input's faulty line, counted from 1, if the fault is on one.
    pub fn line(&self) -> Option<usize> {
        self.source.as_ref()?.line()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Some(source) => source.show(&self.cause, f),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<ResolveError> for Error {
    fn from(error: ResolveError) -> Self {
        Self::input(error)
    }
}

impl From<SolverError> for Error {
    fn from(error: SolverError) -> Self {
        Self::failed(error)
    }
}
