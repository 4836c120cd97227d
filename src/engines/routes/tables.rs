//! The Lagrangian subproblem of each token, solved by dynamic programming over sets of partners (as
//! in Held and Karp, "A Dynamic Programming Approach to Sequencing Problems", 1962, but a route may
//! leave partners out).
//!
//! However the cost of each meeting is split, the tokens' costs add up to the swaps of the plan. In
//! an optimal plan a token meets each partner once at most. So the cheapest such routes, found one
//! token at a time and in integers, add up to a lower bound.

use std::collections::VecDeque;

use super::trips::{TokenSet, Trips, members};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Graph, Vertex};

/// The cost of one swap.
pub(super) const MOVE: i32 = 1 << 12;
/// Keeps sums far from overflow.
pub(super) const EXTREME_MULTIPLIER: i32 = 16 * MOVE;
pub(super) const FAR: i32 = i32::MAX / 4;

/// What a token pays to meet a partner along an arc. The partner pays the rest of a [`MOVE`].
pub(super) struct Multipliers {
    tokens: usize,
    by_pair: Vec<Vec<i32>>,
}

impl Multipliers {
    pub(super) fn new(
        trips: &Trips<'_>,
        mut suggested: impl FnMut(usize, usize, usize) -> i32,
    ) -> Self {
        let tokens = trips.len();
        let mut by_pair = vec![vec![MOVE; trips.arcs.len()]; tokens * tokens];
        for (i, j) in (0..tokens).flat_map(|i| (0..i).map(move |j| (i, j))) {
            for arc in 0..trips.arcs.len() {
                let multiplier =
                    suggested(i, j, arc).clamp(-EXTREME_MULTIPLIER, EXTREME_MULTIPLIER);
                by_pair[i * tokens + j][arc] = multiplier;
                by_pair[j * tokens + i][arc ^ 1] = MOVE - multiplier;
            }
        }
        Self { tokens, by_pair }
    }

    /// By arc.
    pub(super) fn of(&self, token: usize, partner: usize) -> &[i32] {
        &self.by_pair[token * self.tokens + partner]
    }
}

/// The least that a token pays from a vertex on, for each set of partners that it may still meet.
pub(super) struct Tables<'a> {
    pub(super) trips: &'a Trips<'a>,
    pub(super) multipliers: Multipliers,
    by_token: Vec<Vec<i32>>,
}

impl<'a> Tables<'a> {
    pub(super) fn entries(trips: &Trips<'_>) -> usize {
        (trips.len() * trips.graph.vertex_count()) << (trips.len() - 1)
    }

    /// With the multipliers, and one token's list of the arcs where they are below a move.
    pub(super) fn bytes(trips: &Trips<'_>) -> usize {
        let per_arc = trips.len() * (trips.len() + 6);
        (Self::entries(trips) + per_arc * trips.arcs.len()) * size_of::<i32>()
    }

    pub(super) fn new(
        trips: &'a Trips<'a>,
        multipliers: Multipliers,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let by_token = (0..trips.len()).map(|token| tabulate(trips, &multipliers, token, budget));
        Ok(Self {
            trips,
            by_token: by_token.collect::<Result<_, _>>()?,
            multipliers,
        })
    }

    /// By vertex.
    pub(super) fn least(&self, token: usize, partners: TokenSet) -> &[i32] {
        let size = self.trips.graph.vertex_count();
        &self.by_token[token][slot(token, partners) * size..][..size]
    }

    /// What all tokens pay at least.
    pub(super) fn total(&self) -> i32 {
        (0..self.trips.len())
            .map(|token| self.whole_trip(token))
            .sum()
    }

    pub(super) fn whole_trip(&self, token: usize) -> i32 {
        self.least(token, self.trips.others(token))[self.trips.starts[token].index()]
    }
}

/// `partners` without the token's own bit, which is never set.
fn slot(token: usize, partners: TokenSet) -> usize {
    let partners = usize::from(partners);
    partners & ((1 << token) - 1) | partners >> (token + 1) << token
}

fn tabulate(
    trips: &Trips<'_>,
    multipliers: &Multipliers,
    token: usize,
    budget: &Budget,
) -> Result<Vec<i32>, Exhausted> {
    let size = trips.graph.vertex_count();
    // A meeting that costs a whole move is no better than moving alone.
    let discounted = |partner| {
        let multipliers = multipliers.of(token, partner).iter().copied();
        let all = trips.arcs.iter().copied().zip(multipliers);
        all.filter(|&(_, multiplier)| multiplier < MOVE).collect()
    };
    let discounted: Vec<Vec<_>> = members(trips.others(token)).map(discounted).collect();
    let mut table = Vec::with_capacity(size << discounted.len());
    let to_goal = trips.distances(trips.goals[token]);
    table.extend(to_goal.iter().map(|&distance| distance as i32 * MOVE));
    let mut lowered = VecDeque::new();
    let mut arcs_seen = 0;
    for slots in 1..(1 as TokenSet) << discounted.len() {
        let fewer = usize::from(slots & (slots - 1)) * size;
        table.extend_from_within(fewer..fewer + size);
        let (smaller, least) = table.split_at_mut(usize::from(slots) * size);
        for partner in members(slots) {
            let onwards = &smaller[usize::from(slots ^ 1 << partner) * size..][..size];
            for &((from, to), multiplier) in &discounted[partner] {
                if multiplier + onwards[to.index()] < least[from.index()] {
                    least[from.index()] = multiplier + onwards[to.index()];
                    lowered.push_back(from);
                }
            }
            arcs_seen += discounted[partner].len() as u64 + size as u64;
        }
        spread(trips.graph, least, &mut lowered);
        if arcs_seen > 1 << 16 {
            budget.spend(Effort::micros(std::mem::take(&mut arcs_seen) / 500))?;
        }
    }
    Ok(table)
}

/// Lets lone moves carry the costs of the `lowered` vertices to all others.
pub(super) fn spread(graph: &Graph, costs: &mut [i32], lowered: &mut VecDeque<Vertex>) {
    while let Some(u) = lowered.pop_front() {
        let next_door = costs[u.index()] + MOVE;
        for &v in graph.neighbours(u) {
            if next_door < costs[v.index()] {
                costs[v.index()] = next_door;
                lowered.push_back(v);
            }
        }
    }
}
