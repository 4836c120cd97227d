//! The integer program: a variable for each swap of two colours across an edge, and constraints over
//! them. Its rows are those of the checker's model.

use std::rc::Rc;

use tswap_checker::Hint;

use super::landmark::PairLandmark;
use crate::analysis::{Distances, census};
use crate::instance::{Colour, Graph, Instance, Prices, Vertex};

/// The most swaps of two colours across an edge, all of which each pricing looks at.
const MAX_COLUMNS: usize = 1 << 24;

/// A colour along an arc, numbered `arc * colours + colour`.
pub(super) type MoveId = u32;

/// A swap of two colours across an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column {
    /// The greater colour's comes first.
    pub(crate) moves: [MoveId; 2],
    pub(crate) pair: u32,
}

/// Two colours that can swap, the greater first.
#[derive(Clone, Copy)]
pub(super) struct ColourPair {
    pub(super) colours: [Colour; 2],
    pub(super) number: u32,
}

/// The number of two colours, in either order. The rows of the pairs' limits are in this order.
#[inline]
pub(super) fn pair_of(one: Colour, other: Colour) -> u32 {
    let high = one.max(other).index();
    (high * (high + 1) / 2 + one.min(other).index()) as u32
}

/// A sum of swaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Term {
    /// Those that make this move.
    Move(MoveId),
    /// Those of a pair of colours.
    Pair(u32),
    Swap(Column),
}

/// The inequality that the terms, each times its factor, add up to `least` or more.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    pub(crate) terms: Vec<(Term, i32)>,
    pub(crate) least: i32,
    pub(crate) reason: Reason,
}

/// Why a constraint holds.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reason {
    /// It is the model's row on cycles.
    Cycles,
    /// It is assumed, as one side of a branch.
    Branch,
    Landmark(PairLandmark),
    Hint(Hint),
}

impl Constraint {
    pub(crate) fn is_cut(&self) -> bool {
        matches!(self.reason, Reason::Landmark(_) | Reason::Hint(_))
    }
}

pub(crate) struct Program<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) graph: &'a Graph,
    pub(crate) prices: Prices,
    /// The tokens of each colour.
    pub(crate) counts: Vec<usize>,
    /// By pair: its most swaps.
    pub(crate) limits: Vec<i64>,
    /// Those with a limit above 0, ascending.
    pub(super) pairs: Rc<[ColourPair]>,
    pub(super) to_starts: Distances<'a>,
    pub(super) to_goals: Distances<'a>,
}

impl<'a> Program<'a> {
    pub(crate) fn new(instance: &'a Instance, prices: &Prices) -> Self {
        let counts = instance.colour_counts();
        let mut limits = Vec::new();
        let mut pairs = Vec::new();
        for high in instance.colours() {
            for low in instance.colours().take(high.index()) {
                let limit = counts[high.index()] * counts[low.index()];
                limits.push(limit as i64);
                if limit > 0 {
                    pairs.push(ColourPair {
                        colours: [high, low],
                        number: pair_of(high, low),
                    });
                }
            }
            // No colour swaps with itself.
            limits.push(0);
        }
        Self {
            instance,
            graph: instance.graph(),
            prices: prices.clone(),
            counts,
            limits,
            pairs: pairs.into(),
            to_starts: Distances::to_starts(instance).by(prices),
            to_goals: Distances::to_goals(instance).by(prices),
        }
    }

    /// Whether its LP is small enough to try.
    pub(crate) fn fits(instance: &Instance) -> bool {
        let colours = instance.colours().len();
        (colours * colours).saturating_mul(instance.graph().edges().len()) <= MAX_COLUMNS
    }

    /// Whether the checker's model has its two rows on parity.
    pub(crate) fn has_parity(&self) -> bool {
        self.counts.iter().all(|&count| count <= 1)
    }

    /// The difference between one possible cost and the next.
    pub(crate) fn step(&self) -> u64 {
        if self.prices.are_weights() {
            self.prices.divisor()
        } else {
            1 + u64::from(self.has_parity())
        }
    }

    /// The swaps that the model's row on cycles asks for.
    pub(super) fn swaps_by_cycles(&self) -> u32 {
        census(self.instance, &mut Vec::new()).splits
    }

