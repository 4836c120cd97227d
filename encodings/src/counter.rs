//! Measuring a formula without keeping it.

use std::ops::{Add, Sub};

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
    /// The size of a formula with no soft clauses.
    pub fn hard(variables: u64, clauses: u64, literals: u64) -> Self {
        Self {
            variables,
            clauses,
            literals,
            ..Self::default()
        }
    }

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

    /// The size of `count` copies.
    pub(crate) fn times(self, count: u64) -> Self {
        self.zip(self, |each, _| each.saturating_mul(count))
    }

    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            variables: combine(self.variables, other.variables),
            clauses: combine(self.clauses, other.clauses),
            literals: combine(self.literals, other.literals),
            soft_clauses: combine(self.soft_clauses, other.soft_clauses),
            soft_weight: combine(self.soft_weight, other.soft_weight),
        }
    }
}

impl Add for Size {
    type Output = Self;

    /// Saturates at half the range, which leaves room to go on counting single clauses.
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a.saturating_add(b).min(u64::MAX / 2))
    }
}

impl Sub for Size {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip(other, u64::saturating_sub)
    }
}

/// A sink that only counts.
#[derive(Clone, Debug)]
pub struct Counter {
    pub(crate) size: Size,
    pub(crate) is_native: bool,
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
            is_native: false,
            max_clauses,
        }
    }

    /// If `is_native`, counts each cardinality constraint as one clause, and does not encode it.
    #[must_use]
    pub fn native(self, is_native: bool) -> Self {
        Self { is_native, ..self }
    }

    /// What has been counted. Past the limit, the whole formula may be larger still.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Counts a part whose size is known.
    pub fn add(&mut self, part: Size) {
        self.size = self.size + part;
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
