//! Pairwise conflicts: the linear conflicts of sliding puzzles (Hansson, Mayer and Yung, 1992), on
//! any graph, with weights as in the dependency graph of CBS (Li, Felner, Boyarski, Ma and Koenig, 2019).
//!
//! Take all other tokens off the graph. Whatever the two must waste to reach a goal each, swapping
//! with one another once at most, they waste in every optimal plan.

use crate::analysis::{Potentials, Site};
use crate::budget::Budget;
use crate::instance::Instance;

/// The most pairs of a colour and a vertex on which the quick bound looks at every pair of tokens,
const MAX_SITES: usize = 1 << 12;
/// and the most vertices.
const MAX_VERTICES: usize = 128;
/// A conflict of this weight may be heavier still.
const MAX_WEIGHT: u8 = 4;
/// On more vertices no conflict weighs more than 1, as one weighing could overrun a time-out.
const MAX_VERTICES_TO_WEIGH: usize = 256;

/// What is known of pairs, each worked out when it is first needed.
pub(crate) struct Conflicts<'a> {
    instance: &'a Instance,
    potentials: &'a Potentials,
    vertex_count: usize,
    sites: usize,
    max_weight: u8,
    /// Bounds on each weight: the lower in the low four bits, and `max_weight` less the upper in
    /// the high ones. So 0 says nothing, and the pages that are never used stay unmapped.
    pairs: Vec<u8>,
}

impl<'a> Conflicts<'a> {
    pub(crate) fn bytes(instance: &Instance) -> usize {
        2 * (instance.colours().len() * instance.graph().vertex_count()).pow(2)
    }

    pub(crate) fn new(instance: &'a Instance, potentials: &'a Potentials) -> Self {
        let vertex_count = instance.graph().vertex_count();
        Self {
            instance,
            potentials,
            vertex_count,
            sites: instance.colours().len() * vertex_count,
            max_weight: if vertex_count <= MAX_VERTICES_TO_WEIGH {
                MAX_WEIGHT
            } else {
                1
            },
            pairs: vec![0; Self::bytes(instance)],
        }
    }

    /// What two tokens on different vertices must waste, in units of the least waste.
    #[inline]
    pub(crate) fn weight(&mut self, one: Site, other: Site, may_swap: bool) -> u32 {
        let (lower, upper) = self.bounds(self.slot(one, other, may_swap));
        u32::from(if lower == upper {
            lower
        } else {
            self.weigh(one, other, may_swap)
        })
    }

    #[cold]
    fn weigh(&mut self, one: Site, other: Site, may_swap: bool) -> u8 {
        (0..self.max_weight)
            .find(|&waste| self.suffices(one, other, may_swap, waste))
            .unwrap_or(self.max_weight)
    }

    #[inline]
    fn slot(&self, one: Site, other: Site, may_swap: bool) -> usize {
        let index = |(colour, vertex): Site| colour.index() * self.vertex_count + vertex.index();
        2 * (index(one) * self.sites + index(other)) + usize::from(may_swap)
    }

    #[inline]
    fn bounds(&self, slot: usize) -> (u8, u8) {
        (
            self.pairs[slot] & 15,
            self.max_weight - (self.pairs[slot] >> 4),
        )
    }

    /// Whether the two can get home with this much waste. A move without waste leads downhill, so
    /// the recursion ends.
    fn suffices(&mut self, one: Site, other: Site, may_swap: bool, waste: u8) -> bool {
        let slot = self.slot(one, other, may_swap);
        let (lower, upper) = self.bounds(slot);
        if !(lower..upper).contains(&waste) {
            return waste >= upper;
        }
        let is_home = |(colour, vertex): Site| self.instance.goal()[vertex.index()] == colour;
        let suffices = (is_home(one) && is_home(other))
            || self.can_advance(one, other, may_swap, waste)
            || self.can_advance(other, one, may_swap, waste);
        let (lower, upper) = match (suffices, self.bounds(slot)) {
            (true, (lower, upper)) => (lower, upper.min(waste)),
            (false, (_, upper)) => (waste + 1, upper),
        };
        self.pairs[slot] = lower | (self.max_weight - upper) << 4;
        suffices
    }

    /// The same, for the ways that begin with a move of the first token.
    fn can_advance(&mut self, one: Site, other: Site, may_swap: bool, waste: u8) -> bool {
        let potentials = self.potentials;
        let paid = |(colour, from): Site, to| {
            potentials.in_units(potentials.waste(colour, from, to)) as u8
        };
        let (colour, from) = one;
        for &to in self.instance.graph().neighbours(from) {
            // A move onto the other token is their one swap.
            let is_swap = to == other.1;
            if is_swap && !may_swap {
                continue;
            }
            let (other_after, cost) = if is_swap {
                ((other.0, from), paid(one, to) + paid(other, from))
            } else {
                (other, paid(one, to))
            };
            if cost <= waste
                && self.suffices(
                    (colour, to),
                    other_after,
                    may_swap && !is_swap,
                    waste - cost,
                )
            {
                return true;
            }
        }
        false
    }
}

/// A lower bound on the swaps of a connected instance: conflicts that share no token waste a
/// move each.
pub(super) fn swaps(instance: &Instance) -> u64 {
    let vertices = instance.graph().vertex_count();
    if vertices > MAX_VERTICES || instance.colours().len() * vertices > MAX_SITES {
        return 0;
    }
    let Ok(potentials) = Potentials::new(instance, &Budget::unlimited()) else {
        return 0;
    };
    let mut conflicts = Conflicts::new(instance, &potentials);
    let mut unpaired: Vec<Site> = Vec::new();
    let mut moves = potentials.descent;
    for vertex in instance.graph().vertices() {
        let token = (instance.start()[vertex.index()], vertex);
        let is_rival = |&other: &Site| !conflicts.suffices(token, other, true, 0);
        if let Some(rival) = unpaired.iter().position(is_rival) {
            unpaired.swap_remove(rival);
            moves += i64::from(potentials.least_waste);
        } else {
            unpaired.push(token);
        }
    }
    u64::try_from(moves).unwrap_or(0).div_ceil(2)
}
