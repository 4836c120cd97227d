//! The size of a time-expanded formula at any horizon, from the MDDs of a few colours.

use std::collections::BTreeMap;

use tswap_encodings::Card;

use super::form::{Form, ceiling};
use super::layout::tokens_by_colour;
use super::mdd::{Limits, Mdd, Room};
use super::options::{Encoding, FormulaOptions};
use crate::analysis::Potential;
use crate::instance::{Instance, UNREACHABLE};
use crate::plan::{Moves, Rules};

const SAMPLES: usize = 8;
/// Past this many literals, a cardinality constraint is scaled up from a smaller one.
const LARGEST_SIZED: u64 = 1 << 16;

pub(super) struct Extrapolation {
    pub(super) horizon: u64,
    /// By the length of the shortest walk through a node: the clauses of such nodes at one time.
    by_length: BTreeMap<u64, f64>,
    /// The clauses of each step besides.
    per_step: f64,
    /// The literals that the bound counts: in all, and more in each step.
    terms: (u64, u64),
    most: u64,
    card: Card,
}

impl Extrapolation {
    pub(super) fn new(
        instance: &Instance,
        rules: Rules,
        bound: u64,
        options: FormulaOptions,
    ) -> Self {
        let (graph, form) = (
            instance.graph(),
            Form::of(instance, rules, options.encoding),
        );
        let is_paper = options.encoding == Encoding::Paper;
        let bound = bound
            .min(ceiling(instance, rules).unwrap_or(u64::MAX))
            .min(1 << 48);
        let colours = tokens_by_colour(instance, form == Form::Waste || is_paper);
        let (count, vertices, edges) = (
            colours.len(),
            graph.vertex_count() as u64,
            graph.edges().len() as u64,
        );
        // The empties stand for themselves, and each sampled colour for as many as are left out.
        let (empties, real): (Vec<_>, Vec<_>) = colours
            .into_iter()
            .partition(|tokens| tokens.colour.is_empty());
        let stride = real.len().div_ceil(SAMPLES).max(1);
        let scale = real.len() as f64 / real.len().div_ceil(stride).max(1) as f64;
        let sample = empties.into_iter().map(|tokens| (tokens, 1.0)).chain(
            real.into_iter()
                .step_by(stride)
                .map(|tokens| (tokens, scale)),
        );
        let sample = sample.map(|(tokens, scale)| {
            let potential = Potential::new(graph, &tokens.starts, &tokens.goals, UNREACHABLE - 1);
            (
                potential
                    .descent(&tokens.starts, &tokens.goals)
                    .unsigned_abs(),
                potential,
                tokens,
                scale,
            )
        });
        let sample: Vec<_> = sample.collect();
        let descent = sample
            .iter()
            .map(|&(own, .., scale)| own as f64 * scale)
            .sum::<f64>() as u64;
        let pairs = match (form, rules.moves) {
            (Form::Meetings, Moves::Swap) => (count * count / 2) as u64,
            (_, Moves::Swap | Moves::Mapf) => 0,
        };
        let slack = (if form == Form::Waste {
            2 * bound
        } else {
            bound + pairs
        })
        .saturating_sub(descent);
        let steps = match form {
            Form::Delays => sample.iter().map(|each| each.0).max().unwrap_or(0) + slack,
            _ => bound,
        };
        let horizon = steps.min(rules.max_depth.map_or(u64::MAX, u64::from));
        let deadline = horizon.min(u64::from(UNREACHABLE) - 1) as u32;
        let (mut by_length, mut units) = (BTreeMap::new(), 0.0);
        for (own, potential, tokens, scale) in sample {
            let most_waste = slack.min(vertices.min(horizon).saturating_sub(own));
            let waste = form.counts_waste().then_some((
                &potential,
                if tokens.is_single() {
                    most_waste
                } else {
                    slack.min(vertices)
                } as u32,
            ));
            let limits = Limits {
                horizon: deadline,
                deadline,
                waste,
                allows: &|_, _| true,
            };
            let Some(mdd) = Mdd::new(graph, tokens, &limits, &mut Room::new(u64::MAX, false))
            else {
                continue;
            };
            units += scale * f64::from(mdd.max_waste / mdd.waste_unit());
            for node in &mdd.nodes {
                // As measured on the suite.
                let (arcs, partners) = (
                    node.arcs.len() as f64,
                    if pairs > 0 { 3.0 * count as f64 } else { 0.0 },
                );
                let clauses = if is_paper {
                    3.0 + 5.5 * arcs
                } else {
                    8.0 + 2.5 * arcs + partners
                };
                *by_length
                    .entry(u64::from(node.times.first + node.steps_to_goal))
                    .or_default() += scale * clauses;
            }
        }
        let (terms, most) = match form {
            Form::Swaps => ((0, edges), bound),
            // The waste of a repeated colour is counted by vertex and step.
            Form::Waste if (count as u64) < vertices => ((units as u64, vertices), slack / 2),
            Form::Waste | Form::Meetings => ((units as u64 + pairs, 0), slack / 2),
            Form::Steps => ((0, 0), 0),
            Form::Delays => ((count as u64 * slack, 0), slack),
        };
        Self {
            horizon,
            by_length,
            per_step: 2.0 * units,
            terms,
            most,
            card: options.card,
        }
    }

    pub(super) fn clauses(&self, horizon: u64) -> u64 {
        let nodes = self
            .by_length
            .range(..=horizon)
            .map(|(length, clauses)| (horizon + 1 - length) as f64 * clauses);
        let terms = self
            .terms
            .1
            .saturating_mul(horizon)
            .saturating_add(self.terms.0);
        let (sized, most) = (terms.min(LARGEST_SIZED), self.most.min(LARGEST_SIZED / 2));
        let bound = self.card.size(sized as usize, most as usize).clauses as f64 * terms as f64
            / sized.max(1) as f64;
        (nodes.sum::<f64>() + self.per_step * horizon as f64 + bound) as u64
    }
}
