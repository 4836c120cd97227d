//! The flow LP, a multi-commodity flow relaxation: each colour flows from its starts to its goals,
//! and every swap carries two colours across an edge in opposite directions. Two tokens swap once
//! at most, as in every optimal plan. Time and order are left out, but for the [`Landmark`]s.
//!
//! It is solved by column generation, since most swaps are of tokens that never come near each
//! other. Floating point only suggests the duals: [`Duals`] derives a bound from them in integers,
//! over all swaps, and that holds whatever they are.

use rustc_hash::FxHashSet;

use super::matrix::{Column, Flows};
use super::pdhg::Pdhg;
use super::separation::separate;
use crate::analysis::Distances;
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::instance::{Instance, Prices};
use crate::relaxation::dual::{Arcs, Duals, Landmark, Unit};

/// Duals are rounded to multiples of one over this.
const RESOLUTION: f32 = 4096.0;
/// The most swaps of two colours across an edge, all of which each pricing looks at.
pub(crate) const MAX_SWAPS: usize = 1 << 24;
const TOLERANCE: f32 = 1e-3;
/// It begins with the swaps that take neither token on a longer detour.
const NEAR: u8 = 2;
/// A swap with no flow leaves at this reduced cost, and a landmark with no multiplier at this surplus.
const DEAR: f32 = 0.4;
const LOOSE: f32 = 0.1;
/// The solver's rounds between two pricings.
const ROUNDS: usize = 3;
/// For a column or a row: the solver's numbers, twice while it is rebuilt.
const BYTES_PER_LINE: usize = 80;
const LINES_PER_LANDMARK: usize = 8;
/// What these rounds take for a line, beyond what the solver counts for a matrix with no indices.
const PER_LINE: Effort = Effort::nanos(60);
/// Pricing a swap, and working it into the duals.
const PER_SWAP: Effort = Effort::nanos(4);

/// The LP of an instance, part solved.
pub(super) struct FlowLp<'a> {
    instance: &'a Instance,
    solver: Pdhg<Flows>,
    /// By arc and colour: how much longer a way over that arc is than the shortest.
    detours: Vec<u8>,
    memory: Lease,
}

impl<'a> FlowLp<'a> {
    /// `None` if it would be too large.
    pub(super) fn new(instance: &'a Instance, prices: &Prices, budget: &Budget) -> Option<Self> {
        let (graph, colours) = (instance.graph(), instance.colours().len());
        if (colours * colours).saturating_mul(graph.edges().len()) > MAX_SWAPS {
            return None;
        }
        let fixed_bytes = Flows::fixed_lines(instance) * BYTES_PER_LINE;
        let mut memory = budget.lease(fixed_bytes).ok()?;
        let arcs = Arcs::of(graph);
        let starts = Distances::to_starts(instance).by(prices);
        let goals = Distances::to_goals(instance).by(prices);
        let mut detours = vec![0; arcs.ends.len() * colours];
        let mut duals = vec![0.0; graph.vertex_count() * colours];
        for colour in instance.colours().skip(1) {
            let (before, after) = (starts.of(colour), goals.of(colour));
            let distances = starts.sites(colour).iter().map(|it| after[it.index()]);
            let longest = distances.max().unwrap_or(0);
            for (arc, &(u, v)) in arcs.ends.iter().enumerate() {
                let detour = (before[u.index()] + prices.of_edge(arc / 2) + after[v.index()])
                    .saturating_sub(longest)
                    / prices.typical();
                detours[arc * colours + colour.index()] = detour.try_into().unwrap_or(u8::MAX);
            }
            // Half a swap for each step along a shortest way, and level far from it.
            for vertex in graph.vertices() {
                let [before, after] = [before, after]
                    .map(|distance| prices.in_swaps(distance[vertex.index()].min(longest).into()));
                duals[vertex.index() * colours + colour.index()] = (after - before) / 4.0;
            }
            budget.check().ok()?;
        }
        let mut flows = Flows::new(instance, arcs, prices.clone());
        let is_near = |column: &Column| column.moves.iter().all(|&it| detours[it as usize] <= NEAR);
        let most = budget.memory_left() / BYTES_PER_LINE;
        flows.columns = flows.swaps_where(most, is_near).ok()?;
        memory.grow(flows.columns.len() * BYTES_PER_LINE).ok()?;
        let solver = flows.into_solver(instance, Vec::new(), duals);
        Some(Self {
            instance,
            solver,
            detours,
            memory,
        })
    }

    /// Improves the solution a little. Says whether that has solved the LP with the cuts that it has.
    pub(super) fn advance(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        for _ in 0..ROUNDS {
            self.solver.round(budget)?;
        }
        budget.spend(PER_LINE * self.solver.primals.len() as u64)?;
        let columns = self.price(budget)?;
        if columns.is_empty() {
            return Ok(self.solver.residual < TOLERANCE);
        }
        self.extend(columns, Vec::new())?;
        Ok(false)
    }

