//! Which formula to lay out, and the analysis that it may use.

use super::clocks::Model;
use super::error::FormulaError;
use super::extrapolate::Extrapolation;
use super::form::can_use_duals;
use super::layout::{Layout, Request};
use super::options::{Encoding, FormulaOptions};
use super::restrictions::Restrictions;
use crate::budget::{Budget, Effort};
use crate::instance::Instance;
use crate::lp::{self, Duals};
use crate::plan::Rules;

/// `auto` takes clocks up to this size. Past it, only a plan is within a solver's reach, and the
/// time-expanded formula grows more slowly with the tokens.
const MOST_CLAUSES_FOR_CLOCKS: u64 = 20_000_000;
/// Below this size, a lower limit on the clauses does not make it take the other.
const ALWAYS_CLOCKS: u64 = 800_000;
/// What a written formula spends on the flow LP: little once the gap is narrow, since the solver then
/// needs little too. The LP is left out if it needs more memory.
const LP_EFFORT: Effort = Effort::micros(2_000_000);
const LP_EFFORT_IF_NARROW: Effort = Effort::micros(100_000);
const NARROW_GAP: f64 = 3.0;
const LP_BYTES: usize = 64 << 20;

/// A formula, laid out.
pub(super) enum Body {
    Expanded(Box<Layout>),
    Clocks(Box<Model>),
}

fn tries_clocks(rules: Rules, encoding: Encoding) -> bool {
    match encoding {
        Encoding::Clocks => can_use_duals(rules),
        // A limit on the depth is what time steps are good at.
        Encoding::Auto => rules.is_plain(),
        Encoding::Paper | Encoding::Compact => false,
    }
}

/// The duals that a written formula uses. They depend on the instance and the bound alone.
pub(super) fn duals(
    instance: &Instance,
    rules: Rules,
    bound: i64,
    encoding: Encoding,
    budget: &Budget,
) -> Result<Option<Duals>, FormulaError> {
    if !tries_clocks(rules, encoding) {
        return Ok(None);
    }
    let own = Budget::new(budget.stop(), LP_BYTES).with_effort(LP_EFFORT);
    let duals = lp::solve(instance, &own, |duals| {
        let gap = bound as f64 - duals.objective();
        gap >= 0.0 && (gap > NARROW_GAP || own.spent() < LP_EFFORT_IF_NARROW)
    });
    budget.check()?;
    Ok(duals)
}

impl Body {
    /// `auto` becomes compact where clocks does not apply or is large, and then has `fallback`.
    pub(super) fn new(
        request: &Request<'_>,
        restrictions: Restrictions,
        fallback: impl FnOnce(Restrictions) -> Restrictions,
        budget: &Budget,
    ) -> Result<(Self, Encoding), FormulaError> {
        let (asked, limit) = (request.options.encoding, request.options.max_clauses);
        let most = limit.clamp(ALWAYS_CLOCKS, MOST_CLAUSES_FOR_CLOCKS);
        let with = |encoding, max_clauses| Request {
            options: FormulaOptions {
                encoding,
                max_clauses,
                ..request.options
            },
            ..*request
        };
        match (asked, tries_clocks(request.rules, asked)) {
            (Encoding::Clocks, false) => return Err(FormulaError::NotForClocks),
            (Encoding::Clocks, true) => {
                return Ok((
                    Self::Clocks(Model::new(request, &restrictions, budget)?.into()),
                    asked,
                ));
            }
            (_, true) => match Model::new(&with(Encoding::Clocks, most), &restrictions, budget) {
                Ok(model) if model.clauses() <= most => {
                    return Ok((Self::Clocks(model.into()), Encoding::Clocks));
                }
                Ok(_) | Err(FormulaError::TooLarge { .. }) => {}
                Err(error) => return Err(error),
            },
            (_, false) => {}
        }
        let encoding = if asked == Encoding::Paper {
            asked
        } else {
            Encoding::Compact
        };
        let layout = Layout::new(&with(encoding, limit), fallback(restrictions), budget)?;
        Ok((Self::Expanded(layout.into()), encoding))
    }
}

/// With a plan's depth as the horizon, time steps are easier unless the duals prune far. So this is
/// clocks only if it is not much larger, or if the analysis shows that the plan is optimal.
pub(super) fn clocks_for_finding(
    instance: &Instance,
    rules: Rules,
    bound: u64,
    options: FormulaOptions,
) -> Option<Model> {
    let compact = Extrapolation::new(instance, rules, bound, options);
    let most = compact.clauses(compact.horizon).saturating_mul(2);
    let options = FormulaOptions {
        max_clauses: MOST_CLAUSES_FOR_CLOCKS,
        ..options
    };
    let request = Request {
        instance,
        rules,
        bound: bound.try_into().ok()?,
        options,
    };
    let budget = Budget::unlimited();
    let duals = duals(instance, rules, request.bound, Encoding::Clocks, &budget).ok()?;
    let model = Model::new(&request, &Restrictions::with_duals(duals), &budget).ok()?;
    let is_easier = model.clauses() <= most || model.bound == model.least;
    (is_easier && model.clauses() <= MOST_CLAUSES_FOR_CLOCKS).then_some(model)
}
