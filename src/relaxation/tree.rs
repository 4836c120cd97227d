//! Refuting one cutoff after another, each by a depth-first search. Each refutation is a proof that
//! VeriPB can check against the checker's model.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branch::{Branch, PseudoCosts};
use super::cuts::{CutFamily, Pool};
use super::node::{LpNode, precision};
use super::program::{Column, Constraint, Program, Reason, Term};
use super::proof::{Combination, Proof, Step};
use super::root::FlowLp;
use super::solution::LpSolution;
use crate::bounds::Cutoffs;
use crate::budget::{Budget, Exhausted};
use crate::technique::Technique;

/// The LP's advances between two rounds of cuts.
const ADVANCES: u32 = 30;
/// The rounds that must gain little before the root branches. Below it, one is enough.
const ROOT_PATIENCE: usize = 4;
/// Reduced costs say too little to drop a swap from the LP while its value is further than this from the cutoff.
const NEAR: f32 = 3.0;
/// The branches that are probed at the root, the share of that on each level below, and the
/// advances for each side.
const PROBES: f32 = 10.0;
const PROBE_DECAY: f32 = 0.7;
const PROBE_ADVANCES: u32 = 8;
/// Fixing costs a line of the proof, so it waits until it leaves this share of the candidates.
const WORTH_FIXING: f32 = 0.9;
/// On the first levels, three tokens are tried too once the cheaper families give only a few cuts.
const TRIPLE_LEVELS: u32 = 2;
const FEW_CUTS: usize = 5;
/// With so many from the pool, no new cuts are sought.
const MANY_CUTS: usize = 15;
/// The rounds after which a solution with no cut and no fraction is given up.
const LAST_ROUND: usize = 6;
/// With weights, a solution just above the cutoff takes the duals many more to prove.
const LAST_FINE_ROUND: usize = 40;
/// It recurses, so it must not go deeper.
const DEEPEST: u32 = 400;

/// What is kept from one cutoff to the next.
pub(crate) struct Tree<'a> {
    program: &'a Program<'a>,
    root: LpNode,
    pool: Pool,
    pseudo_costs: PseudoCosts,
    keeps_steps: bool,
    /// The highest bound so far.
    proven: u64,
}

impl<'a> Tree<'a> {
    /// Goes on from the flow LP, however far that is solved. A plan must exist.
    pub(crate) fn new(lp: &'a FlowLp<'a>, budget: &Budget) -> Result<Self, Exhausted> {
        let program = &lp.program;
        let mut root = lp.node.clone();
        root.is_recorded = false;
        let pool = Pool::new(program, &root, budget)?;
        // With weights, the row on cycles bounds no cost by itself, so the LP takes it.
        if program.prices.are_weights() {
            let pairs = program.pairs.iter();
            let cycles = Constraint {
                terms: pairs.map(|it| (Term::Pair(it.number), 1)).collect(),
                least: program.swaps_by_cycles() as i32,
                reason: Reason::Cycles,
            };
            root.constraints.push((cycles.into(), 0.0));
        }
        Ok(Self {
            program,
            root,
            pool,
            pseudo_costs: PseudoCosts::default(),
            keeps_steps: false,
            proven: 0,
        })
    }

    /// The same, but its proofs have their steps, and not only their bounds.
    pub(crate) fn keeping_steps(mut self) -> Self {
        self.keeps_steps = true;
        self
    }

    /// Refutes ever higher costs among those that are `open`, which may shrink meanwhile, until none
    /// is left that it can refute. `on_proof` gets the proof of each new bound.
    pub(crate) fn raise_bound(
        &mut self,
        budget: &Budget,
        open: &dyn Fn() -> Range<u64>,
        mut on_proof: impl FnMut(Proof),
    ) -> Result<(), Exhausted> {
        let mut cutoffs = Cutoffs::new(&self.program.prices);
        while let Range { start, end } = open()
            && let Some(cutoff) = cutoffs.next(start.max(self.proven), Some(end))
        {
            budget.check()?;
            let before = budget.spent();
            match self.prove(cutoff + 1, budget, &|cost| open().contains(&cost))? {
                Some(proof) => {
                    on_proof(proof);
                    cutoffs.refuted(budget.spent() - before);
                }
                None if open().start > cutoff => {}
                None => cutoffs.failed(cutoff),
            }
        }
        Ok(())
    }

