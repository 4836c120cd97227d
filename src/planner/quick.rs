//! The first plan: the best method that suits the instance and fits the budget.

use super::best::Best;
use super::builder::PlanBuilder;
use super::first::balancing::balanced_paths;
use super::first::descent::{self, Paths, Style};
use super::first::involutions::in_two_steps;
use super::first::three_phases::Grid;
use super::first::tokens::{MOST_WEIGHED, Tokens};
use super::first::{bisection, closed_forms, spanning_tree};
use super::improve::Improver;
use super::improve::flattening::shallower;
use super::rng::SplitMix;
use crate::budget::{Budget, Effort, Exhausted, available_memory};
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::{Moves, Objective, Plan, Rules};
use crate::technique::Technique;

/// The most that a table of distances may take.
pub(super) const TABLE_BYTES: usize = 1 << 28;
const IMPROVER_BYTES: usize = 4 * TABLE_BYTES;
/// What the tables of any one method take, beside the distances and the plan.
const BYTES_PER_VERTEX: usize = 64;
/// The work that goes into improving a short plan.
const POLISH: u64 = 1 << 12;
/// From so many swaps on, a plan is long: the improver takes a while to gain much on it.
const LONG: u64 = 1 << 10;
/// The attempts at planning token by token.
const ATTEMPTS: usize = 8;
/// What [`polished`] spends on each swap, and in all. It leaves a longer plan alone, which would
/// hardly gain in that time.
const POLISHING_PER_SWAP: Effort = Effort::micros(5_000);
const MOST_POLISHING: Effort = Effort::micros(500_000);
const MOST_SWAPS_POLISHED: u64 = 1_000;

/// The plan from which a formula's default bound and horizon come. Where a closed
/// form or the spanning tree is the only method, it may give up a plan of over `most_steps`, which can take minutes.
pub(crate) fn quick(
    instance: &Instance,
    rules: Rules,
    most_steps: usize,
    budget: &Budget,
) -> Option<Plan> {
    first_within(
        instance,
        rules,
        most_steps,
        &budget.with_memory(available_memory()),
    )
    .ok()??
    .into_plan()
}

/// `plan` after a little improving, which ends at the cost `least`, and then in fewer steps.
pub(crate) fn polished(
    instance: &Instance,
    rules: Rules,
    plan: Plan,
    least: impl FnOnce() -> u64,
    budget: &Budget,
) -> Plan {
    if plan.swap_count() > MOST_SWAPS_POLISHED {
        return plan;
    }
    let effort = (POLISHING_PER_SWAP * plan.swap_count()).min(MOST_POLISHING);
    let plan = improved(instance, rules, plan, least(), &budget.with_effort(effort));
    let outcome = Outcome::of_plan(instance, rules, plan.clone()).ok();
    let flat = outcome.map(|it| shallower(instance, rules, it, budget));
    flat.and_then(Outcome::into_plan).unwrap_or(plan)
}

/// `plan`, improved until it costs `least` or the budget is spent.
pub(crate) fn improved(
    instance: &Instance,
    rules: Rules,
    plan: Plan,
    least: u64,
    budget: &Budget,
) -> Plan {
    let mut best = Best::new(instance, rules, budget);
    if best.consider(plan.clone()).is_err() {
        return plan;
    }
    let mut improver = Improver::new(instance, rules, 0, TABLE_BYTES, budget);
    while best.rank.is_some_and(|(cost, _)| cost > least)
        && let Ok(found) = improver.improve(best.plan(), budget)
        && found.map_or(Ok(()), |plan| best.consider(plan)).is_ok()
    {}
    best.into_plan().unwrap_or(plan)
}

/// A plan for a solvable instance that obeys `rules`, if one is easy to find. With swap moves and
/// no depth limit there always is one, unless it does not fit the memory or the stop's grace.
pub(crate) fn first_plan(
    instance: &Instance,
    rules: Rules,
    budget: &Budget,
) -> Result<Option<Outcome>, Exhausted> {
    first_within(instance, rules, usize::MAX, budget)
}

