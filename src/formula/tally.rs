//! A plan's cost as a weighted sum of literals, and the counts that need nothing but the expansion.

use serde::{Deserialize, Serialize};
use tswap_encodings::{Card, Lit, Sink};
use tswap_solvers::Answer;

use super::clauses::{Clauses, Span};
use super::expansion::Expansion;
use super::names::name;

/// Turns a sum of weights into a plan's cost: `(weight + offset) / scale`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct CostRule {
    pub(super) offset: i64,
    pub(super) scale: i64,
}

impl CostRule {
    /// The sum of weights that stands for `cost`.
    pub(super) fn weight(self, cost: i64) -> i64 {
        cost.saturating_mul(self.scale).saturating_sub(self.offset)
    }

    /// Whether `answer` is an optimum whose weight stands for `cost`.
    pub(super) fn is_optimum(self, answer: &Answer, cost: u64) -> bool {
        let weight = u64::try_from(self.weight(cost as i64));
        matches!((answer, weight), (Answer::Optimum(model), Ok(weight)) if model.cost() == Some(weight))
    }
}

/// In every model the true terms weigh at least what the rule gives for the plan's cost, and each
/// plan that the formula keeps has a model where they weigh exactly that.
pub(super) struct Tally {
    pub(super) rule: CostRule,
    /// Each weight is a multiple of the least.
    terms: Vec<(Lit, u32)>,
}

impl Tally {
    pub(super) fn new(offset: i64, scale: i64) -> Self {
        Self {
            rule: CostRule { offset, scale },
            terms: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>, weight: u32) {
        self.terms.extend(lits.into_iter().map(|lit| (lit, weight)));
    }

    /// Counts `X`.
    pub(super) fn of_swaps(expansion: &Expansion<'_>) -> Self {
        let mut tally = Self::new(0, 1);
        tally.add(expansion.swaps.iter().flat_map(|swap| swap.lits()), 1);
        tally
    }

    /// Counts `A(t)`: step `t` or a later one has a swap.
    pub(super) fn of_steps(expansion: &Expansion<'_>, out: &mut Clauses<'_, impl Sink>) -> Self {
        let active = out.unary(expansion.steps(), name!(A), "step");
        for (_, _, swap) in expansion.edges() {
            for t in swap.span().iter() {
                out.implies([swap.at(t)], [active.at(t)]);
            }
        }
        let mut tally = Self::new(0, 1);
        tally.add(active.lits(), 1);
        tally
    }

    /// Counts `L(c, t)`: token `c` is off its goal at time `t` or later. `distance` is the sum of
    /// the tokens' distances, which they pay in any case.
    pub(super) fn of_delays(
        expansion: &Expansion<'_>,
        distance: i64,
        looks_ahead: bool,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let mut tally = Self::new(distance, 1);
        for commodity in expansion
            .commodities
            .iter()
            .filter(|commodity| !commodity.mdd.tokens.colour.is_empty())
        {
            let home = commodity.on(commodity.mdd.tokens.goals[0]);
            let away = || commodity.nodes().filter(|(node, _)| node.steps_to_goal > 0);
            let last_away = away().map(|(node, _)| node.times.end).max().unwrap_or(0);
            let late = out.unary(
                Span::new(home.span().first, last_away),
                name!(L, colour = commodity.mdd.tokens.colour),
                "time",
            );
            for t in late.span().iter() {
                out.any([home.at(t), late.at(t)]);
            }
            for (node, here) in away().filter(|_| looks_ahead) {
                // Implied: it is away until it has covered the distance.
                for t in node.times.iter() {
                    let still_away = t + node.steps_to_goal - 1;
                    if still_away >= late.span().first {
                        out.implies([here.at(t)], [late.at(still_away)]);
                    }
                }
            }
            tally.add(late.lits(), 1);
        }
        tally
    }

    /// The cardinality constraint.
    pub(super) fn at_most(&self, bound: i64, card: Card, out: &mut Clauses<'_, impl Sink>) {
        let Ok(budget) = usize::try_from(self.rule.weight(bound)) else {
            return out.contradiction();
        };
        let unit = self
            .terms
            .iter()
            .map(|&(_, weight)| weight)
            .min()
            .unwrap_or(1);
        let copies = |&(lit, weight)| std::iter::repeat_n(lit, (weight / unit) as usize);
        let lits: Vec<Lit> = self.terms.iter().flat_map(copies).collect();
        out.at_most(card, &lits, budget / unit as usize);
    }

    pub(super) fn minimise(&self, sink: &mut impl Sink) {
        for &(lit, weight) in &self.terms {
            sink.soft_clause(weight.into(), &[!lit]);
        }
    }
}

/// What a formula bounds, and what its WCNF minimises if that is something else.
pub(super) struct Counts {
    pub(super) bounded: Tally,
    pub(super) minimised: Option<Tally>,
}

impl Counts {
    pub(super) fn same(bounded: Tally) -> Self {
        Self {
            bounded,
            minimised: None,
        }
    }
}
