//! The planner as the library offers it.

use tswap_solvers::Stop;

use super::heavy::without_heavy_edges;
use super::quick::first_plan;
use crate::budget::{Budget, Exhausted, available_memory};
use crate::error::{Error, ErrorKind};
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::{Plan, Rules};

/// The error of a planner that lacked this.
pub(crate) fn no_plan_for(lack: Exhausted) -> Error {
    match lack {
        Exhausted::Memory => Error::new(ErrorKind::OutOfMemory, "no plan fits in the memory"),
        Exhausted::Stopped | Exhausted::Effort => Error::new(
            ErrorKind::Stopped,
            "no plan could be finished in the time given",
        ),
        Exhausted::Steps => Error::new(
            ErrorKind::Undecided,
            "no plan within the rules was easy to find",
        ),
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
pub fn quick_plan(instance: &Instance, rules: Rules, stop: &Stop) -> Result<Plan, Error> {
    rules.check(instance)?;
    instance.check_solvable()?;
    let budget = Budget::new(stop, available_memory());
    let instance = &*without_heavy_edges(instance, rules);
    let found = first_plan(instance, rules, &budget).map_err(no_plan_for)?;
    match found.and_then(Outcome::into_plan) {
        Some(plan) => Ok(plan),
        None if stop.is_raised() => Err(no_plan_for(Exhausted::Stopped)),
        None => Err(no_plan_for(Exhausted::Steps)),
    }
}