fn first_within(
    instance: &Instance,
    rules: Rules,
    most_steps: usize,
    budget: &Budget,
) -> Result<Option<Outcome>, Exhausted> {
    let _tables = budget.lease(instance.start().len() * BYTES_PER_VERTEX)?;
    let mut methods = Methods {
        instance,
        rules,
        budget,
        most_steps,
        best: Best::new(instance, rules, budget),
    };
    match methods.try_in_turn() {
        Err(what) if !methods.has_plan() => Err(what),
        _ => Ok(methods.best.into_outcome()),
    }
}

/// The ways to make a first plan, and the best that they have made.
struct Methods<'a> {
    instance: &'a Instance,
    rules: Rules,
    budget: &'a Budget,
    /// See [`quick`].
    most_steps: usize,
    best: Best<'a>,
}

impl<'a> Methods<'a> {
    fn try_in_turn(&mut self) -> Result<(), Exhausted> {
        if self.budget.uses(Technique::ClosedFormPlans) && self.by_closed_form()? {
            return Ok(());
        }
        let mut tokens = None;
        if self.rules.moves == Moves::Swap {
            if !self.rules.is_timeless() {
                self.by_three_phases()?;
                self.by_bisection()?;
            }
            tokens = match self.by_descent() {
                Err(Exhausted::Memory) if !self.has_plan() => None,
                descended => descended?,
            };
            // With no distances in memory, the spanning tree has all of it.
            if tokens.is_none() && !self.has_plan() {
                self.by_spanning_tree()?;
                if self.rules.is_timeless() {
                    self.by_bisection()?;
                }
            }
        }
        // The improver shares out the memory that is free, so the distances stay only if there is plenty.
        let tokens =
            tokens.filter(|_| !self.has_plan() && self.budget.memory_left() >= IMPROVER_BYTES);
        self.by_improver(tokens)
    }

    /// Says whether that leaves nothing for the other methods to gain.
    fn by_closed_form(&mut self) -> Result<bool, Exhausted> {
        let rules = self.rules;
        // Under other rules, a later method may have a shallower plan.
        let most_steps = if rules.is_plain() {
            self.most_steps
        } else {
            self.depth_limit()
        };
        let Some(made) = closed_forms::solve(self.instance, most_steps, self.budget).transpose()
        else {
            return Ok(false);
        };
        self.offer(made)?;
        let counts = matches!(rules.objective, Objective::Swaps | Objective::Depth);
        let is_final = |plan: &Plan| {
            // On a path or a star, the tokens have no choice of ways, and the fewest swaps take
            // about the fewest steps. For other costs, only a short plan is worth more work.
            closed_forms::are_trees(self.instance) && (counts || plan.swap_count() >= LONG)
                || counts && plan.depth() <= 2 && self.budget.uses(Technique::Involutions)
        };
        Ok(
            rules.is_plain()
                || rules.moves == Moves::Swap && self.best.plan().is_some_and(is_final),
        )
    }

