//! From a solver's answer to an outcome, claiming no more than is known.

use tswap_encodings::{Block, Format, Lit, Sink};
use tswap_solvers::{Answer, Model, Stop};

use super::encoded::truth;
use super::header::{Statement, question};
use super::swap_map::SwapMap;
use super::{DecodeError, Formula};
use crate::bounds;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::outcome::{Argument, Outcome};
use crate::plan::Rules;

impl Formula<'_> {
    /// Checks a solver's `answer` to this formula, as CNF or WCNF, against the clauses, and replays
    /// its plan. The status is `infeasible` if no plan is within the bound.
    ///
    /// # Errors
    /// The answer is incomplete or belongs to another formula.
    pub fn decode(&self, answer: &Answer) -> Result<Outcome, DecodeError> {
        self.decode_as(Format::Cnf, answer)
    }

    /// The same for any format.
    ///
    /// # Errors
    /// The answer is incomplete or belongs to another formula.
    pub fn decode_as(&self, format: Format, answer: &Answer) -> Result<Outcome, DecodeError> {
        // A WCNF has the variables and hard clauses of the CNF, so it can stand for both.
        let checked = if format == Format::Opb {
            format
        } else {
            Format::Wcnf
        };
        let stop = Stop::default();
        let encoded = self.measure_as(format, &stop)?;
        let question = Question {
            instance: self.instance,
            statement: Statement::of(self, &encoded),
            swaps: &encoded.swaps,
        };
        question.outcome(answer, |checker| {
            checker.is_native = format == Format::Opb;
            self.send(checked, checker, &stop)?;
            Ok(())
        })
    }
}

/// What decoding needs to know of a formula, besides its clauses.
pub(super) struct Question<'a> {
    pub(super) instance: &'a Instance,
    pub(super) statement: Statement,
    pub(super) swaps: &'a SwapMap,
}

impl Question<'_> {
    /// `send_clauses` is called only for an answer with a model.
    pub(super) fn outcome(
        &self,
        answer: &Answer,
        send_clauses: impl FnOnce(&mut Checker<'_>) -> Result<(), DecodeError>,
    ) -> Result<Outcome, DecodeError> {
        let Statement { rules, bound, .. } = self.statement;
        let outcome = match answer {
            Answer::Unknown => Outcome::unknown(rules.objective),
            Answer::Unsatisfiable => self.refuted()?,
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                let mut checker = Checker::new(model);
                send_clauses(&mut checker)?;
                let weight = checker.finish()?;
                let is_true = truth(model, self.statement.shuffle, self.statement.variables);
                let plan = self.swaps.plan(self.instance, is_true);
                let outcome = Outcome::of_plan(self.instance, rules, plan)?;
                let cost = outcome.cost().unwrap_or_default();
                if cost as i64 > bound {
                    return Err(DecodeError::OverBound { cost });
                }
                // The optimum must be this formula's, and this plan's.
                let is_optimum =
                    model.cost() == Some(weight) && self.statement.cost.is_optimum(answer, cost);
                if is_optimum && self.holds_all_plans_below(cost) {
                    outcome.with_bound(cost, Argument::Maxsat)
                } else {
                    outcome
                }
            }
        };
        // What is claimed holds for plans of any depth.
        let unlimited = Rules {
            max_depth: None,
            ..rules
        };
        let quick = bounds::quick(self.instance, unlimited, &Budget::unlimited());
        Ok(outcome.with_bound(quick.value, quick.argument))
    }

    fn refuted(&self) -> Result<Outcome, DecodeError> {
        let Statement { rules, bound, .. } = self.statement;
        if self.statement.has_plan {
            return Err(DecodeError::FalseRefutation);
        }
        let reason = format_args!(
            "the solver says that no plan has {}",
            question(rules, bound)
        );
        let outcome = Outcome::infeasible(rules.objective, reason);
        let least = bound.saturating_add(1).max(0) as u64;
        Ok(match self.holds_all_plans_below(least) {
            true => outcome.with_bound(least, Argument::Sat),
            false => outcome,
        })
    }

    /// Whether the depth limit loses no plan that costs less than `cost`: each step costs 1 or more.
    fn holds_all_plans_below(&self, cost: u64) -> bool {
        let limit = self.statement.rules.max_depth;
        limit.is_none_or(|limit| u64::from(limit) + 1 >= cost)
    }
}

/// A sink that holds a model against each clause.
pub(super) struct Checker<'a> {
    model: &'a Model,
    is_native: bool,
    variables: u64,
    clauses: u64,
    first_unsatisfied: Option<u64>,
    weight: u64,
}

impl<'a> Checker<'a> {
    fn new(model: &'a Model) -> Self {
        Self {
            model,
            is_native: false,
            variables: 0,
            clauses: 0,
            first_unsatisfied: None,
            weight: 0,
        }
    }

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
        let sum: i64 = held.map(|(weight, _)| weight).sum();
        self.record(sum >= least);
    }

    /// The weight of the soft clauses that the model breaks.
    fn finish(self) -> Result<u64, DecodeError> {
        match self.first_unsatisfied {
            Some(clause) => Err(DecodeError::Unsatisfied { clause }),
            None => Ok(self.weight),
        }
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

    fn native_at_most(&mut self, lits: &[Lit], k: usize) -> bool {
        if self.is_native {
            self.at_least(
                lits.iter().map(|&lit| (1, !lit)),
                lits.len().saturating_sub(k) as i64,
            );
        }
        self.is_native
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.clauses += 1;
        if !lits.iter().any(|&lit| self.model.is_true(lit)) {
            self.weight = self.weight.saturating_add(weight);
        }
    }
}
