//! An algorithm portfolio (Gomes and Selman, 2001): the engines that suit an instance run side by
//! side, and share one incumbent and bound.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::incumbent::{Event, Incumbent};
use super::options::Engine;
use super::run::Run;
use super::sat::{self, SatOptions, settle};
use super::{cbs, flow_bound, routes, search};
use crate::bounds::ResidualProblem;
use crate::budget::{self, Budget, Effort, FULL_SHARE};
use crate::error::{Error, ErrorKind};
use crate::plan::FewestSwaps;
use crate::planner::Improver;
use crate::technique::Technique;

const FULL: u64 = FULL_SHARE;
/// Where a native engine applies, the general ones are seldom first.
const BESIDE_NATIVE: u64 = FULL / 16;

/// The calls without success after which the improver's share has halved.
const IMPROVER_HALF_LIFE: u64 = 40;
/// The calls without success after which the improver ends, if nothing else is left.
const IMPROVER_PATIENCE: u64 = 2000;

/// Each member gets one part of the memory, but routes this many, since its diagrams can use them.
const ROUTES_MEMORY: usize = 4;
/// The parts when every member is at work.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Improver,
    Search(FewestSwaps),
    FlowLp,
    /// With the LP's duals the formulas are many times smaller, so the SAT loop waits for them.
    FlowLpThenSat,
    Routes(FewestSwaps),
    Sat,
    Cbs,
}

impl Member {
    /// Its parts of the memory.
    fn parts(self) -> usize {
        if matches!(self, Self::Routes(_)) {
            ROUTES_MEMORY
        } else {
            1
        }
    }
}

/// The engines that suit the instance, each with its share of the time.
fn members(run: &Run<'_>, incumbent: &Incumbent<'_>, budget: &Budget) -> Vec<(Member, u64)> {
    let instance = incumbent.instance;
    let rules = incumbent.rules;
    let part = budget.memory_left() / MOST_PARTS;
    let vertices = instance.graph().vertex_count();
    let vertices_per_token = vertices / (vertices - instance.colour_counts()[0]).max(1);
    let search = rules
        .fewest_swaps()
        .filter(|_| budget.uses(Technique::Search) && search::suits(incumbent, part));
    let routes = rules.fewest_swaps().filter(|_| {
        budget.uses(Technique::Routes)
            && vertices_per_token >= 2
            && routes::suits(instance, ROUTES_MEMORY * part)
    });
    let is_sparse = routes.is_some() && vertices_per_token >= 4;
    let has_native = search.is_some()
        || routes.is_some()
        || incumbent.prices.are_weights() && rules.is_timeless();
    let general_share = if has_native { BESIDE_NATIVE } else { FULL };

    let mut members = Vec::new();
    if run.options.head_start && budget.uses(Technique::Improver) {
        members.push((Member::Improver, FULL));
    }
    if let Some(question) = search {
        let share = if is_sparse { FULL / 8 } else { FULL };
        members.push((Member::Search(question), share));
    }
    if let Some(question) = routes {
        let share = if is_sparse { FULL } else { FULL / 4 };
        members.push((Member::Routes(question), share));
    }
    if rules.objective.is_per_swap() {
        let member = if has_native && run.sat.is_some() {
            Member::FlowLpThenSat
        } else {
            Member::FlowLp
        };
        members.push((member, if is_sparse { FULL / 4 } else { FULL }));
    }
    if run.sat.is_some() && !has_native {
        members.push((Member::Sat, general_share));
    }
    let lacks_solver = run.sat.is_none() && run.options.engine == Engine::Auto;
    if (search.is_none() || lacks_solver) && budget.uses(Technique::Cbs) {
        members.push((Member::Cbs, general_share));
    }
    members
}

pub(super) struct Portfolio<'a> {
    run: &'a Run<'a>,
    incumbent: &'a Incumbent<'a>,
    members: Vec<(Member, u64)>,
    /// The bytes in one part of the memory.
    part: usize,
    working: AtomicUsize,
}

/// One member at work. It ends however the member does.
struct Working<'a>(&'a Portfolio<'a>);

