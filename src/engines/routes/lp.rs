//! The route LP, a layered multi-commodity flow relaxation, whose dual suggests the first Lagrangian
//! multipliers: how two tokens split the cost of a meeting.
//!
//! Each token is a unit flow from its start to its goal. For each partner, that flow is split in
//! two layers, before and after they meet, and meetings are what leads from one to the other. So
//! unlike in the flow LP, a token cannot meet someone off its own route.

use super::tables::{MOVE, Multipliers};
use super::trips::Trips;
use crate::budget::{Budget, Exhausted};
use crate::instance::Vertex;
use crate::relaxation::pdhg::{Matrix, Pdhg, Variables};

const MAX_STEPS: usize = 8000;
const TOLERANCE: f32 = 2e-3;

/// With its part of the rows, of which there are fewer.
const BYTES_PER_COLUMN: usize = 48;

pub(super) struct RouteLp<'a> {
    solver: Pdhg<RouteMatrix<'a>>,
}

/// Almost everything is a square, indexed by a token and a partner.
///
/// Rows: for each vertex the balances before and after; then for each arc a square that makes the
/// token's use of the arc the same for every partner. On its diagonal, that use is made up of
/// meetings and lone moves.
///
/// Columns, for each edge: for each of its two arcs the flows before (lone moves on the diagonal)
/// and after, and a line of uses; then the meetings, whose first token takes the first arc. Last
/// comes a square of pairs that never meet, which changes layer at the goal.
struct RouteMatrix<'a> {
    trips: &'a Trips<'a>,
    tokens: usize,
}

impl<'a> RouteLp<'a> {
    pub(super) fn bytes(trips: &Trips<'_>) -> usize {
        let tokens = trips.len();
        trips.graph.edges().len() * RouteMatrix { trips, tokens }.per_edge() * BYTES_PER_COLUMN
    }

    pub(super) fn new(trips: &'a Trips<'a>, budget: &Budget) -> Result<Self, Exhausted> {
        budget.require(Self::bytes(trips))?;
        let graph = trips.graph;
        let tokens = trips.len();
        let square = || (0..tokens).flat_map(|i| (0..tokens).map(move |j| (i, j)));
        let off_diagonal =
            |value| square().map(move |(i, j)| if i == j { (0.0, 0) } else { value });
        let arc = || {
            let before = square().map(|(i, j)| if i == j { (1.0, 1) } else { (0.0, 3) });
            before
                .chain(off_diagonal((0.0, 3)))
                .chain((0..tokens).map(|_| (0.0, tokens)))
        };
        let edges = graph
            .edges()
            .iter()
            .flat_map(|_| arc().chain(arc()).chain(off_diagonal((1.0, 8))));
        let columns = edges.chain(off_diagonal((0.0, 2)));

        let layer = |v: Vertex, sites: &'a [Vertex], supply: f32| {
            square().map(move |(i, j)| {
                let entries = 3 * graph.neighbours(v).len() + usize::from(trips.goals[i] == v);
                (
                    if sites[i] == v { supply } else { 0.0 },
                    if i == j { 0 } else { entries },
                )
            })
        };
        let balances = graph
            .vertices()
            .flat_map(|v| layer(v, &trips.starts, 1.0).chain(layer(v, &trips.goals, -1.0)));
        let uses = (0..2 * graph.edges().len())
            .flat_map(|_| square().map(|(i, j)| (0.0, if i == j { tokens + 1 } else { 4 })));
        let columns = Variables::new(columns);
        budget.check()?;
        let rows = Variables::new(balances.chain(uses));
        let solver = Pdhg::new(RouteMatrix { trips, tokens }, columns, rows);
        Ok(Self { solver })
    }

    /// Improves the solution a little.
    pub(super) fn advance(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        self.solver.round(budget)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.solver.residual < TOLERANCE || self.solver.steps >= MAX_STEPS
    }

    /// Each token pays what the dual charges it, and half of the rest.
    pub(super) fn multipliers(&self) -> Multipliers {
        let layers = &self.solver.matrix;
        let y = &self.solver.duals;
        Multipliers::new(layers.trips, |i, j, arc| {
            let charge = |i, j, arc| layers.meeting_charge(y, i, j, arc);
            ((1.0 + charge(i, j, arc) - charge(j, i, arc ^ 1)) / 2.0 * MOVE as f32).round() as i32
        })
    }
}

