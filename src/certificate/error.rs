//! The errors that both kinds of certificate have.

use std::fmt::Display;
use std::path::Path;

use crate::error::{Error, ErrorKind};

/// A limit came first.
pub(super) fn unfinished(cause: &str) -> Error {
    Error::new(
        ErrorKind::Undecided,
        format!("no certificate was written, since {cause}"),
    )
}

pub(super) fn other_rules(path: &Path) -> Error {
    let path = path.display();
    Error::wrong(format!(
        "{path} is for another objective, move rule or depth limit; give those that `solve` had"
    ))
}

pub(super) fn other_instance(path: &Path) -> Error {
    let path = path.display();
    Error::wrong(format!(
        "{path} is of another instance; give the instance and the options that `solve` had"
    ))
}

pub(super) fn rejected(checker: &str, path: &Path, verdict: impl Display) -> Error {
    Error::wrong(format!(
        "{checker} does not accept {}: {verdict}",
        path.display()
    ))
}
