//! What a plan's file says besides its steps, and the check of that.

use crate::instance::{Instance, VertexId};
use crate::outcome::Status;
use crate::plan::{Costs, Objective, PlanError, Swap};

/// Takes each step, by vertex ids, as it is read. An error ends the reading.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Vec<[u64; 2]>) -> Result<(), &'static str>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Claims {
    pub(super) has_plan: bool,
    pub(super) status: Option<Status>,
    pub(super) objective: Option<Objective>,
    pub(super) swaps: Option<u64>,
    pub(super) depth: Option<u64>,
    pub(super) cost: Option<u64>,
    pub(super) lower_bound: Option<u64>,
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

impl Claims {
    /// Holds them against the steps' `replay`. `objective` stands in where the file names none.
    pub(super) fn check(
        &self,
        replay: Result<Costs, SavedPlanError>,
        objective: Objective,
    ) -> Result<Costs, SavedPlanError> {
        if !self.has_plan {
            return Err(SavedPlanError::NoPlan);
        }
        let costs = replay?;
        let cost = costs.of(self.objective.unwrap_or(objective));
        for (key, claimed, actual) in [
            ("swaps", self.swaps, costs.swaps),
            ("depth", self.depth, costs.depth),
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
            costs.swaps
        } else {
            cost
        };
        match (self.status, self.lower_bound) {
            (Some(Status::Infeasible | Status::Unknown), _) => Err(SavedPlanError::PlanDenied),
            (_, Some(bound)) if bound > cost => Err(SavedPlanError::BoundAboveCost { bound, cost }),
            (Some(Status::Optimal), Some(bound)) if bound < cost => {
                Err(SavedPlanError::GapLeft { bound, cost })
            }
            _ => Ok(costs),
        }
    }
}

/// The swaps of step number `step`, from their vertex ids.
pub(super) fn resolve(
    instance: &Instance,
    step: u64,
    ids: &[[u64; 2]],
) -> Result<Vec<Swap>, SavedPlanError> {
    let find = |id| {
        let vertex = VertexId(id);
        instance
            .vertex(vertex)
            .ok_or(SavedPlanError::UnknownVertex { step, vertex })
    };
    let mut swaps = Vec::with_capacity(ids.len());
    for &[u, v] in ids {
        swaps.push(Swap::new(find(u)?, find(v)?));
    }
    Ok(swaps)
}
