//! The placements that are known to need more than some number of swaps.
//!
//! An entry holds the whole placement, packed, so that no clash of hashes can prune a plan.

use crate::instance::{Colour, Instance, Vertex};

/// The low bits of an entry's first word, which hold the swaps that are too few, plus one.
const COUNT_BITS: usize = 16;
const COUNT_MASK: u64 = (1 << COUNT_BITS) - 1;
const FIRST_SLOTS: usize = 1 << 10;
const GROWTH: usize = 4;

/// A placement in a few bits per vertex.
pub(super) struct Packed {
    words: Vec<u64>,
    /// The word and the shift of each vertex.
    fields: Vec<(u16, u8)>,
}

impl Packed {
    pub(super) fn start(instance: &Instance) -> Self {
        let width = instance
            .colours()
            .len()
            .next_power_of_two()
            .trailing_zeros() as usize;
        let mut packed = Self {
            words: vec![0],
            fields: Vec::new(),
        };
        let mut used = COUNT_BITS;
        for colour in instance.start() {
            if used + width.max(1) > 64 {
                packed.words.push(0);
                used = 0;
            }
            let word = packed.words.len() - 1;
            packed.words[word] |= (colour.index() as u64) << used;
            packed.fields.push((word as u16, used as u8));
            used += width;
        }
        packed
    }

    /// Exchanges the colours `a` and `b`, which are on `u` and `v` in either order.
    pub(super) fn swap(&mut self, (a, b): (Colour, Colour), (u, v): (Vertex, Vertex)) {
        for (word, shift) in [self.fields[u.index()], self.fields[v.index()]] {
            self.words[usize::from(word)] ^= ((a.index() ^ b.index()) as u64) << shift;
        }
    }
}

/// Starts small and grows to a limit. A new entry replaces the one in its slot.
pub(super) struct Table {
    entries: Vec<u64>,
    slots: usize,
    stored_since_growth: usize,
    max_words: usize,
}

impl Table {
    pub(super) fn new(memory: usize) -> Self {
        // While it grows, the old entries are there too.
        let max_words = memory / size_of::<u64>() * GROWTH / (GROWTH + 1);
        Self {
            entries: Vec::new(),
            slots: 0,
            stored_since_growth: 0,
            max_words,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.entries, self.slots) = (Vec::new(), 0);
    }

    /// Whether `placement` is known to need more than `swaps`.
    pub(super) fn rules_out(&self, placement: &Packed, swaps: u32) -> bool {
        let key = &placement.words;
        self.slots > 0 && {
            let entry = &self.entries[self.slot(key) * key.len()..][..key.len()];
            entry[0] & !COUNT_MASK == key[0]
                && entry[0] & COUNT_MASK > u64::from(swaps)
                && entry.iter().zip(key).skip(1).all(|(a, b)| a == b)
        }
    }

    pub(super) fn record(&mut self, placement: &Packed, too_few: u32) {
        if self.stored_since_growth >= self.slots {
            self.grow(placement.words.len());
        }
        self.stored_since_growth += 1;
        if self.slots > 0 {
            self.store(&placement.words, (u64::from(too_few) + 1).min(COUNT_MASK));
        }
    }

    fn store(&mut self, key: &[u64], count: u64) {
        let first = self.slot(key) * key.len();
        self.entries[first..][..key.len()].copy_from_slice(key);
        self.entries[first] |= count;
    }

    fn grow(&mut self, width: usize) {
        self.stored_since_growth = 0;
        let slots = (self.slots * GROWTH).max(FIRST_SLOTS);
        if slots * width <= self.max_words {
            self.slots = slots;
            let old = std::mem::replace(&mut self.entries, vec![0; slots * width]);
            for entry in old
                .chunks_exact(width)
                .filter(|entry| entry[0] & COUNT_MASK > 0)
            {
                self.store(entry, 0);
            }
        }
    }

    fn slot(&self, key: &[u64]) -> usize {
        let mix = |hash: u64, word: &u64| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = key[1..].iter().fold(mix(0, &(key[0] >> COUNT_BITS)), mix);
        ((u128::from(hash) * self.slots as u128) >> 64) as usize
    }
}
