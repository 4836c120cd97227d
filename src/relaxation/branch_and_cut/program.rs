//! The integer program that the checker writes, as the tree sees it: swaps, and rows over them.

use std::sync::Arc;

use tswap_checker::{self as checker, Event, Hint};

use crate::analysis::{Distances, census};
use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::{Colour, Instance, Prices, Vertex};
use crate::relaxation::dual::Arcs;
use crate::relaxation::lp::{Column, MAX_SWAPS, pair};

/// Its column, its gain in two rounds, and its copy in a node.
const BYTES_PER_SWAP: usize = 48;

/// A sum of swaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Term {
    /// Those that take a colour along an arc, numbered as in a [`Column`].
    Move(u32),
    /// Those of a pair of colours.
    Pair(u32),
    Swap(Column),
}

/// The inequality that the terms, each times its factor, add up to `least` or more.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(Term, i32)>,
    pub(crate) least: i32,
    /// Why it holds in every shortest plan. A row with none is one side of a branch.
    pub(crate) hint: Option<Hint>,
}

pub(crate) struct Program<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) prices: Prices,
    pub(crate) arcs: Arcs,
    /// The tokens of each colour.
    pub(crate) counts: Vec<usize>,
    /// The most swaps of each pair of colours.
    pub(crate) limits: Vec<i64>,
    /// Every swap, ascending.
    pub(crate) columns: Arc<[Column]>,
    /// The cost that the checker's row on cycles proves by itself.
    pub(crate) least: u64,
    /// With weights, that row bounds no cost, and is a row of the LP.
    pub(crate) cycles: Option<Arc<Row>>,
    pub(crate) to_goals: Distances<'a>,
    _memory: Lease,
}

