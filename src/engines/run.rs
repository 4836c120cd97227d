//! One call of `solve`: its options, its solver, and how it divides the memory.

use std::sync::OnceLock;

use tswap_solvers::{HAS_EMBEDDED, Solver, Task};

use super::incumbent::{Event, Incumbent, Observer};
use super::options::{Engine, SolveOptions};
use super::sat::SatOptions;
use crate::budget::{Budget, Effort, Exhausted, address_space_left};
use crate::error::{Error, ErrorKind};
use crate::technique::Technique;

/// The options of one call, with their solver found.
pub(super) struct Run<'a> {
    pub(super) options: &'a SolveOptions,
    pub(super) observer: Observer<'a>,
    pub(super) sat: Option<SatOptions>,
    /// What a plan lacked, once one has turned out not to fit.
    pub(super) shortage: OnceLock<Exhausted>,
}

impl<'a> Run<'a> {
    pub(super) fn new(options: &'a SolveOptions, observer: Observer<'a>) -> Result<Self, Error> {
        Ok(Self {
            options,
            observer,
            sat: find_solver(options, observer)?,
            shortage: OnceLock::new(),
        })
    }

    /// What was made, if anything. The user hears what it lacked if the run ends with no plan.
    pub(super) fn noting_shortage<T>(&self, made: Result<T, Exhausted>) -> Option<T> {
        made.map_err(|what| self.shortage.set(what)).ok()
    }

    /// Turns go by counted work only on one core.
    pub(super) fn cores(&self) -> usize {
        match self.options.effort {
            Some(_) => 1,
            None => self.options.threads.get(),
        }
    }

    /// The part of `budget` that the engines share, for the first of so many `components`. They
    /// raise its stop when their effort is spent.
    pub(super) fn for_engines(&self, budget: &Budget, components: u32) -> Budget {
        // They lease what they touch, but stacks and growing tables reserve as much again.
        let reservable = address_space_left().map_or(usize::MAX, |left| left / 3);
        let budget = budget.with_memory(self.options.bytes().min(reservable));
        match self.options.effort.map(Effort::from) {
            Some(effort) => budget.stopping_after((effort - budget.total()) / components.into()),
            None => budget,
        }
    }

    /// Says that CBS takes over, unless `error` is the failure of a solver that the user named.
    pub(super) fn fall_back(&self, incumbent: &Incumbent<'_>, error: Error) -> Result<(), Error> {
        if self.options.solver.is_named() && !error.is(ErrorKind::TooLarge) {
            return Err(error);
        }
        if error.is(ErrorKind::TooLarge) {
            incumbent.tell(Event::TooLarge);
        }
        let mut cause = error.to_string().replace('\n', " ");
        if error
            .limit
            .is_some_and(|limit| limit < self.options.formula.max_clauses)
        {
            cause += ", which follows from --memory";
        }
        incumbent.tell(Event::Notice(&format!("{cause}; falling back to CBS")));
        Ok(())
    }

    /// `sat`, with the solver that suits the incumbent unless the user has named one.
    pub(super) fn sat_for(&self, incumbent: &Incumbent<'_>, sat: &SatOptions) -> SatOptions {
        if self.options.solver.is_named() {
            sat.clone()
        } else {
            sat.or_embedded(incumbent.instance, incumbent.rules)
        }
    }
}

fn find_solver(
    options: &SolveOptions,
    observer: Observer<'_>,
) -> Result<Option<SatOptions>, Error> {
    let (task, kind) = match options.engine {
        Engine::Auto if options.formula.without.contains(Technique::Sat) => return Ok(None),
        Engine::Auto | Engine::Sat => (Task::Sat, "SAT"),
        Engine::Maxsat => (Task::MaxSat, "MaxSAT"),
        Engine::Cbs | Engine::Search => return Ok(None),
    };
    let mut solver = options.solver.resolve(task)?;
    if let Some(found) = solver.as_ref().filter(|_| options.effort.is_some()) {
        let is_counted = task == Task::Sat && found.takes_conflict_limit();
        let is_named = options.solver.is_named();
        if !is_counted && (is_named || task != Task::Sat) {
            return Err(Error::input(format!(
                "the effort of solver {found} cannot be counted, as it takes no limit on conflicts"
            )));
        }
        if !is_named && HAS_EMBEDDED {
            // What is on PATH should not change the plan.
            solver = Some(Solver::Embedded);
        } else if !is_counted {
            solver = None;
        }
    }
    if solver.is_none() {
        observer(Event::Notice(&format!(
            "no {kind} solver to use; falling back to CBS"
        )));
    }
    Ok(solver.map(|solver| SatOptions {
        formula: options.formula,
        card_command: options.card_command.clone(),
        solver,
        memory: Some(options.memory),
    }))
}
