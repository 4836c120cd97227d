//! At-most-one encodings. To add one, write a file with `encode`, and a row in the table.

mod template;

use crate::table::names;
use crate::{Lit, Sink};

macro_rules! encodings {
    ($($(#[$doc:meta])* $variant:ident = $file:ident,)+) => {
        $(mod $file;)+

        names! {
            /// A way to say that at most one of some literals is true.
            Amo, "at-most-one encoding", default Commander;
            $($(#[$doc])* $variant = stringify!($file),)+
        }

        impl Amo {
            fn encode(self, lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
                match self {
                    $(Self::$variant => $file::encode(lits, sink),)+
                }
            }
        }
    };
}

encodings! {
    /// One clause for each pair, and no new variables.
    Pairwise = pairwise,
    /// A chain of variables that marks where the true literal is.
    Ladder = ladder,
    /// Groups of four, each with a variable that speaks for it.
    Commander = commander,
    /// Groups of four, with the number of the true group in binary.
    Bimander = bimander,
    /// The number of the true literal in binary.
    Bitwise = bitwise,
    /// The row and column of the true literal in a square.
    Product = product,
}

/// Up to here no encoding has fewer clauses than the pairwise one, which needs no variables.
const ALWAYS_PAIRWISE: usize = 5;

impl Amo {
    /// Adds clauses that can be satisfied exactly when at most one of `lits` is true.
    /// A repeated literal counts each time. Five literals or fewer are always encoded pairwise.
    #[inline]
    pub fn at_most_one(self, lits: &[Lit], sink: &mut (impl Sink + ?Sized)) {
        if lits.len() > 2 && sink.native_at_most(lits, 1) {
            return;
        }
        if lits.len() <= ALWAYS_PAIRWISE || self == Self::Pairwise {
            pairwise::encode(lits, sink);
        } else if lits.len() <= template::MAX_INPUTS {
            template::stamp(self, lits, sink);
        } else {
            self.encode(lits, sink);
        }
    }
}