impl Drop for Working<'_> {
    fn drop(&mut self) {
        self.0.working.fetch_sub(1, Ordering::Relaxed);
        if thread::panicking() {
            self.0.incumbent.stop.raise();
        }
    }
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(run: &'a Run<'a>, incumbent: &'a Incumbent<'a>, budget: &Budget) -> Self {
        let memory = budget.memory_left();
        let members = members(run, incumbent, budget);
        let parts: usize = members.iter().map(|(member, _)| member.parts()).sum();
        Self {
            run,
            incumbent,
            part: memory / parts.max(1),
            working: members.len().into(),
            members,
        }
    }

    /// Works until the incumbent is settled or stopped, or every engine has given up.
    pub(super) fn run(&self, budget: &Budget) -> Result<(), Error> {
        let parts = self
            .members
            .iter()
            .map(|&(member, share)| (share, self.part * member.parts()));
        let forks = budget.divide(self.run.cores(), parts);
        thread::scope(|scope| {
            let threads = self.members.iter().zip(forks).map(|(&(member, _), fork)| {
                fork.spawn(scope, move |budget| {
                    let _working = Working(self);
                    self.work(member, budget)
                        .inspect_err(|_| self.incumbent.stop.raise())
                })
            });
            let threads: Result<Vec<_>, _> = threads.collect();
            match threads {
                Ok(threads) => threads.into_iter().try_for_each(budget::join),
                Err(cause) => {
                    self.incumbent.stop.raise();
                    // A plan in hand is worth more than the error.
                    let error = Error::failed(format!("cannot start a thread: {cause}"));
                    if self.incumbent.upper().is_none() {
                        return Err(error);
                    }
                    self.incumbent.tell(Event::Notice(&error.to_string()));
                    Ok(())
                }
            }
        })
    }

    fn work(&self, member: Member, budget: &Budget) -> Result<(), Error> {
        if self.incumbent.stop.is_raised() {
            return Ok(());
        }
        match (member, &self.run.sat) {
            (Member::Improver, _) => self.improve(budget),
            (Member::Search(question), _) => search::run(question, self.incumbent, budget),
            (Member::Routes(question), _) => {
                let settle = |residual: &_| self.settle_residual(residual, budget);
                routes::run(question, self.incumbent, budget, settle)
            }
            (Member::FlowLp, _) => {
                // If the tree runs out of anything, the others go on.
                let _ = flow_bound::run_and_branch(self.incumbent, budget);
                Ok(())
            }
            (Member::FlowLpThenSat, _) => {
                self.work(Member::FlowLp, budget)?;
                if !self.incumbent.prices.are_weights() {
                    budget.set_share(BESIDE_NATIVE);
                }
                self.work(Member::Sat, budget)
            }
            (Member::Sat, Some(sat)) => {
                sat::run_beside_others(self.incumbent, &self.sat_options(sat), budget)
                    .or_else(|error| self.replace_solver(error, budget))
            }
            (Member::Sat | Member::Cbs, _) => cbs::run(self.incumbent, budget),
        }
    }

    fn settle_residual(&self, residual: &ResidualProblem, budget: &Budget) -> Result<(), Error> {
        if let Some(sat) = &self.run.sat
            && budget.uses(Technique::Shortlist)
            && let Err(error) = settle(self.incumbent, &self.sat_options(sat), residual, budget)
        {
            if !error.is(ErrorKind::Wrong) {
                self.incumbent.tell(Event::Detail(&format!("sat: {error}")));
            } else if self.run.options.solver.is_named() {
                return Err(error);
            } else {
                self.incumbent.tell(Event::Notice(&error.to_string()));
            }
        }
        Ok(())
    }

    fn improve(&self, budget: &Budget) -> Result<(), Error> {
        let incumbent = self.incumbent;
        let mut improver = Improver::new(incumbent.instance, incumbent.rules, 0, self.part, budget);
        let mut failures = 0;
        let mut last_cost = incumbent.upper();
        while !incumbent.stop.is_raised()
            && (failures < IMPROVER_PATIENCE || self.working.load(Ordering::Relaxed) > 1)
        {
            let best = incumbent.outcome();
            if best.cost() != last_cost {
                last_cost = best.cost();
                failures = 0;
            }
            match improver.improve(best.plan(), budget) {
                Ok(Some(plan)) => {
                    incumbent.offer(plan)?;
                    failures = 0;
                }
                Ok(None) => failures += 1,
                Err(_) => break,
            }
            let (least, most) = if !incumbent.has_wide_gap() {
                (FULL / 4, FULL)
            } else if incumbent.rules.is_timeless() {
                (FULL, FULL)
            } else {
                // Where steps count, no engine narrows such a gap.
                (FULL, 8 * FULL)
            };
            let share = most * IMPROVER_HALF_LIFE / (IMPROVER_HALF_LIFE + failures);
            budget.set_share(share.max(least));
        }
        Ok(())
    }

    fn sat_options(&self, sat: &SatOptions) -> SatOptions {
        let mut options = self.run.sat_for(self.incumbent, sat);
        options.memory = Some(self.part as u64);
        if let Some(effort) = self.run.options.effort {
            // A formula that is begun is finished, and a larger one would take all the effort.
            let affordable = Effort::from(effort).times(Effort::CLAUSE);
            options.formula.max_clauses = options.formula.max_clauses.min(affordable);
        }
        options
    }

    fn replace_solver(&self, error: Error, budget: &Budget) -> Result<(), Error> {
        if error.is(ErrorKind::TooLarge) || error.is(ErrorKind::OutOfMemory) {
            // The other engines carry on, so this is no fallback.
            self.incumbent.tell(Event::Detail(&format!("sat: {error}")));
            return Ok(());
        }
        if error.is(ErrorKind::Undecided) && self.run.options.solver.is_named() {
            self.incumbent.tell(Event::Notice(&error.to_string()));
            return Ok(());
        }
        self.run.fall_back(self.incumbent, error)?;
        if self.members.iter().any(|it| it.0 == Member::Cbs) {
            return Ok(());
        }
        cbs::run(self.incumbent, budget)
    }
}