    /// Adds landmarks that the solution breaks. Says whether there are any.
    pub(super) fn cut(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        let (matrix, primals) = (&self.solver.matrix, &self.solver.primals);
        let (moved, met) = matrix.totals(primals);
        let mut landmarks = separate(
            self.instance,
            &matrix.arcs,
            &moved,
            &met,
            &self.detours,
            budget,
        )?;
        let known: FxHashSet<&Landmark> = matrix.landmarks.iter().collect();
        landmarks.retain(|landmark| !known.contains(landmark));
        let are_any = !landmarks.is_empty();
        if are_any {
            self.extend(Vec::new(), landmarks)?;
        }
        Ok(are_any)
    }

    pub(super) fn duals(&self) -> Duals {
        let flows = &self.solver.matrix;
        let (potentials, _, multipliers) = flows.split_rows(&self.solver.duals);
        let (prices, mut resolution, mut most) = (&flows.prices, RESOLUTION, u16::MAX.into());
        if prices.are_weights() {
            let greatest = potentials
                .iter()
                .fold(1.0, |most, dual| dual.abs().max(most));
            resolution =
                (Unit::resolution(prices) as f32 / Duals::scale(prices) as f32).min(1e9 / greatest);
            most = u32::MAX;
        }
        let rounded = |dual: &f32| (dual * resolution).round().clamp(-1e9, 1e9);
        let potentials = potentials.iter().map(|dual| rounded(dual) as i32);
        let multipliers = multipliers
            .iter()
            .map(|dual| (rounded(dual) as u32).min(most));
        let landmarks = flows.landmarks.iter().cloned().zip(multipliers);
        let landmarks = landmarks.filter(|&(_, multiplier)| multiplier > 0);
        Duals::new(
            self.instance,
            prices,
            potentials.collect(),
            landmarks.collect(),
        )
    }

    /// The swaps to add: those with a negative reduced cost, unless that is mere noise.
    fn price(&self, budget: &Budget) -> Result<Vec<Column>, Exhausted> {
        let flows = &self.solver.matrix;
        let (gains, by_pair) = flows.net_gains(&self.solver.duals);
        let reduced_cost = |column: &Column| 1.0 - column.gain(&gains, &by_pair);
        let most = flows.columns.len() + budget.memory_left() / BYTES_PER_LINE;
        let mut cheap = flows.swaps_where(most, |column| reduced_cost(column) < 0.0)?;
        cheap.retain(|column| flows.columns.binary_search(column).is_err());
        budget.spend(PER_SWAP * flows.swap_count() as u64)?;
        if cheap.iter().all(|column| reduced_cost(column) > -TOLERANCE) {
            cheap.clear();
        }
        Ok(cheap)
    }

    /// Goes on from the same solution in a new LP, without the lines that are far from mattering.
    fn extend(&mut self, columns: Vec<Column>, landmarks: Vec<Landmark>) -> Result<(), Exhausted> {
        let (old, duals) = (&self.solver.matrix, &self.solver.duals);
        let (swaps, fixed, surpluses) = old.split_columns(&self.solver.primals);
        let (gains, by_pair) = old.net_gains(duals);
        let mut all = Vec::from_iter(old.columns.iter().copied().zip(swaps.iter().copied()));
        all.retain(|(column, flow)| *flow > 0.0 || column.gain(&gains, &by_pair) > 1.0 - DEAR);
        all.extend(columns.into_iter().map(|column| (column, 0.0)));
        all.sort_by_key(|&(column, _)| column);

        let mut flows = Flows::new(self.instance, old.arcs.clone(), old.prices.clone());
        let mut new_primals;
        (flows.columns, new_primals) = all.into_iter().unzip::<_, _, Vec<_>, Vec<_>>();
        new_primals.extend(fixed);
        let multipliers = old.split_rows(duals).2;
        let mut new_duals = duals[..duals.len() - multipliers.len()].to_vec();
        for ((landmark, &surplus), &multiplier) in
            old.landmarks.iter().zip(surpluses).zip(multipliers)
        {
            if landmarks.is_empty() || surplus < LOOSE || multiplier > TOLERANCE {
                flows.landmarks.push(landmark.clone());
                new_primals.push(surplus);
                new_duals.push(multiplier);
            }
        }
        flows.landmarks.extend(landmarks);
        let lines = flows.columns.len() + LINES_PER_LANDMARK * flows.landmarks.len();
        let lines = lines + Flows::fixed_lines(self.instance);
        self.memory.resize(lines * BYTES_PER_LINE)?;
        let primal_weight = self.solver.primal_weight;
        self.solver = flows.into_solver(self.instance, new_primals, new_duals);
        self.solver.primal_weight = primal_weight;
        Ok(())
    }
}
