//! Fresh plans to improve, by randomised descents: which way round a cycle the tokens go is hard to
//! change later.

use rand::RngCore;

use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Plan, Rules};
use crate::planner::builder::PlanBuilder;
use crate::planner::first::balancing::{SMALL, balanced_paths};
use crate::planner::first::descent::{Style, descend};
use crate::planner::first::tokens::Tokens;
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

pub(super) struct Restarts<'a> {
    instance: &'a Instance,
    rules: Rules,
    memory_bytes: usize,
    most_swaps: u64,
    /// Built when first needed; `None` inside if the instance is too large.
    pub(super) tokens: Option<Option<Tokens<'a>>>,
}

impl<'a> Restarts<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        rules: Rules,
        memory_bytes: usize,
        most_swaps: u64,
    ) -> Self {
        Self {
            instance,
            rules,
            memory_bytes,
            most_swaps,
            tokens: None,
        }
    }

    /// A new plan, of any depth. If it `is_balanced` or there are weights, and the instance is small,
    /// it follows balanced paths.
    pub(super) fn next(
        &mut self,
        is_balanced: bool,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Plan> {
        let build = || {
            Tokens::new(
                self.instance,
                self.rules.objective.prices(self.instance),
                self.memory_bytes,
                budget,
            )
        };
        let tokens = self.tokens.get_or_insert_with(build).as_ref()?;
        let style = Style {
            in_steps: !self.rules.is_timeless(),
            progress: rng.pick(&[0, 2, 8, 64])?,
            noise: 8,
            seed: rng.next_u64(),
            is_straight: false,
        };
        let mut paths = None;
        if (is_balanced || tokens.prices.are_weights())
            && tokens.size() <= SMALL
            && budget.uses(Technique::Balancing)
        {
            paths = Some(balanced_paths(tokens, rng, budget).ok()?);
        }
        let mut builder = PlanBuilder::new(self.instance, budget).ok()?;
        let descended = descend(tokens, paths, style, &mut builder, budget);
        let plan = descended
            .and(budget.check())
            .and_then(|()| builder.finish());
        let plan = plan
            .ok()
            .filter(|plan| plan.swap_count() <= self.most_swaps);
        if plan.is_none() {
            // The next one would be as long.
            self.tokens = Some(None);
        }
        plan
    }
}
