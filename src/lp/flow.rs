//! The flow LP, a multi-commodity flow relaxation: each colour flows from its starts to its goals, and every swap carries two
//! colours across an edge in opposite directions. Two tokens swap once at most, as in every
//! optimal plan. Time and order are left out.
//!
//! Its dual gives each colour a potential on each vertex. Floating point only suggests the potentials:
//! [`Duals`] derives a bound from them in integers, and that holds whatever they are.

use super::Duals;
use super::pdhg::{Matrix, Pdhg, Side};
use crate::budget::{Budget, Exhausted, Lease};
use crate::instance::{Colour, Instance, Vertex};

/// Potentials are rounded to multiples of one over this.
const RESOLUTION: f32 = 4096.0;
/// A limit on the swaps of two colours that is above this hardly ever binds, and slows the solver.
const LOOSEST_LIMIT: usize = 4;
/// For a column or a row: the solver's six numbers, and a copy of the duals.
const BYTES_PER_LINE: usize = 24;
const BYTES_PER_ROW: usize = BYTES_PER_LINE + 16;
const MAX_COLUMNS: usize = 1 << 23;
const MAX_STEPS: usize = 6000;
const TOLERANCE: f32 = 1e-3;

/// The LP of a connected instance, part solved.
pub(crate) struct FlowLp<'a> {
    solver: Pdhg<Flows<'a>>,
    _memory: Lease,
}

/// Columns: for each edge `(u, v)` a square of colours, the first leaving `u` and the second `v`;
/// then a square of slacks. Rows: the colours of each vertex; then a square of limits, of which
/// the lower triangle is used.
struct Flows<'a> {
    instance: &'a Instance,
    colours: usize,
}

impl<'a> FlowLp<'a> {
    /// `None` if it would be too large.
    pub(crate) fn new(instance: &'a Instance, budget: &Budget) -> Option<Self> {
        let (graph, counts) = (instance.graph(), instance.colour_counts());
        let colours = counts.len();
        let swaps = (colours * colours).saturating_mul(graph.edges().len());
        if swaps > MAX_COLUMNS {
            return None;
        }
        let rows = colours * (graph.vertex_count() + 2 * colours);
        let memory = budget
            .lease(swaps * BYTES_PER_LINE + rows * BYTES_PER_ROW)
            .ok()?;
        let square = || (0..colours).flat_map(|a| (0..colours).map(move |b| (a, b)));
        let can_swap = |a: usize, b: usize| a != b && counts[a] * counts[b] > 0;
        let is_limited =
            |a: usize, b: usize| can_swap(a, b) && counts[a] * counts[b] <= LOOSEST_LIMIT;
        // The flow of the empties follows from that of the others.
        let is_conserved = |colour: usize| colour > 0 && counts[colour] > 0;

        let swap = |(a, b)| {
            let entries = 2 * usize::from(is_conserved(a))
                + 2 * usize::from(is_conserved(b))
                + usize::from(is_limited(a, b));
            (1.0, if can_swap(a, b) { entries } else { 0 })
        };
        let slacks = square().map(|(a, b)| (0.0, usize::from(b < a && is_limited(a, b))));
        let columns = graph
            .edges()
            .iter()
            .flat_map(|_| square().map(swap))
            .chain(slacks);

        let balance = |v: Vertex, colour: Colour| {
            let on = |side: &[Colour]| f32::from(side[v.index()] == colour);
            let entries = 2 * graph.neighbours(v).len() * (colours - 1);
            (
                on(instance.start()) - on(instance.goal()),
                if is_conserved(colour.index()) {
                    entries
                } else {
                    0
                },
            )
        };
        let limits = square().map(|(a, b)| {
            let entries = 2 * graph.edges().len() + 1;
            (
                (counts[a] * counts[b]) as f32,
                if b < a && is_limited(a, b) {
                    entries
                } else {
                    0
                },
            )
        });
        let rows = graph
            .vertices()
            .flat_map(|v| instance.colours().map(move |colour| balance(v, colour)))
            .chain(limits);
        let matrix = Flows { instance, colours };
        Some(Self {
            solver: Pdhg::new(matrix, Side::new(columns), Side::new(rows)),
            _memory: memory,
        })
    }

