//! A plan's cost as a weighted sum of literals.

use std::iter;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use tswap_encodings::{Lit, Sink};
use tswap_solvers::Answer;

use super::bits::{Bit, Series};
use super::clauses::Clauses;
use super::names::{Name, name};
use crate::formula::counting::Counting;
use crate::formula::options::Order;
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

/// The size of the constraint on the cost: at most `k` of `n` literals, or that much of their weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the comment says what the fields are")]
pub struct Constraint {
    pub n: u64,
    pub k: u64,
}

/// In every model the true terms weigh at least what the rule gives for the plan's cost, and each
/// plan that the formula keeps has a model where they weigh exactly that.
pub(crate) struct Tally {
    pub(crate) rule: CostRule,
    /// In the groups of the [`Order`]. Each weight is a multiple of the least.
    groups: Vec<Vec<(Lit, u64)>>,
    /// For the weight objective, in place of those: any weights, of which a plan has one in each choice at most.
    choices: Vec<Vec<(Lit, u64)>>,
}

impl Tally {
    pub(crate) fn new(offset: i64, scale: i64) -> Self {
        Self {
            rule: CostRule { offset, scale },
            groups: Vec::new(),
            choices: Vec::new(),
        }
    }

    /// Adds a group whose literals each have this `weight`.
    pub(crate) fn add(&mut self, lits: impl IntoIterator<Item = Lit>, weight: u32) {
        let terms = lits.into_iter().map(|lit| (lit, weight.into()));
        self.groups.push(terms.collect());
    }

    /// Subtracts a group. Subtracting a literal is adding its negation and subtracting 1.
    pub(crate) fn subtract(&mut self, lits: impl Iterator<Item = Lit>) {
        let group = Vec::from_iter(lits.map(|lit| (!lit, 1)));
        self.rule.offset -= group.len() as i64;
        self.groups.push(group);
    }

    /// A plan has one of the `terms` at most. None may be the constant true.
    pub(crate) fn add_exclusive(&mut self, terms: impl Iterator<Item = (Bit, u64)>) {
        let terms = terms.filter_map(|(bit, weight)| Some((bit.lit()?, weight)));
        let choice = Vec::from_iter(terms.filter(|term| term.1 > 0));
        if !choice.is_empty() {
            self.choices.push(choice);
        }
    }

    /// Every model has one of the `terms`, and a plan no other. So the least is paid in any case.
    pub(crate) fn add_choice(&mut self, terms: &[(Lit, i64)]) {
        let least = terms.iter().map(|term| term.1).min().unwrap_or(0);
        self.rule.offset += least;
        let beyond = |&(lit, weight): &(Lit, i64)| (Bit::Lit(lit), weight.abs_diff(least));
        self.add_exclusive(terms.iter().map(beyond));
    }

    fn all(&self) -> impl Iterator<Item = (Lit, u64)> {
        self.groups.iter().chain(&self.choices).flatten().copied()
    }

    /// The cardinality constraint, if one is needed. The `seed` is for the random order.
    pub(crate) fn at_most(
        &self,
        bound: i64,
        seed: u64,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Option<Constraint> {
        let Ok(budget) = u64::try_from(self.rule.weight(bound)) else {
            out.contradiction();
            return None;
        };
        let mut rng =
            (out.options.order == Some(Order::Random)).then(|| ChaCha8Rng::seed_from_u64(seed));
        if !self.choices.is_empty() {
            assert!(self.groups.is_empty());
            let mut choices = self.choices.clone();
            if let Some(rng) = &mut rng {
                choices.shuffle(rng);
            }
            out.at_most_weight(&choices, budget);
            return Some(Constraint {
                n: self.len(),
                k: budget,
            });
        }
        let unit = self.all().map(|(_, weight)| weight).min().unwrap_or(1);
        assert!(self.all().all(|(_, weight)| weight % unit == 0));
        let copies = |&(lit, weight): &(Lit, u64)| iter::repeat_n(lit, (weight / unit) as usize);
        let groups = self.groups.iter();
        let mut groups =
            Vec::from_iter(groups.map(|it| Vec::from_iter(it.iter().flat_map(copies))));
        if let Some(rng) = &mut rng {
            groups = vec![groups.concat()];
            groups[0].shuffle(rng);
        }
        let n = groups.iter().map(|group| group.len() as u64).sum();
        let k = budget / unit;
        (k < n || matches!(out.counting, Counting::Open)).then(|| {
            out.at_most(groups, k as usize);
            Constraint { n, k }
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.all().count() as u64
    }

    /// An OPB objective has no negation and no constant, and needs a term. So there, new variables
    /// stand in, and its optimum is that of the WCNF.
    pub(crate) fn minimise(&self, out: &mut Clauses<'_, impl Sink>) {
        let format = out.options.format;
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
