//! Solving the components of an instance one by one.

use std::time::Duration;

use super::incumbent::{Incumbent, Observer};
use super::options::SolveError;
use super::prove::{begin, prove};
use super::run::Run;
use super::totals::Totals;
use crate::analysis::unsolved_components;
use crate::bounds::{self, Bound};
use crate::budget::{Budget, Exhausted, GRACE, Lease};
use crate::instance::{Decimal, Instance, Vertex};
use crate::outcome::{Outcome, Status};
use crate::plan::{Objective, Plan, Swap};
use crate::planner::{self, PlanBuilder, Rejected};

/// What it takes to plan a vertex in haste, and to join and replay a swap, generously.
const TIME_PER_VERTEX: Duration = Duration::from_nanos(1500);
const NANOS_PER_SWAP: u64 = 60;

/// The engines get a connected instance, unless the objective is depth: only the deepest component
/// counts there, so proving each one would be more than is needed.
pub(super) fn solve(
    whole: &Instance,
    run: &Run<'_>,
    budget: &Budget,
    observer: Observer<'_>,
) -> Result<Outcome, SolveError> {
    let rules = run.options.rules;
    let mut components = unsolved_components(whole);
    let is_one = components
        .first()
        .is_none_or(|first| first.len() == whole.start().len());
    if is_one || rules.objective == Objective::Depth {
        drop(components);
        let incumbent = Incumbent::new(whole, rules, budget.stop(), observer).using(budget);
        begin(run, &incumbent, budget)?;
        prove(run, &incumbent, budget, 1)?;
        return checked(incumbent.outcome());
    }
    components.sort_by_key(Vec::len);
    let mut parts = Parts {
        whole,
        run,
        budget,
        totals: Totals::new(components.len(), observer),
        open: Vec::new(),
        builder: PlanBuilder::new(whole, budget)
            .inspect_err(|&what| _ = run.shortage.set(what))
            .ok(),
        swaps: 0,
        bound: None,
        infeasible: None,
    };
    parts.begin(components)?;
    // Each gets an even share of the time that is left, and then a second go at what others left.
    parts.prove()?;
    if budget.stop().remaining().or(run.options.effort).is_some() {
        parts.prove()?;
    }
    parts.join()
}

/// Refuses an outcome whose plan is below its bound.
pub(super) fn checked(outcome: Outcome) -> Result<Outcome, SolveError> {
    match (outcome.lower_bound(), outcome.cost()) {
        (bound, Some(cost)) if bound > cost => Err(SolveError::Contradiction { cost }),
        _ => Ok(outcome),
    }
}

/// A component that is not settled.
struct Part {
    vertices: Vec<Vertex>,
    outcome: Outcome,
    lease: Lease,
}

/// There may be a million components, so each is an instance only while it is worked on, and one
/// that is settled goes into the whole at once.
struct Parts<'a> {
    whole: &'a Instance,
    run: &'a Run<'a>,
    budget: &'a Budget,
    totals: Totals<'a>,
    open: Vec<Part>,
    /// The plans of the closed components, side by side, unless one had none.
    builder: Option<PlanBuilder<'a>>,
    /// In all first plans.
    swaps: u64,
    bound: Option<Bound>,
    infeasible: Option<Outcome>,
}

