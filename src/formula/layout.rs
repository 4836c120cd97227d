//! Everything about a formula that is settled before its first variable: the way it counts, its
//! horizon and its MDDs.

use rustc_hash::FxHashSet;
use tswap_solvers::Stop;

use super::mdd::{Limits, Mdd, Tokens};
use super::{Encoding, FormulaError, FormulaOptions, Tuning};
use crate::analysis::Permutation;
use crate::analysis::Potential;
use crate::instance::{Instance, UNREACHABLE};
use crate::lp::{Fixing, Site};
use crate::plan::{Moves, Objective, Rules};

/// How a formula counts the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The swap variables themselves.
    Swaps,
    /// Twice the swaps are the descent and waste of all colours, the empty one included.
    Waste,
    /// The swaps are the descent and waste of the real tokens, less their meetings.
    Meetings,
    /// The steps in use.
    Steps,
    /// The steps by which each token is later than its distance.
    Delays,
}

/// The meeting form needs this many vertices for each token to pay for its variables per pair.
const VERTICES_PER_SPARSE_TOKEN: usize = 2;

impl Form {
    pub(crate) fn of(instance: &Instance, rules: Rules, encoding: Encoding) -> Self {
        match rules.objective {
            Objective::Depth => Self::Steps,
            Objective::SumOfCosts => Self::Delays,
            Objective::Swaps if encoding == Encoding::Paper => Self::Swaps,
            Objective::Swaps if rules.moves == Moves::Mapf => Self::Meetings,
            Objective::Swaps => {
                let real = &instance.colour_counts()[1..];
                let tokens: usize = real.iter().sum();
                let distinct = real.iter().all(|&count| count <= 1);
                if distinct && tokens * VERTICES_PER_SPARSE_TOKEN <= instance.start().len() {
                    Self::Meetings
                } else {
                    Self::Waste
                }
            }
        }
    }
}

/// A cost that the optimum does not exceed, if there is a plan at all.
pub(crate) fn ceiling(instance: &Instance, rules: Rules) -> Option<u64> {
    let vertices = instance.start().len() as u64;
    // Dropping two swaps of the same two tokens leaves a plan that is no worse in any objective.
    // Under mapf it may not be legal.
    let pairs = (rules.moves == Moves::Swap).then(|| vertices * vertices.saturating_sub(1) / 2);
    let least = |a: Option<u64>, b: Option<u64>| a.into_iter().chain(b).min();
    let steps = least(pairs, rules.max_depth.map(u64::from));
    match rules.objective {
        Objective::Swaps => least(pairs, steps.map(|steps| steps.saturating_mul(vertices / 2))),
        Objective::Depth => steps,
        Objective::SumOfCosts => steps.map(|steps| steps.saturating_mul(vertices)),
    }
}

/// Fails at once for a formula whose horizon alone makes it too large.
pub(super) fn check_horizon(
    instance: &Instance,
    horizon: u64,
    options: FormulaOptions,
) -> Result<u32, FormulaError> {
    let colours = instance.colour_counts()[1..]
        .iter()
        .filter(|&&count| count > 0)
        .count();
    if horizon >= UNREACHABLE.into() || horizon * colours as u64 > options.max_clauses {
        return Err(FormulaError::too_large(options));
    }
    Ok(horizon as u32)
}

pub(super) struct Layout {
    pub(super) form: Form,
    /// The bound, lowered as far as loses no optimum.
    pub(super) bound: i64,
    /// The number of steps.
    pub(super) horizon: u32,
    /// One for each colour that has variables.
    pub(super) mdds: Vec<Mdd>,
    /// The moves that those colours make at least, where the form counts from there.
    pub(super) descent: i64,
    /// The permutation, where the formula reasons about it.
    pub(super) cycles: Option<Permutation>,
    pub(super) fixing: Option<Fixing>,
    /// The only meetings, where a shortlist names them.
    meetings: Option<FxHashSet<(Site, Site)>>,
}

