//! The matrix of the flow LP, over the swaps and landmarks that it has so far.
//!
//! Columns: the swaps, the moves of one token alone, a slack for each pair of colours, and a
//! surplus for each landmark.
//! Rows: the balance of each colour on each vertex, a limit for each pair, and the landmarks.

use std::ops::Add;

use super::pdhg::{Matrix, Pdhg, Side};
use crate::budget::Exhausted;
use crate::instance::{Colour, Instance, Prices};
use crate::relaxation::dual::{Arcs, Landmark};

/// A limit on the swaps of two colours that is above this hardly ever binds, and slows the solver.
pub(crate) const LOOSEST_LIMIT: usize = 4;

/// With many empties, a token's move alone is a swap with one of them. Otherwise it is an artificial
/// column of this cost, which keeps the LP feasible whichever swaps it has.
const ARTIFICIAL_COST: f32 = 2.0;

/// A swap of two colours across an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column {
    /// Its two moves, each as `arc * colours + colour`, the greater colour first.
    pub(crate) moves: [u32; 2],
    pub(crate) pair: u32,
}

impl Column {
    /// The swap in which colour `a` goes along `arc` and `b` back, of so many `colours`.
    #[inline]
    pub(crate) fn new(colours: usize, a: usize, arc: usize, b: usize) -> Self {
        let [own, other] = [arc * colours + a, (arc ^ 1) * colours + b].map(|each| each as u32);
        Self {
            moves: if a > b { [own, other] } else { [other, own] },
            pair: pair(a, b) as u32,
        }
    }

    /// What the duals give for it, from what they give for each move and pair.
    #[inline]
    pub(crate) fn gain<T: Copy + Add<Output = T>>(&self, by_move: &[T], by_pair: &[T]) -> T {
        by_move[self.moves[0] as usize]
            + by_move[self.moves[1] as usize]
            + by_pair[self.pair as usize]
    }
}

pub(super) struct Flows {
    pub(super) arcs: Arcs,
    pub(super) prices: Prices,
    /// Ascending.
    pub(super) columns: Vec<Column>,
    pub(super) landmarks: Vec<Landmark>,
    counts: Vec<usize>,
    vertices: usize,
}

impl Flows {
    pub(super) fn new(instance: &Instance, arcs: Arcs, prices: Prices) -> Self {
        Self {
            arcs,
            prices,
            columns: Vec::new(),
            landmarks: Vec::new(),
            counts: instance.colour_counts(),
            vertices: instance.start().len(),
        }
    }

    /// As many numbers as it has beside its swaps and landmarks.
    pub(super) fn fixed_lines(instance: &Instance) -> usize {
        let (graph, colours) = (instance.graph(), instance.colours().len());
        colours * (graph.vertex_count() + 2 * graph.edges().len() + colours)
    }

    pub(super) fn swap_count(&self) -> usize {
        self.pairs() * self.arcs.ends.len()
    }

    /// Of all swaps that are no moves alone, ascending.
    pub(super) fn swaps_where(
        &self,
        most: usize,
        is_wanted: impl Fn(&Column) -> bool,
    ) -> Result<Vec<Column>, Exhausted> {
        let colours = self.counts.len();
        let first = usize::from(self.counts[0] > LOOSEST_LIMIT);
        let present = Vec::from_iter((first..colours).filter(|&colour| self.counts[colour] > 0));
        let mut columns = Vec::new();
        for arc in 0..self.arcs.ends.len() {
            for (position, &a) in present.iter().enumerate() {
                let column = |&b: &usize| Column::new(colours, a, arc, b);
                columns.extend(present[..position].iter().map(column).filter(&is_wanted));
            }
            if columns.len() > most {
                return Err(Exhausted::Memory);
            }
        }
        Ok(columns)
    }

