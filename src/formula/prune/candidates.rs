//! The walks and meetings that a bound leaves to the clocks formula.
//!
//! Every rule that prunes them holds for each plan within the bound in which no two tokens swap
//! twice and none swaps with its own colour.

use super::diagram::Diagram;
use crate::relaxation::{Duals, Site};

/// An edge on which two tokens may swap.
#[derive(Clone, Copy)]
pub(crate) struct Meeting {
    /// Positions among the diagrams, the greater first.
    pub(crate) tokens: [usize; 2],
    /// Each token's arc.
    pub(crate) arcs: [usize; 2],
    pub(crate) reduced_cost: i64,
    /// The least cost that the cycles leave to a plan that uses it.
    pub(crate) by_cycles: i64,
}

impl Meeting {
    /// Each token's colour, and the vertex that it leaves.
    pub(crate) fn sites(&self, diagrams: &[Diagram]) -> [Site; 2] {
        [0, 1].map(|side| {
            let diagram = &diagrams[self.tokens[side]];
            (diagram.colour, diagram.arcs[self.arcs[side]].ends.0)
        })
    }
}

#[derive(Default)]
pub(crate) struct Candidates {
    /// The bound, lowered as far as loses no optimum.
    pub(crate) bound: i64,
    /// No plan costs less.
    pub(crate) least: i64,
    /// The most swaps of the plans that are kept. With no weights, it is the bound.
    pub(crate) swaps: i64,
    /// The most steps.
    pub(crate) horizon: u32,
    /// With weights there always are some, as nothing else prunes by weight.
    pub(crate) duals: Option<Duals>,
    /// The difference between two possible costs: 2 where parity is fixed.
    pub(crate) stride: i64,
    pub(crate) follows_empties: bool,
    /// The moves that the followed tokens make at least.
    pub(crate) descent: i64,
    /// One for each followed token.
    pub(crate) diagrams: Vec<Diagram>,
    /// Ascending by tokens.
    pub(crate) meetings: Vec<Meeting>,
    /// What the reduced costs of a plan's swaps add up to at most.
    pub(crate) gap: i64,
    /// What the followed tokens waste at most, in all.
    pub(crate) most_waste: i64,
}

impl Candidates {
    /// Whether the bound is below what the analysis alone proves.
    pub(crate) fn is_refuted(&self) -> bool {
        self.bound < self.least
    }

    /// The least cost of a plan whose reduced costs add up to `cost`.
    pub(crate) fn cost_to_afford(&self, cost: i64) -> i64 {
        self.by_duals(|duals| duals.cost_to_afford(cost))
    }

    /// The least cost of a plan in which two tokens do not meet.
    pub(crate) fn cost_to_miss(&self, one: &Diagram, other: &Diagram) -> i64 {
        let missing =
            |duals: &Duals| duals.cost_to_afford(duals.pair_dual(one.colour, other.colour));
        if one.colour == other.colour {
            return 0;
        }
        self.by_duals(|duals| missing(duals.both()[0]).max(missing(duals)))
    }

    /// The least reduced cost and waste of the two walks through `meeting`. They share no
    /// other swap, so their costs add up.
    pub(crate) fn through(&self, meeting: &Meeting) -> (i64, i64) {
        let [a, b] =
            [0, 1].map(|side| self.diagrams[meeting.tokens[side]].arcs[meeting.arcs[side]]);
        let waste = i64::from(a.waste) + i64::from(b.waste);
        (meeting.reduced_cost + a.elsewhere + b.elsewhere, waste)
    }

    /// The least reduced cost of the swap at `meeting` and of the other moves of the token on `side`,
    /// and the least that this token wastes.
    pub(crate) fn share(&self, meeting: &Meeting, side: usize) -> (i64, i64) {
        let arc = self.diagrams[meeting.tokens[side]].arcs[meeting.arcs[side]];
        (meeting.reduced_cost + arc.elsewhere, arc.waste.into())
    }

    /// Whether the bound allows what is [around](Diagram::around) a move, and its partner's [share](Self::share).
    pub(crate) fn affords(&self, own: (i64, i64), partner: (i64, i64)) -> bool {
        own.0 + partner.0 <= self.gap && own.1 + partner.1 <= self.most_waste
    }

    /// The duals, if they are of weights.
    pub(crate) fn weighted(&self) -> Option<&Duals> {
        self.duals
            .as_ref()
            .filter(|duals| duals.prices().are_weights())
    }

    /// What the duals say, or 0 if there are none.
    pub(super) fn by_duals(&self, ask: impl FnOnce(&Duals) -> i64) -> i64 {
        self.duals.as_ref().map_or(0, ask)
    }

    /// The waste that the bound leaves if `pairs` pairs can meet.
    pub(super) fn waste_within_bound(&self, pairs: usize) -> i64 {
        if self.follows_empties {
            2 * self.swaps - self.descent
        } else {
            self.swaps + self.swaps.min(pairs as i64) - self.descent
        }
    }
}
