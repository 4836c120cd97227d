//! The flow LP, a multi-commodity flow relaxation, and branch and cut on it (Padberg and Rinaldi, 1991).
//!
//! Each colour flows from its starts to its goals, and every swap carries two colours across an edge
//! in opposite directions. Two tokens swap once at most, as in every optimal plan. Time and order
//! are left out, but for the cuts.
//!
//! [`FlowLp`] is the root node, and the [`Tree`] goes on from it. Floating point only suggests the
//! duals: `dual_bound` works out in integers what they prove, and that holds whatever they are.

mod branch;
mod candidates;
mod cuts;
mod dual_bound;
mod duals;
mod hints;
mod landmark;
mod matrix;
mod node;
pub(crate) mod pdhg;
mod program;
mod proof;
mod record;
mod root;
mod solution;
#[cfg(test)]
mod tests;
mod tree;
mod unit;

pub(crate) use duals::Duals;
pub(crate) use hints::numbered;
pub(crate) use program::{Column, Constraint, Program, Reason};
pub(crate) use proof::{Combination, Proof, Step};
pub(crate) use root::{FlowLp, solve};
pub(crate) use tree::Tree;

pub(crate) use crate::analysis::Site;
