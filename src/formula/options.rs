//! The choices that shape a formula.

use std::fmt;

use clap::ValueEnum;
use tswap_encodings::{Amo, Card};

use crate::bounds::Shortlist;
use crate::lp::Duals;

/// Which formula to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Encoding {
    /// The MDD formula of Surynek's paper
    Paper,
    /// The fastest formula for the instance
    #[default]
    Compact,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper => "paper",
            Self::Compact => "compact",
        })
    }
}

/// How to write a formula. None of these changes whether it is satisfiable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaOptions {
    /// Which formula.
    pub encoding: Encoding,
    /// The encoding of the bound on the cost.
    pub card: Card,
    /// The encoding of each at-most-one constraint.
    pub amo: Amo,
    /// A formula with more clauses is refused.
    pub max_clauses: u64,
}

impl Default for FormulaOptions {
    fn default() -> Self {
        Self {
            encoding: Encoding::default(),
            card: Card::default(),
            amo: Amo::default(),
            max_clauses: 100_000_000,
        }
    }
}

/// What an engine may change in the compact formula. The default loses no optimum.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tuning<'a> {
    /// Leaves out symmetry breaking, which helps to refute but hinders finding.
    pub(crate) any_order: bool,
    /// The most that one token may waste, or be late. This loses plans.
    pub(crate) detour: Option<u32>,
    /// The flow LP's duals, to prune with where the rules allow. This loses no optimum.
    pub(crate) duals: Option<&'a Duals>,
    /// Must hold for the rules and the bound, and then loses no optimum.
    pub(crate) shortlist: Option<&'a Shortlist>,
    /// Whether the formula will be written without time, so that its steps take no room.
    pub(crate) timeless: bool,
}