    pub(super) fn split_rows<'r>(&self, rows: &'r [f32]) -> (&'r [f32], &'r [f32], &'r [f32]) {
        let (balances, rest) = rows.split_at(self.vertices * self.counts.len());
        let (limits, landmarks) = rest.split_at(self.pairs());
        (balances, limits, landmarks)
    }

    /// The swaps, the columns that are always there, and the surpluses.
    pub(super) fn split_columns<'c>(
        &self,
        columns: &'c [f32],
    ) -> (&'c [f32], &'c [f32], &'c [f32]) {
        let (swaps, rest) = columns.split_at(self.columns.len());
        let (fixed, surpluses) = rest.split_at(self.moves() + self.pairs());
        (swaps, fixed, surpluses)
    }

    /// The flow of each move, and the swaps of each pair.
    pub(super) fn totals(&self, primals: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let mut by_move = primals[self.columns.len()..][..self.moves()].to_vec();
        let mut by_pair = vec![0.0; self.pairs()];
        let flows = self.columns.iter().zip(primals);
        for (column, &flow) in flows.filter(|&(_, &flow)| flow != 0.0) {
            by_move[column.moves[0] as usize] += flow;
            by_move[column.moves[1] as usize] += flow;
            by_pair[column.pair as usize] += flow;
        }
        (by_move, by_pair)
    }

    /// What the duals give for each move, and for a swap of each pair.
    pub(super) fn gains(&self, duals: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let colours = self.counts.len();
        let (potentials, limits, multipliers) = self.split_rows(duals);
        let mut by_move = Vec::with_capacity(self.arcs.ends.len() * colours);
        for (u, v) in &self.arcs.ends {
            let [high, low] = [u, v].map(|end| &potentials[end.index() * colours..][..colours]);
            by_move.extend(high.iter().zip(low).map(|(high, low)| high - low));
        }
        let mut by_pair = limits.to_vec();
        for (landmark, &multiplier) in self.landmarks.iter().zip(multipliers) {
            for each in self.moves_of(landmark) {
                by_move[each] += multiplier;
            }
            by_pair[self.pair_of(landmark)] -= slope(landmark) * multiplier;
        }
        (by_move, by_pair)
    }

    /// The same, but a swap's gain is then 1 less its reduced cost, whatever its edge weighs.
    pub(super) fn net_gains(&self, duals: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let (mut by_move, by_pair) = self.gains(duals);
        if self.prices.are_weights() {
            (0..)
                .zip(&mut by_move)
                .for_each(|(each, gain)| *gain -= (self.cost(each) - 1.0) / 2.0);
        }
        (by_move, by_pair)
    }

    /// Of a swap that makes this move.
    fn cost(&self, each: u32) -> f32 {
        match self.prices.are_weights() {
            true => self.prices.in_swaps(
                self.prices
                    .of_edge(each as usize / self.counts.len() / 2)
                    .into(),
            ),
            false => 1.0,
        }
    }

    /// A solver that begins from these values, and from 0 where they end.
    pub(super) fn into_solver(
        self,
        instance: &Instance,
        primals: Vec<f32>,
        duals: Vec<f32>,
    ) -> Pdhg<Self> {
        let colours = self.counts.len();
        // The swaps that have each move and each pair, and the rows that each move and pair is in.
        let (move_swaps, pair_swaps) = self.totals(&vec![1.0; self.columns.len() + self.moves()]);
        // The flow of the empties follows from that of the others.
        let is_conserved = |colour: usize| colour > 0 && self.counts[colour] > 0;
        let balances = |each: usize| 2.0 * f32::from(is_conserved(each % colours));
        let (mut move_rows, mut pair_rows) =
            (Vec::from_iter((0..self.moves()).map(balances)), Vec::new());

        // Each line's constant and number of entries.
        let (mut rows, mut slacks) = (Vec::new(), Vec::new());
        for v in instance.graph().vertices() {
            for colour in instance.colours() {
                let on = |side: &[Colour]| f32::from(side[v.index()] == colour);
                let arcs = self
                    .arcs
                    .from(v)
                    .iter()
                    .flat_map(|&(_, arc)| [arc, arc ^ 1]);
                let entries: f32 = arcs
                    .map(|arc| move_swaps[arc * colours + colour.index()])
                    .sum();
                let entries = (entries as usize).max(1) * usize::from(is_conserved(colour.index()));
                rows.push((on(instance.start()) - on(instance.goal()), entries));
            }
        }
        for (a, b) in (0..colours).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let limit = self.counts[a] * self.counts[b];
            let is_limited = (1..=LOOSEST_LIMIT).contains(&limit);
            let entries = pair_swaps[pair(a, b)] as usize + 1;
            rows.push((limit as f32, entries * usize::from(is_limited)));
            slacks.push((0.0, usize::from(is_limited)));
            pair_rows.push(f32::from(is_limited));
        }
        for landmark in &self.landmarks {
            let (pair, has_pair) = (self.pair_of(landmark), slope(landmark).abs());
            let mut entries = 1.0 + has_pair * pair_swaps[pair];
            pair_rows[pair] += has_pair;
            for each in self.moves_of(landmark) {
                move_rows[each] += 1.0;
                entries += move_swaps[each];
            }
            rows.push((
                landmark.when.constant_and_slope().0.into(),
                entries as usize,
            ));
            slacks.push((0.0, 1));
        }
        let swap = |column: &Column| {
            (
                self.cost(column.moves[0]),
                column.gain(&move_rows, &pair_rows) as usize,
            )
        };
        let alone = |each| match self.counts[0] > LOOSEST_LIMIT {
            true => self.cost(each),
            // On a light edge, the partner's way back may be what is dear.
            false => ARTIFICIAL_COST * (self.cost(each) + f32::from(self.prices.are_weights())),
        };
        let moves = (0..)
            .zip(&move_rows)
            .map(|(each, &entries)| (alone(each), entries as usize));
        let columns = Side::new(self.columns.iter().map(swap).chain(moves).chain(slacks));
        let rows = Side::new(rows.into_iter());
        Pdhg::new(self, columns.starting_at(primals), rows.starting_at(duals))
    }

    fn moves(&self) -> usize {
        self.arcs.ends.len() * self.counts.len()
    }

    fn pairs(&self) -> usize {
        pair(self.counts.len(), 0)
    }

    fn pair_of(&self, landmark: &Landmark) -> usize {
        pair(landmark.colours[0].index(), landmark.colours[1].index())
    }

    fn moves_of<'l>(&self, landmark: &'l Landmark) -> impl Iterator<Item = usize> + use<'l> {
        let colours = self.counts.len();
        let sides = landmark.colours.iter().zip(&landmark.arcs);
        sides.flat_map(move |(colour, arcs)| {
            arcs.iter().map(move |arc| arc * colours + colour.index())
        })
    }
}

