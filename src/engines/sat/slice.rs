//! The slices of work that a solver gets, and how the questions move on between them.

use tswap_solvers::Answer;

use crate::formula::Encoded;
use crate::instance::Instance;
use crate::plan::Plan;

/// How a solver's slice ended.
pub(super) enum Slice {
    /// Not yet checked.
    Plan(Plan),
    NoPlan,
    /// The conflicts are spent, or the stop raised.
    Open,
}

impl Slice {
    pub(super) fn of(answer: &Answer, encoded: &Encoded, instance: &Instance) -> Self {
        match answer {
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                Self::Plan(encoded.plan(instance, model))
            }
            Answer::Unsatisfiable => Self::NoPlan,
            Answer::Unknown => Self::Open,
        }
    }
}

/// The nearest limit that a solver takes.
pub(super) fn conflict_limit(conflicts: u64) -> u32 {
    conflicts.min(i32::MAX as u64) as u32
}

/// What a slice did for the finder or the refuter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// Something changed, and the next slice asks a new question.
    Advanced,
    /// The effort is spent. The next slice carries on.
    Stalled,
    /// This side has nothing left to try, or the run is over.
    Exhausted,
}

/// How far past the last answer the next question goes: twice as far after each success, and 1
/// from the first failure on.
#[derive(Default)]
pub(super) struct Stride {
    doublings: u32,
    is_settled: bool,
}

impl Stride {
    pub(super) fn length(&self) -> u64 {
        if self.is_settled {
            1
        } else {
            1 << self.doublings.min(32)
        }
    }

    pub(super) fn lengthen(&mut self) {
        self.doublings += 1;
    }

    pub(super) fn settle(&mut self) {
        self.is_settled = true;
    }
}
