//! What the cycles and chains of the start make a move cost.

use super::request::Request;
use crate::analysis::{Orbit, census};
use crate::instance::Vertex;
use crate::technique::Technique;

pub(super) struct Orbits {
    of: Vec<Option<Orbit>>,
    /// No plan has fewer swaps.
    pub(super) splits: i64,
}

impl Orbits {
    pub(super) fn new(request: Request<'_>) -> Self {
        let mut of = vec![None; request.instance.start().len()];
        let mut splits = 0;
        if request.uses(Technique::FormulaCycles) {
            splits = census(request.instance, &mut of).splits.into();
        }
        Self { of, splits }
    }

    /// The fewest swaps of a plan in which a token gets from `u` to `v`. Until some swap crosses
    /// the border of a cycle or chain, its vertices keep their tokens among themselves, so the
    /// first that does has the [loss](Orbit::loss) of the two.
    pub(super) fn swaps_to_link(&self, u: Vertex, v: Vertex) -> i64 {
        let both = self.of[u.index()].zip(self.of[v.index()]);
        self.splits + both.map_or(0, |(one, other)| i64::from(one.loss(other)))
    }

    /// The same, for the token from `start` to cross from `u` to `v`.
    pub(super) fn swaps_to_cross(&self, start: Vertex, u: Vertex, v: Vertex) -> i64 {
        self.swaps_to_link(start, u).max(self.swaps_to_link(u, v))
    }
}
