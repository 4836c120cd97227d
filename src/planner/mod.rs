//! Good plans, quickly and without proof.

mod assignment;
mod descent;
mod shapes;
mod stamped;
mod sweep;
#[cfg(test)]
mod tests;
mod tokens;
mod verdict;

use tswap_solvers::Stop;

use self::descent::Style;
pub(crate) use self::stamped::Stamped;
use self::tokens::Tokens;
pub(crate) use self::verdict::{Verdict, mapf_verdict};
use crate::instance::Instance;
use crate::plan::{Objective, Plan, Rules};

/// A plan for a solvable instance that obeys `rules`, if one is easy to find. With swap moves and
/// no depth limit there always is one, whatever `stop` says. Until `stop` is raised, the same
/// input gives the same plan.
pub(crate) fn quick(instance: &Instance, rules: Rules, stop: &Stop) -> Option<Plan> {
    let mut best = Best::new(instance, rules);
    let shaped = shapes::solve(instance);
    let fewest_swaps = shaped.is_some() && rules.is_plain();
    if let Some(swaps) = shaped {
        best.consider(Plan::schedule(instance, swaps));
    }
    if fewest_swaps {
        return best.plan;
    }
    if let Some(tokens) = Tokens::new(instance, stop) {
        let in_steps = rules.objective != Objective::Swaps || rules.max_depth.is_some();
        let styles = [
            (rules.objective == Objective::Swaps).then_some(Style::FEW_SWAPS),
            in_steps.then_some(Style::FEW_STEPS),
        ];
        for style in styles.into_iter().flatten() {
            let swaps = descent::descend(&tokens, style, stop);
            best.consider(sweep::complete(instance, swaps, stop));
        }
    } else if best.plan.is_none() {
        best.consider(sweep::complete(instance, Vec::new(), stop));
    }
    best.plan
}

/// What plans are compared by: cost, then swaps.
type Rank = (u64, u64);

/// `None` for a plan that breaks `rules`.
fn rank(instance: &Instance, rules: Rules, plan: &Plan) -> Option<Rank> {
    Some((plan.verify(instance, rules).ok()?, plan.swap_count()))
}

/// Keeps the best candidate that obeys the rules.
struct Best<'a> {
    instance: &'a Instance,
    rules: Rules,
    rank: Option<Rank>,
    plan: Option<Plan>,
}

impl<'a> Best<'a> {
    fn new(instance: &'a Instance, rules: Rules) -> Self {
        Self {
            instance,
            rules,
            rank: None,
            plan: None,
        }
    }

    fn consider(&mut self, plan: Plan) {
        let rank = rank(self.instance, self.rules, &plan);
        if rank.is_some() && (self.rank.is_none() || rank < self.rank) {
            (self.rank, self.plan) = (rank, Some(plan));
        }
    }
}

/// Mixes the bits of `value` (the finaliser of SplitMix64), for hashes and tie-breaks.
pub(crate) fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