    fn by_three_phases(&mut self) -> Result<(), Exhausted> {
        if self.budget.uses(Technique::ThreePhases) && self.is_crowded() {
            for grid in Grid::of(self.instance) {
                for &priority in grid.priorities() {
                    if let Ok(plan) = grid.plan(self.instance, priority, self.budget) {
                        self.offer(Ok(plan))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn by_bisection(&mut self) -> Result<(), Exhausted> {
        let is_timed = !self.rules.is_timeless();
        if self.budget.uses(Technique::Bisection)
            && self.is_crowded()
            && let Ok(plan) = bisection::plan(self.instance, is_timed, self.budget)
        {
            self.offer(Ok(plan))?;
        }
        Ok(())
    }

    /// Returns the table of distances, unless there is no memory or time to make one.
    fn by_descent(&mut self) -> Result<Option<Tokens<'a>>, Exhausted> {
        let rules = self.rules;
        let budget = self.budget;
        if !budget.uses(Technique::Descent) {
            return Ok(None);
        }
        let prices = rules.objective.prices(self.instance);
        let Some(tokens) = Tokens::new(self.instance, prices, TABLE_BYTES, budget) else {
            return Ok(None);
        };
        if rules.objective.is_per_swap() {
            self.offer(self.descend(&tokens, Style::FEW_SWAPS, None))?;
        }
        if !rules.is_timeless() {
            self.offer(self.descend(&tokens, Style::FEW_STEPS, None))?;
        } else if self.best.rank.is_some_and(|(_, swaps)| swaps >= LONG)
            && descent::may_be_lattice(tokens.graph)
            && budget.uses(Technique::StraightWays)
        {
            self.offer(self.descend(&tokens, Style::STRAIGHT, None))?;
        }
        if tokens.prices.are_weights()
            && tokens.size() <= MOST_WEIGHED
            && budget.uses(Technique::Balancing)
        {
            let paths = balanced_paths(&tokens, &mut SplitMix::new(0), budget)?;
            self.offer(self.descend(&tokens, Style::FEW_SWAPS, Some(paths)))?;
        }
        Ok(Some(tokens))
    }

    /// The spanning tree finishes a descent that is stopped.
    fn descend(
        &self,
        tokens: &Tokens<'_>,
        style: Style,
        paths: Option<Paths>,
    ) -> Result<Plan, Exhausted> {
        let mut builder = PlanBuilder::new(self.instance, self.budget)?;
        builder.most_steps = self.depth_limit();
        descent::descend(tokens, paths, style, &mut builder, self.budget)?;
        spanning_tree::complete(self.instance, builder, self.budget)
    }

    fn by_spanning_tree(&mut self) -> Result<(), Exhausted> {
        let mut builder = PlanBuilder::new(self.instance, self.budget)?;
        builder.most_steps = self.most_steps.min(self.depth_limit());
        self.offer(spanning_tree::complete(self.instance, builder, self.budget))
    }

    /// Makes a plan if there is none yet, and polishes a short one.
    fn by_improver(&mut self, tokens: Option<Tokens<'a>>) -> Result<(), Exhausted> {
        let budget = self.budget;
        if budget.is_stopped() {
            return Ok(());
        }
        let mut improver = Improver::new(self.instance, self.rules, 0, IMPROVER_BYTES, budget);
        if let Some(tokens) = tokens {
            improver.adopt(tokens);
        }
        for _ in 0..ATTEMPTS {
            if !self.has_plan()
                && !budget.is_stopped()
                && let Some(plan) = improver.polish(None, POLISH, budget)
            {
                self.best.consider(plan)?;
            }
        }
        if self.best.rank.is_some_and(|(_, swaps)| 8 * swaps <= POLISH)
            && budget.uses(Technique::Polishing)
            && !budget.is_stopped()
            && let Some(plan) = improver.polish(self.best.plan(), POLISH, budget)
        {
            self.best.consider(plan)?;
        }
        Ok(())
    }

    /// Considers what a method has made. To pass the depth limit is no failure: the next may not.
    fn offer(&mut self, made: Result<Plan, Exhausted>) -> Result<(), Exhausted> {
        let plan = match made {
            Err(Exhausted::Steps) if self.rules.max_depth.is_some() || self.has_plan() => {
                return Ok(());
            }
            made => made?,
        };
        if self.rules.moves == Moves::Swap
            && let Some(flat) = in_two_steps(self.instance, &plan, self.budget)
        {
            // If that fails, `plan` may still do.
            let _ = self.best.consider(flat);
        }
        self.best.consider(plan)
    }

    /// A plan that is deeper is of no use, unless involutions can flatten it.
    fn depth_limit(&self) -> usize {
        match (self.best.rank, self.rules.max_depth) {
            (Some((depth, _)), _) if self.rules.objective == Objective::Depth => depth as usize,
            (_, Some(limit)) if !self.budget.uses(Technique::Involutions) => limit as usize,
            _ => usize::MAX,
        }
    }

    /// Whether so many tokens move that they are in each other's way, and sorting them all pays.
    fn is_crowded(&self) -> bool {
        let vertices = self.instance.graph().vertices();
        let misplaced = vertices.filter(|&v| self.instance.is_misplaced(v));
        8 * misplaced.count() >= self.instance.start().len()
    }

    fn has_plan(&self) -> bool {
        self.best.rank.is_some()
    }
}
