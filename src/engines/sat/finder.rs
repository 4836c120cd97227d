//! Finding cheaper plans, on formulas that leave out the plans that are hard to find.

use super::attempt::{Attempt, Context, Reply};
use super::query::{Query, by_depth};
use super::slice::{Progress, Stride};
use crate::bounds;
use crate::error::{Error, ErrorKind};
use crate::formula::{Encoding, Form, ceiling};
use crate::plan::Rules;

/// A set of plans to search: those of few steps, or in which no token strays far.
struct Shape {
    steps: Option<u32>,
    detour: Option<u32>,
    attempt: Attempt,
}

#[derive(Default)]
pub(super) struct Finder {
    /// The shapes that may still hold a better plan. Made once there is a first plan.
    shapes: Option<Vec<Shape>>,
    stride: Stride,
    first_plan: Attempt,
    /// The most steps that have been tried for a first plan.
    steps_tried: u64,
}

impl Finder {
    /// Gives each shape about this many `conflicts`, until one yields a plan.
    pub(super) fn work(&mut self, context: Context<'_>, conflicts: u64) -> Result<Progress, Error> {
        let incumbent = context.incumbent;
        let Some(upper) = incumbent.upper() else {
            return match self.find_first(context, conflicts) {
                Err(error) if error.is(ErrorKind::TooLarge) => Ok(Progress::Exhausted),
                progress => progress,
            };
        };
        let shapes = self.shapes.get_or_insert_with(|| shapes(context));
        let bound = upper
            .saturating_sub(self.stride.length())
            .max(incumbent.lower().midpoint(upper));
        let is_bold = bound + 1 < upper;
        let mut index = 0;
        while let Some(shape) = shapes.get_mut(index) {
            let steps = shape.steps.filter(|&steps| u64::from(steps) < bound);
            let max_depth = steps.into_iter().chain(incumbent.rules.max_depth).min();
            let query = Query {
                rules: Rules {
                    max_depth,
                    ..incumbent.rules
                },
                any_order: true,
                detour: shape.detour,
                ..Query::complete(incumbent, bound)
            };
            match shape.attempt.ask(context, query, Some(conflicts)) {
                Ok(Reply::Found) => {
                    self.stride.lengthen();
                    // What worked once is tried first.
                    shapes[..=index].rotate_right(1);
                    return Ok(Progress::Advanced);
                }
                Ok(Reply::Dropped) => return Ok(Progress::Advanced),
                Err(error) if !error.is(ErrorKind::TooLarge) => return Err(error),
                _ if is_bold => {
                    self.stride.settle();
                    return Ok(Progress::Advanced);
                }
                Ok(Reply::Undecided) => index += 1,
                // A shape with no plan for this bound has none for a lower one.
                Ok(Reply::Refuted) | Err(_) => drop(shapes.remove(index)),
            }
        }
        Ok(if shapes.is_empty() {
            Progress::Exhausted
        } else {
            Progress::Stalled
        })
    }

    /// Looks for any plan at all, with no count but the steps, which double while there is none.
    fn find_first(&mut self, context: Context<'_>, conflicts: u64) -> Result<Progress, Error> {
        let incumbent = context.incumbent;
        let rules = by_depth(incumbent.rules);
        // Below the incumbent's own bound, the question would be dropped as soon as it is asked.
        let proven = if rules == incumbent.rules {
            incumbent.lower()
        } else {
            0
        };
        let least = bounds::quick(incumbent.instance, rules, context.budget)
            .value
            .max(proven);
        let steps = 2 * self.steps_tried.max(least + 1);
        let query = Query {
            rules,
            bound: steps.min(ceiling(incumbent.instance, rules).unwrap_or(steps)),
            any_order: true,
            detour: None,
            with_duals: false,
        };
        let progress = match self.first_plan.ask(context, query, Some(conflicts))? {
            Reply::Found | Reply::Dropped => return Ok(Progress::Advanced),
            Reply::Refuted => Progress::Advanced,
            Reply::Undecided => Progress::Stalled,
        };
        self.steps_tried = query.bound;
        Ok(progress)
    }
}

/// From the narrowest to the widest.
fn shapes(context: Context<'_>) -> Vec<Shape> {
    let Context {
        incumbent, options, ..
    } = context;
    let least = bounds::quick(
        incumbent.instance,
        by_depth(incumbent.rules),
        context.budget,
    )
    .value as u32;
    let steps = |quarters: u32, extra: u32| Some(least * quarters / 4 + extra);
    let mut limits = match Form::of(incumbent.instance, incumbent.rules, Encoding::Compact) {
        Form::Steps => vec![(None, None)],
        Form::Delays => vec![(None, Some(2)), (None, Some(6)), (None, Some(16))],
        Form::Meetings
            if incumbent.rules.is_plain() && options.formula.encoding != Encoding::Compact =>
        {
            vec![(None, Some(2)), (None, Some(4))]
        }
        Form::Meetings => vec![
            (steps(5, 2), Some(0)),
            (steps(6, 3), Some(2)),
            (steps(8, 4), Some(4)),
        ],
        Form::Waste | Form::Swaps | Form::Weights => vec![
            (steps(4, 2), None),
            (steps(6, 3), None),
            (steps(8, 6), None),
        ],
    };
    for (steps, _) in &mut limits {
        *steps = steps.map(|steps| steps.min(incumbent.rules.max_depth.unwrap_or(steps)));
    }
    limits.dedup();
    let shape = |(steps, detour)| Shape {
        steps,
        detour,
        attempt: Attempt::default(),
    };
    limits.into_iter().map(shape).collect()
}
