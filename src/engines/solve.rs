//! From an instance and options to an outcome.

use tswap_solvers::{Stop, Task};

use super::incumbent::{Event, Incumbent, Observer};
use super::options::{Engine, SolveError, SolveOptions};
use super::portfolio::Portfolio;
use super::{SatOptions, cbs, parts, sat};
use crate::bounds;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::{Moves, Plan};
use crate::planner::{self, Verdict};

/// Finds the cheapest plan and proves it so, or gives the best plan and bound when `stop` is
/// raised. `observer` hears of progress, from any thread.
///
/// ```
/// use tswap_enc::engines::{SolveOptions, solve};
/// use tswap_enc::formats::{ReadOptions, parse_instance};
/// use tswap_enc::{Rules, Status, Stop};
///
/// let text = r#"{"edges": [[0, 1], [1, 2]], "pattern": [2, 1, 0]}"#;
/// let instance = parse_instance("reversal", text.as_bytes(), &ReadOptions::default())?;
/// let stop = Stop::default().within(std::time::Duration::from_secs(60));
/// let outcome = solve(&instance, &SolveOptions::default(), &stop, &|_| {})?;
/// assert_eq!(outcome.status(), Status::Optimal);
/// assert_eq!(outcome.plan().unwrap().verify(&instance, Rules::default())?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The options do not suit the instance, or a solver that they name fails. An instance with no
/// plan is an outcome, not an error.
pub fn solve(
    instance: &Instance,
    options: &SolveOptions,
    stop: &Stop,
    observer: &(dyn Fn(Event<'_>) + Sync),
) -> Result<Outcome, SolveError> {
    let rules = options.rules;
    rules.check(instance)?;
    if options.engine == Engine::Search && !rules.is_plain() {
        return Err(SolveError::NotForSearch);
    }
    if let Err(reason) = instance.check_solvable() {
        return Ok(Outcome::infeasible(rules.objective, reason));
    }
    let run = Run {
        options,
        sat: find_solver(options, observer)?,
    };
    let (max_cost, stop) = (options.max_cost.unwrap_or(u64::MAX), &stop.child());
    let observer = |event: Event<'_>| {
        if matches!(event, Event::Bounds { lower, .. } if lower > max_cost) {
            stop.raise();
        }
        observer(event);
    };
    let outcome = within(max_cost, parts::solve(instance, &run, stop, &observer)?);
    parts::checked(match &run.sat {
        Some(sat) if options.engine != Engine::Maxsat => sat::cut_swaps(
            instance,
            rules,
            outcome,
            sat,
            &Budget::new(stop, run.memory(1)),
        ),
        _ => outcome,
    })
}

/// What `outcome` says about the plans of at most `max_cost`.
fn within(max_cost: u64, outcome: Outcome) -> Outcome {
    let (objective, bound) = (outcome.objective(), outcome.lower_bound());
    if bound > max_cost {
        Outcome::infeasible(
            objective,
            format_args!("every plan costs at least {bound}, which is more than {max_cost}"),
        )
        .with_bound(bound, outcome.argument())
    } else if outcome.cost() > Some(max_cost) {
        Outcome::unknown(objective).with_bound(bound, outcome.argument())
    } else {
        outcome
    }
}

fn find_solver(
    options: &SolveOptions,
    observer: Observer<'_>,
) -> Result<Option<SatOptions>, SolveError> {
    let (task, kind) = match options.engine {
        Engine::Auto | Engine::Sat => (Task::Sat, "SAT"),
        Engine::Maxsat => (Task::MaxSat, "MaxSAT"),
        Engine::Cbs | Engine::Search => return Ok(None),
    };
    let solver = options.solver.resolve(task)?;
    if solver.is_none() {
        observer(Event::Notice(&format!(
            "no {kind} solver to use; falling back to CBS"
        )));
    }
    let memory = Some(options.memory);
    Ok(solver.map(|solver| SatOptions {
        formula: options.formula,
        solver,
        memory,
    }))
}

/// The options of one call, with their solver found.
pub(super) struct Run<'a> {
    pub(super) options: &'a SolveOptions,
    pub(super) sat: Option<SatOptions>,
}

impl Run<'_> {
    /// Puts what is quickly known on the incumbent.
    pub(super) fn begin(&self, incumbent: &Incumbent<'_>) -> Result<(), SolveError> {
        let (instance, rules) = (incumbent.instance, incumbent.rules);
        if instance.start() == instance.goal() {
            return Ok(incumbent.offer(Plan::default())?);
        }
        let bound = if self.options.head_start {
            bounds::quick
        } else {
            bounds::by_distance
        }(instance, rules, &Budget::unlimited());
        incumbent.raise(bound.value, bound.argument);
        if rules.moves == Moves::Mapf {
            match planner::mapf_verdict(instance, &incumbent.stop) {
                Verdict::Infeasible(reason) => incumbent.declare_infeasible(reason),
                Verdict::Solvable(plan)
                    if self.options.head_start && plan.verify(instance, rules).is_ok() =>
                {
                    incumbent.offer(plan)?
                }
                Verdict::Solvable(_) | Verdict::Unknown => {}
            }
        }
        if self.options.head_start
            && !incumbent.is_settled()
            && let Some(plan) = planner::quick(
                instance,
                rules,
                &crate::budget::Budget::new(&incumbent.stop, usize::MAX),
            )
        {
            incumbent.offer(plan)?;
        }
        Ok(())
    }

    /// Runs the engine until the incumbent is settled or stopped.
    pub(super) fn prove(&self, incumbent: &Incumbent<'_>) -> Result<(), SolveError> {
        if incumbent.stop.is_raised() {
            return Ok(());
        }
        let budget = &Budget::new(&incumbent.stop, self.memory(1));
        let result = match (self.options.engine, &self.sat) {
            (Engine::Auto | Engine::Search, _) => return Portfolio::new(self, incumbent).run(),
            (Engine::Sat, Some(sat)) => {
                Some(sat::run(incumbent, &self.sat_for(incumbent, sat), budget))
            }
            (Engine::Maxsat, Some(sat)) => Some(sat::run_maxsat(incumbent, sat, budget)),
            _ => None,
        };
        match result {
            Some(Ok(())) => return Ok(()),
            Some(Err(error)) => self.fall_back(incumbent, error)?,
            None => {}
        }
        cbs::run(incumbent, budget)?;
        if !incumbent.stop.is_raised() {
            incumbent.tell(Event::Notice(
                "conflict-based search gave up: the instance needs too much memory",
            ));
        }
        Ok(())
    }

    /// Says that CBS takes over, unless `error` is the failure of a solver that the user named.
    pub(super) fn fall_back(
        &self,
        incumbent: &Incumbent<'_>,
        error: sat::SatError,
    ) -> Result<(), SolveError> {
        if self.options.solver.is_named() && !error.is_too_large() {
            return Err(error.into());
        }
        if error.is_too_large() {
            incumbent.tell(Event::TooLarge);
        }
        let cause = error.to_string().replace('\n', " ");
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

    /// One of `parts` equal parts of the memory, in bytes.
    pub(super) fn memory(&self, parts: u64) -> usize {
        (self.options.memory / parts)
            .try_into()
            .unwrap_or(usize::MAX)
    }
}
