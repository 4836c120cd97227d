//! The library's one error.

use std::fmt::Display;
use std::io;

/// Why a call has no result. Its message is a sentence for the user.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or the options do not suit it.
    Input,
    /// The formula or the certificate would be past its limit.
    TooLarge,
    /// No plan exists.
    NoPlan,
    /// A limit on time or effort came first, or the work was stopped.
    Undecided,
    /// A plan, a model or a certificate does not check.
    Wrong,
    /// A solver failed, or the memory ran out.
    Failed,
    /// Writing failed in this way.
    Io(io::ErrorKind),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// What kind it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
