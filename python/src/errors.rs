//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tswap_enc::{Error, ErrorKind};

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, error).into(),
        ErrorKind::Input | ErrorKind::TooLarge | ErrorKind::NoPlan | ErrorKind::Wrong => {
            invalid(error)
        }
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// Adds the file's name to an error.
pub fn named(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