    /// Proves a cost of `least`, or more if that takes no search. `None` if it cannot, or once the
    /// cost below that bound no longer `is_open`.
    pub(crate) fn prove(
        &mut self,
        least: u64,
        budget: &Budget,
        is_open: &dyn Fn(u64) -> bool,
    ) -> Result<Option<Proof>, Exhausted> {
        let step = self.program.step();
        let trivial = self.program.least_cost();
        let wanted = least.max(self.root.bound.least_cost());
        let bound = trivial + wanted.saturating_sub(trivial).next_multiple_of(step);
        let mut proof = Proof {
            bound,
            steps: Vec::new(),
            memory: self.keeps_steps.then(|| budget.lease(0)).transpose()?,
        };
        if bound > trivial {
            let root = self.root.clone();
            let mut search = CutoffSearch {
                program: self.program,
                tree: self,
                proof: &mut proof,
                budget,
                is_open,
                cutoff: bound - step,
                depth: 0,
            };
            if !search.refute(root, None)? {
                return Ok(None);
            }
        }
        self.proven = self.proven.max(bound);
        Ok(Some(proof))
    }
}

/// The search that refutes one cutoff.
struct CutoffSearch<'a, 't> {
    program: &'a Program<'a>,
    tree: &'t mut Tree<'a>,
    proof: &'t mut Proof,
    budget: &'t Budget,
    is_open: &'t dyn Fn(u64) -> bool,
    /// The greatest cost of the plans that are to be refuted.
    cutoff: u64,
    depth: u32,
}

impl CutoffSearch<'_, '_> {
    /// Says `false` if the node is too deep, if nobody wants to know any more, or if its solution is
    /// whole and breaks no cut, and so may be a plan.
    ///
    /// `parent` has the branch that leads here, its side, and the value before it.
    fn refute(
        &mut self,
        mut node: LpNode,
        mut parent: Option<(Branch, usize, f32)>,
    ) -> Result<bool, Exhausted> {
        let program = self.program;
        let _memory = self.budget.lease(node.bytes_at_rest(program))?;
        let patience = if self.depth == 0 { ROOT_PATIENCE } else { 1 };
        let mut values = Vec::new();
        loop {
            if self.depth > DEEPEST || !(self.is_open)(self.proof.bound - 1) {
                return Ok(false);
            }
            self.solve(&mut node, ADVANCES)?;
            let value = node.value(program);
            if let Some((branch, side, before)) = parent.take() {
                self.record(branch, side, before, value);
            }
            // What is fixed holds for this cutoff alone, so only a whole root serves the next one.
            let is_root =
                self.depth == 0 && node.candidates.len() == self.tree.root.candidates.len();
            if is_root {
                self.tree.root = node.clone();
            }
            if self.is_refuted(&node) {
                self.proof
                    .push(|| Step::Combine(Combination::of(program, &node)))?;
                return Ok(true);
            }
            let least_gain = (0.1 * (self.target() - value)).max(0.05);
            let earlier = values.iter().nth_back(patience - 1);
            let is_stalled = earlier.is_some_and(|earlier| value - earlier < least_gain);
            values.push(value);

            let point = LpSolution::new(program, &node, self.budget)?;
            let branches = Branch::all(&point);
            let mut cuts = Vec::new();
            if branches.is_empty() || !is_stalled {
                cuts = self.separate(&point, branches.is_empty())?;
            }
            let has_cuts = !cuts.is_empty();
            node.constraints = point.constraints_with(cuts);
            if !(has_cuts && is_root) {
                self.fix(&mut node)?;
            }
            if has_cuts {
                continue;
            }
            if let Some(branch) = self.choose(&node, branches, value)? {
                return self.branch(&node, branch, value);
            }
            let is_above = program.prices.are_weights() && node.cost(program) > self.target();
            let last_round = if is_above {
                LAST_FINE_ROUND
            } else {
                LAST_ROUND
            };
            if values.len() >= last_round {
                return Ok(false);
            }
        }
    }

    /// The cutoff, as the LP counts.
    fn target(&self) -> f32 {
        self.program.prices.in_swaps(self.cutoff)
    }

    fn is_refuted(&self, node: &LpNode) -> bool {
        node.bound.slack(self.cutoff) < 0
    }

    /// Improves the solution until it refutes the cutoff, is near enough to the optimum to show that
    /// it will not, or has had so many `advances`.
    fn solve(&self, node: &mut LpNode, advances: u32) -> Result<(), Exhausted> {
        let program = self.program;
        let mut solver = None;
        if !self.is_refuted(node) {
            node.check(program);
        }
        for _ in 0..advances {
            if self.is_refuted(node) {
                break;
            }
            let may_drop = node.value(program) > self.target() - NEAR;
            let residual = node.advance(program, &mut solver, may_drop, self.budget)?;
            let value = node.value(program);
            // The nearer the value is to the cutoff, the more exactly it must be known.
            let tolerance = (0.15 * (self.target() - value)).clamp(precision(program), 0.3);
            if (node.cost(program) - value).abs() < tolerance && residual < 0.3 * tolerance {
                break;
            }
        }
        Ok(())
    }

