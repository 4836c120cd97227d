//! Saved plans: what `solve` and `decode` print, as JSON or as text.

mod json;
mod text;

use std::io::Read;
use std::path::Path;

use super::error::{Fault, ReadError};
use super::source::Source;
use crate::instance::{Instance, VertexId};
use crate::outcome::Status;
use crate::plan::{Objective, Plan, PlanError, Rules, Swap};

/// A plan as a file has it: steps by vertex ids, and claims about them that are not yet checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SavedPlan {
    steps: Option<Vec<Vec<[u64; 2]>>>,
    status: Option<Status>,
    objective: Option<Objective>,
    swaps: Option<u64>,
    depth: Option<u64>,
    cost: Option<u64>,
    lower_bound: Option<u64>,
}

/// Why a saved plan is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its fields are")]
pub enum SavedPlanError {
    #[error("the result holds no plan")]
    NoPlan,
    #[error("step {step} names vertex {vertex}, which the instance does not have")]
    UnknownVertex { step: u64, vertex: VertexId },
    #[error(transparent)]
    Replay(#[from] PlanError),
    #[error("the file gives `{key}` as {claimed}, but the steps make it {actual}")]
    FalseCount {
        key: &'static str,
        claimed: u64,
        actual: u64,
    },
    #[error("the file claims a lower bound of {bound}, but its own plan costs {cost}")]
    BoundAboveCost { bound: u64, cost: u64 },
    #[error("the file says optimal, but its lower bound is {bound} and its plan costs {cost}")]
    GapLeft { bound: u64, cost: u64 },
    #[error("the file's status says that there is no plan, but it holds one")]
    PlanDenied,
}

/// Reads the plan in a file, whose content tells its format, compression and encoding.
///
/// # Errors
/// The file cannot be read, is malformed, or is past a limit.
pub fn read_plan(path: impl AsRef<Path>) -> Result<SavedPlan, ReadError> {
    Source::open(path.as_ref())?.parse(read)
}

/// Reads a plan from bytes or a stream, which errors call `name`.
///
/// # Errors
/// As for [`read_plan`].
pub fn parse_plan(name: &str, bytes: impl Read) -> Result<SavedPlan, ReadError> {
    Source::read(name, bytes)?.parse(read)
}

fn read(text: &str) -> Result<SavedPlan, Fault<'_>> {
    match text.trim_start().chars().next() {
        None => Err(Fault::anywhere("there is no plan: the input is empty")),
        Some('{') => json::read_object(text),
        Some('[') => json::read_steps(text),
        Some(_) => text::read(text),
    }
}

impl SavedPlan {
    /// What the file says that its cost and lower bound measure.
    pub fn objective(&self) -> Option<Objective> {
        self.objective
    }

    /// Replays the steps on `instance` under `rules`, and checks what the file says about them.
    /// A lower bound is checked only against the plan's own cost; nothing here proves it.
    ///
    /// # Errors
    /// Names the first illegal swap, missed goal or false claim.
    pub fn verify(&self, instance: &Instance, rules: Rules) -> Result<Plan, SavedPlanError> {
        let plan = self.on(instance)?;
        let objective = self.objective.unwrap_or(rules.objective);
        let cost = plan.verify(instance, Rules { objective, ..rules })?;
        for (key, claimed, actual) in [
            ("swaps", self.swaps, plan.swap_count()),
            ("depth", self.depth, plan.depth()),
            ("cost", self.cost, cost),
        ] {
            if let Some(claimed) = claimed.filter(|&claimed| claimed != actual) {
                return Err(SavedPlanError::FalseCount {
                    key,
                    claimed,
                    actual,
                });
            }
        }
        // Where the file does not name its objective, a bound with no cost beside it is on swaps.
        let cost = if self.objective.is_none() && self.cost.is_none() {
            plan.swap_count()
        } else {
            cost
        };
        match (self.status, self.lower_bound) {
            (Some(Status::Infeasible | Status::Unknown), _) => Err(SavedPlanError::PlanDenied),
            (_, Some(bound)) if bound > cost => Err(SavedPlanError::BoundAboveCost { bound, cost }),
            (Some(Status::Optimal), Some(bound)) if bound < cost => {
                Err(SavedPlanError::GapLeft { bound, cost })
            }
            _ => Ok(plan),
        }
    }

    fn on(&self, instance: &Instance) -> Result<Plan, SavedPlanError> {
        let saved = self.steps.as_ref().ok_or(SavedPlanError::NoPlan)?;
        let steps = (1..).zip(saved).map(|(step, swaps)| {
            let find = |id| {
                let vertex = VertexId(id);
                instance
                    .vertex(vertex)
                    .ok_or(SavedPlanError::UnknownVertex { step, vertex })
            };
            swaps
                .iter()
                .map(|&[u, v]| Ok(Swap::new(find(u)?, find(v)?)))
                .collect()
        });
        steps.collect::<Result<_, _>>().map(Plan::from_steps)
    }
}
