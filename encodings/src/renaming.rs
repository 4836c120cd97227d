//! A seeded permutation of variables: a Feistel network with cycle walking, which needs no table.
//! A shuffled file records only the seed, so the permutation must never change.

use crate::Lit;
use crate::random::SplitMix;

const ROUNDS: usize = 8;
/// Narrower halves mix badly.
const LEAST_HALF_BITS: u32 = 4;

/// The new names that a [`Shuffle`](crate::Shuffle) gives to variables. Every release gives the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renaming {
    variables: u64,
    half_bits: u32,
    keys: [u64; ROUNDS],
}

impl Renaming {
    /// The permutation that `seed` picks for a formula with this many `variables`.
    pub fn new(seed: u64, variables: u64) -> Self {
        let mut rng = SplitMix(seed);
        let bits = u64::BITS - variables.leading_zeros();
        Self {
            variables,
            half_bits: bits.div_ceil(2).max(LEAST_HALF_BITS),
            keys: std::array::from_fn(|_| rng.next()),
        }
    }

    /// What `lit` is called in the shuffled formula. Its sign stays, as does a literal that is
    /// not of the formula.
    pub fn apply(&self, lit: Lit) -> Lit {
        let mut index = lit.var().index() as u64;
        if index >= self.variables {
            return lit;
        }
        // The network permutes a larger range. Its cycle comes back to the variables at the latest
        // where it began.
        loop {
            index = self.encipher(index);
            if index < self.variables {
                return Lit::at(index).signed(lit.is_positive());
            }
        }
    }

    fn encipher(&self, index: u64) -> u64 {
        let mask = (1 << self.half_bits) - 1;
        let (mut left, mut right) = (index >> self.half_bits, index & mask);
        for key in self.keys {
            (left, right) = (right, left ^ (SplitMix(key ^ right).next() & mask));
        }
        left << self.half_bits | right
    }
}