impl Layout {
    pub(super) fn new(
        instance: &Instance,
        rules: Rules,
        bound: i64,
        options: FormulaOptions,
        tuning: Tuning<'_>,
        stop: &Stop,
    ) -> Result<Self, FormulaError> {
        let graph = instance.graph();
        let form = Form::of(instance, rules, options.encoding);
        let counts_waste = matches!(form, Form::Waste | Form::Meetings);
        let cycles = counts_waste.then(|| Permutation::of(instance)).flatten();
        let bound = bound.min(ceiling(instance, rules).unwrap_or(u64::MAX).min(1 << 48) as i64);
        let bound = cycles
            .as_ref()
            .map_or(bound, |cycles| cycles.round_down(bound));
        let tracks_empties = form == Form::Waste || options.encoding == Encoding::Paper;
        let colours = tokens_by_colour(instance, tracks_empties);

        // No step of a plan need be idle, and each costs at least 1 in every objective.
        let steps = bound.clamp(0, rules.max_depth.map_or(i64::MAX, i64::from));
        let mut horizon = match form {
            Form::Delays => steps.min(i64::from(UNREACHABLE) - 1) as u32,
            _ => check_horizon(instance, steps as u64, options)?,
        };
        let radius = horizon;
        let potential =
            |tokens: &Tokens| Potential::new(graph, &tokens.starts, &tokens.goals, radius);
        let is_measured =
            |tokens: &Tokens| counts_waste || form == Form::Delays && !tokens.colour.is_empty();
        // Potentials are made twice, as keeping them would take a table of colours by vertices.
        let mut descents = Vec::new();
        for tokens in &colours {
            FormulaError::unless_stopped(stop)?;
            let descent = || potential(tokens).descent(&tokens.starts, &tokens.goals);
            descents.push(if is_measured(tokens) { descent() } else { 0 });
        }
        let descent: i64 = descents.iter().sum();

        let tokens = colours.len() as i64;
        let slack = match form {
            Form::Waste => 2 * bound - descent,
            Form::Meetings if rules.moves == Moves::Swap => {
                bound - descent + tokens * (tokens - 1) / 2
            }
            _ => bound - descent,
        };
        let slack = slack.clamp(0, tuning.detour.map_or(i64::MAX, i64::from));
        if form == Form::Delays {
            // No token is later than the slack, and after the last one nothing need move.
            let last = descents.iter().max().map_or(0, |farthest| farthest + slack);
            horizon = check_horizon(instance, steps.min(last) as u64, options)?;
        }

        // Without a merge, every swap is within one cycle of the start.
        let unmerged = cycles.as_ref().filter(|cycles| cycles.merges(bound) == 0);
        // Under mapf, a token may have to swap with the same empty twice.
        let duals = tuning
            .duals
            .filter(|_| counts_waste && rules.moves == Moves::Swap);
        let swaps = bound.clamp(0, u32::MAX.into()) as u32;
        let fixing = duals.map(|duals| Fixing::new(instance, duals, swaps));
        // Each node and arc costs about two clauses at the least.
        let free_steps = if tuning.timeless { horizon.max(1) } else { 1 };
        let mut room = (options.max_clauses / 2).saturating_mul(free_steps.into());
        let mut mdds = Vec::new();
        for (tokens, own_descent) in colours.into_iter().zip(descents) {
            FormulaError::unless_stopped(stop)?;
            let colour = tokens.colour;
            let potential = counts_waste.then(|| potential(&tokens));
            // A token moves once a step at most, and need not swap with any other twice.
            let most_moves = match rules.moves {
                Moves::Swap => i64::from(horizon).min(graph.vertex_count() as i64 - 1),
                Moves::Mapf => horizon.into(),
            };
            let most_waste = if tokens.is_single() {
                let affordable = fixing.as_ref().map(|fixing| {
                    fixing.most_moves(instance, (colour, tokens.starts[0]), tokens.goals[0])
                });
                let listed = tuning.shortlist.filter(|_| !colour.is_empty());
                let listed = listed.map(|shortlist| shortlist.most_moves[colour.index()].into());
                affordable
                    .into_iter()
                    .chain(listed)
                    .fold(most_moves, i64::min)
                    - own_descent
            } else {
                2 * most_moves
            };
            let limits = Limits {
                horizon,
                deadline: match form {
                    Form::Delays if !colour.is_empty() => {
                        (own_descent + slack).min(horizon.into()) as u32
                    }
                    _ => horizon,
                },
                waste: potential
                    .as_ref()
                    .zip(Some(most_waste.clamp(0, slack) as u32)),
                allows: &|u, v| {
                    unmerged.is_none_or(|cycles| cycles.cycle_of(u) == cycles.cycle_of(v))
                        && fixing
                            .as_ref()
                            .is_none_or(|fixing| fixing.allows(colour, u, v))
                },
            };
            let mdd = Mdd::new(graph, tokens, &limits, &mut room);
            mdds.push(mdd.ok_or(FormulaError::too_large(options))?);
        }
        Ok(Self {
            form,
            bound,
            horizon,
            mdds,
            descent,
            cycles,
            fixing,
            meetings: tuning.shortlist.map(|shortlist| shortlist.meetings.clone()),
        })
    }

    /// Whether two real tokens, each with the vertex that it leaves, may swap.
    pub(super) fn allows_meeting(&self, one: Site, other: Site) -> bool {
        self.meetings
            .iter()
            .all(|meetings| meetings.contains(&(one, other)))
            && self
                .fixing
                .iter()
                .all(|fixing| fixing.allows_swap(one, other))
    }
}

/// The colours that have tokens.
fn tokens_by_colour(instance: &Instance, with_empties: bool) -> Vec<Tokens> {
    let none_yet = |colour| Tokens {
        colour,
        starts: Vec::new(),
        goals: Vec::new(),
    };
    let mut all: Vec<Tokens> = instance.colours().map(none_yet).collect();
    for vertex in instance.graph().vertices() {
        all[instance.start()[vertex.index()].index()]
            .starts
            .push(vertex);
        all[instance.goal()[vertex.index()].index()]
            .goals
            .push(vertex);
    }
    all.retain(|tokens| !tokens.starts.is_empty() && (with_empties || !tokens.colour.is_empty()));
    all
}