impl Parts<'_> {
    fn begin(&mut self, components: Vec<Vec<Vertex>>) -> Result<(), SolveError> {
        let mut vertices_left: usize = components.iter().map(Vec::len).sum();
        let mut components = components.into_iter();
        while self.infeasible.is_none()
            && let Some(mut vertices) = components.next()
        {
            // When time runs short, the rest are planned as one, and the engines never see them.
            let needed = TIME_PER_VERTEX * vertices_left as u32 + GRACE / 2;
            let is_rest = components.len() > 0 && !self.budget.has_time_for(needed);
            if is_rest {
                self.totals.merge(components.len());
                vertices.extend(components.by_ref().flatten());
                vertices.sort_unstable();
            }
            vertices_left -= vertices.len();
            let outcome = self.first_outcome(&vertices)?;
            self.swaps += outcome.plan().map_or(0, Plan::swap_count);
            match self.budget.lease(bytes_of(&outcome)) {
                Ok(lease) if !is_rest => self.keep(Part {
                    vertices,
                    outcome,
                    lease,
                }),
                _ => self.close(&vertices, outcome),
            }
        }
        Ok(())
    }

    fn first_outcome(&self, vertices: &[Vertex]) -> Result<Outcome, SolveError> {
        let rules = self.run.options.rules;
        let copy = match self.budget.has_time_for(Duration::ZERO) {
            true => self.budget.lease(self.whole.bytes_of(vertices)),
            false => Err(Exhausted::Stopped),
        };
        let Ok(_copy) = copy.inspect_err(|&what| _ = self.run.shortage.set(what)) else {
            let bound = bounds::by_count(self.whole, rules.objective, vertices);
            return Ok(Outcome::unknown(rules.objective).with_bound(bound.value, bound.argument));
        };
        let instance = self.whole.restricted_to(vertices);
        let observer = self.totals.of_part(Decimal::ZERO, None);
        let incumbent = Incumbent::new(&instance, rules, self.budget.stop(), &observer);
        begin(self.run, &incumbent, self.budget)?;
        checked(incumbent.outcome())
    }

    fn prove(&mut self) -> Result<(), SolveError> {
        let (open, stop) = (std::mem::take(&mut self.open), self.budget.stop());
        let joining = Duration::from_nanos(self.swaps * NANOS_PER_SWAP).saturating_sub(GRACE / 4);
        for (sharers, mut part) in (1..=open.len() as u32).rev().zip(open) {
            let time = stop
                .remaining()
                .map(|left| left.saturating_sub(joining) / sharers);
            let is_wanted = self.infeasible.is_none() && self.run.shortage.get().is_none();
            if is_wanted
                && !stop.is_raised()
                && time != Some(Duration::ZERO)
                && let Ok(_copy) = self.budget.lease(self.whole.bytes_of(&part.vertices))
            {
                let stop = time.map_or_else(|| stop.clone(), |time| stop.within(time));
                let instance = self.whole.restricted_to(&part.vertices);
                let observer = self.totals.of_part(
                    part.outcome.true_bound(&instance),
                    part.outcome.true_cost(&instance),
                );
                let incumbent = Incumbent::new(&instance, self.run.options.rules, &stop, &observer)
                    .using(self.budget)
                    .knowing(part.outcome);
                // The proof leases the plan for itself.
                let _ = part.lease.resize(0);
                prove(self.run, &incumbent, self.budget, sharers)?;
                part.outcome = checked(incumbent.outcome())?;
                if part.lease.resize(bytes_of(&part.outcome)).is_err() {
                    drop(incumbent);
                    drop(observer);
                    self.close(&part.vertices, part.outcome);
                    continue;
                }
            }
            self.keep(part);
        }
        Ok(())
    }

    fn keep(&mut self, part: Part) {
        match part.outcome.status() {
            Status::Feasible | Status::Unknown => self.open.push(part),
            Status::Optimal | Status::Infeasible => self.close(&part.vertices, part.outcome),
        }
    }

    /// Adds a component's last word to the whole.
    fn close(&mut self, vertices: &[Vertex], outcome: Outcome) {
        let own = Bound {
            value: outcome.lower_bound(),
            argument: outcome.argument(),
        };
        self.bound = Some(
            self.bound
                .map_or(own, |others| others.beside(own, outcome.objective())),
        );
        let both = self.builder.take().zip(outcome.plan());
        self.builder = both.and_then(|(mut builder, plan)| {
            let mut ends = plan.swaps().map(Swap::ends);
            let added = ends.try_for_each(|(u, v)| {
                builder.push(Swap::new(vertices[u.index()], vertices[v.index()]))
            });
            added
                .inspect_err(|&what| _ = self.run.shortage.set(what))
                .ok()?;
            Some(builder)
        });
        if outcome.status() == Status::Infeasible {
            self.infeasible = Some(outcome);
        }
    }

    fn join(mut self) -> Result<Outcome, SolveError> {
        for part in std::mem::take(&mut self.open) {
            self.close(&part.vertices, part.outcome);
        }
        if let Some(infeasible) = self.infeasible {
            return Ok(infeasible);
        }
        let rules = self.run.options.rules;
        let joined = self.builder.map(|builder| {
            let plan = builder.finish().map_err(Rejected::Exhausted)?;
            planner::replayed(self.whole, rules, plan, self.budget)
        });
        let outcome = match joined {
            Some(Ok(outcome)) => outcome,
            Some(Err(Rejected::Wrong(error))) => return Err(error.into()),
            Some(Err(Rejected::Exhausted(what))) => {
                let _ = self.run.shortage.set(what);
                Outcome::unknown(rules.objective)
            }
            None => Outcome::unknown(rules.objective),
        };
        let bound = self.bound.unwrap_or_default();
        Ok(outcome.with_bound(bound.value, bound.argument))
    }
}

fn bytes_of(outcome: &Outcome) -> usize {
    2 * size_of::<Part>() + outcome.plan().map_or(0, Plan::bytes)
}