impl RouteMatrix<'_> {
    fn square(&self) -> usize {
        self.tokens * self.tokens
    }

    fn per_arc(&self) -> usize {
        2 * self.square() + self.tokens
    }

    fn per_edge(&self) -> usize {
        2 * self.per_arc() + self.square()
    }

    /// Where the rows of the layer before begin. Those of the layer after follow.
    fn balances(&self, vertex: Vertex) -> usize {
        2 * self.square() * vertex.index()
    }

    fn uses(&self, arc: usize) -> usize {
        self.square() * (2 * self.trips.graph.vertex_count() + arc)
    }

    /// The dual's charge to token `i` for meeting `j` along `arc`.
    fn meeting_charge(&self, y: &[f32], i: usize, j: usize, arc: usize) -> f32 {
        let (from, to) = self.trips.arcs[arc];
        let own = i * self.tokens;
        let uses = &y[self.uses(arc) + own..];
        uses[i] + uses[j] + y[self.balances(from) + own + j]
            - y[self.balances(to) + self.square() + own + j]
    }

    /// The rows of the two layers that each pair's change at the goal joins.
    fn goal_rows(&self) -> impl Iterator<Item = (usize, usize)> {
        let before = |pair: usize| self.balances(self.trips.goals[pair / self.tokens]) + pair;
        (0..self.square())
            .map(before)
            .map(|row| (row, row + self.square()))
    }
}

fn add(sums: &mut [f32], sign: f32, terms: &[f32]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += sign * term);
}

fn transpose(square: &[f32], side: usize, transposed: &mut [f32]) {
    for (row, line) in transposed.chunks_exact_mut(side).enumerate() {
        line.iter_mut()
            .zip(square.chunks_exact(side))
            .for_each(|(to, from)| *to = from[row]);
    }
}

impl Matrix for RouteMatrix<'_> {
    fn row_sums(&self, x: &[f32], rows: &mut [f32]) {
        let tokens = self.tokens;
        let square = self.square();
        rows[..self.uses(0)].fill(0.0);
        let edges = x.chunks_exact(self.per_edge());
        for ((before, after), never) in self.goal_rows().zip(edges.remainder()) {
            rows[before] += never;
            rows[after] -= never;
        }
        let mut transposed = vec![0.0; square];
        for (edge, columns) in edges.enumerate() {
            let (arcs, meetings) = columns.split_at(2 * self.per_arc());
            transpose(meetings, tokens, &mut transposed);
            for ((arc, columns), meetings) in (2 * edge..)
                .zip(arcs.chunks_exact(self.per_arc()))
                .zip([meetings, &transposed])
            {
                let (from, to) = self.trips.arcs[arc];
                let (flows, totals) = columns.split_at(2 * square);
                add(&mut rows[self.balances(from)..], 1.0, flows);
                add(&mut rows[self.balances(to)..], -1.0, flows);
                add(&mut rows[self.balances(from)..], 1.0, meetings);
                add(&mut rows[self.balances(to) + square..], -1.0, meetings);
                let uses = &mut rows[self.uses(arc)..][..square];
                for (((sum, before), after), meeting) in uses
                    .iter_mut()
                    .zip(flows)
                    .zip(&flows[square..])
                    .zip(meetings)
                {
                    *sum = before + after + meeting;
                }
                for (i, (line, meetings)) in uses
                    .chunks_exact_mut(tokens)
                    .zip(meetings.chunks_exact(tokens))
                    .enumerate()
                {
                    let total = totals[i];
                    line.iter_mut().for_each(|sum| *sum -= total);
                    line[i] += meetings.iter().sum::<f32>();
                }
            }
        }
    }

    fn column_sums(&self, y: &[f32], columns: &mut [f32]) {
        let tokens = self.tokens;
        let square = self.square();
        let mut edges = columns.chunks_exact_mut(self.per_edge());
        let mut charges = [vec![0.0; square], vec![0.0; square]];
        for (edge, columns) in edges.by_ref().enumerate() {
            let (arcs, meetings) = columns.split_at_mut(2 * self.per_arc());
            for ((arc, columns), charges) in (2 * edge..)
                .zip(arcs.chunks_exact_mut(self.per_arc()))
                .zip(&mut charges)
            {
                let (from, to) = self.trips.arcs[arc];
                let (flows, totals) = columns.split_at_mut(2 * square);
                let from = &y[self.balances(from)..];
                let to = &y[self.balances(to)..];
                let uses = &y[self.uses(arc)..][..square];
                let (before, after) = flows.split_at_mut(square);
                for (sums, leaves, enters) in [
                    (before, 0, 0),
                    (after, square, square),
                    (&mut *charges, 0, square),
                ] {
                    for (((sum, used), high), low) in sums
                        .iter_mut()
                        .zip(uses)
                        .zip(&from[leaves..])
                        .zip(&to[enters..])
                    {
                        *sum = used + high - low;
                    }
                }
                for (i, (line, uses)) in charges
                    .chunks_exact_mut(tokens)
                    .zip(uses.chunks_exact(tokens))
                    .enumerate()
                {
                    let any_meeting = uses[i];
                    line.iter_mut().for_each(|charge| *charge += any_meeting);
                    totals[i] = -uses.iter().sum::<f32>();
                }
            }
            transpose(&charges[1], tokens, meetings);
            add(meetings, 1.0, &charges[0]);
        }
        for (sum, (before, after)) in edges.into_remainder().iter_mut().zip(self.goal_rows()) {
            *sum = y[before] - y[after];
        }
    }
}
