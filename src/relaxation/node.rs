//! A node of the tree: the swaps that it still allows, its constraints, and its LP, part solved.
//!
//! The LP is solved by column generation, since most swaps are of tokens that never come near each other.

use std::sync::Arc;

use super::candidates::CandidateSwaps;
use super::dual_bound::DualBound;
use super::matrix::FlowMatrix;
use super::pdhg::{Pdhg, Variables};
use super::program::{Column, Constraint, Program};
use super::record;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Prices;

/// A swap with no flow leaves the LP at this reduced cost, and one enters below that one.
const DEAR: f32 = 0.4;
const CHEAP: f32 = 0.05;
/// A limit on the swaps of two colours that is above this hardly ever binds, and slows the solver.
const LOOSEST_LIMIT: i64 = 4;
/// The solver's rounds between two pricings.
const ROUNDS: usize = 3;
/// One round of the solver for an entry, and checking and pricing a candidate or a move.
const PER_ENTRY: Effort = Effort::nanos(20);
const PER_CANDIDATE: Effort = Effort::nanos(5);
/// For a swap in the LP, a move, a site or a pair: its numbers here, in the solver and in the check.
const BYTES_PER_ITEM: usize = 80;

pub(super) type Solver = Pdhg<FlowMatrix>;

#[derive(Clone)]
pub(super) struct LpNode {
    pub(super) candidates: CandidateSwaps,
    /// The candidates that are in the LP, ascending, with their flows.
    pub(super) flows: Vec<(Column, f32)>,
    /// The duals of the flow rows by site, of the limits by pair, and of the constraints.
    potentials: Vec<f32>,
    limits: Vec<f32>,
    pub(super) constraints: Vec<(Arc<Constraint>, f32)>,
    primal_weight: f32,
    /// What the duals proved when they were last checked, and what they were multiplied by for that.
    pub(super) bound: Arc<DualBound>,
    resolution: f32,
    /// Whether they are rounded to numbers that a [`record`] can hold.
    pub(super) is_recorded: bool,
}

impl LpNode {
    /// The `potentials` of the empties must be 0.
    pub(super) fn root(program: &Program<'_>, potentials: Vec<f32>) -> Self {
        let mut root = Self {
            candidates: CandidateSwaps::all(program),
            flows: Vec::new(),
            potentials,
            limits: vec![0.0; program.limits.len()],
            constraints: Vec::new(),
            primal_weight: 1.0,
            bound: Arc::default(),
            resolution: 1.0,
            is_recorded: true,
        };
        root.check(program);
        root
    }

    /// The memory that it takes with so many swaps in its LP.
    pub(super) fn bytes(program: &Program<'_>, swaps: usize) -> usize {
        BYTES_PER_ITEM
            * (swaps + program.move_count() + program.site_count() + program.limits.len())
    }

    /// What it may take with no solver, as while it waits for its children.
    pub(super) fn bytes_at_rest(&self, program: &Program<'_>) -> usize {
        Self::bytes(program, self.candidates.len()) / 4
    }

    /// Rounds the duals, and works out what they prove.
    pub(super) fn check(&mut self, program: &Program<'_>) {
        let rounding = Rounding::new(&program.prices, &self.potentials, self.is_recorded);
        let potentials = self.potentials.iter().map(|&it| rounding.of(it)).collect();
        let constraints = self.constraints.iter();
        let constraints = constraints
            .map(|(it, dual)| (it.clone(), rounding.of(*dual)))
            .collect();
        self.bound = DualBound::new(program, &self.candidates, potentials, constraints).into();
        self.resolution = rounding.resolution as f32;
    }

    /// The checked bound, in typical swaps.
    pub(super) fn value(&self, program: &Program<'_>) -> f32 {
        self.bound.objective(program.prices.typical()) as f32
    }

    /// Of the LP's solution, in typical swaps.
    pub(super) fn cost(&self, program: &Program<'_>) -> f32 {
        self.flows
            .iter()
            .map(|(column, flow)| program.cost_of(column) * flow)
            .sum()
    }

    /// What the LP's duals give for a swap, in typical swaps. Its cost less this is its reduced cost.
    #[inline(always)]
    pub(super) fn gain(&self, column: &Column) -> f32 {
        self.bound.gain(column) as f32 / self.resolution - self.limits[column.pair as usize]
    }

    /// Fixes all other swaps to 0.
    pub(super) fn keep(&mut self, program: &Program<'_>, candidates: CandidateSwaps) {
        self.flows
            .retain(|(column, _)| candidates.contains(program, column));
        self.candidates = candidates;
    }

    /// Prices the candidates, improves the solution a little, and checks its duals. The `solver` is
    /// that of the last call, unless the node has changed since. Returns the solver's residual.
    pub(super) fn advance(
        &mut self,
        program: &Program<'_>,
        solver: &mut Option<Solver>,
        may_drop: bool,
        budget: &Budget,
    ) -> Result<f32, Exhausted> {
        let (flows, is_better) = self.price(program, may_drop, budget)?;
        if is_better || solver.is_none() {
            *solver = None;
            self.flows = flows;
        }
        let _memory = budget.lease(Self::bytes(program, self.flows.len()))?;
        let solver = solver.get_or_insert_with(|| self.solver(program));
        // A new cut may be out of reach of the swaps that the LP has. Its dual would run away before
        // pricing could bring in others, so an advance may only about double it.
        let inequalities = &solver.duals[solver.matrix.sites.items.len()..];
        solver.ceilings = inequalities.iter().map(|dual| 2.0 * dual + 1.0).collect();
        for _ in 0..ROUNDS {
            solver.round(budget)?;
            budget.spend(PER_ENTRY * solver.matrix.entry_count() as u64)?;
        }
        self.take_solution(solver);
        self.check(program);
        budget.spend(PER_CANDIDATE * (self.candidates.len() + program.move_count()) as u64)?;
        Ok(solver.residual)
    }