fn slope(landmark: &Landmark) -> f32 {
    landmark.when.constant_and_slope().1.into()
}

/// The place of two different colours in a triangle.
pub(crate) fn pair(one: usize, other: usize) -> usize {
    let (high, low) = (one.max(other), one.min(other));
    high * high.saturating_sub(1) / 2 + low
}

impl Matrix for Flows {
    fn row_sums(&self, x: &[f32], rows: &mut [f32]) {
        let (colours, (_, fixed, surpluses)) = (self.counts.len(), self.split_columns(x));
        let slacks = &fixed[self.moves()..];
        let (by_move, by_pair) = self.totals(x);
        let (balances, rest) = rows.split_at_mut(self.vertices * colours);
        balances.fill(0.0);
        let edges = self.arcs.ends.iter().step_by(2);
        for (&(u, v), both) in edges.zip(by_move.chunks_exact(2 * colours)) {
            let (there, back) = both.split_at(colours);
            for (vertex, sign) in [(u, 1.0), (v, -1.0)] {
                let here = balances[vertex.index() * colours..].iter_mut();
                here.zip(there.iter().zip(back))
                    .for_each(|(balance, (there, back))| *balance += sign * (there - back));
            }
        }
        let (limits, rest) = rest.split_at_mut(self.pairs());
        for ((row, swaps), slack) in limits.iter_mut().zip(&by_pair).zip(slacks) {
            *row = swaps + slack;
        }
        for ((row, landmark), surplus) in rest.iter_mut().zip(&self.landmarks).zip(surpluses) {
            let moves: f32 = self.moves_of(landmark).map(|each| by_move[each]).sum();
            *row = moves - slope(landmark) * by_pair[self.pair_of(landmark)] - surplus;
        }
    }

    fn column_sums(&self, y: &[f32], columns: &mut [f32]) {
        let ((by_move, by_pair), (_, limits, multipliers)) = (self.gains(y), self.split_rows(y));
        let (swaps, rest) = columns.split_at_mut(self.columns.len());
        for (sum, column) in swaps.iter_mut().zip(&self.columns) {
            *sum = column.gain(&by_move, &by_pair);
        }
        let (alone, rest) = rest.split_at_mut(by_move.len());
        alone.copy_from_slice(&by_move);
        let (slacks, surpluses) = rest.split_at_mut(limits.len());
        slacks.copy_from_slice(limits);
        for (sum, multiplier) in surpluses.iter_mut().zip(multipliers) {
            *sum = -multiplier;
        }
    }
}
