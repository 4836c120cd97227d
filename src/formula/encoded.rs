//! What is known of a formula once its clauses have been generated.

use tswap_encodings::{Lit, Renaming};
use tswap_solvers::{Answer, Model};

use super::swap_map::SwapMap;
use super::tally::CostRule;
use crate::instance::Instance;
use crate::plan::Plan;

/// The size of a formula, and the meaning of its swap variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    /// All variables.
    pub variables: u64,
    /// All clauses, soft ones included.
    pub clauses: u64,
    /// The variables that the cardinality constraint on the cost adds.
    pub bound_variables: u64,
    /// The clauses of that constraint.
    pub bound_clauses: u64,
    pub(super) swaps: SwapMap,
    pub(super) rule: CostRule,
    pub(super) shuffle: Option<u64>,
}

impl Encoded {
    /// The swaps of `model`, for [`Plan::verify`] to check.
    pub fn plan(&self, instance: &Instance, model: &Model) -> Plan {
        self.swaps
            .plan(instance, truth(model, self.shuffle, self.variables))
    }

    /// Whether `answer` is an optimum whose weight stands for a plan of this `cost`.
    pub(crate) fn is_optimum(&self, answer: &Answer, cost: u64) -> bool {
        self.rule.is_optimum(answer, cost)
    }
}

/// Whether a literal, by its name before any `shuffle`, holds in `model`.
pub(super) fn truth(model: &Model, shuffle: Option<u64>, variables: u64) -> impl Fn(Lit) -> bool {
    let renaming = shuffle.map(|seed| Renaming::new(seed, variables));
    move |lit| model.is_true(renaming.map_or(lit, |renaming| renaming.apply(lit)))
}
