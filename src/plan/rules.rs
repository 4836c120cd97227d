//! What a plan may do and what it is charged for.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::instance::Instance;

/// What to minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The number of swaps
    #[default]
    Swaps,
    /// The number of steps
    Depth,
    /// The sum, over tokens, of the step after which each stays on its goal
    SumOfCosts,
}

/// How tokens may move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Moves {
    /// Any two neighbours may swap
    #[default]
    Swap,
    /// A token moves only into a vertex that was empty before the step
    Mapf,
}

impl Moves {
    /// The objective that goes with this rule unless another is asked for.
    pub fn default_objective(self) -> Objective {
        match self {
            Self::Swap => Objective::Swaps,
            Self::Mapf => Objective::SumOfCosts,
        }
    }
}

/// The variation of the problem. The default is the fewest swaps, in any number of steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rules {
    /// What to minimise.
    pub objective: Objective,
    /// How tokens may move.
    pub moves: Moves,
    /// The most steps that a plan may take.
    pub max_depth: Option<u32>,
}

/// Rules that make no sense for an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RulesError {
    /// Sum of costs needs to know which goal is whose.
    #[error("sum-of-costs needs distinct tokens, but {count} have colour {colour:?}")]
    RepeatedColour {
        /// The colour's name.
        colour: String,
        /// How many tokens have it.
        count: usize,
    },
}

impl Rules {
    /// Whether this is plain token swapping, for which most bounds and pruning rules are argued.
    pub(crate) fn is_plain(self) -> bool {
        match self.moves {
            Moves::Swap => self.objective == Objective::Swaps && self.max_depth.is_none(),
            Moves::Mapf => false,
        }
    }

    /// Checks that the objective is defined on `instance`.
    ///
    /// # Errors
    /// Sum of costs is not, when a colour of real tokens repeats.
    pub fn check(self, instance: &Instance) -> Result<(), RulesError> {
        let counts = instance.colour_counts();
        match instance
            .colours()
            .skip(1)
            .find(|colour| counts[colour.index()] > 1)
        {
            Some(colour) if self.objective == Objective::SumOfCosts => {
                Err(RulesError::RepeatedColour {
                    colour: instance.colour_name(colour).to_owned(),
                    count: counts[colour.index()],
                })
            }
            _ => Ok(()),
        }
    }
}
