//! The Lagrangian bound of a node, and reduced-cost filtering of its diagrams (Sellmann,
//! "Theoretical Foundations of CP-Based Lagrangian Relaxation", 2004).
//!
//! The multipliers are rounded first, so both are exact in integers. The first diagrams are filtered
//! by `unfold` in the same way, and `branch` must lose no agenda.

use super::cuts::{CycleCut, Penalties};
use super::diagram::{Labels, RouteDiagram, SINK, SOURCE};
use super::tables::{EXTREME_MULTIPLIER, MOVE};
use crate::budget::{Budget, Exhausted};

/// Beyond the cost of any route, and far from overflow.
const NO_ROUTE: i64 = i64::MAX / 8;

/// The routes that are left to each token, and the Lagrangian multipliers.
pub(super) struct Subproblem {
    pub(super) diagrams: Vec<RouteDiagram>,
    /// By meeting, the part of a swap that its first token pays.
    pub(super) multipliers: Vec<f64>,
    pub(super) cuts: Vec<CycleCut>,
}

/// The cheapest routes through one diagram.
pub(super) struct PathCosts {
    /// By edge.
    own: Vec<i32>,
    /// By node.
    before: Vec<i64>,
    after: Vec<i64>,
}

impl PathCosts {
    fn new(diagram: &RouteDiagram, by_label: &[i32], by_stage: &[i32]) -> Self {
        let own: Vec<i32> = diagram
            .edges
            .iter()
            .map(|edge| by_label[edge.label as usize] + by_stage[edge.stage as usize])
            .collect();
        let mut before = vec![NO_ROUTE; diagram.nodes];
        before[SOURCE] = 0;
        for (edge, &cost) in diagram.edges.iter().zip(&own) {
            let through = before[edge.from as usize] + i64::from(cost);
            before[edge.to as usize] = before[edge.to as usize].min(through);
        }
        let mut after = vec![NO_ROUTE; diagram.nodes];
        after[SINK] = 0;
        for (edge, &cost) in diagram.edges.iter().zip(&own).rev() {
            let through = after[edge.to as usize] + i64::from(cost);
            after[edge.from as usize] = after[edge.from as usize].min(through);
        }
        Self { own, before, after }
    }

    /// What the cheapest route with this edge costs beyond the cheapest of all.
    fn reduced_cost(&self, diagram: &RouteDiagram, index: usize) -> i64 {
        let edge = diagram.edges[index];
        self.before[edge.from as usize] + i64::from(self.own[index]) + self.after[edge.to as usize]
            - self.after[SOURCE]
    }

    /// What taking this edge costs beyond the best way on from its tail, in swaps.
    pub(super) fn excess(&self, diagram: &RouteDiagram, index: usize) -> f64 {
        let edge = diagram.edges[index];
        let onwards = i64::from(self.own[index]) + self.after[edge.to as usize];
        (onwards - self.after[edge.from as usize]) as f64 / f64::from(MOVE)
    }
}

/// A subproblem that may still hold an agenda.
pub(super) struct OpenNode {
    pub(super) costs: Vec<PathCosts>,
    /// What the level allows beyond the bound, in swaps.
    pub(super) gap: f64,
}

impl Subproblem {
    pub(super) fn edges(&self) -> usize {
        self.diagrams
            .iter()
            .map(|diagram| diagram.edges.len())
            .sum()
    }

    /// Drops the edges that no agenda of at most `swaps` can use. `None` if there is no such agenda.
    ///
    /// In an agenda the two parts of each meeting make a swap and the penalties add up to nothing
    /// positive, so it costs at least the sum of each token's cheapest route.
    pub(super) fn tighten(
        &mut self,
        labels: &Labels,
        swaps: i32,
        budget: &Budget,
    ) -> Result<Option<OpenNode>, Exhausted> {
        let rounded = |multiplier: f64| (multiplier * f64::from(MOVE)).round() as i32;
        let mut by_label = Vec::with_capacity(labels.len());
        by_label.extend((0..labels.walks as i32).map(|length| length * MOVE));
        for &multiplier in &self.multipliers {
            let share = rounded(multiplier).clamp(-EXTREME_MULTIPLIER, EXTREME_MULTIPLIER);
            by_label.extend([share, MOVE - share]);
        }
        assert!(self.cuts.iter().all(CycleCut::is_dual_feasible));
        let penalties = Penalties::new(&self.cuts, rounded);
        let mut is_worth_filtering = true;
        loop {
            budget.check()?;
            let of_token = |(token, diagram): (usize, &RouteDiagram)| {
                let by_stage: Vec<i32> = diagram
                    .stages
                    .iter()
                    .map(|&stage| penalties.due(token, stage).sum())
                    .collect();
                PathCosts::new(diagram, &by_label, &by_stage)
            };
            let costs: Vec<PathCosts> = self.diagrams.iter().enumerate().map(of_token).collect();
            let least = costs
                .iter()
                .fold(0_i64, |sum, costs| sum.saturating_add(costs.after[SOURCE]));
            let gap = i64::from(swaps * MOVE) - least;
            if gap < 0 {
                return Ok(None);
            }
            if !is_worth_filtering {
                let gap = gap as f64 / f64::from(MOVE);
                return Ok(Some(OpenNode { costs, gap }));
            }
            let edges = self.edges();
            self.drop_unaffordable(labels, &costs, gap);
            is_worth_filtering = self.edges() < edges * 9 / 10;
        }
    }

    /// An edge's reduced cost, plus the least of a meeting's other side, must fit in the gap.
    fn drop_unaffordable(&mut self, labels: &Labels, costs: &[PathCosts], gap: i64) {
        let mut least = vec![NO_ROUTE; labels.len()];
        for (diagram, costs) in self.diagrams.iter().zip(costs) {
            for (index, edge) in diagram.edges.iter().enumerate() {
                let least = &mut least[edge.label as usize];
                *least = costs.reduced_cost(diagram, index).min(*least);
            }
        }
        least[..labels.walks].fill(0);
        for (diagram, costs) in self.diagrams.iter_mut().zip(costs) {
            *diagram = diagram.filtered(|index, edge| {
                costs.reduced_cost(diagram, index) + least[edge.label as usize ^ 1] <= gap
            });
        }
    }
}
