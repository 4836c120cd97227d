//! What to branch on: a whole number that the LP has made a fraction, chosen by pseudo-costs
//! (Bénichou and others, 1971), which probing gives their first values.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Column, Constraint, Program, Reason, Term};
use super::solution::LpSolution;
use crate::instance::Colour;

/// A sum that is nearer than this to a whole number is taken for one.
const WHOLE: f32 = 0.03;
/// A side counts as gaining at least this, since less is noise and would decide the product.
const LEAST_GAIN: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sum {
    /// The swaps of two colours.
    Pair(u32),
    /// A colour's moves that do not lead home.
    Waste(Colour),
    /// A colour's moves along an edge, less those back. On a ring, that is which way round it goes.
    Net(usize, Colour),
    /// The swaps on an edge.
    Edge(usize),
    Swap(Column),
    /// The swaps of two single tokens after which the first is at most so far from its goal.
    Late(Colour, Colour, u32),
}

/// A sum whose value is a fraction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    sum: Sum,
    value: f32,
}

impl Branch {
    pub(super) fn all(point: &LpSolution<'_>) -> Vec<Self> {
        let program = point.program;
        let mut sums = FxHashMap::<Sum, f32>::default();
        let mut add = |sum, flow| *sums.entry(sum).or_default() += flow;
        // By token, partner, and how far the token then is from its goal.
        let mut meetings = BTreeMap::<_, f32>::new();
        for &(column, flow) in &point.swaps {
            let [(high, arc), (low, _)] = column.moves.map(|it| program.parts(it));
            add(Sum::Swap(column), flow);
            add(Sum::Edge(arc / 2), flow);
            if !low.is_empty() || program.is_single(low) {
                add(Sum::Pair(column.pair), flow);
            }
            for (colour, arc, partner) in [(high, arc, low), (low, arc ^ 1, high)] {
                if program.limits[column.pair as usize] == 1 {
                    let left = distance_left(program, colour, arc);
                    *meetings.entry((colour, partner, left)).or_default() += flow;
                }
                if colour.is_empty() {
                    continue;
                }
                let net = if arc % 2 == 0 { flow } else { -flow };
                add(Sum::Net(arc / 2, colour), net);
                if is_waste(program, colour, arc) {
                    add(Sum::Waste(colour), flow);
                }
            }
        }
        let mut so_far = 0.0;
        let next_meetings = meetings.keys().skip(1);
        for ((&(token, partner, left), flow), next) in meetings.iter().zip(next_meetings) {
            so_far += flow;
            if (token, partner) == (next.0, next.1) {
                add(Sum::Late(token, partner, left), so_far);
            } else {
                so_far = 0.0;
            }
        }
        sums.retain(|_, value| (*value - value.round()).abs() > WHOLE);
        let mut all = Vec::from_iter(sums.into_iter().map(|(sum, value)| Self { sum, value }));
        all.sort_by_key(|branch| branch.sum);
        all
    }

    /// The constraints that the sum is rounded down, and that it is rounded up. One of them holds.
    pub(super) fn sides(self, program: &Program<'_>) -> [Arc<Constraint>; 2] {
        let by_move = |colour, arc| Term::Move(program.move_of(colour, arc));
        let arcs = 0..program.graph.arc_count();
        let terms: Vec<(Term, i32)> = match self.sum {
            Sum::Pair(pair) => vec![(Term::Pair(pair), 1)],
            Sum::Swap(column) => vec![(Term::Swap(column), 1)],
            Sum::Late(token, partner, most) => arcs
                .filter(|&arc| distance_left(program, token, arc) <= most)
                .map(|arc| (Term::Swap(program.swap_of(token, arc, partner)), 1))
                .collect(),
            Sum::Edge(edge) => {
                let colours = program.instance.colours();
                colours.map(|it| (by_move(it, 2 * edge), 1)).collect()
            }
            Sum::Net(edge, colour) => {
                let [there, back] = [2 * edge, 2 * edge + 1].map(|arc| by_move(colour, arc));
                vec![(there, 1), (back, -1)]
            }
            Sum::Waste(colour) => arcs
                .filter(|&arc| is_waste(program, colour, arc))
                .map(|arc| (by_move(colour, arc), 1))
                .collect(),
        };
        let floor = self.value.floor() as i32;
        let negated = terms.iter().map(|&(term, it)| (term, -it)).collect();
        [(negated, -floor), (terms, floor + 1)].map(|(terms, least)| {
            Arc::new(Constraint {
                terms,
                least,
                reason: Reason::Branch,
            })
        })
    }

    /// How far each side is from the value.
    fn distances(self) -> [f32; 2] {
        let fraction = self.value - self.value.floor();
        [fraction, 1.0 - fraction]
    }
}

/// From the head of `arc` to a goal of `colour`.
fn distance_left(program: &Program<'_>, colour: Colour, arc: usize) -> u32 {
    let (_, head) = program.graph.ends(arc);
    program.to_goals.of(colour)[head.index()]
}

fn is_waste(program: &Program<'_>, colour: Colour, arc: usize) -> bool {
    distance_left(program, colour, arc) >= distance_left(program, colour, arc ^ 1)
}

/// How much each side of a branch has raised the bound, for a unit of distance.
#[derive(Default)]
pub(super) struct PseudoCosts {
    by_sum: FxHashMap<(Sum, usize), f32>,
    by_kind: FxHashMap<(Discriminant<Sum>, usize), f32>,
}

impl PseudoCosts {
    pub(super) fn record(&mut self, branch: Branch, side: usize, gain: f32) {
        let gain = gain.max(LEAST_GAIN) / branch.distances()[side];
        let own = self.by_sum.entry((branch.sum, side)).or_insert(gain);
        *own += 0.3 * (gain - *own);
        let of_kind = self
            .by_kind
            .entry((discriminant(&branch.sum), side))
            .or_insert(gain);
        *of_kind += 0.05 * (gain - *of_kind);
    }

    /// The best of each kind that was never tried, by ascending score. The kinds take turns, or
    /// the one that began best would get every probe. The `branches` are in the order of [`Branch::all`].
    pub(super) fn untried(&self, branches: &[Branch]) -> Vec<Branch> {
        let kinds = branches.chunk_by(|a, b| discriminant(&a.sum) == discriminant(&b.sum));
        let is_new = |it: &&Branch| !self.by_sum.contains_key(&(it.sum, 0));
        let mut best = Vec::from_iter(kinds.filter_map(|it| self.best(it.iter().filter(is_new))));
        best.sort_by(|&a, &b| self.score(a).total_cmp(&self.score(b)));
        best
    }

    pub(super) fn best<'b>(&self, branches: impl Iterator<Item = &'b Branch>) -> Option<Branch> {
        let scored = branches.map(|&branch| (branch, self.score(branch)));
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }

    /// The product of the two expected gains.
    fn score(&self, branch: Branch) -> f32 {
        let expected = |side: usize| {
            let of_kind = self.by_kind.get(&(discriminant(&branch.sum), side));
            self.by_sum
                .get(&(branch.sum, side))
                .or(of_kind)
                .unwrap_or(&1.0)
                * branch.distances()[side]
        };
        expected(0) * expected(1)
    }
}
