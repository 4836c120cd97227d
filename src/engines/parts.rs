//! Solving the components of an instance one by one.

use std::sync::{Mutex, PoisonError};

use tswap_solvers::Stop;

use super::incumbent::{Event, Incumbent, Observer};
use super::options::SolveError;
use super::solve::Run;
use crate::bounds::Bound;
use crate::instance::{Instance, Vertex};
use crate::outcome::{Outcome, Status};
use crate::plan::{Objective, Plan, Swap};

/// Each incumbent that `run` gets has a connected instance, unless the objective is depth: only the
/// deepest component counts there, so proving each one would be more than is needed.
pub(super) fn solve(
    whole: &Instance,
    run: &Run<'_>,
    stop: &Stop,
    observer: Observer<'_>,
) -> Result<Outcome, SolveError> {
    let rules = run.options.rules;
    let Some(mut parts) = whole
        .unsolved_parts()
        .filter(|_| rules.objective != Objective::Depth)
    else {
        let incumbent = Incumbent::new(whole, rules, stop, observer);
        run.begin(&incumbent)?;
        run.prove(&incumbent)?;
        return checked(incumbent.outcome());
    };
    parts.sort_by_key(|part| part.graph().vertex_count());
    let totals = Totals::new(parts.len(), observer);
    let mut outcomes = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let observer = |event: Event<'_>| totals.tell(index, event);
        let incumbent = Incumbent::new(part, rules, stop, &observer);
        run.begin(&incumbent)?;
        outcomes.push(checked(incumbent.outcome())?);
    }
    // Each gets an even share of the time that is left, and then a second go at what others left.
    for _ in 0..if stop.remaining().is_some() { 2 } else { 1 } {
        let is_open =
            |&index: &usize| matches!(outcomes[index].status(), Status::Feasible | Status::Unknown);
        let open: Vec<usize> = (0..parts.len()).filter(is_open).collect();
        let mut is_infeasible = outcomes
            .iter()
            .any(|outcome| outcome.status() == Status::Infeasible);
        for (index, sharers) in open.iter().copied().zip((1..=open.len() as u32).rev()) {
            if is_infeasible || stop.is_raised() {
                break;
            }
            let stop = stop
                .remaining()
                .map_or_else(|| stop.clone(), |left| stop.within(left / sharers));
            let observer = |event: Event<'_>| totals.tell(index, event);
            let incumbent = Incumbent::new(&parts[index], rules, &stop, &observer)
                .knowing(outcomes[index].clone());
            run.prove(&incumbent)?;
            outcomes[index] = checked(incumbent.outcome())?;
            is_infeasible = outcomes[index].status() == Status::Infeasible;
        }
    }
    join(whole, run, &parts, &outcomes)
}

/// Refuses an outcome whose plan is below its bound.
pub(super) fn checked(outcome: Outcome) -> Result<Outcome, SolveError> {
    match (outcome.lower_bound(), outcome.cost()) {
        (bound, Some(cost)) if bound > cost => Err(SolveError::Contradiction { cost }),
        _ => Ok(outcome),
    }
}

/// The components' plans run at the same time.
fn join(
    whole: &Instance,
    run: &Run<'_>,
    parts: &[Instance],
    outcomes: &[Outcome],
) -> Result<Outcome, SolveError> {
    let rules = run.options.rules;
    if let Some(infeasible) = outcomes
        .iter()
        .find(|outcome| outcome.status() == Status::Infeasible)
    {
        return Ok(infeasible.clone());
    }
    let bounds = outcomes.iter().map(|outcome| Bound {
        value: outcome.lower_bound(),
        argument: outcome.argument(),
    });
    let bound = Bound::of_parts(rules.objective, bounds);
    let mut steps: Vec<Vec<Swap>> = Vec::new();
    for (part, outcome) in parts.iter().zip(outcomes) {
        let Some(plan) = outcome.plan() else {
            return Ok(Outcome::unknown(rules.objective).with_bound(bound.value, bound.argument));
        };
        let outer: Vec<Vertex> = part
            .graph()
            .vertices()
            .filter_map(|v| whole.vertex(part.id(v)))
            .collect();
        steps.resize(steps.len().max(plan.steps().len()), Vec::new());
        for (all, own) in steps.iter_mut().zip(plan.steps()) {
            all.extend(
                own.iter()
                    .map(|swap| swap.ends())
                    .map(|(u, v)| Swap::new(outer[u.index()], outer[v.index()])),
            );
        }
    }
    steps.iter_mut().for_each(|step| step.sort_unstable());
    Ok(Outcome::of_plan(whole, rules, Plan::from_steps(steps))?
        .with_bound(bound.value, bound.argument))
}

/// Turns the bounds of the components into bounds of the whole.
struct Totals<'a> {
    observer: Observer<'a>,
    sums: Mutex<Sums>,
}

struct Sums {
    each: Vec<(u64, Option<u64>)>,
    lower: u64,
    upper: u64,
    without_plan: usize,
}

impl<'a> Totals<'a> {
    fn new(parts: usize, observer: Observer<'a>) -> Self {
        Self {
            observer,
            sums: Mutex::new(Sums {
                each: vec![(0, None); parts],
                lower: 0,
                upper: 0,
                without_plan: parts,
            }),
        }
    }

    fn tell(&self, part: usize, event: Event<'_>) {
        let Event::Bounds { lower, upper } = event else {
            return (self.observer)(event);
        };
        let mut sums = self.sums.lock().unwrap_or_else(PoisonError::into_inner);
        let (old_lower, old_upper) = std::mem::replace(&mut sums.each[part], (lower, upper));
        sums.lower = sums.lower + lower - old_lower;
        sums.upper = sums.upper + upper.unwrap_or(0) - old_upper.unwrap_or(0);
        sums.without_plan -= usize::from(old_upper.is_none() && upper.is_some());
        (self.observer)(Event::Bounds {
            lower: sums.lower,
            upper: (sums.without_plan == 0).then_some(sums.upper),
        });
    }
}
