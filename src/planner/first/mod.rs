//! Ways to make a plan from nothing.

pub(super) mod assignment;
pub(super) mod balancing;
pub(super) mod closed_forms;
pub(super) mod descent;
pub(super) mod feasibility;
pub(super) mod involutions;
mod ring;
pub(super) mod spanning_tree;
mod table;
pub(super) mod tokens;
