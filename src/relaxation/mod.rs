//! The flow LP, the check of its duals, and branch and cut on it.

mod branch_and_cut;
mod dual;
mod lp;

pub(crate) use branch_and_cut::{Combination, Program, Proof, Row, Step, Tree, numbered};
pub(crate) use dual::{Duals, Site};
pub(crate) use lp::{Column, pdhg, solve};
