//! Where clauses go.

use crate::{Block, Lit};

/// Allocates variables and takes clauses.
///
/// No call fails. A sink that can take no more says so through [`is_done`](Self::is_done) and
/// ignores the rest, so whoever made it must ask it afterwards whether the formula is whole.
pub trait Sink {
    /// Allocates `count` consecutive variables.
    fn reserve(&mut self, count: usize) -> Block;

    /// Adds a clause that must hold.
    fn clause(&mut self, lits: &[Lit]);

    /// Adds a clause that costs `weight`, which must be positive, when it does not hold.
    fn soft_clause(&mut self, weight: u64, lits: &[Lit]);

    /// Allocates one variable and returns its positive literal.
    #[inline]
    fn new_var(&mut self) -> Lit {
        self.reserve(1).lit(0)
    }

    /// Whether further clauses are of no use. Cheap, so that encoders can ask in their outer loops.
    #[inline]
    fn is_done(&self) -> bool {
        false
    }

    /// Adds "the true `terms` weigh at most `k`", for a format that keeps it whole. A repeated literal
    /// counts each time. A sink that knows only clauses calls [`by_adder`](crate::by_adder).
    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64);
}
