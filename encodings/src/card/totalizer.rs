//! The totalizer of Bailleux and Boufkhad (2003), cut off above `k + 1`.
//!
//! RustSAT builds it while it is small. But RustSAT holds the whole tree, with a slot for every
//! output of every node, allocates each clause, and can count only by building. A large totalizer
//! is therefore streamed here, with the same clauses at each node.

use rustsat::clause;
use rustsat::encodings::CollectClauses;
use rustsat::encodings::card::{BoundUpper, Totalizer};

use super::tree::{self, Summation};
use crate::{Block, Counter, Lit, Sink, Size, bridge};

/// A totalizer has about `n * k` clauses. RustSAT takes milliseconds for this many.
const RUSTSAT_CLAUSES: usize = 1 << 16;

fn is_small(n: usize, k: usize) -> bool {
    n.saturating_mul(k) <= RUSTSAT_CLAUSES
}

pub(super) fn encode(lits: &[Lit], k: usize, sink: &mut (impl Sink + ?Sized)) {
    if is_small(lits.len(), k) {
        encode_with_rustsat(lits, k, sink);
    } else {
        tree::encode(&Streamed { n: lits.len(), k }, lits, sink);
    }
}

pub(super) fn size(n: usize, k: usize) -> Size {
    if is_small(n, k) {
        let mut counter = Counter::new();
        let lits: Vec<Lit> = Block::after(0, n).iter().collect();
        encode_with_rustsat(&lits, k, &mut counter);
        counter.size()
    } else {
        tree::size(&Streamed { n, k }, n)
    }
}

fn encode_with_rustsat(lits: &[Lit], k: usize, sink: &mut (impl Sink + ?Sized)) {
    bridge::run(lits, sink, |inputs, clauses, variables| {
        let mut totalizer = Totalizer::from(inputs);
        totalizer.encode_ub(k..=k, clauses, variables)?;
        let units = totalizer.enforce_ub(k).expect("this bound is encoded");
        clauses.extend_clauses(units.into_iter().map(|unit| clause![unit]))
    });
}

pub(super) struct Streamed {
    pub(super) n: usize,
    pub(super) k: usize,
}

/// Literals for "at least `least`", "at least `least + 1`" and so on.
#[derive(Clone)]
pub(super) struct Unary {
    least: usize,
    lits: Block,
    /// A leaf's one literal is its input, which belongs to no block.
    input: Option<Lit>,
}

impl Unary {
    fn most(&self) -> usize {
        self.least + self.lits.len().max(1) - 1
    }

    #[inline]
    fn at_least(&self, count: usize) -> Lit {
        self.input
            .unwrap_or_else(|| self.lits.lit(count - self.least))
    }
}

impl Summation for Streamed {
    type Sum = Unary;

    fn leaf(&self, lit: Lit) -> Unary {
        Unary {
            least: 1,
            lits: Block::default(),
            input: Some(lit),
        }
    }

    fn add(&self, a: &Unary, b: &Unary, inputs: usize, sink: &mut (impl Sink + ?Sized)) -> Unary {
        // A smaller sum stays within the bound even if all other inputs are true.
        let least = (self.k + 1).saturating_sub(self.n - inputs).max(1);
        let most = inputs.min(self.k + 1);
        let sum = Unary {
            least,
            lits: sink.reserve(most - least + 1),
            input: None,
        };
        for count in least..=most {
            let output = sum.at_least(count);
            // a ≥ count → sum ≥ count, and the same for b
            for part in [a, b].into_iter().filter(|part| count <= part.most()) {
                sink.clause(&[!part.at_least(count), output]);
            }
            // a ≥ i ∧ b ≥ count − i → sum ≥ count
            let splits = count.saturating_sub(b.most()).max(1)..count.min(a.most() + 1);
            if let Some(counter) = sink.as_counter() {
                let clauses = splits.len() as u64;
                counter.add(Size::hard(0, clauses, 3 * clauses));
            } else if !sink.is_done() {
                for i in splits {
                    sink.clause(&[!a.at_least(i), !b.at_least(count - i), output]);
                }
            }
        }
        sum
    }

    fn limit(&self, total: &Unary, sink: &mut (impl Sink + ?Sized)) {
        sink.clause(&[!total.at_least(self.k + 1)]);
    }
}