    /// Reduced-cost fixing: no plan within the cutoff makes a swap that costs more than the slack.
    fn fix(&mut self, node: &mut LpNode) -> Result<(), Exhausted> {
        if !self.budget.uses(Technique::TreeFixing) {
            return Ok(());
        }
        let program = self.program;
        let slack = node.bound.slack(self.cutoff);
        let is_affordable = |it: &Column| i128::from(node.bound.reduced_cost(program, it)) <= slack;
        let affordable = node.candidates.filtered(program, is_affordable);
        if (affordable.len() as f32) < WORTH_FIXING * node.candidates.len() as f32 {
            self.proof
                .push(|| Step::Combine(Combination::of(program, node)))?;
            node.keep(program, affordable);
        }
        Ok(())
    }

    /// New cuts. The dear families wait until little else is left.
    fn separate(
        &mut self,
        point: &LpSolution<'_>,
        is_integral: bool,
    ) -> Result<Vec<Arc<Constraint>>, Exhausted> {
        let mut cuts = self.tree.pool.broken_by(point, self.budget)?;
        if cuts.len() >= MANY_CUTS {
            return Ok(cuts);
        }
        for family in CutFamily::ALL {
            let is_last_resort = is_integral && cuts.is_empty();
            let is_due = match family {
                CutFamily::Pairs | CutFamily::Precedence => true,
                CutFamily::Triples => {
                    is_last_resort || self.depth < TRIPLE_LEVELS && cuts.len() < FEW_CUTS
                }
                CutFamily::Everyone => is_last_resort,
            };
            if is_due && self.budget.uses(family.technique()) {
                cuts.extend(self.tree.pool.separate(point, family, self.budget)?);
                cuts = point.new_cuts(cuts);
            }
        }
        Ok(cuts)
    }

    /// The best of `branches`, after probing some of those that promise most and were never tried.
    fn choose(
        &mut self,
        node: &LpNode,
        branches: Vec<Branch>,
        value: f32,
    ) -> Result<Option<Branch>, Exhausted> {
        let probes = if self.budget.uses(Technique::Probing) {
            (PROBES * PROBE_DECAY.powi(self.depth as i32)) as usize
        } else {
            0
        };
        let mut untried = Vec::new();
        for _ in 0..probes {
            if untried.is_empty() {
                untried = self.tree.pseudo_costs.untried(&branches);
            }
            let Some(branch) = untried.pop() else {
                break;
            };
            for (side, constraint) in branch.sides(self.program).iter().enumerate() {
                let mut child = self.child(node, constraint);
                self.solve(&mut child, PROBE_ADVANCES)?;
                self.record(branch, side, value, child.value(self.program));
            }
        }
        Ok(self.tree.pseudo_costs.best(branches.iter()))
    }

    /// What a side gains beyond the cutoff is worth nothing.
    fn record(&mut self, branch: Branch, side: usize, before: f32, after: f32) {
        let gain = after.min(self.target()) - before;
        self.tree.pseudo_costs.record(branch, side, gain);
    }

    fn branch(&mut self, node: &LpNode, branch: Branch, value: f32) -> Result<bool, Exhausted> {
        let sides = branch.sides(self.program);
        let steps = [Step::Assume(sides.clone()), Step::Otherwise];
        self.depth += 1;
        for (side, step) in steps.into_iter().enumerate() {
            self.proof.push(|| step)?;
            if !self.refute(self.child(node, &sides[side]), Some((branch, side, value)))? {
                return Ok(false);
            }
        }
        self.depth -= 1;
        Ok(true)
    }

    /// A side that allows none of its swaps fixes them, which suits the LP better than a row.
    fn child(&self, node: &LpNode, side: &Arc<Constraint>) -> LpNode {
        let mut child = node.clone();
        if side.least == 0 && side.terms.iter().all(|&(_, factor)| factor < 0) {
            let barred = FxHashSet::from_iter(side.terms.iter().map(|&(term, _)| term));
            let is_free = |column: &Column| {
                let [one, other] = column.moves.map(Term::Move);
                let terms = [one, other, Term::Pair(column.pair), Term::Swap(*column)];
                !terms.iter().any(|term| barred.contains(term))
            };
            child.keep(
                self.program,
                node.candidates.filtered(self.program, is_free),
            );
        } else {
            child.constraints.push((side.clone(), 0.0));
        }
        child
    }
}
