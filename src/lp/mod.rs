//! Linear programming: a first-order solver, the flow relaxation, and what its duals prove.

mod duals;
mod fixing;
mod flow;
pub(crate) mod pdhg;

pub(crate) use duals::Duals;
pub(crate) use fixing::{Fixing, Site};
#[cfg(test)]
pub(crate) use flow::FlowLp;
pub(crate) use flow::solve;
