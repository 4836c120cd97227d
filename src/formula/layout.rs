//! Everything about a formula that is settled before its first variable: the way it counts, its
//! horizon and its MDDs.

use super::error::FormulaError;
use super::form::{Form, can_use_duals, tightened};
use super::mdd::{Limits, Mdd, Room, Tokens};
use super::options::{Encoding, FormulaOptions};
use super::restrictions::Restrictions;
use crate::analysis::{Permutation, Potential};
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, UNREACHABLE};
use crate::lp::Fixing;
use crate::plan::{Moves, Rules};

/// The passes over the graph for one colour, for each vertex and edge.
const PER_ELEMENT: Effort = Effort::nanos(20);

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
    pub(super) restrictions: Restrictions,
}

/// What a layout is made for.
pub(super) struct Request<'a> {
    pub(super) instance: &'a Instance,
    pub(super) rules: Rules,
    pub(super) bound: i64,
    pub(super) options: FormulaOptions,
}

impl Layout {
    pub(super) fn new(
        request: &Request<'_>,
        mut restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let Request {
            instance,
            rules,
            options,
            ..
        } = *request;
        let graph = instance.graph();
        let form = Form::of(instance, rules, options.encoding);
        let cycles = form
            .counts_waste()
            .then(|| Permutation::of(instance))
            .flatten();
        let bound = tightened(instance, rules, request.bound, cycles.as_ref());
        let colours = tokens_by_colour(
            instance,
            form == Form::Waste || options.encoding == Encoding::Paper,
        );
        let pass = PER_ELEMENT * (graph.vertex_count() + graph.edges().len()) as u64;

        // No step of a plan need be idle, and each costs at least 1 in every objective.
        let steps = bound.clamp(0, rules.max_depth.map_or(i64::MAX, i64::from));
        let radius = match form {
            Form::Delays => steps.min(i64::from(UNREACHABLE) - 1) as u32,
            _ => check_horizon(instance, steps as u64, options)?,
        };
        if let Some(duals) = restrictions
            .duals
            .as_ref()
            .filter(|_| can_use_duals(rules) && form.counts_waste())
        {
            // Without the memory for it, the formula is only larger.
            restrictions.fixing = Fixing::new(
                instance,
                duals.both()[0],
                bound.clamp(0, u32::MAX.into()) as u32,
                budget,
            )
            .ok();
        }
        // Potentials are made twice, as keeping them would take a table of colours by vertices.
        let potential =
            |tokens: &Tokens| Potential::new(graph, &tokens.starts, &tokens.goals, radius);
        let mut descents = Vec::new();
        for tokens in &colours {
            budget.spend(pass)?;
            let is_measured =
                form.counts_waste() || form == Form::Delays && !tokens.colour.is_empty();
            let descent = || potential(tokens).descent(&tokens.starts, &tokens.goals);
            descents.push(if is_measured { descent() } else { 0 });
        }
        let mut layout = Self {
            form,
            bound,
            horizon: radius,
            mdds: Vec::new(),
            descent: descents.iter().sum(),
            cycles,
            restrictions,
        };
        let slack = layout.slack(rules.moves, colours.len() as i64);
        if form == Form::Delays {
            // No token is later than the slack, and after the last one nothing need move.
            let last = descents.iter().max().map_or(0, |farthest| farthest + slack);
            layout.horizon = check_horizon(instance, steps.min(last) as u64, options)?;
        }

        let mut room = Room::new(options.max_clauses, true);
        for (tokens, descent) in colours.into_iter().zip(descents) {
            budget.spend(pass)?;
            let potential = form.counts_waste().then(|| potential(&tokens));
            let mdd = layout.mdd(
                request,
                tokens,
                potential.as_ref(),
                (descent, slack),
                &mut room,
            );
            layout
                .mdds
                .push(mdd.ok_or(FormulaError::too_large(options))?);
        }
        Ok(layout)
    }

    /// The most that one of the `colours` may waste, or be late.
    fn slack(&self, moves: Moves, colours: i64) -> i64 {
        let slack = match (self.form, moves) {
            (Form::Waste, _) => 2 * self.bound - self.descent,
            (Form::Meetings, Moves::Swap) => {
                self.bound - self.descent + colours * (colours - 1) / 2
            }
            (Form::Meetings, Moves::Mapf) | (Form::Swaps | Form::Steps | Form::Delays, _) => {
                self.bound - self.descent
            }
        };
        slack.clamp(0, self.restrictions.detour.map_or(i64::MAX, i64::from))
    }

    fn mdd(
        &self,
        request: &Request<'_>,
        tokens: Tokens,
        potential: Option<&Potential>,
        (descent, slack): (i64, i64),
        room: &mut Room,
    ) -> Option<Mdd> {
        let (instance, colour, horizon) = (request.instance, tokens.colour, self.horizon);
        // A token moves once a step at most, and need not swap with any other twice.
        let most_moves = match request.rules.moves {
            Moves::Swap => i64::from(horizon).min(instance.start().len() as i64 - 1),
            Moves::Mapf => horizon.into(),
        };
        let most_waste = match tokens.is_single() {
            true => most_moves.min(self.restrictions.most_moves(instance, &tokens)) - descent,
            false => 2 * most_moves,
        };
        // Without a merge, every swap is within one cycle of the start.
        let unmerged = self
            .cycles
            .as_ref()
            .filter(|cycles| cycles.merges(self.bound) == 0);
        let limits = Limits {
            horizon,
            deadline: match self.form {
                Form::Delays if !colour.is_empty() => (descent + slack).min(horizon.into()) as u32,
                _ => horizon,
            },
            waste: potential.zip(Some(most_waste.clamp(0, slack) as u32)),
            allows: &|u, v| {
                unmerged.is_none_or(|cycles| cycles.cycle_of(u) == cycles.cycle_of(v))
                    && self.restrictions.allows_move(colour, u, v)
            },
        };
        Mdd::new(instance.graph(), tokens, &limits, room)
    }
}

/// The colours that have tokens.
pub(super) fn tokens_by_colour(instance: &Instance, with_empties: bool) -> Vec<Tokens> {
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
