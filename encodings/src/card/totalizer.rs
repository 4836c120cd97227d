//! The totalizer of Bailleux and Boufkhad (2003), cut off above `k + 1`.

use super::tree::{self, Summation};
use crate::{Block, Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    let n = groups.iter().map(|group| group.len()).sum();
    tree::encode(&Totalizer { n, k }, groups, sink);
}

struct Totalizer {
    n: usize,
    k: usize,
}

/// Literals for "at least `least`", "at least `least + 1`" and so on.
struct Unary {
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

impl Summation for Totalizer {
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
            if !sink.is_done() {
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
