//! What is left of a level once the routes engine has ruled out all that it can.

use rustc_hash::FxHashSet;

use crate::analysis::Site;

/// Facts about every optimal plan of at most [`ResidualProblem::swaps`], under plain rules. The real
/// tokens are distinct.
#[derive(Clone)]
pub(crate) struct ResidualProblem {
    pub(crate) swaps: u64,
    /// No two real tokens swap in any other way. Each is listed from both sides.
    pub(crate) meetings: FxHashSet<(Site, Site)>,
    /// By colour, the most moves that a real token makes.
    pub(crate) most_moves: Vec<u32>,
}
