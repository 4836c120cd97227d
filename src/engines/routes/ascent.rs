//! Dual ascent on the smoothed Lagrangian dual, by averaging marginals (Lange and Swoboda,
//! "Efficient Message Passing for 0-1 ILPs with Binary Decision Diagrams", 2021).
//!
//! Each token has a Gibbs distribution over its routes. Where one of two tokens comes to a meeting
//! more often than the other, it takes on more of the cost. Unlike in the source, all of a token's
//! multipliers move at once, by a damped step, so the bound need not rise. Nothing here has to be
//! exact: any multipliers give a valid bound.

use super::cuts::Penalties;
use super::diagram::{Labels, RouteDiagram, RouteEdge, SINK, SOURCE, Stage};
use super::level::AgendaLevel;
use super::marginals::Marginals;
use super::subproblem::{OpenNode, Subproblem};
use super::trips::{MAX_TOKENS, members};
use crate::budget::Effort;
use crate::engines::deepening::Interrupt;

const SWEEPS: usize = 20;
/// The part of a disagreement that one step removes. A route has many meetings, whose steps add up.
const DAMPING: f64 = 0.1;
const CUT_STEP: f64 = 0.3;
const NEVER: f64 = 1e-40;

/// One token's distribution over its routes.
struct Distribution<'a> {
    token: usize,
    diagram: &'a RouteDiagram,
    /// Each edge's weight at the multipliers that the sweeps began with.
    weights: Vec<f32>,
    /// The labels of its meetings.
    sides: Vec<usize>,
}

impl Distribution<'_> {
    /// Writes its part of `marginals`, with the weights of labels and stages multiplied as given.
    fn marginalise(&self, by_label: &[f64], by_stage: &[f64], marginals: &mut Marginals) {
        let diagram = self.diagram;
        let edges = diagram.edges.iter().zip(&self.weights);
        let weight_of = |edge: &RouteEdge, first: f32| {
            f64::from(first) * by_label[edge.label as usize] * by_stage[edge.stage as usize]
        };
        let mut before = vec![0.0; diagram.nodes];
        before[SOURCE] = 1.0;
        for (edge, &first) in edges.clone() {
            before[edge.to as usize] += before[edge.from as usize] * weight_of(edge, first);
        }
        let mut after = vec![0.0; diagram.nodes];
        after[SINK] = before[SINK].max(f64::MIN_POSITIVE).recip();
        for &side in &self.sides {
            marginals.by_label[side] = NEVER;
        }
        let mut stages = vec![0.0; diagram.stages.len()];
        let first_side = self.sides.first().copied().unwrap_or(usize::MAX);
        for (edge, &first) in edges.rev() {
            let onwards = weight_of(edge, first) * after[edge.to as usize];
            after[edge.from as usize] += onwards;
            if edge.label as usize >= first_side {
                let likelihood = before[edge.from as usize] * onwards;
                marginals.by_label[edge.label as usize] += likelihood;
                stages[edge.stage as usize] += likelihood;
            }
        }
        let meets = &mut marginals.meets[self.token];
        let in_order = &mut marginals.in_order[self.token];
        meets.fill(0.0);
        in_order.fill([0.0; MAX_TOKENS]);
        for (stage, likelihood) in diagram.stages.iter().zip(stages) {
            if let Stage::Meets { partner, after } = *stage {
                meets[partner] += likelihood;
                members(after).for_each(|earlier| in_order[earlier][partner] += likelihood);
            }
        }
    }

    /// Moves the weight of each of its meetings between the two sides, towards agreement.
    fn equalise(&self, labels: &Labels, by_label: &mut [f64], marginals: &mut Marginals) {
        // Meetings that both sides nearly always choose differ mostly in how often they are missed.
        let missed =
            |token: usize, partner: usize| (1.0 - marginals.meets[token][partner]).max(0.0) + 0.01;
        let by_partner: [f64; MAX_TOKENS] = std::array::from_fn(|partner| {
            (missed(self.token, partner) / missed(partner, self.token)).powf(DAMPING / 2.0)
        });
        for &side in &self.sides {
            let Some(meeting) = labels.meeting(side) else {
                continue;
            };
            let partner = labels.meetings[meeting].tokens[!side & 1];
            let ratio = (marginals.by_label[side ^ 1] / marginals.by_label[side]) as f32;
            let factor =
                (f64::from(ratio.powf(DAMPING as f32)) * by_partner[partner]).clamp(0.2, 5.0);
            if factor.is_finite() {
                for values in [&mut *by_label, &mut marginals.by_label] {
                    values[side] *= factor;
                    values[side ^ 1] /= factor;
                }
            }
        }
    }
}

/// A route that costs `temperature` more swaps than another is `e` times less likely.
pub(super) fn ascend(
    problem: &mut Subproblem,
    open: &OpenNode,
    labels: &Labels,
    temperature: f64,
    level: &AgendaLevel<'_>,
) -> Result<Marginals, Interrupt> {
    let Subproblem {
        diagrams,
        multipliers,
        cuts,
    } = problem;
    let distribution = |token: usize| {
        let diagram = &diagrams[token];
        let edges = &diagram.edges;
        // The floor keeps the weights clear of the slow, subnormal numbers.
        let weight = |index| {
            ((-open.costs[token].excess(diagram, index) / temperature).max(-80.0) as f32).exp()
        };
        let mut is_used = vec![false; labels.len()];
        for edge in edges {
            is_used[edge.label as usize] = true;
        }
        let sides = (labels.walks..labels.len())
            .filter(|&side| is_used[side])
            .collect();
        Distribution {
            token,
            diagram,
            weights: (0..edges.len()).map(weight).collect(),
            sides,
        }
    };
    let distributions: Vec<Distribution<'_>> = (0..diagrams.len()).map(distribution).collect();
    let mut marginals = Marginals {
        by_label: vec![NEVER; labels.len()],
        meets: Default::default(),
        in_order: vec![Default::default(); diagrams.len()],
    };
    let mut by_label = vec![1.0_f64; labels.len()];
    let first_penalties = Penalties::new(cuts, |multiplier| multiplier);
    for sweep in 0..=SWEEPS {
        let mut factors = Penalties::new(cuts, |multiplier| multiplier);
        let firsts = first_penalties.0.as_flattened().as_flattened();
        let latest = factors.0.as_flattened_mut().as_flattened_mut();
        for (factor, first) in latest.iter_mut().zip(firsts) {
            *factor = if factor == first {
                1.0
            } else {
                ((first - *factor) / temperature).exp()
            };
        }
        for distribution in &distributions {
            let factor = |&stage: &Stage| factors.due(distribution.token, stage).product();
            let by_stage: Vec<f64> = distribution.diagram.stages.iter().map(factor).collect();
            distribution.marginalise(&by_label, &by_stage, &mut marginals);
            // The first sweep has nothing to compare with, and the last one only reports.
            if (1..SWEEPS).contains(&sweep) {
                distribution.equalise(labels, &mut by_label, &mut marginals);
            }
            level.spend(Effort::micros(distribution.weights.len() as u64 / 150 + 1))?;
        }
        if sweep < SWEEPS {
            for cut in cuts.iter_mut() {
                cut.adjust(&marginals, CUT_STEP * temperature);
            }
        }
    }
    for (meeting, multiplier) in multipliers.iter_mut().enumerate() {
        *multiplier -= temperature * by_label[labels.side(meeting, 0)].ln();
    }
    Ok(marginals)
}
