//! Branch and cut (Padberg and Rinaldi, 1991) on the flow LP. It refutes one cost after
//! another, and each refutation is a proof that VeriPB can check against the checker's model.

mod branch;
mod combination;
mod cuts;
mod matrix;
mod node;
mod point;
mod program;
mod proof;
mod search;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use combination::Combination;
pub(crate) use program::{Program, Row, numbered};
pub(crate) use proof::{Proof, Step};
pub(crate) use tree::Tree;
