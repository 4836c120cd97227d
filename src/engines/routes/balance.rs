//! Adjusting shares and fines so that the bound rises. Nothing here has to be exact.
//!
//! Each token takes its routes at random, a route being likelier the cheaper it is. Where one of
//! two tokens comes to a meeting more often than the other, it takes on more of the cost.

use super::circles::Fines;
use super::diagram::{Diagram, Labels, SINK, SOURCE, Stage};
use super::exact::{Open, Subproblem};
use super::trips::{MAX_TOKENS, members};
use super::{Halt, Pace};

const SWEEPS: usize = 20;
/// The part of a disagreement that one step removes. A route has many meetings, whose steps add up.
const DAMPING: f64 = 0.1;
const FINE_STEP: f64 = 0.3;
const NEVER: f64 = 1e-40;

/// How likely things are when the tokens choose at random.
pub(super) struct Mix {
    pub(super) by_label: Vec<f64>,
    /// By token and partner.
    pub(super) meets: [[f64; MAX_TOKENS]; MAX_TOKENS],
    /// By token, earlier partner and later partner.
    pub(super) in_order: Vec<[[f64; MAX_TOKENS]; MAX_TOKENS]>,
}

/// One token's random choice.
struct Chooser<'a> {
    token: usize,
    diagram: &'a Diagram,
    /// Each edge's weight at the prices that the sweeps began with.
    weights: Vec<f32>,
    /// The labels of its meetings.
    sides: Vec<usize>,
}

impl Chooser<'_> {
    /// Writes its part of `mix`, with the weights of labels and stages multiplied as given.
    fn choose(&self, by_label: &[f64], by_stage: &[f64], mix: &mut Mix) {
        let diagram = self.diagram;
        let edges = diagram
            .edges
            .iter()
            .zip(&self.weights)
            .map(|(edge, &weight)| {
                let (label, stage) = (edge.label as usize, edge.stage as usize);
                (
                    edge.from as usize,
                    edge.to as usize,
                    label,
                    stage,
                    f64::from(weight) * by_label[label] * by_stage[stage],
                )
            });
        let (mut before, mut after) = (vec![0.0; diagram.nodes], vec![0.0; diagram.nodes]);
        before[SOURCE] = 1.0;
        edges
            .clone()
            .for_each(|(from, to, _, _, weight)| before[to] += before[from] * weight);
        after[SINK] = before[SINK].max(f64::MIN_POSITIVE).recip();
        self.sides
            .iter()
            .for_each(|&side| mix.by_label[side] = NEVER);
        let (mut stages, first_side) = (
            vec![0.0; diagram.stages.len()],
            self.sides.first().copied().unwrap_or(usize::MAX),
        );
        for (from, to, label, stage, weight) in edges.rev() {
            let onwards = weight * after[to];
            after[from] += onwards;
            if label >= first_side {
                mix.by_label[label] += before[from] * onwards;
                stages[stage] += before[from] * onwards;
            }
        }
        let (meets, in_order) = (&mut mix.meets[self.token], &mut mix.in_order[self.token]);
        (*meets, *in_order) = Default::default();
        for (stage, likelihood) in diagram.stages.iter().zip(stages) {
            if let Stage::Meets { partner, after } = *stage {
                meets[partner] += likelihood;
                members(after).for_each(|earlier| in_order[earlier][partner] += likelihood);
            }
        }
    }

    /// Moves the weight of each of its meetings between the two sides, towards agreement.
    fn negotiate(&self, labels: &Labels, by_label: &mut [f64], mix: &mut Mix) {
        // Meetings that both sides nearly always choose differ mostly in how often they are missed.
        let missed =
            |token: usize, partner: usize| (1.0 - mix.meets[token][partner]).max(0.0) + 0.01;
        let by_partner: [f64; MAX_TOKENS] = std::array::from_fn(|partner| {
            (missed(self.token, partner) / missed(partner, self.token)).powf(DAMPING / 2.0)
        });
        for (&side, meeting) in self
            .sides
            .iter()
            .filter_map(|side| Some((side, labels.meeting(*side)?)))
        {
            let partner = labels.meetings[meeting].tokens[!side & 1];
            let ratio = (mix.by_label[side ^ 1] / mix.by_label[side]) as f32;
            let factor =
                (f64::from(ratio.powf(DAMPING as f32)) * by_partner[partner]).clamp(0.2, 5.0);
            if factor.is_finite() {
                for values in [&mut *by_label, &mut mix.by_label] {
                    values[side] *= factor;
                    values[side ^ 1] /= factor;
                }
            }
        }
    }
}

/// A route that costs `temperature` more swaps than another is `e` times less likely.
pub(super) fn balance(
    problem: &mut Subproblem,
    open: &Open,
    labels: &Labels,
    temperature: f64,
    pace: Pace<'_>,
) -> Result<Mix, Halt> {
    let Subproblem {
        diagrams,
        shares,
        circles,
    } = problem;
    let chooser = |token: usize| {
        let diagram = &diagrams[token];
        let edges = &diagram.edges;
        // The floor keeps the weights clear of the slow, subnormal numbers.
        let weight = |index| {
            ((-open.costs[token].excess(diagram, index) / temperature).max(-80.0) as f32).exp()
        };
        let mut is_used = vec![false; labels.len()];
        edges
            .iter()
            .for_each(|edge| is_used[edge.label as usize] = true);
        let sides = (labels.walks..labels.len())
            .filter(|&side| is_used[side])
            .collect();
        Chooser {
            token,
            diagram,
            weights: (0..edges.len()).map(weight).collect(),
            sides,
        }
    };
    let choosers: Vec<Chooser<'_>> = (0..diagrams.len()).map(chooser).collect();
    let mut mix = Mix {
        by_label: vec![NEVER; labels.len()],
        meets: Default::default(),
        in_order: vec![Default::default(); diagrams.len()],
    };
    let mut by_label = vec![1.0_f64; labels.len()];
    let first_fines = Fines::new(circles, |fine| fine);
    for sweep in 0..=SWEEPS {
        let mut factors = Fines::new(circles, |fine| fine);
        for (factor, first) in factors
            .0
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .zip(first_fines.0.as_flattened().as_flattened())
        {
            *factor = if factor == first {
                1.0
            } else {
                ((first - *factor) / temperature).exp()
            };
        }
        for chooser in &choosers {
            let by_stage: Vec<f64> = chooser
                .diagram
                .stages
                .iter()
                .map(|&stage| factors.due(chooser.token, stage).product())
                .collect();
            chooser.choose(&by_label, &by_stage, &mut mix);
            // The first sweep has nothing to compare with, and the last one only reports.
            if (1..SWEEPS).contains(&sweep) {
                chooser.negotiate(labels, &mut by_label, &mut mix);
            }
            pace(chooser.weights.len() as u64 / 150 + 1)?;
        }
        if sweep < SWEEPS {
            circles
                .iter_mut()
                .for_each(|circle| circle.adjust(&mix, FINE_STEP * temperature));
        }
    }
    for (meeting, share) in shares.iter_mut().enumerate() {
        *share -= temperature * by_label[labels.side(meeting, 0)].ln();
    }
    Ok(mix)
}
