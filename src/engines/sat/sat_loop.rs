//! The encode, solve, decode loop: find on short horizons, refute on the full one.

use super::SatOptions;
use super::attempt::{Attempt, Context, Reply};
use super::finder::Finder;
use super::query::Query;
use super::refuter::Refuter;
use super::slice::Progress;
use crate::bounds::ResidualProblem;
use crate::budget::{Budget, Effort};
use crate::engines::flow_bound;
use crate::engines::incumbent::Incumbent;
use crate::error::{Error, ErrorKind};
use crate::formula::{Encoding, can_use_duals};
use crate::technique::Technique;

/// How much more a refutation gets than one shape of the finder.
const REFUTER_SHARE: u64 = 3;
/// The first formula waits for the flow LP.
const LP_EFFORT: Effort = Effort::micros(1_000_000);

/// How the conflicts are dealt out. They grow with each round.
#[derive(Clone, Copy)]
struct Schedule {
    /// What a refutation gets in the first round.
    first: u64,
    /// Whether a refutation may run without limit once the finder has nothing left.
    is_alone: bool,
}

impl Schedule {
    const ALONE: Self = Self {
        first: 4000,
        is_alone: true,
    };
    const BESIDE_OTHERS: Self = Self {
        first: 400,
        is_alone: false,
    };
}

/// Works until the incumbent is proven or the budget ends. With the paper's formula this is the
/// paper's loop, which asks for each cost in turn from the lower bound up.
pub(crate) fn run(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
) -> Result<(), Error> {
    find_duals(incumbent, options, budget);
    alternate(incumbent, options, budget, Schedule::ALONE)
}

/// The same in short slices, between which other engines run.
pub(crate) fn run_beside_others(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
) -> Result<(), Error> {
    alternate(incumbent, options, budget, Schedule::BESIDE_OTHERS)
}

/// Asks for a plan of the residual problem's swaps, until it is answered here or elsewhere, or stopped.
pub(crate) fn settle(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    residual: &ResidualProblem,
    budget: &Budget,
) -> Result<(), Error> {
    let context = Context {
        incumbent,
        options,
        budget,
        residual: Some(residual),
    };
    let mut attempt = Attempt::default();
    let query = Query::complete(incumbent, residual.swaps);
    let mut conflicts = Schedule::BESIDE_OTHERS.first;
    while attempt.ask(context, query, Some(conflicts))? == Reply::Undecided {
        conflicts = options.next_slice(conflicts);
    }
    Ok(())
}

/// Solves the flow LP, if the formulas would use its duals.
pub(super) fn find_duals(incumbent: &Incumbent<'_>, options: &SatOptions, budget: &Budget) {
    if can_use_duals(incumbent.rules)
        && options.formula.encoding != Encoding::Paper
        && incumbent.duals.get().is_none()
    {
        flow_bound::run(incumbent, &budget.with_effort(LP_EFFORT));
    }
}

fn alternate(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
    schedule: Schedule,
) -> Result<(), Error> {
    let budget = &budget.with_stop(&incumbent.stop);
    let context = Context {
        incumbent,
        options,
        budget,
        residual: None,
    };
    let mut finder = Finder::default();
    let mut refuter = Refuter::default();
    let until_stalled = |slice: &mut dyn FnMut() -> Result<Progress, Error>| {
        while !budget.is_stopped() {
            match slice()? {
                Progress::Advanced => {}
                progress => return Ok(progress),
            }
        }
        Ok::<_, Error>(Progress::Exhausted)
    };
    let has_finder = options.formula.encoding != Encoding::Paper && budget.uses(Technique::Finder);
    let mut can_find = has_finder;
    let mut conflicts = schedule.first;
    loop {
        let limit = (can_find || !schedule.is_alone).then_some(conflicts);
        let refuting = until_stalled(&mut || refuter.work(context, limit));
        if refuting
            .as_ref()
            .is_err_and(|error| !error.is(ErrorKind::TooLarge))
        {
            return refuting.map(drop);
        }
        // A formula that is too large to refute may still have small shapes.
        if has_finder {
            can_find = until_stalled(&mut || finder.work(context, conflicts / REFUTER_SHARE))?
                != Progress::Exhausted;
        }
        if budget.is_stopped() {
            break;
        }
        if !can_find {
            refuting?;
        }
        conflicts = options.next_slice(conflicts);
    }
    Ok(())
}
