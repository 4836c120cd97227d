//! Why a formula cannot be written, or an answer not decoded.

use std::io;

use tswap_encodings::Card;

use crate::budget::Exhausted;
use crate::error::{Error, ErrorKind};
use crate::instance::{Decimal, Unsolvable};
use crate::plan::{PlanError, RulesError};

/// Why there is no formula.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormulaError {
    /// No swaps reach the goal.
    #[error(transparent)]
    Unsolvable(#[from] Unsolvable),
    /// The objective is not defined on the instance.
    #[error(transparent)]
    Rules(#[from] RulesError),
    /// [`Encoding::Clocks`](super::Encoding::Clocks) was asked for a variation that it does not have.
    #[error("the clocks formula is for the swaps objective, or weight, with swap moves")]
    NotForClocks,
    /// No bound was given, and none was found.
    #[error("no plan was found quickly, so there is no default bound; give --cost N or --depth T")]
    NoBound,
    /// It is past [`FormulaOptions::max_clauses`](super::FormulaOptions::max_clauses).
    #[error("the formula is too large for the limit of {limit} clauses")]
    TooLarge {
        /// The limit.
        limit: u64,
    },
    /// A shuffle holds the whole formula, and the machine has too little memory for that.
    #[error("shuffling this formula takes about {} MiB of memory, which is more than there is", bytes >> 20)]
    OutOfMemory {
        /// What it would take.
        bytes: u64,
    },
    /// The [`Stop`](crate::Stop) was raised, or the sink would take no more.
    #[error("stopped before the formula was whole")]
    Stopped,
    /// Writing failed.
    #[error("cannot write the formula: {0}")]
    Io(#[from] io::Error),
    /// The encoding of the bound has no weighted form.
    #[error("{0} cannot take weights: choose totalizer, seqcounter, adder or watchdog")]
    NotForWeights(Card),
    /// KNF has no weights.
    #[error("KNF cannot hold a bound on weights: choose opb")]
    NotForKnf,
    /// A card command failed.
    #[error("the card command {0}")]
    CardCommand(String),
    /// Its clauses are wrong.
    #[error("the card command {0}")]
    WrongCard(String),
    /// Only the bound of a CNF, on a count, can come from outside.
    #[error("an encoding of your own needs a CNF, and an objective other than weight")]
    NotForOutsiders,
    /// The weights have no exact unit, even without the heavy edges.
    #[error(
        "the weights have too many digits for an exact formula: round them with --unit {unit}, or a larger one"
    )]
    TooManyDigits {
        /// The finest unit that is sure to do.
        unit: Decimal,
    },
}

impl From<FormulaError> for Error {
    fn from(error: FormulaError) -> Self {
        match &error {
            FormulaError::Unsolvable(_) => {
                Self::new(ErrorKind::NoPlan, format!("no plan exists: {error}"))
            }
            FormulaError::TooLarge { .. } => {
                let advice = "lower the bound, limit --depth, or raise --max-clauses";
                Self::new(ErrorKind::TooLarge, format!("{error}; {advice}"))
            }
            FormulaError::OutOfMemory { .. } | FormulaError::CardCommand(_) => {
                Self::new(ErrorKind::Failed, error)
            }
            FormulaError::WrongCard(_) => Self::new(ErrorKind::Wrong, error),
            FormulaError::Stopped => Self::new(ErrorKind::Undecided, error),
            FormulaError::Io(cause) => Self::new(ErrorKind::Io(cause.kind()), error),
            _ => Self::input(error),
        }
    }
}

impl From<Exhausted> for FormulaError {
    fn from(_: Exhausted) -> Self {
        Self::Stopped
    }
}

/// Why a solver's answer gives no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The formula cannot be generated again.
    #[error(transparent)]
    Formula(#[from] FormulaError),
    /// The formula file cannot be read.
    #[error("cannot read the formula: {0}")]
    Io(#[from] io::Error),
    /// The formula file is damaged, or not one that this version can read.
    #[error("line {line}: {cause}")]
    Malformed {
        /// Counts from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// The model is truncated or foreign.
    #[error(
        "the model does not satisfy clause {clause}: it is incomplete, or belongs to another formula"
    )]
    Unsatisfied {
        /// Counts from 1.
        clause: u64,
    },
    /// The model's swaps are no plan.
    #[error("the model gives no plan: {0}")]
    Plan(#[from] PlanError),
    /// The model's plan is not within the bound.
    #[error("the model gives a plan of cost {cost}, which is above the formula's bound")]
    OverBound {
        /// The plan's cost.
        cost: u64,
    },
    /// The answer is "unsatisfiable", but the formula was made from a plan.
    #[error(
        "the solver says unsatisfiable, but this formula has a model: is it the answer to another?"
    )]
    FalseRefutation,
}
