//! Where clauses go.

use std::cell::Cell;

use crate::{Block, Counter, Lit};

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

/// A sink that is also done once a condition, such as a deadline, holds.
pub struct Interruptible<'a, S: ?Sized, F> {
    sink: &'a mut S,
    should_stop: F,
    polls: Cell<u32>,
    interrupted: Cell<bool>,
}

/// The condition may read a clock, so only one poll in this many asks it.
const POLLS_PER_QUESTION: u32 = 32;

impl<'a, S: Sink + ?Sized, F: Fn() -> bool> Interruptible<'a, S, F> {
    /// Passes everything on to `sink`.
    pub fn new(sink: &'a mut S, should_stop: F) -> Self {
        Self {
            sink,
            should_stop,
            polls: Cell::new(0),
            interrupted: Cell::new(false),
        }
    }

    /// Whether an encoder was told to stop, in which case the formula is incomplete.
    pub fn was_interrupted(&self) -> bool {
        self.interrupted.get()
    }
}

impl<S: Sink + ?Sized, F: Fn() -> bool> Sink for Interruptible<'_, S, F> {
    #[inline]
    fn reserve(&mut self, count: usize) -> Block {
        self.sink.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.sink.clause(lits);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.sink.soft_clause(weight, lits);
    }

    #[inline]
    fn is_done(&self) -> bool {
        let polls = self.polls.replace(self.polls.get().wrapping_add(1));
        if polls.is_multiple_of(POLLS_PER_QUESTION) && (self.should_stop)() {
            self.interrupted.set(true);
        }
        self.interrupted.get() || self.sink.is_done()
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        self.sink.constraint(terms, k);
    }
}
