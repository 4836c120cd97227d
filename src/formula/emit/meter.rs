//! Counting clauses on their way to a sink, noting the variables that they use, and watching for a stop.

use std::cell::Cell;

use tswap_encodings::{Block, Lit, Sink, Size, Var};
use tswap_solvers::Stop;

/// A stop may read a clock, so only one poll in this many asks it.
const POLLS_PER_LOOK: u32 = 32;

pub(crate) struct Meter<'s, S> {
    sink: &'s mut S,
    stop: &'s Stop,
    polls: Cell<u32>,
    is_stopped: Cell<bool>,
    passed: Size,
    /// By variable, whether a clause has had it.
    is_used: Vec<bool>,
}

impl<'s, S: Sink> Meter<'s, S> {
    /// The sink must have no variables yet.
    pub(super) fn new(sink: &'s mut S, stop: &'s Stop) -> Self {
        Self {
            sink,
            stop,
            polls: Cell::new(0),
            is_stopped: Cell::new(false),
            passed: Size::default(),
            is_used: Vec::new(),
        }
    }

    pub(crate) fn size(&self) -> Size {
        self.passed
    }

    /// Makes each variable false that is in no clause, since competitions want all to appear.
    pub(crate) fn fix_unused(&mut self) {
        for lit in Block::after(0, self.is_used.len()).iter() {
            if !self.is_used[lit.var().index()] {
                self.clause(&[!lit]);
            }
        }
    }

    #[inline]
    fn note(&mut self, lits: impl Iterator<Item = Lit>) {
        self.passed.clauses += 1;
        self.keep(lits);
    }

    /// Counts these as used.
    #[inline]
    pub(super) fn keep(&mut self, lits: impl Iterator<Item = Lit>) {
        for lit in lits {
            // Past the most variables that a solver takes, the sink is done and numbers mean nothing.
            if let Some(is_used) = self.is_used.get_mut(lit.var().index()) {
                *is_used = true;
            }
        }
    }
}

impl<S: Sink> Sink for Meter<'_, S> {
    #[inline]
    fn reserve(&mut self, count: usize) -> Block {
        self.passed.variables += count as u64;
        if self.passed.variables <= Var::MAX {
            self.is_used.resize(self.passed.variables as usize, false);
        }
        self.sink.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.note(lits.iter().copied());
        self.sink.clause(lits);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        // OPB wants each variable of its objective in a constraint too, so this is no use of them.
        self.passed.clauses += 1;
        self.sink.soft_clause(weight, lits);
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        self.note(terms.iter().map(|term| term.0));
        self.sink.constraint(terms, k);
    }

    #[inline]
    fn is_done(&self) -> bool {
        let polls = self.polls.replace(self.polls.get().wrapping_add(1));
        if polls.is_multiple_of(POLLS_PER_LOOK) && self.stop.is_raised() {
            self.is_stopped.set(true);
        }
        self.is_stopped.get() || self.sink.is_done()
    }
}
