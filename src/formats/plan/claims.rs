//! What a plan's file says besides its steps, and the check of that.

use crate::error::Error;
use crate::instance::{Decimal, VertexName};
use crate::outcome::Status;
use crate::plan::{Costs, Objective};

/// Takes each step, by vertex names, as it is read. An error ends the reading.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Vec<[VertexName; 2]>) -> Result<(), &'static str>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Claims {
    pub(super) has_plan: bool,
    pub(super) status: Option<Status>,
    pub(super) objective: Option<Objective>,
    pub(super) swaps: Option<u64>,
    pub(super) depth: Option<u64>,
    pub(super) cost: Option<Decimal>,
    pub(super) lower_bound: Option<Decimal>,
    /// What the weights were rounded to.
    pub(super) unit: Option<Decimal>,
}

impl Claims {
    /// What the file's cost and bound measure. `asked` stands in where it names nothing, but a bound
    /// with no cost beside it is on swaps.
    pub(super) fn objective_or(&self, asked: Objective) -> Objective {
        let implied = self.cost.map(|_| asked);
        self.objective.or(implied).unwrap_or_default()
    }

    /// Holds them against the `costs` of the steps, and their `cost` by the file's objective.
    pub(super) fn check(&self, costs: Costs, cost: Decimal) -> Result<(), Error> {
        for (key, claimed, actual) in [
            ("swaps", self.swaps.map(Decimal::from), costs.swaps.into()),
            ("depth", self.depth.map(Decimal::from), costs.depth.into()),
            ("cost", self.cost, cost),
        ] {
            if let Some(claimed) = claimed.filter(|&claimed| !agree(claimed, actual)) {
                return Err(Error::wrong(format!(
                    "the file gives `{key}` as {claimed}, but the steps make it {actual}"
                )));
            }
        }
        if matches!(self.status, Some(Status::Infeasible | Status::Unknown)) {
            return Err(Error::wrong(
                "the file's status says that there is no plan, but it holds one",
            ));
        }
        match self.lower_bound.filter(|&bound| !agree(bound, cost)) {
            Some(bound) if bound > cost => Err(Error::wrong(format!(
                "the file claims a lower bound of {bound}, but its own plan costs {cost}"
            ))),
            Some(bound) if self.status == Some(Status::Optimal) => Err(Error::wrong(format!(
                "the file says optimal, but its lower bound is {bound} and its plan costs {cost}"
            ))),
            _ => Ok(()),
        }
    }
}

/// Python and most JSON tools keep only a float's digits of a long sum.
pub(super) fn agree(claimed: Decimal, actual: Decimal) -> bool {
    claimed == actual || claimed.to_f64() == actual.to_f64()
}
