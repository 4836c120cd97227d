//! Which variable stands for which swap.

use tswap_encodings::Lit;
use tswap_solvers::Model;

use crate::instance::Instance;
use crate::plan::{Plan, Swap};

/// Consecutive variables for one swap in consecutive steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SwapRun {
    pub(super) swap: Swap,
    /// Counts from 0.
    pub(super) first_step: u32,
    pub(super) steps: u32,
    /// The DIMACS number. The run ends within the formula's variables.
    pub(super) first_variable: i32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct SwapMap(pub(super) Vec<SwapRun>);

impl SwapMap {
    /// The swaps that `model` makes, each as early as it can be. They are not checked.
    pub(super) fn plan(&self, instance: &Instance, model: &Model) -> Plan {
        let mut made = Vec::new();
        for run in &self.0 {
            for offset in 0..run.steps {
                let lit = Lit::from_dimacs(run.first_variable + offset as i32);
                if lit.is_some_and(|lit| model.is_true(lit)) {
                    made.push((run.first_step + offset, run.swap));
                }
            }
        }
        made.sort_unstable();
        Plan::schedule(instance, made.into_iter().map(|(_, swap)| swap))
    }
}
