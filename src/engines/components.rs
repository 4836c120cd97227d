//! Solving the components of an instance one by one.

use std::time::Duration;

use tswap_solvers::Stop;

use super::incumbent::{Event, Incumbent};
use super::prove::{begin, checked, prove};
use super::run::Run;
use crate::analysis::unsolved_components;
use crate::bounds::{self, Bound};
use crate::budget::{Budget, Exhausted, GRACE, Lease};
use crate::error::Error;
use crate::instance::{Decimal, Instance, Vertex};
use crate::outcome::{Outcome, Status};
use crate::plan::{Objective, Plan, Swap};
use crate::planner::{self, PlanBuilder, Rejected};

/// What it takes to plan a vertex in haste, and to join and replay a swap.
const TIME_PER_VERTEX: Duration = Duration::from_nanos(1500);
const NANOS_PER_SWAP: u64 = 40;

/// The engines get a connected instance, unless the objective is depth: only the deepest component
/// counts there, so proving each one would be more than is needed.
pub(super) fn solve(whole: &Instance, run: &Run<'_>, budget: &Budget) -> Result<Outcome, Error> {
    let rules = run.options.rules;
    let mut components = unsolved_components(whole);
    let is_connected = components
        .first()
        .is_none_or(|first| first.len() == whole.start().len());
    if is_connected || rules.objective == Objective::Depth {
        drop(components);
        let incumbent = Incumbent::new(whole, rules, budget.stop(), run.observer).using(budget);
        begin(run, &incumbent, budget)?;
        prove(run, &incumbent, budget, 1)?;
        return checked(incumbent.outcome());
    }
    components.sort_by_key(Vec::len);
    let mut all = Components {
        whole,
        run,
        budget,
        totals: Totals {
            unplanned: components.len(),
            ..Totals::default()
        },
        open: Vec::new(),
        builder: run.noting_shortage(PlanBuilder::new(whole, budget)),
        swaps: 0,
        bound: None,
        infeasible: None,
    };
    all.begin_each(components)?;
    // Each gets an even share of the time that is left, and then a second go at what others left.
    all.prove_each()?;
    if budget.stop().remaining().or(run.options.effort).is_some() {
        all.prove_each()?;
    }
    all.join()
}

/// There may be a million components, so each is an instance only while it is worked on, and one
/// that is settled goes into the whole at once.
struct Components<'a> {
    whole: &'a Instance,
    run: &'a Run<'a>,
    budget: &'a Budget,
    totals: Totals,
    /// Those that are not settled, with the memory of their plans.
    open: Vec<(Vec<Vertex>, Outcome, Lease)>,
    /// The plans of the closed components, side by side, unless one had none.
    builder: Option<PlanBuilder<'a>>,
    /// In all first plans.
    swaps: u64,
    bound: Option<Bound>,
    infeasible: Option<Outcome>,
}

