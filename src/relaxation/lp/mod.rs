//! Linear programming: a first-order solver, and the flow relaxation with its cuts. It only
//! suggests duals, and [`bounds::dual`](crate::relaxation::dual) works out what they prove.

mod cutting;
mod flow;
mod matrix;
pub(crate) mod pdhg;
mod separation;
#[cfg(test)]
mod tests;

pub(crate) use cutting::solve;
pub(crate) use flow::MAX_SWAPS;
pub(crate) use matrix::{Column, LOOSEST_LIMIT, pair};
pub(crate) use separation::separate;
