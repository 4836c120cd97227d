//! A node's LP solution, added up in the ways that cuts and branches ask for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::LpNode;
use super::program::{Column, Constraint, Program, Term, pair_of};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Colour;

/// Less flow than this is noise.
pub(super) const TRACE: f32 = 0.005;
/// A cut is worth a row if the solution falls short of it by this much.
pub(super) const VIOLATION: f32 = 0.1;
/// A cut with no dual is dropped at this surplus.
const LOOSE: f32 = 0.1;
/// For a candidate, a move or a term of a constraint.
const PER_ITEM: Effort = Effort::nanos(5);

pub(super) struct LpSolution<'a> {
    pub(super) program: &'a Program<'a>,
    node: &'a LpNode,
    /// The swaps that have flow, ascending.
    pub(super) swaps: Vec<(Column, f32)>,
    by_swap: FxHashMap<Column, f32>,
    by_move: Vec<f32>,
    by_pair: Vec<f32>,
    /// By move: the least reduced cost of a candidate that makes it.
    costs: Vec<f32>,
    /// By colour: the arcs on which it has flow, or a reduced cost below one swap.
    pub(super) arcs: Vec<Vec<usize>>,
}

impl<'a> LpSolution<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        node: &'a LpNode,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let terms: usize = node.constraints.iter().map(|(it, _)| it.terms.len()).sum();
        budget.spend(PER_ITEM * (node.candidates.len() + program.move_count() + terms) as u64)?;
        let mut point = Self {
            program,
            node,
            swaps: Vec::new(),
            by_swap: FxHashMap::default(),
            by_move: vec![0.0; program.move_count()],
            by_pair: vec![0.0; program.limits.len()],
            costs: vec![f32::INFINITY; program.move_count()],
            arcs: vec![Vec::new(); program.counts.len()],
        };
        for &(column, flow) in node.flows.iter().filter(|(_, flow)| *flow > 0.0) {
            if flow > TRACE {
                point.swaps.push((column, flow));
            }
            point.by_swap.insert(column, flow);
            for movement in column.moves {
                point.by_move[movement as usize] += flow;
            }
            point.by_pair[column.pair as usize] += flow;
        }
        for arc in 0..program.graph.arc_count() {
            let cost = program.cost(arc);
            for column in node.candidates.on(program, arc) {
                let reduced_cost = cost - node.gain(&column);
                for movement in column.moves {
                    let least = &mut point.costs[movement as usize];
                    *least = reduced_cost.min(*least);
                }
            }
        }
        for movement in 0..program.move_count() {
            if point.costs[movement] < 1.0 || point.by_move[movement] > 0.0 {
                let (colour, arc) = program.parts(movement as u32);
                point.arcs[colour.index()].push(arc);
            }
        }
        Ok(point)
    }

    pub(super) fn flow(&self, term: Term) -> f32 {
        match term {
            Term::Move(movement) => self.by_move[movement as usize],
            Term::Pair(pair) => self.by_pair[pair as usize],
            Term::Swap(column) => self.by_swap.get(&column).copied().unwrap_or(0.0),
        }
    }

    pub(super) fn meetings(&self, one: Colour, other: Colour) -> f32 {
        self.flow(Term::Pair(pair_of(one, other)))
    }

    /// In typical swaps. It is infinite for a move or a swap that is fixed to 0.
    pub(super) fn reduced_cost(&self, term: Term) -> f32 {
        match term {
            Term::Move(movement) => self.costs[movement as usize],
            Term::Swap(column) if self.node.candidates.contains(self.program, &column) => {
                self.program.cost_of(&column) - self.node.gain(&column)
            }
            _ => f32::INFINITY,
        }
    }

    /// How far it is above what `constraint` asks.
    pub(super) fn surplus(&self, constraint: &Constraint) -> f32 {
        let terms = constraint.terms.iter();
        let sum: f32 = terms
            .map(|&(term, factor)| factor as f32 * self.flow(term))
            .sum();
        sum - constraint.least as f32
    }

    /// Those of `cuts` that it breaks, and that the node does not have.
    pub(super) fn new_cuts(&self, mut cuts: Vec<Arc<Constraint>>) -> Vec<Arc<Constraint>> {
        let is_broken = |it: &Constraint| self.surplus(it) < -VIOLATION / 2.0;
        let own = self.node.constraints.iter().map(|(it, _)| it);
        let mut known = FxHashSet::from_iter(own.filter(|it| is_broken(it)).cloned());
        cuts.retain(|cut| is_broken(cut) && known.insert(cut.clone()));
        cuts
    }

    /// The node's constraints with the new `cuts`, and without those that are far from binding.
    pub(super) fn constraints_with(
        &self,
        cuts: Vec<Arc<Constraint>>,
    ) -> Vec<(Arc<Constraint>, f32)> {
        let mut constraints = self.node.constraints.clone();
        constraints.retain(|(it, dual)| !it.is_cut() || *dual > 1e-3 || self.surplus(it) < LOOSE);
        constraints.extend(cuts.into_iter().map(|cut| (cut, 0.0)));
        constraints
    }
}
