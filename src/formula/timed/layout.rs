//! Everything about a time-expanded formula that is settled before its first variable: the way it
//! counts, its horizon and its MDDs.

use super::form::Form;
use crate::analysis::{Permutation, Reach};
use crate::budget::Budget;
use crate::error::Error;
use crate::formula::options::{Order, can_use_duals};
use crate::formula::prune::{
    Fixing, Limits, Mdd, Request, Restrictions, Scratch, SizeLimit, Tokens, pass_over,
};
use crate::instance::UNREACHABLE;
use crate::plan::Moves;
use crate::technique::Technique;

/// The most potentials, of all repeated colours together, that are kept and not made twice.
const MOST_KEPT: usize = 1 << 24;

pub(crate) struct Layout {
    pub(super) form: Form,
    /// The bound, lowered as far as loses no optimum.
    pub(crate) bound: i64,
    /// The number of steps.
    pub(crate) horizon: u32,
    /// One for each colour that has variables.
    pub(super) mdds: Vec<Mdd>,
    /// The moves that those colours make at least, where the form counts from there.
    pub(super) descent: i64,
    pub(super) restrictions: Restrictions,
    /// Whether some token is more steps from its goal than there are. It then has no MDDs.
    pub(crate) is_too_far: bool,
}

impl Layout {
    pub(crate) fn new(
        request: Request<'_>,
        mut restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (instance, rules, graph) = (request.instance, request.rules, request.instance.graph());
        let form = Form::of(instance, rules, request.options.encoding);
        let cycles = Permutation::of(instance).filter(|_| form.counts_waste());
        let bound = request.tightened(cycles.as_ref());
        let steps = request.steps(bound);
        let radius = match form {
            Form::Delays => steps.min(i64::from(UNREACHABLE) - 1) as u32,
            _ => request.check_horizon(steps)?,
        };
        let counts_moves = form == Form::Weights
            && rules.moves == Moves::Swap
            && request.order() == Some(Order::Token);
        let with_empties = form == Form::Waste || request.is_paper() || counts_moves;
        let colours = Tokens::all(instance, with_empties);
        if let Some(duals) = &restrictions.duals
            && can_use_duals(rules)
            && form.counts_waste()
            && request.uses(Technique::CompactFixing)
        {
            let swaps = bound.clamp(0, u32::MAX.into()) as u32;
            // Without the memory for it, the formula is only larger.
            restrictions.fixing = Fixing::new(instance, duals.both()[0], swaps, budget).ok();
        }
        let mut scratch = Scratch::new(graph);
        // By colour: its descent, and its potential if that is kept.
        let mut measured = Vec::new();
        let mut may_keep = MOST_KEPT / graph.vertex_count().max(1);
        for tokens in &colours {
            budget.spend(pass_over(graph))?;
            let distance = tokens.ends().map(|ends| scratch.distance(ends, radius));
            // A token moves once a step at most, so its MDD would be empty, and that refutes the bound.
            if distance == Some(None) && !tokens.colour.is_empty() && !request.is_paper() {
                return Ok(Self {
                    form,
                    bound,
                    horizon: radius,
                    mdds: Vec::new(),
                    descent: 0,
                    restrictions,
                    is_too_far: true,
                });
            }
            let is_measured =
                form.counts_waste() || form == Form::Delays && !tokens.colour.is_empty();
            let potential =
                (is_measured && distance.is_none()).then(|| tokens.potential(graph, radius));
            let descent = match (distance, &potential) {
                (Some(distance), _) if is_measured => distance.unwrap_or(radius + 1).into(),
                (_, Some(potential)) => tokens.descent(potential),
                _ => 0,
            };
            let kept = potential.filter(|_| may_keep > 0);
            may_keep -= usize::from(kept.is_some());
            measured.push((descent, kept));
        }
        let descents = measured.iter().map(|&(descent, _)| descent);
        let descent: i64 = descents.clone().sum();
        let pairs = (colours.len() * colours.len().saturating_sub(1) / 2) as i64;
        let moves = match (form, rules.moves) {
            (Form::Waste, _) => 2 * bound,
            (Form::Meetings, Moves::Swap) => bound + pairs,
            _ => bound,
        };
        // The most that one colour may waste, or be late.
        let slack = (moves - descent).clamp(0, restrictions.detour.map_or(i64::MAX, i64::from));
        // No token is later than that, and after the last one nothing need move.
        let last = descents.max().map_or(0, |farthest| farthest + slack);
        let horizon = match form {
            Form::Delays => request.check_horizon(steps.min(last))?,
            _ => radius,
        };

        // A token moves once a step at most, and need not swap with any other twice.
        let mut most_moves = i64::from(horizon);
        if rules.moves == Moves::Swap && request.uses(Technique::Partners) {
            most_moves = most_moves.min(graph.vertex_count() as i64 - 1);
        }
        // Without a merge, every swap is within one cycle of the start.
        let unmerged = cycles.as_ref().filter(|cycles| cycles.merges(bound) == 0);
        let unmerged = unmerged.filter(|_| request.uses(Technique::FormulaCycles));
        let mut mdds = Vec::new();
        let mut size_limit = SizeLimit::new(request, true);
        let mut to_goal = Reach::new(graph);
        for (tokens, (own, mut kept)) in colours.into_iter().zip(measured) {
            budget.spend(pass_over(graph))?;
            let colour = tokens.colour;
            let most_waste = if tokens.is_single() {
                most_moves.min(restrictions.most_moves(instance, &tokens)) - own
            } else {
                2 * most_moves
            };
            let most_waste = most_waste.clamp(0, slack) as u32;
            let potential = if !form.counts_waste() {
                None
            } else if tokens.is_single() {
                let longest = radius.min(own as u32 + most_waste);
                Some(to_goal.by_steps(&tokens.goals, longest, |_, _| true))
            } else {
                let made = kept.get_or_insert_with(|| tokens.potential(graph, radius));
                Some(made.values())
            };
            let limits = Limits {
                horizon,
                deadline: match form {
                    Form::Delays if !colour.is_empty() => (own + slack).min(horizon.into()) as u32,
                    _ => horizon,
                },
                waste: potential.zip(Some(most_waste)),
                allows: &|u, v| {
                    unmerged.is_none_or(|cycles| cycles.cycle_of(u) == cycles.cycle_of(v))
                        && restrictions.allows_move(colour, u, v)
                },
            };
            mdds.push(Mdd::new(&mut scratch, tokens, &limits, &mut size_limit)?);
        }
        Ok(Self {
            form,
            bound,
            horizon,
            mdds,
            descent,
            restrictions,
            is_too_far: false,
        })
    }
}
