//! What to branch on: a whole number that the LP has made a fraction, chosen by pseudo-costs
//! (Bénichou and others, 1971), which probing gives their first values.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use super::point::Point;
use super::program::{Program, Row, Term};
use crate::instance::Colour;
use crate::relaxation::lp::Column;

/// A sum that is nearer than this to a whole number is taken for one.
const WHOLE: f32 = 0.03;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sum {
    /// The swaps of two colours.
    Pair(u32),
    /// A colour's moves that do not lead home.
    Waste(Colour),
    /// A move less its way back. On a ring, that is which way round the token goes.
    Net(u32),
    /// The swaps on an edge.
    Edge(usize),
    Swap(Column),
    /// The swaps of two single tokens after which the first is at most so far from its goal.
    Late(Colour, Colour, u32),
}

/// A sum with its value, which is a fraction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch(pub(super) Sum, pub(super) f32);

impl Branch {
    pub(super) fn all(program: &Program<'_>, point: &Point) -> Vec<Self> {
        let mut sums = FxHashMap::<Sum, f32>::default();
        let mut meetings = Vec::new();
        for &(column, flow) in &point.swaps {
            let mut add = |sum, flow| *sums.entry(sum).or_default() += flow;
            let [one, other] = column.moves.map(|each| program.parts(each));
            if !other.0.is_empty() || program.counts[0] == 1 {
                add(Sum::Pair(column.pair), flow);
            }
            if program.limits[column.pair as usize] == 1 {
                for ((token, arc), (partner, _)) in [(one, other), (other, one)] {
                    meetings.push(((token, partner, left(program, token, arc)), flow));
                }
            }
            add(Sum::Swap(column), flow);
            add(Sum::Edge(program.parts(column.moves[0]).1 / 2), flow);
            for (colour, arc) in column.moves.map(|each| program.parts(each)) {
                if !colour.is_empty() {
                    add(
                        Sum::Net(program.move_of(colour, arc & !1)),
                        if arc % 2 == 0 { flow } else { -flow },
                    );
                    add(
                        Sum::Waste(colour),
                        flow * f32::from(is_waste(program, colour, arc)),
                    );
                }
            }
        }
        meetings.sort_by_key(|it| it.0);
        for of_pair in meetings.chunk_by(|a, b| (a.0.0, a.0.1) == (b.0.0, b.0.1)) {
            let mut sum = 0.0;
            for next in of_pair.windows(2) {
                let ((token, partner, left), flow) = next[0];
                sum += flow;
                if left < next[1].0.2 {
                    sums.insert(Sum::Late(token, partner, left), sum);
                }
            }
        }
        let is_fraction = |value: &f32| (value - value.round()).abs() > WHOLE;
        let mut all = Vec::from_iter(
            sums.into_iter()
                .filter(|it| is_fraction(&it.1))
                .map(|(sum, value)| Self(sum, value)),
        );
        all.sort_by_key(|branch| branch.0);
        all
    }

    /// The rows that the sum is rounded down, and that it is rounded up. One of them holds.
    pub(super) fn rows(self, program: &Program<'_>) -> [Row; 2] {
        let by_move = |colour, arc| Term::Move(program.move_of(colour, arc));
        let terms: Vec<(Term, i32)> = match self.0 {
            Sum::Pair(pair) => vec![(Term::Pair(pair), 1)],
            Sum::Swap(column) => vec![(Term::Swap(column), 1)],
            Sum::Late(token, partner, most) => {
                let arcs =
                    (0..program.arcs.ends.len()).filter(|&arc| left(program, token, arc) <= most);
                arcs.map(|arc| (Term::Swap(program.swap_of(token, arc, partner)), 1))
                    .collect()
            }
            Sum::Edge(edge) => program
                .instance
                .colours()
                .map(|colour| (by_move(colour, 2 * edge), 1))
                .collect(),
            Sum::Net(each) => {
                let (colour, arc) = program.parts(each);
                vec![(Term::Move(each), 1), (by_move(colour, arc ^ 1), -1)]
            }
            Sum::Waste(colour) => {
                let arcs =
                    (0..program.arcs.ends.len()).filter(|&arc| is_waste(program, colour, arc));
                arcs.map(|arc| (by_move(colour, arc), 1)).collect()
            }
        };
        let (floor, negated) = (
            self.1.floor() as i32,
            terms
                .iter()
                .map(|&(term, factor)| (term, -factor))
                .collect(),
        );
        [(negated, -floor), (terms, floor + 1)].map(|(terms, least)| Row {
            terms,
            least,
            hint: None,
        })
    }

    /// How far each side is from the value.
    fn distances(self) -> [f32; 2] {
        [self.1 - self.1.floor(), self.1.ceil() - self.1]
    }
}

fn left(program: &Program<'_>, colour: Colour, arc: usize) -> u32 {
    program.to_goals.of(colour)[program.arcs.ends[arc].1.index()]
}

fn is_waste(program: &Program<'_>, colour: Colour, arc: usize) -> bool {
    let ((from, to), distance) = (program.arcs.ends[arc], program.to_goals.of(colour));
    distance[to.index()] >= distance[from.index()]
}

/// How much each side of a branch has raised the bound, for a unit of distance.
#[derive(Default)]
pub(super) struct PseudoCosts {
    by_sum: FxHashMap<(Sum, usize), f32>,
    by_kind: FxHashMap<(Discriminant<Sum>, usize), f32>,
}

impl PseudoCosts {
    pub(super) fn record(&mut self, branch: Branch, side: usize, gain: f32) {
        let gain = gain.max(1e-3) / branch.distances()[side];
        let own = self.by_sum.entry((branch.0, side)).or_insert(gain);
        *own += 0.3 * (gain - *own);
        let of_kind = self
            .by_kind
            .entry((discriminant(&branch.0), side))
            .or_insert(gain);
        *of_kind += 0.05 * (gain - *of_kind);
    }

    pub(super) fn knows(&self, branch: Branch) -> bool {
        self.by_sum.contains_key(&(branch.0, 0))
    }

    pub(super) fn best(&self, branches: impl Iterator<Item = Branch>) -> Option<Branch> {
        let scored = branches.map(|branch| (branch, self.score(branch)));
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }

    /// The product of the two expected gains.
    fn score(&self, branch: Branch) -> f32 {
        let expected = |side: usize| {
            let of_kind = self.by_kind.get(&(discriminant(&branch.0), side));
            self.by_sum
                .get(&(branch.0, side))
                .or(of_kind)
                .unwrap_or(&1.0)
                * branch.distances()[side]
        };
        expected(0) * expected(1)
    }
}
