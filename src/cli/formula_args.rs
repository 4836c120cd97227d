//! The options that shape a formula.
