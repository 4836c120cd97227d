//! The size of a time-expanded formula at any horizon, from the MDDs of a few colours.

use std::collections::BTreeMap;

use tswap_encodings::Card;

use crate::analysis::Potential;
use crate::formula::prune::{Limits, Mdd, Request, Room, Scratch, Tokens};
use crate::formula::timed::Form;
use crate::instance::{Colour, Instance, UNREACHABLE};
use crate::plan::Moves;

const SAMPLES: usize = 8;
/// On a large graph there are fewer, so that they have about this many vertices and edges together.
const SAMPLED_ITEMS: usize = 2_000_000;
/// The vertices that matching a repeated colour may visit.
const MOST_VISITS: usize = 1 << 18;
/// Past this many literals, a cardinality constraint is scaled up from a smaller one.
const LARGEST_SIZED: u64 = 1 << 16;

/// What a sampled colour may waste.
#[derive(Clone)]
struct Waste {
    most: u64,
    unit: u64,
    /// The steps that a single token needs. It is counted no further than the steps that are left.
    needs: Option<u64>,
    /// How many colours it stands for.
    scale: f64,
}

#[derive(Clone)]
pub(super) struct Extrapolation {
    pub(super) horizon: u64,
    /// By the length of the shortest walk through a node: the clauses of such nodes at one time.
    by_length: BTreeMap<u64, f64>,
    wastes: Vec<Waste>,
    /// Besides the units of waste, the literals that the bound counts whatever the horizon, and those of each step.
    terms: (u64, u64),
    most: u64,
    /// Whether some move wastes 1. That doubles the literals of a step, and how far the bound counts.
    has_odd_waste: bool,
    card: Card,
}

impl Extrapolation {
    pub(super) fn new(request: Request<'_>) -> Self {
        let (instance, graph) = (request.instance, request.instance.graph());
        let form = Form::of(instance, request.rules, request.options.encoding);
        let bound = request.tightened(None) as u64;
        let counts = instance.colour_counts();
        let real = Vec::from_iter(
            instance
                .colours()
                .skip(1)
                .filter(|it| counts[it.index()] > 0),
        );
        let with_empties = counts[0] > 0 && (form == Form::Waste || request.is_paper());
        let (count, vertices) = (
            real.len() as u64 + u64::from(with_empties),
            graph.vertex_count() as u64,
        );
        let (mut sampled, mut descent, mut farthest) = (Vec::new(), 0.0, 0);
        let samples = SAMPLED_ITEMS / (graph.vertex_count() + graph.edges().len()).max(1);
        for (tokens, scale) in sample(instance, &real, with_empties, samples.clamp(1, SAMPLES)) {
            let goes_on = |visits| visits < MOST_VISITS;
            let potential = Potential::within(
                graph,
                &tokens.starts,
                &tokens.goals,
                UNREACHABLE - 1,
                goes_on,
            );
            let own = tokens.descent(&potential).unsigned_abs();
            (descent, farthest) = (descent + own as f64 * scale, own.max(farthest));
            sampled.push((tokens, scale, potential, own));
        }
        let has_meetings = form == Form::Meetings && request.rules.moves == Moves::Swap;
        let pairs = u64::from(has_meetings) * count * count / 2;
        let moves = bound + if form == Form::Waste { bound } else { pairs };
        let slack = moves.saturating_sub(descent as u64);
        let horizon = request.steps(match form {
            Form::Delays => farthest + slack,
            _ => bound,
        } as i64) as u64;

        let deadline = horizon.min(u64::from(UNREACHABLE) - 1) as u32;
        // The clauses of a node and of each of its arcs, as measured on the suite.
        let (per_node, per_arc) = match request.is_paper() {
            true => (3.0, 5.5),
            false if pairs > 0 => (8.0 + 3.0 * count as f64, 2.5),
            false => (8.0, 2.5),
        };
        let (mut by_length, mut wastes, mut scratch) =
            (BTreeMap::new(), Vec::new(), Scratch::new(graph));
        for (tokens, scale, potential, own) in sampled {
            let most_waste = slack.min(match tokens.is_single() {
                true => vertices.min(horizon).saturating_sub(own),
                false => vertices,
            });
            let limits = Limits {
                horizon: deadline,
                deadline,
                waste: form
                    .counts_waste()
                    .then_some((potential.values(), most_waste as u32)),
                allows: &|_, _| true,
            };
            let mut room = Room::new(u64::MAX, false);
            let Some(mdd) = Mdd::new(&mut scratch, tokens, &limits, &mut room) else {
                continue;
            };
            wastes.push(Waste {
                most: mdd.max_waste.into(),
                unit: mdd.waste_unit().into(),
                needs: mdd.tokens.is_single().then_some(own),
                scale,
            });
            for node in &mdd.nodes {
                let length = u64::from(node.times.first + node.steps_to_goal);
                let clauses = per_node + per_arc * node.arcs.len() as f64;
                *by_length.entry(length).or_default() += scale * clauses;
            }
        }
        let (terms, most) = match form {
            Form::Swaps => ((0, graph.edges().len() as u64), bound),
            Form::Weights => ((0, graph.edges().len() as u64), horizon),
            // The waste of a repeated colour is counted by vertex and step.
            Form::Waste if count < vertices => ((0, vertices), slack / 2),
            Form::Waste | Form::Meetings => ((pairs, 0), slack / 2),
            Form::Steps => ((0, 0), 0),
            Form::Delays => ((count * slack, 0), slack),
        };
        Self {
            horizon,
            by_length,
            has_odd_waste: form.counts_waste() && wastes.iter().any(|it| it.unit == 1),
            wastes,
            terms,
            most,
            card: request.options.card,
        }
    }