impl Components<'_> {
    fn begin_each(&mut self, components: Vec<Vec<Vertex>>) -> Result<(), Error> {
        let run = self.run;
        let budget = self.budget;
        let mut vertices_left: usize = components.iter().map(Vec::len).sum();
        let mut components = components.into_iter();
        while self.infeasible.is_none()
            && let Some(mut vertices) = components.next()
        {
            // When time runs short, the rest are planned as one, and the engines never see them.
            let needed = TIME_PER_VERTEX * vertices_left as u32 + GRACE / 2;
            let is_rest = components.len() > 0 && !budget.has_time_for(needed);
            if is_rest {
                self.totals.unplanned -= components.len();
                vertices.extend(components.by_ref().flatten());
                vertices.sort_unstable();
            }
            vertices_left -= vertices.len();
            let unknown = Outcome::unknown(run.options.rules.objective);
            let outcome = self.work_on(&vertices, unknown, budget.stop(), |incumbent| {
                begin(run, incumbent, budget)
            })?;
            self.swaps += outcome.plan().map_or(0, Plan::swap_count);
            if is_rest {
                self.close(&vertices, outcome);
            } else {
                self.keep(vertices, outcome);
            }
        }
        Ok(())
    }

    fn prove_each(&mut self) -> Result<(), Error> {
        let run = self.run;
        let budget = self.budget;
        let joining = Duration::from_nanos(self.swaps * NANOS_PER_SWAP);
        let open = std::mem::take(&mut self.open);
        for (sharers, (vertices, mut outcome, memory)) in (1..=open.len() as u32).rev().zip(open) {
            // The proof leases the plan for itself.
            drop(memory);
            let stop = match budget.stop().remaining() {
                Some(time) => budget.stop().within(time.saturating_sub(joining) / sharers),
                None => budget.stop().clone(),
            };
            if self.infeasible.is_none() && !stop.is_raised() {
                outcome = self.work_on(&vertices, outcome, &stop, |incumbent| {
                    prove(run, incumbent, budget, sharers)
                })?;
            }
            self.keep(vertices, outcome);
        }
        Ok(())
    }

    /// Adds the result of a `stage` to what is `known` about the component on `vertices`.
    fn work_on(
        &mut self,
        vertices: &[Vertex],
        known: Outcome,
        stop: &Stop,
        stage: impl FnOnce(&Incumbent<'_>) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        let rules = self.run.options.rules;
        let tell = self.run.observer;
        let copy = if self.budget.has_time_for(Duration::ZERO) {
            self.budget.lease(self.whole.bytes_of(vertices))
        } else {
            Err(Exhausted::Stopped)
        };
        let Some(_copy) = self.run.noting_shortage(copy) else {
            let bound = bounds::by_count(self.whole, rules.objective, vertices);
            return Ok(known.with_bound(bound.value, bound.argument));
        };
        let instance = &self.whole.restricted_to(vertices);
        let others = self
            .totals
            .without(known.true_bound(instance), known.true_cost(instance));
        let observer = |event: Event<'_>| match event {
            Event::Bounds { lower, upper } => tell(others.with(lower, upper).event()),
            other => tell(other),
        };
        let incumbent = Incumbent::new(instance, rules, stop, &observer)
            .using(self.budget)
            .knowing(known);
        stage(&incumbent)?;
        let outcome = checked(incumbent.outcome())?;
        self.totals = others.with(outcome.true_bound(instance), outcome.true_cost(instance));
        Ok(outcome)
    }

    /// Leaves a component open, unless it is settled or there is no memory for that.
    fn keep(&mut self, vertices: Vec<Vertex>, outcome: Outcome) {
        let is_open = matches!(outcome.status(), Status::Feasible | Status::Unknown);
        let bytes = 4 * size_of::<Outcome>() + outcome.plan().map_or(0, Plan::bytes);
        match self.budget.lease(bytes) {
            Ok(memory) if is_open && self.run.shortage.get().is_none() => {
                self.open.push((vertices, outcome, memory))
            }
            _ => self.close(&vertices, outcome),
        }
    }

    /// Adds a component's last word to the whole.
    fn close(&mut self, vertices: &[Vertex], outcome: Outcome) {
        let own = Bound::new(outcome.lower_bound(), outcome.argument());
        self.bound = Some(
            self.bound
                .map_or(own, |others| others.beside(own, outcome.objective())),
        );
        if let (Some(mut builder), Some(plan)) = (self.builder.take(), outcome.plan()) {
            let added = plan.swaps().map(Swap::ends).try_for_each(|(u, v)| {
                builder.push(Swap::new(vertices[u.index()], vertices[v.index()]))
            });
            self.builder = self.run.noting_shortage(added.map(|()| builder));
        }
        if outcome.status() == Status::Infeasible {
            self.infeasible = Some(outcome);
        }
    }

    fn join(mut self) -> Result<Outcome, Error> {
        for (vertices, outcome, _memory) in std::mem::take(&mut self.open) {
            self.close(&vertices, outcome);
        }
        if let Some(infeasible) = self.infeasible {
            return Ok(infeasible);
        }
        let rules = self.run.options.rules;
        let plan = self
            .builder
            .and_then(|it| self.run.noting_shortage(it.finish()));
        let joined = match plan.map(|plan| planner::replayed(self.whole, rules, plan, self.budget))
        {
            Some(Ok(outcome)) => Some(outcome),
            Some(Err(Rejected::Wrong(error))) => return Err(error),
            Some(Err(Rejected::Exhausted(what))) => self.run.noting_shortage(Err(what)),
            None => None,
        };
        let bound = self.bound.unwrap_or_default();
        Ok(joined
            .unwrap_or(Outcome::unknown(rules.objective))
            .with_bound(bound.value, bound.argument))
    }
}

/// The sums of the components' bounds and costs, which is what the observer hears.
#[derive(Clone, Copy, Default)]
struct Totals {
    lower: Decimal,
    upper: Decimal,
    /// The components that have no plan.
    unplanned: usize,
}

impl Totals {
    fn with(self, lower: Decimal, upper: Option<Decimal>) -> Self {
        Self {
            lower: self.lower + lower,
            upper: self.upper + upper.unwrap_or_default(),
            unplanned: self.unplanned + usize::from(upper.is_none()),
        }
    }

    fn without(self, lower: Decimal, upper: Option<Decimal>) -> Self {
        Self {
            lower: self.lower - lower,
            upper: self.upper - upper.unwrap_or_default(),
            unplanned: self.unplanned - usize::from(upper.is_none()),
        }
    }

    fn event(self) -> Event<'static> {
        Event::Bounds {
            lower: self.lower,
            upper: (self.unplanned == 0).then_some(self.upper),
        }
    }
}
