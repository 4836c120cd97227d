//! What a formula is asked for, and the bounds that make a difference.

use crate::analysis::Permutation;
use crate::bounds::SwapCosts;
use crate::error::Error;
use crate::formula::options::{Encoding, FormulaOptions, Order, can_use_duals};
use crate::instance::{Instance, Prices, UNREACHABLE};
use crate::plan::{Moves, Objective, Rules};
use crate::technique::Technique;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Rules,
    /// Below zero only to certify a plan that costs nothing.
    pub(crate) bound: i64,
    pub(crate) options: FormulaOptions,
    pub(crate) swap_costs: SwapCosts,
}

impl<'a> Request<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        bound: u64,
        options: FormulaOptions,
    ) -> Self {
        Self {
            instance,
            rules,
            bound: bound.try_into().unwrap_or(i64::MAX),
            options,
            swap_costs: SwapCosts::new(instance, rules, options.without),
        }
    }

    /// The same, for one less than its bound.
    pub(crate) fn cheaper(mut self) -> Self {
        self.bound -= 1;
        self
    }

    /// The same, with another limit on the size.
    pub(crate) fn within(mut self, max_clauses: u64) -> Self {
        self.options.max_clauses = max_clauses;
        self
    }

    pub(crate) fn uses(self, technique: Technique) -> bool {
        !self.options.without.contains(technique)
    }

    pub(crate) fn prices(self) -> Prices {
        self.rules.objective.prices(self.instance)
    }

    /// The order of the bound in a time-expanded formula.
    pub(crate) fn order(self) -> Option<Order> {
        self.options.order_for(self.instance, self.rules.objective)
    }

    pub(crate) fn is_paper(self) -> bool {
        self.options.encoding == Encoding::Paper
    }

    /// Whether `auto` has both formulas to choose from.
    pub(crate) fn may_choose_clocks(self) -> bool {
        self.options.encoding == Encoding::Auto && can_use_duals(self.rules)
    }

    /// Whether clocks is tried before time steps.
    pub(crate) fn tries_clocks(self) -> bool {
        match self.options.encoding {
            Encoding::Clocks => true,
            // A limit on the depth is what time steps are good at, but only clocks prunes by weight.
            Encoding::Auto => {
                self.rules.is_plain() || self.prices().are_weights() && can_use_duals(self.rules)
            }
            Encoding::Paper | Encoding::Compact => false,
        }
    }

    /// Whether there is a question to ask.
    pub(crate) fn check(self) -> Result<(), Error> {
        self.rules.check(self.instance)?;
        self.options.check(self.rules)?;
        self.instance.check_solvable()?;
        check_digits(self.instance, self.rules)
    }

    pub(crate) fn too_large(self) -> Error {
        Error::too_large(self.options.max_clauses)
    }

    /// The bound, lowered as far as loses no optimum: to the ceiling, and to the parity of `cycles`.
    pub(crate) fn tightened(self, cycles: Option<&Permutation>) -> i64 {
        let ceiling = ceiling(self.instance, self.rules).unwrap_or(u64::MAX);
        let bound = self.bound.min(ceiling.min(1 << 48) as i64);
        let cycles = cycles.filter(|_| self.uses(Technique::FormulaParity));
        cycles.map_or(bound, |cycles| cycles.round_down(bound))
    }

    /// The most steps of a plan within `bound`: none need be idle, and each costs at least as much
    /// as a swap in every objective.
    pub(crate) fn steps(self, bound: i64) -> i64 {
        self.within_depth(self.swap_costs.swaps_within(bound))
    }

    pub(crate) fn within_depth(self, steps: i64) -> i64 {
        steps.clamp(0, self.rules.max_depth.map_or(i64::MAX, i64::from))
    }

    /// Fails at once for a formula whose horizon alone makes it too large.
    pub(crate) fn check_horizon(self, steps: i64) -> Result<u32, Error> {
        let counts = self.instance.colour_counts();
        let colours = counts[1..].iter().filter(|&&count| count > 0).count() as u64;
        if steps >= UNREACHABLE.into() || steps as u64 * colours > self.options.max_clauses {
            return Err(self.too_large());
        }
        Ok(steps as u32)
    }
}

/// Checks that a formula can hold the weights exactly, if they are the cost.
pub(crate) fn check_digits(instance: &Instance, rules: Rules) -> Result<(), Error> {
    if rules.rounds(instance) {
        let unit = instance.fitting_unit();
        return Err(Error::input(format!(
            "the weights have too many digits for an exact formula: round them with --unit {unit}, or a larger one"
        )));
    }
    Ok(())
}

/// A cost that the optimum does not exceed, if there is a plan at all.
pub(crate) fn ceiling(instance: &Instance, rules: Rules) -> Option<u64> {
    let vertices = instance.start().len() as u64;
    // Dropping two swaps of the same two tokens leaves a plan that is no worse in any objective.
    // Under mapf it may not be legal.
    let pairs = match rules.moves {
        Moves::Swap => Some(vertices * vertices.saturating_sub(1) / 2),
        Moves::Mapf => None,
    };
    let least = |a: Option<u64>, b: Option<u64>| a.into_iter().chain(b).min();
    let steps = least(pairs, rules.max_depth.map(u64::from));
    match rules.objective {
        Objective::Swaps | Objective::Weight => {
            least(pairs, steps.map(|steps| steps.saturating_mul(vertices / 2))).map(|swaps| {
                swaps.saturating_mul(rules.objective.prices(instance).greatest().into())
            })
        }
        Objective::Depth => steps,
        Objective::SumOfCosts => steps.map(|steps| steps.saturating_mul(vertices)),
    }
}