    /// The size that `auto` goes by, so a change to it changes formulas. It takes all waste as even.
    pub(super) fn for_choice(mut self) -> u64 {
        self.has_odd_waste = false;
        self.clauses(self.horizon)
    }

    pub(super) fn clauses(&self, horizon: u64) -> u64 {
        let nodes = self.by_length.range(..=horizon);
        let nodes = nodes.map(|(length, clauses)| (horizon + 1 - length) as f64 * clauses);
        let (fixed, each_step) = self.terms;
        let units = |it: &Waste| {
            let left = it
                .needs
                .map_or(u64::MAX, |needs| horizon.saturating_sub(needs));
            (it.most.min(left) / it.unit) as f64 * it.scale
        };
        let units: f64 = self.wastes.iter().map(units).sum();
        let halves = 1 + u64::from(self.has_odd_waste);
        let terms = (halves * each_step)
            .saturating_mul(horizon)
            .saturating_add(fixed + units as u64);
        let (sized, most) = (
            terms.min(LARGEST_SIZED),
            (halves * self.most).min(LARGEST_SIZED / 2),
        );
        let bound = self.card.size(sized as usize, most as usize).clauses as f64 * terms as f64
            / sized.max(1) as f64;
        (nodes.sum::<f64>() + 2.0 * units * horizon as f64 + bound) as u64
    }
}

/// The empties, and a few of the `real` colours. Each comes with how many it stands for.
fn sample(
    instance: &Instance,
    real: &[Colour],
    with_empties: bool,
    samples: usize,
) -> impl Iterator<Item = (Tokens, f64)> {
    let mut chosen = Vec::from_iter(
        real.iter()
            .copied()
            .step_by(real.len().div_ceil(samples).max(1)),
    );
    let scale = real.len() as f64 / chosen.len().max(1) as f64;
    chosen.extend(with_empties.then_some(Colour::EMPTY));
    let all = Tokens::of(instance, |colour| chosen.contains(&colour));
    all.into_iter().map(move |tokens| {
        let scale = if tokens.colour.is_empty() { 1.0 } else { scale };
        (tokens, scale)
    })
}
