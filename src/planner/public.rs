//! The planner as the library offers it.

use tswap_solvers::Stop;

use super::heavy::without_heavy_edges;
use super::quick::first_plan;
use crate::budget::{Budget, Exhausted, available_memory};
use crate::instance::{Instance, Unsolvable};
use crate::outcome::Outcome;
use crate::plan::{Plan, Rules, RulesError};

/// Why [`quick_plan`] has no plan.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QuickPlanError {
    /// The rules do not suit the instance.
    #[error(transparent)]
    Rules(#[from] RulesError),
    /// No plan exists.
    #[error(transparent)]
    Unsolvable(#[from] Unsolvable),
    /// Under mapf moves or a depth limit, none was found. One may exist.
    #[error("no plan within the rules was easy to find")]
    NotFound,
    /// The stop came too early.
    #[error("no plan could be finished in the time given")]
    OutOfTime,
    /// The plan takes more memory than there is.
    #[error("no plan fits in the memory")]
    OutOfMemory,
}

impl QuickPlanError {
    pub(crate) fn lacking(what: Exhausted) -> Self {
        match what {
            Exhausted::Memory => Self::OutOfMemory,
            Exhausted::Stopped | Exhausted::Effort => Self::OutOfTime,
            Exhausted::Steps => Self::NotFound,
        }
    }
}

/// A good plan that obeys `rules`, replayed, with no proof and no search. Until `stop` is raised,
/// the same input gives the same plan; after that, one is finished if it takes under a second.
///
/// ```
/// use tswap_enc::formats::{Input, ReadOptions};
/// use tswap_enc::{Rules, Stop, quick_plan};
///
/// let text = r#"{"edges": [[0, 1], [1, 2]], "pattern": [2, 1, 0]}"#;
/// let instance = Input::parse("reversal", text.as_bytes(), &ReadOptions::default())?.instance;
/// let plan = quick_plan(&instance, Rules::default(), &Stop::default())?;
/// assert_eq!(plan.swap_count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// With swap moves and no depth limit, a solvable instance fails only for time or memory.
pub fn quick_plan(instance: &Instance, rules: Rules, stop: &Stop) -> Result<Plan, QuickPlanError> {
    rules.check(instance)?;
    instance.check_solvable()?;
    let budget = Budget::new(stop, available_memory());
    let instance = &*without_heavy_edges(instance, rules);
    let found = first_plan(instance, rules, &budget).map_err(QuickPlanError::lacking)?;
    match found.and_then(Outcome::into_plan) {
        Some(plan) => Ok(plan),
        None if stop.is_raised() => Err(QuickPlanError::OutOfTime),
        None => Err(QuickPlanError::NotFound),
    }
}
