//! The root node: a cutting-plane loop (Kelley, 1960) with landmarks of two tokens.

use super::cuts;
use super::duals::Duals;
use super::node::LpNode;
use super::program::{Column, Program};
use super::solution::LpSolution;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Instance, Prices};
use crate::technique::Technique;

/// The LP begins without the swaps that take a token on a detour of so many typical swaps.
const FAR: u32 = 3;
/// An LP with a lower residual is solved.
const TOLERANCE: f32 = 1e-3;
/// A smaller gain of the objective, in swaps, is a stall.
const GAIN: f64 = 0.02;
/// Cuts are sought after this many advances in a stall, and after this many in any case.
const STALL: u32 = 3;
const LONGEST_WAIT: u32 = 20;
/// It ends after a stall of this many advances, or of half of all if that is more.
const PATIENCE: u32 = 40;

/// The duals of [`FlowLp::solve`], or `None` if the LP is too large.
pub(crate) fn solve(
    instance: &Instance,
    prices: &Prices,
    budget: &Budget,
    goes_on: impl FnMut(&Duals) -> bool,
) -> Option<Duals> {
    let mut root = FlowLp::new(instance, prices, budget).ok()?;
    root.solve(budget, goes_on).ok()
}

/// The root node, over all swaps.
pub(crate) struct FlowLp<'a> {
    pub(crate) program: Program<'a>,
    /// With the best duals so far.
    pub(super) node: LpNode,
}

impl<'a> FlowLp<'a> {
    /// Not solved yet. One that does not [fit](Program::fits) is out of memory.
    pub(crate) fn new(
        instance: &'a Instance,
        prices: &Prices,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        if !Program::fits(instance) {
            return Err(Exhausted::Memory);
        }
        let program = Program::new(instance, prices);
        let _memory = budget.lease(LpNode::bytes(&program, 0))?;
        let mut potentials = vec![0.0; program.site_count()];
        for colour in instance.colours().skip(1) {
            // Half a swap for each step along a shortest way, and level far from it.
            let longest = longest_trip(&program, colour);
            for vertex in program.graph.vertices() {
                let [before, after] = [&program.to_starts, &program.to_goals]
                    .map(|it| prices.in_swaps(it.of(colour)[vertex.index()].min(longest).into()));
                potentials[program.site(colour, vertex)] = (after - before) / 4.0;
            }
            budget.check()?;
        }
        let node = LpNode::root(&program, potentials);
        Ok(Self { program, node })
    }

    /// The best duals that the budget reaches. `goes_on` hears of the best so far after each advance.
    pub(crate) fn solve(
        &mut self,
        budget: &Budget,
        mut goes_on: impl FnMut(&Duals) -> bool,
    ) -> Result<Duals, Exhausted> {
        let program = &self.program;
        let mut node = self.node.clone();
        node.flows = near_swaps(program, &node, budget)?;
        let mut solver = None;
        let mut best = Duals::new(program, node.bound.clone());
        // The advances at which the objective last gained, and at which cuts were last sought.
        let mut last_gain = 0;
        let mut last_cut = 0;
        let mut last_objective = best.objective();
        let mut next_cut = Effort::default();

        for advance in 1_u32.. {
            let Ok(residual) = node.advance(program, &mut solver, advance > 1, budget) else {
                break;
            };
            let objective = node.bound.objective(program.prices.typical());
            let is_near_best = objective > best.objective() - 5.0 * GAIN;
            if objective > best.objective() {
                best = Duals::new(program, node.bound.clone()).after(best);
                self.node = node.clone();
            }
            if best.objective() > last_objective + GAIN {
                last_gain = advance;
                last_objective = best.objective();
            }
            let patience = if is_near_best {
                (advance / 2).clamp(PATIENCE, 8 * PATIENCE)
            } else {
                8 * PATIENCE
            };
            if !goes_on(&best) || advance - last_gain > patience {
                break;
            }
            let duality_gap = f64::from(node.cost(program)) - objective;
            let is_solved = residual < TOLERANCE && duality_gap.abs() < GAIN;
            let is_stalled = is_near_best && advance - last_gain.max(last_cut) >= STALL;
            let is_due = is_stalled || advance - last_cut >= LONGEST_WAIT;
            if is_solved || is_due && budget.spent() >= next_cut {
                let before = budget.spent();
                match cut(program, &mut node, budget) {
                    Ok(true) => solver = None,
                    Ok(false) if !is_solved => {}
                    _ => break,
                }
                last_cut = advance;
                // Separation gets no more effort than the solver.
                next_cut = budget.spent() + (budget.spent() - before);
            }
        }
        debug_assert!(
            Duals::from_record(program.instance, &program.prices, &best.record()).is_some()
        );
        Ok(best)
    }
}

/// Adds the landmarks that the solution breaks, and says whether there are any.
fn cut(program: &Program<'_>, node: &mut LpNode, budget: &Budget) -> Result<bool, Exhausted> {
    if !budget.uses(Technique::Landmarks) {
        return Ok(false);
    }
    let point = LpSolution::new(program, node, budget)?;
    let cuts = cuts::of_pairs(&point, budget)?;
    let cuts = point.new_cuts(cuts.into_iter().map(Into::into).collect());
    if cuts.is_empty() {
        return Ok(false);
    }
    node.constraints = point.constraints_with(cuts);
    Ok(true)
}

/// The farthest that a token of `colour` is from the nearest goal.
fn longest_trip(program: &Program<'_>, colour: Colour) -> u32 {
    let starts = program.to_starts.sites(colour).iter();
    let distances = starts.map(|start| program.to_goals.of(colour)[start.index()]);
    distances.max().unwrap_or(0)
}

/// The swaps that the LP begins with, with no flow.
fn near_swaps(
    program: &Program<'_>,
    root: &LpNode,
    budget: &Budget,
) -> Result<Vec<(Column, f32)>, Exhausted> {
    let mut is_near = vec![true; program.move_count()];
    for colour in program.instance.colours().skip(1) {
        let too_long = longest_trip(program, colour) + FAR * program.prices.typical();
        for arc in 0..program.graph.arc_count() {
            let (u, v) = program.graph.ends(arc);
            let length = program.to_starts.of(colour)[u.index()]
                + program.prices.of_edge(arc / 2)
                + program.to_goals.of(colour)[v.index()];
            is_near[program.move_of(colour, arc) as usize] = length < too_long;
        }
    }
    let mut flows = Vec::new();
    for arc in 0..program.graph.arc_count() {
        let columns = root.candidates.on(program, arc);
        let near = columns.filter(|it| it.moves.iter().all(|&it| is_near[it as usize]));
        flows.extend(near.map(|column| (column, 0.0)));
        if LpNode::bytes(program, flows.len()) > budget.memory_left() {
            return Err(Exhausted::Memory);
        }
    }
    Ok(flows)
}