    /// The cost that this row proves by itself. Every plan costs a whole number of steps more.
    pub(crate) fn least_cost(&self) -> u64 {
        if self.prices.are_weights() {
            0
        } else {
            self.swaps_by_cycles().into()
        }
    }

    pub(crate) fn price(&self, column: &Column) -> u32 {
        self.prices.of_edge(self.parts(column.moves[0]).1 / 2)
    }

    /// The price of a swap on `arc` in typical swaps, as the LP counts.
    pub(super) fn cost(&self, arc: usize) -> f32 {
        self.prices.in_swaps(self.prices.of_edge(arc / 2).into())
    }

    pub(super) fn cost_of(&self, column: &Column) -> f32 {
        self.prices.in_swaps(self.price(column).into())
    }

    pub(super) fn is_single(&self, colour: Colour) -> bool {
        self.counts[colour.index()] == 1
    }

    pub(super) fn move_count(&self) -> usize {
        self.graph.arc_count() * self.counts.len()
    }

    #[inline]
    pub(super) fn move_of(&self, colour: Colour, arc: usize) -> MoveId {
        (arc * self.counts.len() + colour.index()) as MoveId
    }

    /// The colour and the arc of a move.
    #[inline]
    pub(crate) fn parts(&self, movement: MoveId) -> (Colour, usize) {
        let colours = self.counts.len() as u32;
        let colour = Colour::new((movement % colours) as usize);
        (colour, (movement / colours) as usize)
    }

    /// The swap in which `colour` goes along `arc`, and `partner` back.
    #[inline]
    pub(super) fn swap_of(&self, colour: Colour, arc: usize, partner: Colour) -> Column {
        let mut moves = [self.move_of(colour, arc), self.move_of(partner, arc ^ 1)];
        if colour < partner {
            moves.reverse();
        }
        let pair = pair_of(colour, partner);
        Column { moves, pair }
    }

    /// The swap in which the greater colour goes along `arc`.
    #[inline]
    pub(super) fn column(&self, arc: usize, pair: &ColourPair) -> Column {
        let [high, low] = pair.colours;
        Column {
            moves: [self.move_of(high, arc), self.move_of(low, arc ^ 1)],
            pair: pair.number,
        }
    }

    /// Every swap, ascending.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Column> {
        let on_arc = move |arc| self.pairs.iter().map(move |pair| self.column(arc, pair));
        (0..self.graph.arc_count()).flat_map(on_arc)
    }

    /// The swaps that `term` adds up.
    pub(crate) fn swaps_of(&self, term: Term) -> Vec<Column> {
        match term {
            Term::Swap(column) => vec![column],
            Term::Move(movement) => {
                let (colour, arc) = self.parts(movement);
                let partners = self.instance.colours().filter(|&it| it != colour);
                partners.map(|it| self.swap_of(colour, arc, it)).collect()
            }
            Term::Pair(number) => {
                let pair = &self.pairs[self.pairs.partition_point(|it| it.number < number)];
                let arcs = 0..self.graph.arc_count();
                arcs.map(|arc| self.column(arc, pair)).collect()
            }
        }
    }

    /// The number of the row that balances the flow of `colour` on `vertex`.
    pub(super) fn site(&self, colour: Colour, vertex: Vertex) -> usize {
        vertex.index() * self.counts.len() + colour.index()
    }

    pub(super) fn site_count(&self) -> usize {
        self.graph.vertex_count() * self.counts.len()
    }

    /// The sites that a move leaves and enters.
    pub(super) fn sites(&self, movement: MoveId) -> [usize; 2] {
        let (colour, arc) = self.parts(movement);
        let (from, to) = self.graph.ends(arc);
        [self.site(colour, from), self.site(colour, to)]
    }

    /// The sites where flow begins, with 1, and where it ends, with -1.
    pub(super) fn supplies(&self) -> impl Iterator<Item = (usize, i8)> {
        let instance = self.instance;
        let misplaced = self.graph.vertices().filter(|&v| instance.is_misplaced(v));
        misplaced.flat_map(|v| {
            let start = self.site(instance.start()[v.index()], v);
            let goal = self.site(instance.goal()[v.index()], v);
            [(start, 1), (goal, -1)]
        })
    }
}
