//! Measuring a formula without keeping it.

use crate::{Block, Lit, Sink, Var};

/// How large a formula is.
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

/// A sink that only counts.
#[derive(Clone, Debug)]
pub struct Counter {
    size: Size,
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

impl Sink for Counter {
    #[inline]
    fn reserve(&mut self, count: usize) -> Block {
        self.size.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.size.count_clause(lits);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.size.count_soft_clause(weight, lits);
    }

    #[inline]
    fn is_done(&self) -> bool {
        self.is_over_limit()
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], _k: u64) {
        self.size.count_constraint(terms);
    }
}
