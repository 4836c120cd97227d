//! The encode, solve, decode loop: find on short horizons, refute on the full one.

use crate::budget::{Budget, Effort};

use super::finder::Finder;
use super::refuter::Refuter;
use super::{SatError, SatOptions};
use crate::bounds;
use crate::engines::flow_bound;
use crate::engines::incumbent::Incumbent;
use crate::formula::Encoding;
use crate::instance::Instance;
use crate::outcome::{Outcome, Status};
use crate::plan::{Moves, Objective, Rules};

/// The conflicts that each question gets in the first round. They double with each round.
const FIRST_EFFORT: u64 = 1_000;
/// How much more a refutation gets than one shape of the finder.
const REFUTER_SHARE: u64 = 4;
/// The rounds spent on cutting swaps when no time-out ends that.
const ROUNDS_WITHOUT_DEADLINE: u32 = 4;
/// The flow LP runs to its end before the first formula, so it has to be one that takes seconds.
const MAX_LP_BYTES: u64 = 8 << 20;

/// How a slice of work ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Something changed, and the next slice asks a new question.
    Advanced,
    /// The effort is spent. The next slice carries on.
    Stalled,
    /// This side has nothing left to try, or the run is over.
    Exhausted,
}

/// The two sides of the loop, for a caller that takes turns between them and other work.
pub(crate) struct SatLoop<'a> {
    incumbent: &'a Incumbent<'a>,
    options: &'a SatOptions,
    finder: Finder,
    refuter: Refuter,
}

impl<'a> SatLoop<'a> {
    pub(crate) fn new(incumbent: &'a Incumbent<'a>, options: &'a SatOptions) -> Self {
        Self {
            incumbent,
            options,
            finder: Finder::default(),
            refuter: Refuter::default(),
        }
    }

    /// Looks for a better plan, for a few times `effort` conflicts. An external solver has to
    /// start again after each stall, so it gets more each time.
    pub(crate) fn find(&mut self, effort: u64) -> Result<Progress, SatError> {
        if self.incumbent.stop.is_raised() || self.options.formula.encoding == Encoding::Paper {
            return Ok(Progress::Exhausted);
        }
        self.finder.work(self.incumbent, self.options, effort)
    }

    /// Tries to raise the lower bound, for about `effort` conflicts. On its own, this also
    /// finds the optimum in the end.
    pub(crate) fn refute(&mut self, effort: u64) -> Result<Progress, SatError> {
        self.refute_within(Some(effort))
    }

    fn refute_within(&mut self, effort: Option<u64>) -> Result<Progress, SatError> {
        if self.incumbent.stop.is_raised() {
            return Ok(Progress::Exhausted);
        }
        self.refuter.work(self.incumbent, self.options, effort)
    }

    /// Takes turns until the incumbent's stop, or for a number of rounds.
    fn alternate(&mut self, rounds: Option<u32>) -> Result<(), SatError> {
        let mut effort = FIRST_EFFORT;
        let is_paper = self.options.formula.encoding == Encoding::Paper;
        let mut finding = if is_paper {
            Progress::Exhausted
        } else {
            Progress::Stalled
        };
        for _ in 0..rounds.unwrap_or(u32::MAX) {
            // With nothing to take turns with, a refutation is not interrupted.
            let is_alone = finding == Progress::Exhausted && rounds.is_none();
            let limit = (!is_alone).then_some(effort * REFUTER_SHARE);
            let refuting = until_stalled(|| self.refute_within(limit));
            if refuting.as_ref().is_err_and(|error| !error.is_too_large()) {
                return refuting.map(drop);
            }
            // A formula that is too large to refute may still have small shapes.
            finding = until_stalled(|| self.find(effort))?;
            if self.incumbent.stop.is_raised() {
                break;
            }
            if finding == Progress::Exhausted {
                refuting?;
            }
            effort = (2 * effort).min(u32::MAX.into());
        }
        Ok(())
    }
}

fn until_stalled(
    mut slice: impl FnMut() -> Result<Progress, SatError>,
) -> Result<Progress, SatError> {
    loop {
        match slice()? {
            Progress::Advanced => {}
            progress => return Ok(progress),
        }
    }
}

/// Works until the incumbent is settled or stopped. With the paper's formula this is the paper's
/// loop, which asks for each cost in turn from the lower bound up.
pub(crate) fn run(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
) -> Result<(), SatError> {
    let rules = incumbent.rules;
    let can_prune = rules.objective == Objective::Swaps && rules.moves == Moves::Swap;
    if can_prune && options.formula.encoding == Encoding::Compact && incumbent.duals.get().is_none()
    {
        let memory = options.memory.unwrap_or(u64::MAX).min(MAX_LP_BYTES);
        flow_bound::run(incumbent, &budget.with_memory(memory as usize));
    }
    SatLoop::new(incumbent, options).alternate(None)
}

/// Gives a plan of optimal depth as few swaps as can be found before `stop`'s deadline, or with
/// a small effort if it has none. Other outcomes stay as they are.
pub(crate) fn cut_swaps(
    instance: &Instance,
    rules: Rules,
    outcome: Outcome,
    options: &SatOptions,
    budget: &Budget,
) -> Outcome {
    let stop = budget.stop();
    let is_shallowest = rules.objective == Objective::Depth && outcome.status() == Status::Optimal;
    let Some(plan) = outcome
        .plan()
        .filter(|_| is_shallowest && !stop.is_raised())
    else {
        return outcome;
    };
    let at_that_depth = Rules {
        objective: Objective::Swaps,
        max_depth: plan.depth().try_into().ok(),
        ..rules
    };
    let incumbent = Incumbent::new(instance, at_that_depth, stop, &|_| {});
    let quick = bounds::quick(instance, at_that_depth, &crate::budget::Budget::unlimited());
    incumbent.raise(quick.value, quick.argument);
    if incumbent.offer(plan.clone()).is_ok() {
        let rounds = stop
            .remaining()
            .is_none()
            .then_some(ROUNDS_WITHOUT_DEADLINE);
        // The depth is proven, so a solver that fails now costs only some swaps.
        let _ = SatLoop::new(&incumbent, options).alternate(rounds);
    }
    let plan = incumbent.outcome().plan().cloned();
    match plan.and_then(|plan| Outcome::of_plan(instance, rules, plan).ok()) {
        Some(better) => better.with_bound(outcome.lower_bound(), outcome.argument()),
        None => outcome,
    }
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

pub(crate) fn run_beside_others(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
) -> Result<(), SatError> {
    let mut sat_loop = SatLoop::new(incumbent, options);
    let mut slice = 400;
    // Paying for each slice in advance lets the cheaper engines go first.
    while !incumbent.stop.is_raised() {
        budget.pay_ahead(Effort::CONFLICT * slice);
        if sat_loop.refute(slice)? == Progress::Stalled {
            sat_loop.find(slice / 2)?;
            slice = options.next_effort(slice);
        }
    }
    Ok(())
}
