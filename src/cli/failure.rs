//! Exit codes, and errors that carry one.

use std::fmt::Display;

use tswap_enc::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Failed = 1,
    BadUsage = 2,
    NoPlan = 3,
    Undecided = 4,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::usage(error),
            ErrorKind::TooLarge => Self::usage(format_args!(
                "{error}; lower the bound, limit --depth, or raise --max-clauses"
            )),
            ErrorKind::NoPlan => Self::new(Exit::NoPlan, format_args!("no plan exists: {error}")),
            ErrorKind::Stopped | ErrorKind::Undecided => Self::undecided(error),
            _ => Self::failed(error),
        }
    }
}

impl Failure {
    fn new(exit: Exit, cause: impl Display) -> Self {
        let message = cause.to_string();
        Self { exit, message }
    }

    /// A solver or I/O failed, or a plan or model does not check.
    pub fn failed(cause: impl Display) -> Self {
        Self::new(Exit::Failed, cause)
    }

    /// The options or the input are wrong.
    pub fn usage(cause: impl Display) -> Self {
        Self::new(Exit::BadUsage, cause)
    }

    /// Whoever read our output has closed it, as `head` does. The command ends quietly.
    pub fn reader_left() -> Self {
        Self::new(Exit::Done, "")
    }

    /// A limit came before the answer.
    pub fn undecided(cause: impl Display) -> Self {
        Self::new(Exit::Undecided, cause)
    }
}