    /// Improves the solution a little.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        self.solver.round(budget)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.solver.residual < TOLERANCE || self.solver.steps >= MAX_STEPS
    }

    pub(crate) fn duals(&self) -> Duals {
        let Flows { instance, colours } = self.solver.matrix;
        let potentials = &self.solver.duals[..colours * instance.graph().vertex_count()];
        Duals::new(
            instance,
            potentials
                .iter()
                .map(|potential| (potential * RESOLUTION).round().clamp(-1e9, 1e9) as i32)
                .collect(),
        )
    }
}

impl Matrix for Flows<'_> {
    fn row_sums(&self, x: &[f32], rows: &mut [f32]) {
        let (colours, graph) = (self.colours, self.instance.graph());
        rows.fill(0.0);
        let (balances, limits) = rows.split_at_mut(colours * graph.vertex_count());
        let mut squares = x.chunks_exact(colours * colours);
        let mut net = vec![0.0; colours];
        for (&(u, v), square) in graph.edges().iter().zip(&mut squares) {
            net.fill(0.0);
            for (a, line) in square.chunks_exact(colours).enumerate() {
                net.iter_mut().zip(line).for_each(|(net, x)| *net -= x);
                net[a] += line.iter().sum::<f32>();
            }
            limits
                .iter_mut()
                .zip(square)
                .for_each(|(limit, x)| *limit += x);
            for (vertex, sign) in [(u, 1.0), (v, -1.0)] {
                let here = balances[vertex.index() * colours..].iter_mut();
                here.zip(&net)
                    .for_each(|(balance, net)| *balance += sign * net);
            }
        }
        let slacks = squares.next().unwrap_or_default();
        for (a, b) in (0..colours).flat_map(|a| (0..a).map(move |b| (a, b))) {
            limits[a * colours + b] += limits[b * colours + a] + slacks[a * colours + b];
        }
    }

    fn column_sums(&self, y: &[f32], columns: &mut [f32]) {
        let (colours, graph) = (self.colours, self.instance.graph());
        let (potentials, limits) = y.split_at(colours * graph.vertex_count());
        let (swaps, slacks) = columns.split_at_mut(colours * colours * graph.edges().len());
        for (index, slack) in slacks.iter_mut().enumerate() {
            *slack = limits[index] + limits[index % colours * colours + index / colours];
        }
        let mut drops = vec![0.0; colours];
        for (&(u, v), square) in graph
            .edges()
            .iter()
            .zip(swaps.chunks_exact_mut(colours * colours))
        {
            let ends = potentials[u.index() * colours..]
                .iter()
                .zip(&potentials[v.index() * colours..]);
            drops
                .iter_mut()
                .zip(ends)
                .for_each(|(drop, (high, low))| *drop = high - low);
            for ((line, limits), own) in square
                .chunks_exact_mut(colours)
                .zip(slacks.chunks_exact(colours))
                .zip(&drops)
            {
                for ((sum, limit), other) in line.iter_mut().zip(limits).zip(&drops) {
                    *sum = own - other + limit;
                }
            }
        }
    }
}

/// The best duals that the budget reaches, of which `improved` hears as they come. `None` if the LP
/// is too large.
pub(crate) fn solve(
    instance: &Instance,
    budget: &Budget,
    mut improved: impl FnMut(&Duals),
) -> Option<Duals> {
    let mut program = FlowLp::new(instance, budget)?;
    let mut best = program.duals();
    while !program.is_finished() && program.advance(budget).is_ok() {
        let duals = program.duals();
        if duals.objective() > best.objective() {
            improved(&duals);
            best = duals;
        }
    }
    Some(best)
}
