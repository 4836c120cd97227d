//! A formula in memory.

use crate::{Block, Lit, Sink, Size};

/// A sink that keeps its clauses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    size: Size,
    lits: Vec<Lit>,
    ends: Vec<usize>,
    soft: Vec<(u64, Vec<Lit>)>,
}

impl Cnf {
    /// The formula with no variables and no clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// How large it is.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The hard clauses, in the order in which they came.
    #[inline]
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.lits[std::mem::replace(&mut start, end)..end])
    }

    /// The soft clauses, each after its weight.
    pub fn soft_clauses(&self) -> impl Iterator<Item = (u64, &[Lit])> {
        self.soft.iter().map(|(weight, lits)| (*weight, &lits[..]))
    }
}

impl Sink for Cnf {
    #[inline]
    fn reserve(&mut self, count: usize) -> Block {
        self.size.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.size.count_clause(lits);
        self.lits.extend_from_slice(lits);
        self.ends.push(self.lits.len());
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.size.count_soft_clause(weight, lits);
        self.soft.push((weight, lits.to_vec()));
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        crate::by_adder(terms, k, self);
    }
}