impl<'a> Program<'a> {
    /// It must [fit](Self::fits).
    pub(crate) fn new(
        instance: &'a Instance,
        prices: Prices,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let memory = budget.lease(BYTES_PER_SWAP * Self::size(instance))?;
        let (arcs, counts) = (Arcs::of(instance.graph()), instance.colour_counts());
        let pairs = || (0..counts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let limits = Vec::from_iter(pairs().map(|(a, b)| (counts[a] * counts[b]) as i64));
        let mut columns = Vec::new();
        for arc in 0..arcs.ends.len() {
            let present = pairs().filter(|&(a, b)| limits[pair(a, b)] > 0);
            columns.extend(present.map(|(a, b)| Column::new(counts.len(), a, arc, b)));
        }
        let splits = census(instance, &mut Vec::new()).splits;
        let terms = (0..limits.len() as u32)
            .filter(|&pair| limits[pair as usize] > 0)
            .map(|pair| (Term::Pair(pair), 1));
        let cycles = prices.are_weights().then(|| {
            Arc::new(Row {
                terms: terms.collect(),
                least: splits as i32,
                hint: None,
            })
        });
        Ok(Self {
            instance,
            arcs,
            counts,
            limits,
            columns: columns.into(),
            least: if cycles.is_some() { 0 } else { splits.into() },
            cycles,
            to_goals: Distances::to_goals(instance).by(&prices),
            prices,
            _memory: memory,
        })
    }

    pub(crate) fn fits(instance: &Instance) -> bool {
        Self::size(instance) <= MAX_SWAPS
    }

    /// The swaps of two colours across an edge, either way.
    fn size(instance: &Instance) -> usize {
        let colours = instance.colours().len();
        (colours * colours).saturating_mul(instance.graph().edges().len())
    }

    /// Whether the checker's model has its two rows on parity.
    pub(crate) fn has_parity(&self) -> bool {
        self.counts.iter().all(|&count| count <= 1)
    }

    /// The difference between one possible cost and the next.
    pub(crate) fn step(&self) -> u64 {
        match self.prices.are_weights() {
            true => self.prices.divisor(),
            false => 1 + u64::from(self.has_parity()),
        }
    }

    #[inline]
    pub(crate) fn price(&self, column: &Column) -> u32 {
        match self.prices.are_weights() {
            true => self.prices.of_edge(self.parts(column.moves[0]).1 / 2),
            false => 1,
        }
    }

    /// The same in typical swaps, as the LP has it.
    #[inline]
    pub(super) fn cost(&self, column: &Column) -> f32 {
        match self.prices.are_weights() {
            true => self.prices.in_swaps(self.price(column).into()),
            false => 1.0,
        }
    }

    pub(super) fn move_count(&self) -> usize {
        self.arcs.ends.len() * self.counts.len()
    }

    pub(super) fn move_of(&self, colour: Colour, arc: usize) -> u32 {
        (arc * self.counts.len() + colour.index()) as u32
    }

    /// The colour and the arc of a move.
    #[inline]
    pub(crate) fn parts(&self, each: u32) -> (Colour, usize) {
        let colours = self.counts.len() as u32;
        (
            Colour::new((each % colours) as usize),
            (each / colours) as usize,
        )
    }

    pub(super) fn swap_of(&self, colour: Colour, arc: usize, partner: Colour) -> Column {
        Column::new(self.counts.len(), colour.index(), arc, partner.index())
    }

    /// The swaps that `term` adds up.
    pub(crate) fn swaps_of(&self, term: Term) -> Vec<Column> {
        match term {
            Term::Swap(column) => vec![column],
            Term::Move(each) => {
                let (colour, arc) = self.parts(each);
                let partners = self.instance.colours().filter(|&partner| partner != colour);
                partners
                    .map(|partner| self.swap_of(colour, arc, partner))
                    .collect()
            }
            // Every arc has the same pairs, in the same order.
            Term::Pair(pair) => {
                let pairs = self.columns.len() / self.arcs.ends.len();
                let first = self.columns[..pairs].partition_point(|column| column.pair < pair);
                self.columns[first..]
                    .iter()
                    .step_by(pairs)
                    .copied()
                    .collect()
            }
        }
    }

    /// The place of a flow row among the potentials.
    pub(crate) fn site(&self, colour: Colour, vertex: Vertex) -> usize {
        vertex.index() * self.counts.len() + colour.index()
    }

    /// The flow rows that a move leaves and enters.
    pub(super) fn sites(&self, each: u32) -> [usize; 2] {
        let (colour, arc) = self.parts(each);
        let (from, to) = self.arcs.ends[arc];
        [from, to].map(|end| self.site(colour, end))
    }

    /// The flow rows whose right side is not 0, each with that side.
    pub(super) fn supplies(&self) -> impl Iterator<Item = (usize, i8)> {
        let (start, goal) = (self.instance.start(), self.instance.goal());
        let misplaced = self
            .instance
            .graph()
            .vertices()
            .filter(|&v| self.instance.is_misplaced(v));
        misplaced.flat_map(|v| {
            [
                (self.site(start[v.index()], v), 1),
                (self.site(goal[v.index()], v), -1),
            ]
        })
    }

    /// What the checker calls a move, which is `alone` or with any partner, or a swap.
    pub(super) fn event(&self, term: Term, is_alone: bool) -> Option<Event> {
        let name = |each: u32| {
            let (colour, arc) = self.parts(each);
            let (u, v) = self.arcs.ends[arc];
            (colour.into(), u.into(), v.into())
        };
        Some(match term {
            Term::Move(each) => {
                let (c, u, v) = name(each);
                if is_alone {
                    Event::Alone(c, u, v)
                } else {
                    Event::Move(c, u, v)
                }
            }
            Term::Swap(column) => {
                let [(c, u, v), (d, ..)] = column.moves.map(name);
                Event::Swap(c, u, v, d)
            }
            Term::Pair(_) => return None,
        })
    }

    /// The row that the checker writes for `hint`.
    pub(super) fn row(&self, hint: Hint) -> Option<Row> {
        let own = |colour: checker::Colour| Colour::new(colour.0);
        let arc = |u: checker::Vertex, v: checker::Vertex| {
            self.arcs.find(Vertex::new(u.0), Vertex::new(v.0))
        };
        let (mut terms, mut least) = (Vec::new(), 1);
        for &event in &hint.events {
            match event {
                Event::Move(c, u, v) | Event::Alone(c, u, v) => {
                    let arc = arc(u, v)?;
                    terms.push((Term::Move(self.move_of(own(c), arc)), 1));
                    let is_left_out =
                        |&&d: &&checker::Colour| d != c && matches!(event, Event::Alone(..));
                    let left_out = hint.colours.iter().filter(is_left_out);
                    terms.extend(
                        left_out.map(|&d| (Term::Swap(self.swap_of(own(c), arc, own(d))), -1)),
                    );
                }
                Event::Swap(c, u, v, d) => {
                    terms.push((Term::Swap(self.swap_of(own(c), arc(u, v)?, own(d))), 1))
                }
                Event::Meet(c, d) => terms.push((Term::Pair(pair(c.0, d.0) as u32), 1)),
                Event::Apart(c, d) => {
                    terms.push((Term::Pair(pair(c.0, d.0) as u32), -1));
                    least -= 1;
                }
                _ => return None,
            }
        }
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += i32::from(is_same) * next.1;
            is_same
        });
        terms.retain(|&(_, factor)| factor != 0);
        Some(Row {
            terms,
            least,
            hint: Some(hint),
        })
    }
}

impl From<Colour> for checker::Colour {
    fn from(colour: Colour) -> Self {
        Self(colour.index())
    }
}

impl From<Vertex> for checker::Vertex {
    fn from(vertex: Vertex) -> Self {
        Self(vertex.index())
    }
}

/// The instance as the checker has it.
pub(crate) fn numbered(instance: &Instance, prices: &Prices) -> checker::Instance {
    let edges = instance
        .graph()
        .edges()
        .iter()
        .map(|&(u, v)| (u.into(), v.into()));
    let colours = |side: &[Colour]| side.iter().map(|&colour| colour.into()).collect();
    let mut numbered = checker::Instance::new(
        edges.collect(),
        colours(instance.start()),
        colours(instance.goal()),
    );
    numbered.weights = prices.0.as_ref().map(|it| it.by_edge.clone());
    numbered
}
