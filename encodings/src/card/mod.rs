//! Cardinality encodings. To add one, write a file with `encode`, and a row in the table.
//! It is called only with `0 < k < n`, and with no empty group.

mod terms;
mod tree;
mod unary;
mod weighted;

pub use self::weighted::WeightedCard;
pub use self::weighted::by_adder;

use crate::table::names;
use crate::{Lit, Sink};

macro_rules! encodings {
    ($($(#[$doc:meta])* $variant:ident = $file:ident,)+) => {
        $(mod $file;)+

        names! {
            /// A way to say that at most `k` of some literals are true.
            Card, "cardinality encoding", default Totalizer;
            $($(#[$doc])* $variant = stringify!($file),)+
        }

        impl Card {
            fn encode(self, groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
                match self {
                    $(Self::$variant => $file::encode(groups, k, sink),)+
                }
            }
        }
    };
}

encodings! {
    /// A balanced tree of unary sums.
    Totalizer = totalizer,
    /// A running unary sum.
    Seqcounter = seqcounter,
    /// A sorting network, cut down to its first `k + 1` outputs.
    Sortnet = sortnet,
    /// A balanced tree of sums with two unary digits.
    Mtotalizer = mtotalizer,
    /// A binary sum, from full and half adders.
    Adder = adder,
    /// A polynomial watchdog: a totalizer for each bit of the weights. With no weights, it is one totalizer.
    Watchdog = watchdog,
}

impl Card {
    /// Adds clauses that can be satisfied exactly when at most `k` of `lits` are true.
    /// A repeated literal counts each time.
    pub fn at_most(self, lits: &[Lit], k: usize, sink: &mut (impl Sink + ?Sized)) {
        self.at_most_in_groups(&[lits], k, sink);
    }

    /// The same for the literals of all `groups`. A tree keeps each group in one subtree, so that
    /// the solver has variables for its sum.
    pub fn at_most_in_groups(self, groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
        let groups = Vec::from_iter(groups.iter().copied().filter(|group| !group.is_empty()));
        let lits = groups.iter().copied().flatten();
        if k == 0 {
            lits.for_each(|&lit| sink.clause(&[!lit]));
        } else if k < lits.count() {
            self.encode(&groups, k, sink);
        }
    }
}
