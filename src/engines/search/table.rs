//! A transposition table (Reinefeld and Marsland, "Enhanced Iterative-Deepening Search", 1994): the
//! placements that are known to need more than some number of swaps.
//!
//! An entry holds the whole placement, packed, so that no clash of hashes can prune a plan.

use crate::budget::{Budget, Exhausted, Lease};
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

/// Starts small and grows while its memory lasts. A new entry replaces the one in its slot.
pub(super) struct Table {
    entries: Vec<u64>,
    slots: usize,
    stored_since_growth: usize,
    memory: Lease,
}

impl Table {
    pub(super) fn new(budget: &Budget) -> Result<Self, Exhausted> {
        Ok(Self {
            entries: Vec::new(),
            slots: 0,
            stored_since_growth: 0,
            memory: budget.lease(0)?,
        })
    }

    pub(super) fn clear(&mut self) {
        (self.entries, self.slots) = (Vec::new(), 0);
        self.release_spare();
    }

    fn release_spare(&mut self) {
        // A lease can always shrink.
        let _ = self.memory.resize(size_of_val(&*self.entries));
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

    pub(super) fn record(&mut self, placement: &Packed, too_few: u32, budget: &Budget) {
        if self.stored_since_growth >= self.slots {
            self.grow(placement.words.len(), budget);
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

    #[cold]
    fn grow(&mut self, width: usize, budget: &Budget) {
        let slots = (self.slots * GROWTH).max(FIRST_SLOTS);
        self.stored_since_growth = 0;
        // While it grows, the old entries are there too.
        if self.memory.grow(slots * width * size_of::<u64>()).is_err() {
            return;
        }
        self.slots = slots;
        let old = std::mem::replace(&mut self.entries, vec![0; slots * width]);
        // Entries that a stop leaves behind only prune less.
        for batch in old.chunks(width << 16).take_while(|_| !budget.is_stopped()) {
            for entry in batch
                .chunks_exact(width)
                .filter(|entry| entry[0] & COUNT_MASK > 0)
            {
                self.store(entry, 0);
            }
        }
        drop(old);
        self.release_spare();
    }

    fn slot(&self, key: &[u64]) -> usize {
        let mix = |hash: u64, word: &u64| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = key[1..].iter().fold(mix(0, &(key[0] >> COUNT_BITS)), mix);
        ((u128::from(hash) * self.slots as u128) >> 64) as usize
    }
}
