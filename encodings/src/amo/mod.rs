//! At-most-one encodings. To add one, add a row to the table and an arm to `encode`.

mod pairwise;
mod template;

use rustsat::encodings::am1;

use crate::table::names;
use crate::{Lit, Sink, bridge};

names! {
    /// A way to say that at most one of some literals is true.
    Amo, "at-most-one encoding", default Commander;
    /// One clause for each pair, and no new variables.
    Pairwise = "pairwise",
    /// A chain of variables that marks where the true literal is; see Gent and Nightingale (2004).
    Ladder = "ladder",
    /// Groups of four, each with a variable that speaks for it; see Klieber and Kwon (2007).
    Commander = "commander",
    /// Groups of four, with the number of the true group in binary; see Nguyen and Mai (2015).
    Bimander = "bimander",
    /// The number of the true literal in binary; see Prestwich (2007).
    Bitwise = "bitwise",
    /// The row and column of the true literal in a square; see Chen (2010).
    Product = "product",
}

/// Up to here no encoding has fewer clauses than the pairwise one, which needs no variables.
const ALWAYS_PAIRWISE: usize = 5;

impl Amo {
    /// Adds clauses that can be satisfied exactly when at most one of `lits` is true.
    /// A repeated literal counts each time. Five literals or fewer are always encoded pairwise.
    #[inline]
    pub fn at_most_one(self, lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
        if lits.len() <= ALWAYS_PAIRWISE || self == Self::Pairwise {
            pairwise::encode(lits, sink);
        } else if lits.len() <= template::MAX_INPUTS {
            let key = lits.len() * Self::ALL.len() + self as usize;
            template::stamp(key, |inputs, cnf| self.encode(inputs, cnf), lits, sink);
        } else {
            self.encode(lits, sink);
        }
    }

    fn encode(self, lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
        match self {
            Self::Pairwise => pairwise::encode(lits, sink),
            Self::Ladder => bridge::at_most_one::<am1::Ladder>(lits, sink),
            Self::Commander => bridge::at_most_one::<am1::Commander>(lits, sink),
            Self::Bimander => bridge::at_most_one::<am1::Bimander>(lits, sink),
            Self::Bitwise => bridge::at_most_one::<am1::Bitwise>(lits, sink),
            Self::Product => bridge::at_most_one::<am1::TwoProduct>(lits, sink),
        }
    }
}
