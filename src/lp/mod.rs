//! Linear programming: a first-order solver, the flow relaxation with its cuts, and what its duals
//! prove.

mod arcs;
mod cutting;
mod duals;
mod fixing;
mod flow;
mod landmarks;
mod matrix;
pub(crate) mod pdhg;
mod record;
mod separation;
#[cfg(test)]
mod tests;

pub(crate) use cutting::solve;
pub(crate) use duals::Duals;
pub(crate) use fixing::{Fixing, Site};
