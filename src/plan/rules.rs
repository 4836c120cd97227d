//! What a plan may do and what it is charged for.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instance::{Decimal, Instance, Prices};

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
    /// The sum of the weights of the swapped edges
    Weight,
}

impl Objective {
    /// A `cost` as the input would write it. Costs are whole numbers: with weights of 0.5 and 1.25,
    /// they count hundredths, and this turns 175 into 1.75.
    pub fn decimal(self, instance: &Instance, cost: u64) -> Decimal {
        self.unit(instance) * cost
    }

    /// A `cost` in words, such as "7 swaps" or "a weight of 1.75".
    pub fn amount(self, cost: Decimal) -> String {
        let plural = if cost == 1.into() { "" } else { "s" };
        match self {
            Self::Swaps => format!("{cost} swap{plural}"),
            Self::Depth => format!("{cost} step{plural}"),
            Self::SumOfCosts => format!("a sum of costs of {cost}"),
            Self::Weight => format!("a weight of {cost}"),
        }
    }

    /// The greatest cost that is within `limit`: the inverse of [`decimal`](Self::decimal).
    pub fn cost_within(self, instance: &Instance, limit: Decimal) -> u64 {
        limit.count_of(self.unit(instance))
    }

    fn unit(self, instance: &Instance) -> Decimal {
        let weights = self.prices(instance).0;
        weights.map_or(1.into(), |weights| weights.unit)
    }

    /// The only way from an instance to its weights as costs.
    pub(crate) fn prices(self, instance: &Instance) -> Prices {
        Prices(instance.weights().filter(|_| self == Self::Weight).cloned())
    }

    /// Whether a plan pays for its swaps, and not for its time.
    pub(crate) fn is_per_swap(self) -> bool {
        match self {
            Self::Swaps | Self::Weight => true,
            Self::Depth | Self::SumOfCosts => false,
        }
    }
}

/// Proof that the rules are plain token swapping. Whatever is argued for the count of swaps alone,
/// such as "now or never", asks for one, so weights cannot reach it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FewestSwaps(());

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

impl Rules {
    /// Whether this is plain token swapping, for which most bounds and pruning rules are argued.
    pub(crate) fn is_plain(self) -> bool {
        self.fewest_swaps().is_some()
    }

    pub(crate) fn fewest_swaps(self) -> Option<FewestSwaps> {
        (self.objective == Objective::Swaps && self.is_timeless()).then_some(FewestSwaps(()))
    }

    /// Whether some best plan swaps no two tokens twice, and none of one colour.
    pub(crate) fn is_never_twice(self) -> bool {
        match self.moves {
            Moves::Swap => true,
            Moves::Mapf => false,
        }
    }

    /// Whether only the order of the swaps matters, and any two neighbours may swap.
    pub(crate) fn is_timeless(self) -> bool {
        match self.moves {
            Moves::Swap => self.objective.is_per_swap() && self.max_depth.is_none(),
            Moves::Mapf => false,
        }
    }

    /// Whether the objective is a weight of which the engines see only the leading digits.
    pub(crate) fn rounds(self, instance: &Instance) -> bool {
        self.objective == Objective::Weight && !instance.has_exact_units()
    }

    /// Checks that the objective is defined on `instance`.
    ///
    /// # Errors
    /// Sum of costs is not, when a colour of real tokens repeats, and weight is not without weights.
    pub fn check(self, instance: &Instance) -> Result<(), Error> {
        if self.objective == Objective::Weight && !instance.is_weighted() {
            return Err(Error::input(
                "the weight objective needs a weight on each edge, and this instance has none",
            ));
        }
        if self.objective != Objective::SumOfCosts {
            return Ok(());
        }
        let mut counts = instance.colours().zip(instance.colour_counts()).skip(1);
        match counts.find(|&(_, count)| count > 1) {
            Some((colour, count)) => Err(Error::input(format!(
                "sum-of-costs needs distinct tokens, but {count} have colour {:?}",
                instance.colour_name(colour)
            ))),
            None => Ok(()),
        }
    }
}
