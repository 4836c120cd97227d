//! The first plan: the best method that suits the instance and fits the budget.

use super::best::Best;
use super::builder::PlanBuilder;
use super::first::balancing::balanced_paths;
use super::first::descent::{self, Paths, Style};
use super::first::involutions::in_two_steps;
use super::first::tokens::{MOST_WEIGHED, Tokens};
use super::first::{closed_forms, spanning_tree};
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
/// The work that goes into improving a short plan.
const POLISH: u64 = 1 << 12;
/// The attempts at planning token by token.
const ATTEMPTS: usize = 8;
/// What [`improved`] spends on each swap, and in all. It leaves a longer plan alone, which would
/// hardly gain in that time.
const IMPROVING_PER_SWAP: Effort = Effort::micros(5_000);
const MOST_IMPROVING: Effort = Effort::micros(500_000);
const MOST_SWAPS_IMPROVED: u64 = 1_000;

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

/// Whether [`quick`] has no room for a descent, so that it finds out soon if its plan is too deep.
pub(crate) fn gives_up_soon(instance: &Instance) -> bool {
    let (vertices, empties) = (instance.start().len(), instance.colour_counts()[0]);
    (vertices - empties).saturating_mul(vertices) > TABLE_BYTES / size_of::<u16>()
}

/// `plan` after a counted effort at improving it, which ends at the cost `least`, and then in
/// fewer steps.
pub(crate) fn improved(
    instance: &Instance,
    rules: Rules,
    plan: Plan,
    least: impl FnOnce() -> u64,
    budget: &Budget,
) -> Plan {
    let mut best = Best::new(instance, rules, budget);
    if plan.swap_count() > MOST_SWAPS_IMPROVED || best.consider(plan.clone()).is_err() {
        return plan;
    }
    let least = least();
    let limited = budget.with_effort((IMPROVING_PER_SWAP * plan.swap_count()).min(MOST_IMPROVING));
    let mut improver = Improver::new(instance, rules, 0, TABLE_BYTES, &limited);
    while best.rank.is_some_and(|(cost, _)| cost > least)
        && let Ok(found) = improver.improve(best.plan(), &limited)
        && found.map_or(Ok(()), |plan| best.consider(plan)).is_ok()
    {}
    let flat = best
        .into_outcome()
        .map(|it| shallower(instance, rules, it, budget));
    flat.and_then(Outcome::into_plan).unwrap_or(plan)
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
    let mut best = Best::new(instance, rules, budget);
    match try_methods(instance, rules, most_steps, budget, &mut best) {
        Err(what) if best.rank.is_none() => Err(what),
        _ => Ok(best.into_outcome()),
    }
}

fn try_methods(
    instance: &Instance,
    rules: Rules,
    most_steps: usize,
    budget: &Budget,
    best: &mut Best<'_>,
) -> Result<(), Exhausted> {
    let offer = |best: &mut Best<'_>, plan: Plan| {
        if rules.moves == Moves::Swap
            && let Some(flat) = in_two_steps(instance, &plan, budget)
        {
            // If both do not fit, `plan` alone still may.
            let _ = budget
                .lease(plan.bytes())
                .and_then(|_plan| best.consider(flat));
        }
        best.consider(plan)
    };
    // A plan that is past the depth limit is of no use, unless involutions can flatten it.
    let limit = rules
        .max_depth
        .filter(|_| !budget.uses(Technique::Involutions));
    let limit = limit.map_or(usize::MAX, |depth| depth as usize);
    let unless_too_deep = |made: Result<Option<Plan>, Exhausted>| match made {
        Err(Exhausted::Steps) if rules.max_depth.is_some() => Ok(None),
        made => made,
    };
    // Under other rules, a later method may have a shallower plan.
    let most_if_alone = if rules.is_plain() { most_steps } else { limit };
    if budget.uses(Technique::ClosedFormPlans)
        && let Some(plan) = unless_too_deep(closed_forms::solve(instance, most_if_alone, budget))?
    {
        offer(best, plan)?;
        let is_flat = budget.uses(Technique::Involutions)
            && matches!(rules.objective, Objective::Swaps | Objective::Depth)
            && rules.moves == Moves::Swap
            && best.plan().is_some_and(|plan| plan.depth() <= 2);
        if rules.is_plain() || is_flat {
            return Ok(());
        }
    }
    let mut tokens = None;
    if rules.moves == Moves::Swap {
        // The spanning tree finishes what a descent leaves, which is all if there is none.
        let build = |descent: Option<(&Tokens<'_>, Style, Option<Paths>)>| {
            let mut builder = PlanBuilder::new(instance, budget)?;
            builder.most_steps = limit;
            if let Some((tokens, style, paths)) = descent {
                descent::descend(tokens, &[], paths, style, &mut builder, budget)?;
            } else {
                builder.most_steps = most_steps.min(limit);
            }
            spanning_tree::complete(instance, builder, budget).map(Some)
        };
        let make = |best: &mut Best<'_>, descent: Option<(&Tokens<'_>, Style, Option<Paths>)>| {
            unless_too_deep(build(descent))?.map_or(Ok(()), |plan| offer(best, plan))
        };
        let styles = [
            rules.objective.is_per_swap().then_some(Style::FEW_SWAPS),
            (!rules.is_timeless()).then_some(Style::FEW_STEPS),
        ];
        let table = || {
            Tokens::new(
                instance,
                rules.objective.prices(instance),
                TABLE_BYTES,
                budget,
            )
        };
        let descended = budget
            .uses(Technique::Descent)
            .then(table)
            .flatten()
            .map(|tokens| {
                let mut styles = styles.into_iter().flatten();
                styles.try_for_each(|style| make(best, Some((&tokens, style, None))))?;
                if tokens.prices.are_weights()
                    && tokens.size() <= MOST_WEIGHED
                    && budget.uses(Technique::Balancing)
                {
                    let paths = balanced_paths(&tokens, &mut SplitMix::new(0), budget)?;
                    make(best, Some((&tokens, Style::FEW_SWAPS, Some(paths))))?;
                }
                Ok(tokens)
            });
        match descended {
            // The distances are gone by now, so the spanning tree has all of the memory.
            None | Some(Err(Exhausted::Memory)) if best.rank.is_none() => make(best, None)?,
            None => {}
            Some(result) => tokens = Some(result?).filter(|_| best.rank.is_none()),
        }
    }
    if budget.is_stopped() {
        return Ok(());
    }
    // The improver shares out the memory that is free, so the table stays only if there is plenty.
    let tokens = tokens.filter(|_| budget.memory_left() >= IMPROVER_BYTES);
    let mut improver = Improver::new(instance, rules, 0, IMPROVER_BYTES, budget);
    if let Some(tokens) = tokens {
        improver.adopt(tokens);
    }
    for _ in 0..ATTEMPTS {
        if best.rank.is_none()
            && !budget.is_stopped()
            && let Some(plan) = improver.polish(None, POLISH, budget)
        {
            best.consider(plan)?;
        }
    }
    if best.rank.is_some_and(|(_, swaps)| 8 * swaps <= POLISH)
        && budget.uses(Technique::Polishing)
        && !budget.is_stopped()
        && let Some(plan) = improver.polish(best.plan(), POLISH, budget)
    {
        best.consider(plan)?;
    }
    Ok(())
}
