//! Pairwise conflicts: the linear conflicts of sliding puzzles (Hansson, Mayer and Yung, 1992), on
//! any graph.
//!
//! Take all other tokens off the graph. If the two cannot both reach a goal by moves that waste
//! nothing, swapping where they meet, then one of them wastes a move in every plan.

use crate::analysis::Potentials;
use crate::budget::Budget;
use crate::instance::{Colour, Instance, Vertex};

/// The most pairs of a colour and a vertex: the table has their square in bytes.
const MAX_SITES: usize = 1 << 12;
/// The most vertices on which the quick bound looks at every pair of tokens.
const MAX_VERTICES: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pair {
    Free = 1,
    Conflict = 2,
}

/// A token: its colour and where it is.
type Site = (Colour, Vertex);

/// What is known of pairs, each worked out when it is first needed.
pub(crate) struct Conflicts<'a> {
    instance: &'a Instance,
    potentials: &'a Potentials,
    vertex_count: usize,
    sites: usize,
    /// A [`Pair`], or 0 for none yet, so that the pages that are never used stay unmapped.
    pairs: Vec<u8>,
}

impl<'a> Conflicts<'a> {
    /// `None` if the table would be too large.
    pub(crate) fn new(instance: &'a Instance, potentials: &'a Potentials) -> Option<Self> {
        let vertex_count = instance.graph().vertex_count();
        let sites = instance.colours().len() * vertex_count;
        (sites <= MAX_SITES).then(|| Self {
            instance,
            potentials,
            vertex_count,
            sites,
            pairs: vec![0; sites * sites],
        })
    }

    /// Whether one of two tokens on different vertices must waste a move.
    #[inline]
    pub(crate) fn between(&mut self, one: Site, other: Site) -> bool {
        let index = |(colour, vertex): Site| colour.index() * self.vertex_count + vertex.index();
        let slot = index(one) * self.sites + index(other);
        if self.pairs[slot] == 0 {
            self.pairs[slot] = self.classify(one, other) as u8;
        }
        self.pairs[slot] == Pair::Conflict as u8
    }

    #[cold]
    fn classify(&mut self, one: Site, other: Site) -> Pair {
        let is_home = |(colour, vertex): Site| self.instance.goal()[vertex.index()] == colour;
        if (is_home(one) && is_home(other))
            || self.can_advance(one, other)
            || self.can_advance(other, one)
        {
            Pair::Free
        } else {
            Pair::Conflict
        }
    }

    /// Whether a way without waste begins with a move of the first token. Such moves lead
    /// downhill, so the recursion ends.
    fn can_advance(&mut self, (colour, from): Site, (other, at): Site) -> bool {
        let potentials = self.potentials;
        self.instance.graph().neighbours(from).iter().any(|&to| {
            potentials.waste(colour, from, to) == 0
                && if to == at {
                    potentials.waste(other, at, from) == 0
                        && !self.between((colour, to), (other, from))
                } else {
                    !self.between((colour, to), (other, at))
                }
        })
    }
}

/// A lower bound on the swaps of a connected instance: conflicts that share no token waste a
/// move each.
pub(super) fn swaps(instance: &Instance) -> u64 {
    if instance.graph().vertex_count() > MAX_VERTICES {
        return 0;
    }
    let Ok(potentials) = Potentials::new(instance, &Budget::unlimited()) else {
        return 0;
    };
    let Some(mut conflicts) = Conflicts::new(instance, &potentials) else {
        return 0;
    };
    let mut unpaired: Vec<Site> = Vec::new();
    let mut moves = potentials.descent;
    for token in instance
        .start()
        .iter()
        .copied()
        .zip(instance.graph().vertices())
    {
        if let Some(rival) = unpaired
            .iter()
            .position(|&other| conflicts.between(token, other))
        {
            unpaired.swap_remove(rival);
            moves += i64::from(potentials.least_waste);
        } else {
            unpaired.push(token);
        }
    }
    u64::try_from(moves).unwrap_or(0).div_ceil(2)
}
