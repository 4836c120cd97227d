//! Good plans, quickly and without proof.

use tswap_solvers::Stop;

use crate::instance::Instance;
use crate::plan::{Plan, Rules};

/// A plan for a solvable instance that obeys `rules`, if one is easy to find.
pub(crate) fn quick(_instance: &Instance, _rules: Rules, _stop: &Stop) -> Option<Plan> {
    None
}
