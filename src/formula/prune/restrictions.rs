//! All that a formula may leave out, beyond what its rules and bound do.

use super::fixing::Fixing;
use super::mdd::Tokens;
use crate::bounds::ResidualProblem;
use crate::instance::{Colour, Instance, Vertex};
use crate::relaxation::{Duals, Site};

/// The default leaves out nothing but symmetric plans. The duals lose no optimum either, and nor
/// does a residual problem that was made for the formula's rules and bound.
#[derive(Default)]
pub(crate) struct Restrictions {
    /// Leaves out symmetry breaking, which helps to refute but hinders finding.
    pub(crate) any_order: bool,
    /// The most that one token may waste, or be late. This loses plans.
    pub(crate) detour: Option<u32>,
    /// To prune with, where swaps are counted under swap moves.
    pub(crate) duals: Option<Duals>,
    /// What they rule out in a time-expanded formula, once it is laid out.
    pub(crate) fixing: Option<Fixing>,
    pub(crate) residual: Option<ResidualProblem>,
}

impl Restrictions {
    pub(crate) fn with_duals(duals: Option<Duals>) -> Self {
        Self {
            duals,
            ..Self::default()
        }
    }

    pub(crate) fn allows_move(&self, colour: Colour, from: Vertex, to: Vertex) -> bool {
        self.fixing.iter().all(|it| it.allows(colour, from, to))
    }

    /// Whether two colours, each with the vertex that it leaves, may swap.
    pub(crate) fn allows_swap(&self, one: Site, other: Site) -> bool {
        let is_meeting = !one.0.is_empty() && !other.0.is_empty();
        let is_listed =
            |list: &ResidualProblem| !is_meeting || list.meetings.contains(&(one, other));
        self.residual.iter().all(is_listed)
            && self.fixing.iter().all(|it| it.allows_swap(one, other))
    }

    /// Whether two single tokens have to swap with each other.
    pub(crate) fn demands_swap(&self, one: Colour, other: Colour) -> bool {
        self.fixing.iter().any(|it| it.must_swap(one, other))
    }

    /// The most moves of a single token.
    pub(crate) fn most_moves(&self, instance: &Instance, token: &Tokens) -> i64 {
        let (start, goal) = ((token.colour, token.starts[0]), token.goals[0]);
        let fixing = self.fixing.iter();
        let affordable = fixing.map(|it| it.most_moves(instance, start, goal));
        affordable.fold(self.most_moves_listed(token.colour).into(), i64::min)
    }

    pub(crate) fn most_moves_listed(&self, colour: Colour) -> u32 {
        let list = self.residual.as_ref().filter(|_| !colour.is_empty());
        list.map_or(u32::MAX, |list| list.most_moves[colour.index()])
    }
}