    /// The LP's swaps with the cheap candidates, and without the dear ones if it `may_drop` them.
    /// Also says whether a new one has a negative reduced cost.
    fn price(
        &self,
        program: &Program<'_>,
        may_drop: bool,
        budget: &Budget,
    ) -> Result<(Vec<(Column, f32)>, bool), Exhausted> {
        let noise = precision(program) / 30.0;
        let mut known = self.flows.iter().peekable();
        let mut flows = Vec::new();
        let mut is_better = false;
        for arc in 0..program.graph.arc_count() {
            let cost = program.cost(arc);
            for column in self.candidates.on(program, arc) {
                let reduced_cost = cost - self.gain(&column);
                if let Some(&(_, flow)) = known.next_if(|(it, _)| *it == column) {
                    if flow > 0.0 || !may_drop || reduced_cost < DEAR {
                        flows.push((column, flow));
                    }
                } else if reduced_cost < CHEAP {
                    flows.push((column, 0.0));
                    is_better |= reduced_cost < -noise;
                }
            }
            if flows.len() * BYTES_PER_ITEM > budget.memory_left() {
                return Err(Exhausted::Memory);
            }
        }
        Ok((flows, is_better))
    }

    /// A solver that begins from this solution.
    fn solver(&mut self, program: &Program<'_>) -> Solver {
        let (columns, flows): (Vec<_>, Vec<_>) = self.flows.iter().copied().unzip();
        let constraints = self.constraints.iter().map(|(it, _)| &**it);
        let matrix = FlowMatrix::new(program, &columns, constraints);

        // Each row's right side, or `None` if it is left out, and its dual.
        let mut sides = Vec::new();
        let mut duals = Vec::new();
        let mut supplies = vec![0; program.site_count()];
        for (site, supply) in program.supplies() {
            supplies[site] = supply;
        }
        for &site in &matrix.sites.items {
            // The flow of the empties follows from that of the others.
            let is_empty = site.is_multiple_of(program.counts.len());
            sides.push((!is_empty).then_some(f32::from(supplies[site])));
            duals.push(self.potentials[site]);
        }
        for &pair in &matrix.pairs.items {
            let limit = program.limits[pair];
            sides.push((limit <= LOOSEST_LIMIT).then_some(-limit as f32));
            duals.push(self.limits[pair]);
        }
        self.limits.fill(0.0);
        for (constraint, dual) in &self.constraints {
            sides.push(Some(constraint.least as f32));
            duals.push(*dual);
        }

        let is_used = Vec::from_iter(sides.iter().map(|side| f32::from(side.is_some())));
        let mut column_sizes = vec![0.0; columns.len()];
        let mut row_sizes = vec![0.0; sides.len()];
        matrix.transposed_times(&is_used, &mut column_sizes, f32::abs);
        matrix.times(&vec![1.0; columns.len()], &mut row_sizes, f32::abs);
        let columns = columns
            .iter()
            .zip(column_sizes)
            .map(|(column, size)| (program.cost_of(column), (size as usize).max(1)));
        let rows = sides.iter().zip(row_sizes).map(|(side, size)| match side {
            Some(side) => (*side, (size as usize).max(1)),
            None => (0.0, 0),
        });
        let columns = Variables::new(columns).starting_at(flows);
        let mut solver = Pdhg::new(matrix, columns, Variables::new(rows).starting_at(duals));

        solver.primal_weight = self.primal_weight;
        solver
    }

    fn take_solution(&mut self, solver: &Solver) {
        let mut duals = solver.duals.iter().copied();
        for (&site, dual) in solver.matrix.sites.items.iter().zip(&mut duals) {
            self.potentials[site] = dual;
        }
        for (&pair, dual) in solver.matrix.pairs.items.iter().zip(&mut duals) {
            self.limits[pair] = dual;
        }
        for ((_, own), dual) in self.constraints.iter_mut().zip(duals) {
            *own = dual;
        }
        for ((_, own), &flow) in self.flows.iter_mut().zip(&solver.primals) {
            *own = flow;
        }
        self.primal_weight = solver.primal_weight.clamp(0.05, 20.0);
    }
}

/// Turns duals, which count typical swaps, into whole numbers.
struct Rounding {
    /// What they are multiplied by.
    resolution: f64,
    /// Each becomes a multiple of this, and at most so many times this.
    grain: i64,
    most_grains: f64,
}

impl Rounding {
    fn new(prices: &Prices, potentials: &[f32], is_recorded: bool) -> Self {
        let grain = if is_recorded {
            record::scale(prices)
        } else {
            1
        };
        let most_grains = if is_recorded { 1e9 } else { 1e12 };
        // The unit of an exact solution should be a large whole number, if the potentials then fit.
        let finest = if prices.are_weights() {
            1 << 18
        } else {
            1 << 15
        };
        let unit = ((1 << 28) / prices.typical()).min(finest);
        let greatest = potentials.iter().fold(1.0, |most, it| it.abs().max(most));
        let fitting = most_grains * grain as f64 / f64::from(greatest);
        Self {
            resolution: fitting.min((unit * prices.typical()).into()),
            grain,
            most_grains,
        }
    }

    fn of(&self, dual: f32) -> i64 {
        let grains = (f64::from(dual) * self.resolution / self.grain as f64).round();
        grains.clamp(-self.most_grains, self.most_grains) as i64 * self.grain
    }
}

/// How exactly an LP may have to be solved, in typical swaps: well within the step between two costs.
pub(super) fn precision(program: &Program<'_>) -> f32 {
    (0.3 * program.prices.in_swaps(program.step())).min(0.03)
}
