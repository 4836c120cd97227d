//! Printing an outcome.
