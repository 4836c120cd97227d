//! Sets of vertices in a fixed number of words.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::instance::Vertex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VertexSet<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> VertexSet<WORDS> {
    pub(super) const EMPTY: Self = Self([0; WORDS]);
    pub(super) const ALL: Self = Self([u64::MAX; WORDS]);

    pub(super) fn of(vertex: Vertex) -> Self {
        let mut set = Self::EMPTY;
        set.toggle(vertex);
        set
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub(super) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub(super) fn contains(self, vertex: Vertex) -> bool {
        self.0[vertex.index() / 64 % WORDS] >> (vertex.index() % 64) & 1 != 0
    }

    pub(super) fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub(super) fn toggle(&mut self, vertex: Vertex) {
        self.put(vertex, !self.contains(vertex));
    }

    pub(super) fn put(&mut self, vertex: Vertex, is_member: bool) {
        let word = &mut self.0[vertex.index() / 64 % WORDS];
        let bit = vertex.index() % 64;
        *word = *word & !(1 << bit) | u64::from(is_member) << bit;
    }

    /// Takes out the least member.
    pub(super) fn pop(&mut self) -> Option<Vertex> {
        let (index, word) = self
            .0
            .iter_mut()
            .enumerate()
            .find(|(_, word)| **word != 0)?;
        let bit = word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(Vertex::new(64 * index + bit))
    }

    pub(super) fn members(mut self) -> impl Iterator<Item = Vertex> {
        std::iter::from_fn(move || self.pop())
    }

    /// All that can be reached from here along `arcs`.
    pub(super) fn closure(mut self, arcs: &[Self]) -> Self {
        let mut frontier = self;
        while !frontier.is_empty() {
            frontier = frontier
                .members()
                .fold(Self::EMPTY, |next, v| next | arcs[v.index()])
                - self;
            self |= frontier;
        }
        self
    }

    fn combine(self, other: Self, word: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|index| {
            word(self.0[index], other.0[index])
        }))
    }
}

impl<const WORDS: usize> BitAnd for VertexSet<WORDS> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }
}

impl<const WORDS: usize> BitOr for VertexSet<WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }
}

impl<const WORDS: usize> BitOrAssign for VertexSet<WORDS> {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const WORDS: usize> Sub for VertexSet<WORDS> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }
}
