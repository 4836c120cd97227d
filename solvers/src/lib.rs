//! Finds, runs and stops SAT and MaxSAT solvers, and reads their output.

mod stop;

pub use stop::Stop;
