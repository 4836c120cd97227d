//! What the check of either kind of certificate finds.

use std::borrow::Cow;

use crate::formula::{Encoded, Encoding, Formula};
use crate::instance::Instance;

/// What a proof is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each comment says what its fields are")]
pub enum Evidence {
    /// The checker's model, with so many confirmed hints.
    Model { hints: usize },
    /// The encoder's formula for a `question`. If it `is_trivial`, the analysis behind it is the whole refutation.
    Formula {
        encoding: Encoding,
        question: String,
        is_trivial: bool,
    },
}

impl Evidence {
    pub(super) fn is_trivial(&self) -> bool {
        matches!(self, Self::Formula { is_trivial, .. } if *is_trivial)
    }

    pub(super) fn of_formula(formula: &Formula<'_>, encoded: &Encoded) -> Self {
        Self::Formula {
            encoding: formula.encoding(),
            question: formula.question(),
            is_trivial: encoded.is_trivially_refuted,
        }
    }
}

/// What a certificate shows of its own instance, in the units of that.
pub(super) struct Shown<'a> {
    pub(super) instance: Cow<'a, Instance>,
    pub(super) evidence: Evidence,
    pub(super) checker: Result<&'static str, String>,
    pub(super) bound: u64,
    pub(super) is_proven_anew: bool,
    /// Whether the proof was accepted, and leaves no gap below the plan.
    pub(super) is_optimal: bool,
}
