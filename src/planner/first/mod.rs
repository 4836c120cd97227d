//! Ways to make a plan from nothing.

pub(super) mod assignment;
pub(super) mod balancing;
pub(super) mod bisection;
pub(super) mod closed_forms;
pub(super) mod descent;
pub(super) mod embedding;
pub(super) mod feasibility;
pub(super) mod involutions;
pub(super) mod odd_even;
pub(super) mod spanning_tree;
mod table;
pub(super) mod three_phases;
pub(super) mod tokens;
