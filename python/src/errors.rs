//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tswap_enc::formula::{DecodeError, FormulaError};
use tswap_enc::{Error, ErrorKind};

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, error).into(),
        ErrorKind::Failed | ErrorKind::Undecided => PyRuntimeError::new_err(error.to_string()),
        _ => invalid(error),
    }
}

pub fn formula_error(error: FormulaError) -> PyErr {
    match error {
        FormulaError::Io(error) => error.into(),
        _ => invalid(error),
    }
}

pub fn decode_error(error: DecodeError) -> PyErr {
    match error {
        DecodeError::Io(error) => error.into(),
        _ => invalid(error),
    }
}
