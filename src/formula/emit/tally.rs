//! A plan's cost as a weighted sum of literals.

use serde::{Deserialize, Serialize};
use tswap_encodings::{Format, Lit, Sink};
use tswap_solvers::Answer;

use super::bits::{Bit, Series};
use super::clauses::Clauses;
use super::names::{Name, name};
use crate::formula::span::Span;

/// Turns a sum of weights into a plan's cost: `(weight + offset) / scale`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CostRule {
    pub(crate) offset: i64,
    pub(crate) scale: i64,
}

impl CostRule {
    /// The sum of weights that stands for `cost`.
    pub(crate) fn weight(self, cost: i64) -> i64 {
        cost.saturating_mul(self.scale).saturating_sub(self.offset)
    }

    /// Whether `answer`, to a formula with this objective, shows that no plan costs less than `cost`.
    pub(crate) fn is_optimum(self, answer: &Answer, cost: u64) -> bool {
        let Ok(weight) = u64::try_from(self.weight(cost as i64)) else {
            return false;
        };
        match answer {
            // MiniSat+ does not say what its optimum weighs.
            Answer::Optimum(model) => model.cost().is_none_or(|said| said == weight),
            // No model weighs less than nothing. With no soft clause, clasp says no more than this.
            Answer::Satisfiable(_) => weight == 0,
            Answer::Unsatisfiable | Answer::Unknown => false,
        }
    }
}

/// In every model the true terms weigh at least what the rule gives for the plan's cost, and each
/// plan that the formula keeps has a model where they weigh exactly that.
pub(crate) struct Tally {
    pub(crate) rule: CostRule,
    /// Each weight is a multiple of the least.
    terms: Vec<(Lit, u32)>,
    /// For the weight objective, in place of those: any weights, of which a plan has one in each group at most.
    groups: Vec<Vec<(Lit, u64)>>,
}

impl Tally {
    pub(crate) fn new(offset: i64, scale: i64) -> Self {
        Self {
            rule: CostRule { offset, scale },
            terms: Vec::new(),
            groups: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, lits: impl IntoIterator<Item = Lit>, weight: u32) {
        self.terms.extend(lits.into_iter().map(|lit| (lit, weight)));
    }

    /// Subtracting a literal is adding its negation and subtracting 1.
    pub(crate) fn subtract(&mut self, lit: Lit) {
        self.add([!lit], 1);
        self.rule.offset -= 1;
    }

    /// A plan has one of the `terms` at most.
    pub(crate) fn add_group(&mut self, terms: impl Iterator<Item = (Lit, u64)>) {
        let group = Vec::from_iter(terms.filter(|term| term.1 > 0));
        self.groups.extend((!group.is_empty()).then_some(group));
    }

    /// Every model has one of the `terms`, and a plan no other. So the least is paid in any case.
    pub(crate) fn add_choice(&mut self, terms: &[(Lit, i64)]) {
        let least = terms.iter().map(|term| term.1).min().unwrap_or(0);
        self.rule.offset += least;
        self.add_group(
            terms
                .iter()
                .map(|&(lit, weight)| (lit, weight.abs_diff(least))),
        );
    }

    fn all(&self) -> impl Iterator<Item = (Lit, u64)> {
        let counted = self.terms.iter().map(|&(lit, weight)| (lit, weight.into()));
        counted.chain(self.groups.iter().flatten().copied())
    }

    /// The cardinality constraint.
    pub(crate) fn at_most(&self, bound: i64, out: &mut Clauses<'_, impl Sink>) {
        let Ok(budget) = usize::try_from(self.rule.weight(bound)) else {
            return out.contradiction();
        };
        if !self.groups.is_empty() {
            assert!(self.terms.is_empty());
            return out.at_most_weight(&self.groups, budget as u64);
        }
        let weights = || self.terms.iter().map(|&(_, weight)| weight);
        let unit = weights().min().unwrap_or(1);
        assert!(weights().all(|weight| weight % unit == 0));
        let copies = |&(lit, weight)| std::iter::repeat_n(lit, (weight / unit) as usize);
        let lits: Vec<Lit> = self.terms.iter().flat_map(copies).collect();
        out.at_most(&lits, budget / unit as usize);
    }

    pub(crate) fn len(&self) -> u64 {
        self.all().count() as u64
    }

    /// An OPB objective has no negation and no constant, and needs a term. So there, new variables
    /// stand in, and its optimum is that of the WCNF.
    pub(crate) fn minimise(&self, format: Format, out: &mut Clauses<'_, impl Sink>) {
        let terms = self.all().map(|(lit, weight)| (Bit::Lit(lit), weight));
        let nothing = (format.is_opb() && self.len() == 0).then_some((Bit::False, 1));
        for (term, (mut counted, weight)) in terms.chain(nothing).enumerate() {
            if format.is_opb() && !counted.lit().is_some_and(Lit::is_positive) {
                let stand_in = out.variable(name!(objective, term));
                out.implies([counted], [stand_in]);
                counted = stand_in;
            }
            out.sink.soft_clause(weight, (!counted).lit().as_slice());
        }
    }
}

/// What one token has wasted, in unary.
#[derive(Clone, Copy)]
pub(crate) struct Wasted {
    pub(crate) units: Series,
    /// What divides all its waste.
    pub(crate) unit: u32,
}

impl Wasted {
    pub(crate) fn new(
        most: u32,
        unit: u32,
        name: Name<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let units = out.unary(Span::new(1, most / unit + 1), name, "units");
        Self { units, unit }
    }

    pub(crate) fn at_least(self, waste: u32) -> Bit {
        match waste.div_ceil(self.unit) {
            0 => Bit::True,
            units => self.units.at(units),
        }
    }
}
