//! A set that hashes only the members that have no small number. Hashing them all makes the search
//! for landmarks of two tokens several times slower.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::relaxation::program::Term;

pub(super) trait Numbered: Clone + Eq + Hash {
    fn number(&self) -> Option<usize> {
        None
    }
}

impl Numbered for Term {
    fn number(&self) -> Option<usize> {
        match self {
            Self::Move(movement) => Some(*movement as usize),
            _ => None,
        }
    }
}

pub(super) struct HybridSet<T> {
    bits: Vec<u64>,
    others: FxHashSet<T>,
}

impl<T: Numbered> HybridSet<T> {
    pub(super) fn new() -> Self {
        Self {
            bits: Vec::new(),
            others: FxHashSet::default(),
        }
    }

    #[inline(always)]
    pub(super) fn contains(&self, member: &T) -> bool {
        match member.number() {
            Some(bit) => self
                .bits
                .get(bit / 64)
                .is_some_and(|word| word >> (bit % 64) & 1 == 1),
            None => self.others.contains(member),
        }
    }

    /// Says whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, member: &T) -> bool {
        let Some(bit) = member.number() else {
            return self.others.insert(member.clone());
        };
        if bit / 64 >= self.bits.len() {
            self.bits.resize(2 * (bit / 64 + 1), 0);
        }
        let is_new = !self.contains(member);
        self.bits[bit / 64] |= 1 << (bit % 64);
        is_new
    }

    /// It must be in the set.
    pub(super) fn remove(&mut self, member: &T) {
        match member.number() {
            Some(bit) => self.bits[bit / 64] &= !(1 << (bit % 64)),
            None => _ = self.others.remove(member),
        }
    }
}
