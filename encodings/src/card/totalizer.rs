//! The totalizer of Bailleux and Boufkhad (2003), cut off above `k + 1`.

use super::tree;
use crate::{Block, Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    let n: usize = groups.iter().map(|group| group.len()).sum();
    let total = tree::sum(groups, sink, Unary::leaf, |a, b, inputs, sink| {
        // A smaller sum stays within the bound even if all other inputs are true.
        let least = (k + 1).saturating_sub(n - inputs).max(1);
        add(a, b, least, inputs.min(k + 1), sink)
    });
    if let Some((total, _)) = total {
        sink.clause(&[!total.at_least(k + 1)]);
    }
}

/// Literals for "at least `least`", "at least `least + 1`" and so on.
struct Unary {
    least: usize,
    lits: Block,
    /// A leaf's one literal is its input, which belongs to no block.
    input: Option<Lit>,
}

impl Unary {
    fn leaf(lit: Lit) -> Self {
        Self {
            least: 1,
            lits: Block::default(),
            input: Some(lit),
        }
    }

    fn most(&self) -> usize {
        self.least + self.lits.len().max(1) - 1
    }

    #[inline]
    fn at_least(&self, count: usize) -> Lit {
        self.input
            .unwrap_or_else(|| self.lits.lit(count - self.least))
    }
}

/// The sum of `a` and `b`, with a literal for each count from `least` to `most`.
fn add(a: &Unary, b: &Unary, least: usize, most: usize, sink: &mut (impl Sink + ?Sized)) -> Unary {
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
