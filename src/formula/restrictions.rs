//! All that a formula may leave out, beyond what its rules and bound do.

use super::mdd::Tokens;
use crate::bounds::Shortlist;
use crate::instance::{Colour, Instance, Vertex};
use crate::lp::{Fixing, Site};

/// The default leaves out nothing but symmetric plans. Whoever sets `fixing` or `shortlist` must
/// have made them for the formula's rules and bound, and then loses no optimum.
#[derive(Default)]
pub(crate) struct Restrictions {
    /// Leaves out symmetry breaking, which helps to refute but hinders finding.
    pub(crate) any_order: bool,
    /// The most that one token may waste, or be late. This loses plans.
    pub(crate) detour: Option<u32>,
    pub(crate) fixing: Option<Fixing>,
    pub(crate) shortlist: Option<Shortlist>,
}

impl Restrictions {
    pub(super) fn allows_move(&self, colour: Colour, from: Vertex, to: Vertex) -> bool {
        self.fixing
            .iter()
            .all(|fixing| fixing.allows(colour, from, to))
    }

    /// Whether two colours, each with the vertex that it leaves, may swap.
    pub(super) fn allows_swap(&self, one: Site, other: Site) -> bool {
        let is_meeting = !one.0.is_empty() && !other.0.is_empty();
        let is_listed = |list: &Shortlist| !is_meeting || list.meetings.contains(&(one, other));
        self.shortlist.iter().all(is_listed)
            && self
                .fixing
                .iter()
                .all(|fixing| fixing.allows_swap(one, other))
    }

    /// Whether two single tokens have to swap with each other.
    pub(super) fn demands_swap(&self, one: Colour, other: Colour) -> bool {
        self.fixing
            .iter()
            .any(|fixing| fixing.must_swap(one, other))
    }

    /// The most moves of a single token.
    pub(super) fn most_moves(&self, instance: &Instance, token: &Tokens) -> i64 {
        let (start, goal) = ((token.colour, token.starts[0]), token.goals[0]);
        let affordable = self
            .fixing
            .iter()
            .map(|fixing| fixing.most_moves(instance, start, goal));
        let lists = self.shortlist.iter().filter(|_| !token.colour.is_empty());
        let listed = lists.map(|list| list.most_moves[token.colour.index()].into());
        affordable.chain(listed).fold(i64::MAX, i64::min)
    }
}
