//! MDDs, and what a bound rules out of them.

mod candidates;
mod diagram;
mod fixing;
mod mdd;
mod orbits;
mod passes;
mod request;
mod restrictions;
mod size_limit;
mod unfolding;

pub(super) use candidates::{Candidates, Meeting};
pub(super) use diagram::Diagram;
pub(super) use fixing::Fixing;
pub(super) use mdd::{
    Arc, Limits, Mdd, Node, Scratch, Tokens, VERTICES_PER_SPARSE_TOKEN, pass_over,
};
pub(crate) use request::{Request, ceiling, check_digits};
pub(crate) use restrictions::Restrictions;
pub(super) use size_limit::SizeLimit;
