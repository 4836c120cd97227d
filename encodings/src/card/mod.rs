//! Cardinality encodings. To add one, write a file with `encode`, a row in the table and an arm that calls it.
//! It is called only with `0 < k < n`, and with no empty group.

mod adder;
mod mtotalizer;
mod seqcounter;
mod sortnet;
mod terms;
mod totalizer;
mod tree;
mod unary;
mod watchdog;
mod weighted;

pub use self::weighted::{WeightedCard, by_adder};
use crate::table::names;
use crate::{Lit, Sink};

names! {
    /// A way to say that at most `k` of some literals are true.
    Card, "cardinality encoding", default Totalizer;
    /// A balanced tree of unary sums.
    Totalizer = "totalizer",
    /// A running unary sum.
    Seqcounter = "seqcounter",
    /// A sorting network, cut down to its first `k + 1` outputs.
    Sortnet = "sortnet",
    /// A balanced tree of sums with two unary digits.
    Mtotalizer = "mtotalizer",
    /// A binary sum, from full and half adders.
    Adder = "adder",
    /// A polynomial watchdog: a totalizer for each bit of the weights. With no weights, it is one totalizer.
    Watchdog = "watchdog",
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
            match self {
                Self::Totalizer | Self::Watchdog => totalizer::encode(&groups, k, sink),
                Self::Seqcounter => seqcounter::encode(&groups, k, sink),
                Self::Sortnet => sortnet::encode(&groups, k, sink),
                Self::Mtotalizer => mtotalizer::encode(&groups, k, sink),
                Self::Adder => adder::encode(&groups, k, sink),
            }
        }
    }
}
