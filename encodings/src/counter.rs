//! Measuring a formula without keeping it.

use std::ops::Sub;

use crate::{Block, Lit, Var};

/// How large a formula, or a part of one, is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Variables.
    pub variables: u64,
    /// Clauses, hard and soft.
    pub clauses: u64,
    /// Literals in all clauses.
    pub literals: u64,
    /// Soft clauses.
    pub soft_clauses: u64,
    /// The sum of their weights.
    pub soft_weight: u64,
}

impl Size {
    #[inline]
    pub(crate) fn reserve(&mut self, count: usize) -> Block {
        let block = Block::after(self.variables, count);
        self.variables = self.variables.saturating_add(count as u64);
        block
    }

    #[inline]
    pub(crate) fn count_clause(&mut self, lits: &[Lit]) {
        self.clauses += 1;
        self.literals += lits.len() as u64;
    }

    pub(crate) fn count_soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.count_clause(lits);
        self.soft_clauses += 1;
        self.soft_weight = self.soft_weight.saturating_add(weight);
    }

    /// One that is kept whole counts as a clause.
    pub(crate) fn count_constraint(&mut self, terms: &[(Lit, u64)]) {
        self.clauses += 1;
        self.literals += terms.len() as u64;
    }
}

impl Sub for Size {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            variables: self.variables - earlier.variables,
            clauses: self.clauses - earlier.clauses,
            literals: self.literals - earlier.literals,
            soft_clauses: self.soft_clauses - earlier.soft_clauses,
            soft_weight: self.soft_weight - earlier.soft_weight,
        }
    }
}

/// A sink that only counts.
#[derive(Clone, Debug)]
pub struct Counter {
    pub(crate) size: Size,
    max_clauses: u64,
}

impl Counter {
    /// Counts up to [`Var::MAX`] variables and any number of clauses.
    pub fn new() -> Self {
        Self::with_limit(u64::MAX)
    }

    /// Is done once it has more than `max_clauses` clauses.
    pub fn with_limit(max_clauses: u64) -> Self {
        Self {
            size: Size::default(),
            max_clauses,
        }
    }

    /// What has been counted. Past the limit, the whole formula may be larger still.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Whether there are too many clauses, or more variables than a solver can number.
    #[inline]
    pub fn is_over_limit(&self) -> bool {
        self.size.clauses > self.max_clauses || self.size.variables > Var::MAX
    }
}

impl Default for Counter {
    fn default() -> Self {
        Self::new()
    }
}
