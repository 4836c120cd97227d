//! From a solver's answer to an outcome, claiming no more than is known.

use tswap_encodings::{Block, Lit, Renaming, Sink};
use tswap_solvers::{Answer, Model};

use super::header::{Header, Statement, question};
use crate::bounds;
use crate::budget::Budget;
use crate::error::Error;
use crate::formula::counting::Outsider;
use crate::outcome::{Argument, Outcome};
use crate::plan::Rules;

/// What a literal is called after any `shuffle` of so many `variables`.
pub(crate) fn renaming(shuffle: Option<u64>, variables: u64) -> impl Fn(Lit) -> Lit {
    let renaming = shuffle.map(|seed| Renaming::new(seed, variables));
    move |lit| renaming.map_or(lit, |renaming| renaming.apply(lit))
}

impl Header<'_> {
    /// `send_clauses` is called only for an answer with a model.
    pub(crate) fn outcome(
        &self,
        answer: &Answer,
        send_clauses: impl FnOnce(&mut Checker<'_>) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        let Statement {
            rules, outsider, ..
        } = self.statement;
        let outcome = match answer {
            // Clauses that are not ours may forbid too much.
            Answer::Unsatisfiable if outsider.is_some() => Outcome::unknown(rules.objective),
            Answer::Unknown => Outcome::unknown(rules.objective),
            Answer::Unsatisfiable => self.refuted()?,
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                let mut checker = Checker {
                    model,
                    variables: 0,
                    clauses: 0,
                    first_unsatisfied: None,
                    weight: 0,
                };
                send_clauses(&mut checker)?;
                self.satisfied(answer, &checker)?
            }
        };
        // What is claimed holds for plans of any depth.
        let unlimited = Rules {
            max_depth: None,
            ..rules
        };
        let quick = bounds::quick(&self.instance, unlimited, &Budget::unlimited());
        Ok(outcome.with_bound(quick.value, quick.argument))
    }

    /// The `checker` has had all clauses.
    fn satisfied(&self, answer: &Answer, checker: &Checker<'_>) -> Result<Outcome, Error> {
        if let Some(clause) = checker.first_unsatisfied {
            return Err(Error::wrong(format!(
                "the model does not satisfy clause {clause}: it is incomplete, or belongs to another formula"
            )));
        }
        let statement = self.statement;
        let renamed = renaming(statement.shuffle, statement.variables);
        let is_true = |lit| checker.model.is_true(renamed(lit));
        let plan = self.swaps.plan(&self.instance, is_true);
        let outcome = Outcome::of_plan(&self.instance, statement.rules, plan)
            .map_err(|it| it.context("the model gives no plan"))?;
        let cost = outcome.cost().unwrap_or_default();
        if cost as i64 > statement.bound && statement.outsider != Some(Outsider::Caller) {
            return Err(Error::wrong(format!(
                "the model gives a plan of cost {cost}, which is above the formula's bound"
            )));
        }
        // The optimum must be this formula's, and this plan's.
        let is_optimum = (self.format.is_weighted() || checker.model.cost().is_some())
            && u64::try_from(statement.cost.weight(cost as i64)) == Ok(checker.weight)
            && statement.cost.is_optimum(answer, cost);
        if is_optimum && self.holds_all_plans_below(cost) {
            return Ok(outcome.with_bound(cost, Argument::Maxsat));
        }
        Ok(outcome)
    }

    fn refuted(&self) -> Result<Outcome, Error> {
        let Statement { rules, bound, .. } = self.statement;
        if self.statement.has_plan {
            return Err(Error::wrong(
                "the solver says unsatisfiable, but this formula has a model: is it the answer to another?",
            ));
        }
        let question = question(&self.instance, rules, bound);
        let reason = format_args!("the solver says that no plan has {question}");
        let outcome = Outcome::infeasible(rules.objective, reason);
        let least = bound.saturating_add(1).max(0) as u64;
        if self.holds_all_plans_below(least) {
            return Ok(outcome.with_bound(least, Argument::Sat));
        }
        Ok(outcome)
    }

    /// Whether the depth limit loses no plan that costs less than `cost`: each step costs 1 or more.
    fn holds_all_plans_below(&self, cost: u64) -> bool {
        let limit = self.statement.rules.max_depth;
        limit.is_none_or(|limit| u64::from(limit) + 1 >= cost)
    }
}

/// A sink that holds a model against each clause.
pub(crate) struct Checker<'a> {
    model: &'a Model,
    variables: u64,
    clauses: u64,
    first_unsatisfied: Option<u64>,
    /// Of the soft clauses that the model breaks.
    weight: u64,
}

impl Checker<'_> {
    /// A model may leave variables out, but no constraint may depend on them.
    fn holds(&self, lit: Lit) -> bool {
        self.model.value(lit.var()) == Some(lit.is_positive())
    }

    fn record(&mut self, is_satisfied: bool) {
        self.clauses += 1;
        if !is_satisfied {
            self.first_unsatisfied.get_or_insert(self.clauses);
        }
    }

    /// The true literals must weigh `least` or more. No weight is negative.
    pub(super) fn at_least(&mut self, terms: impl IntoIterator<Item = (i64, Lit)>, least: i64) {
        let held = terms.into_iter().filter(|&(_, lit)| self.holds(lit));
        let sum = held.map(|(weight, _)| weight).fold(0, i64::saturating_add);
        self.record(sum >= least);
    }
}

impl Sink for Checker<'_> {
    fn reserve(&mut self, count: usize) -> Block {
        let block = Block::after(self.variables, count);
        self.variables += count as u64;
        block
    }

    fn clause(&mut self, lits: &[Lit]) {
        self.record(lits.iter().any(|&lit| self.holds(lit)));
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        let all: u64 = terms.iter().map(|term| term.1).sum();
        let negations = terms.iter().map(|&(lit, weight)| (weight as i64, !lit));
        self.at_least(negations, all.saturating_sub(k) as i64);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.clauses += 1;
        if !lits.iter().any(|&lit| self.model.is_true(lit)) {
            self.weight = self.weight.saturating_add(weight);
        }
    }
}
