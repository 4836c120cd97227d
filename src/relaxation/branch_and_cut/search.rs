//! The depth-first search that refutes one cutoff.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branch::{Branch, PseudoCosts};
use super::combination::Gains;
use super::cuts::{Family, Pool};
use super::node::Node;
use super::point::Point;
use super::program::{Program, Row, Term};
use super::proof::{Proof, Step};
use crate::budget::{Budget, Effort, Exhausted};
use crate::relaxation::lp::Column;
use crate::technique::Technique;

/// The LP's advances between two rounds of cuts, and the rounds that must gain little before it
/// branches: at the root, and below.
const AT_ROOT: (u32, usize) = (30, 4);
const BELOW: (u32, usize) = (15, 1);
/// The branches that are probed at the root, the share of that on each level below, and the
/// advances for each side.
const PROBES: f32 = 8.0;
const PROBE_DECAY: f32 = 0.7;
const PROBE_ADVANCES: u32 = 4;
/// Fixing costs a line of the proof, so it waits until it leaves this share of the candidates.
const WORTH_FIXING: f32 = 0.7;
/// On the first levels, three tokens are tried too once the cheaper families give only a few cuts.
const TRIPLE_LEVELS: u32 = 2;
const FEW_CUTS: usize = 5;
/// The rounds after which a solution with no cut and no fraction is given up.
const LAST_ROUND: usize = 6;
/// With weights, a solution just above the cutoff takes the duals many more to prove.
const LAST_FINE_ROUND: usize = 40;
/// It recurses, so it must not go deeper.
const DEEPEST: u32 = 400;
/// Summing up a solution, for each candidate, move and term of a cut.
const PER_ITEM: Effort = Effort::nanos(20);

/// What is kept from one cutoff to the next.
pub(super) struct Learnt<'a> {
    pub(super) root: Node,
    pub(super) pool: Pool<'a>,
    pub(super) costs: PseudoCosts,
}

/// Why a cutoff was not refuted.
pub(super) enum Open {
    /// A node is too deep, or its solution is whole and no cut was found. It may be a plan.
    /// Or nobody wants to know any more.
    Undecided,
    Exhausted(Exhausted),
}

impl From<Exhausted> for Open {
    fn from(what: Exhausted) -> Self {
        Self::Exhausted(what)
    }
}

pub(super) struct Search<'a, 't> {
    program: &'a Program<'a>,
    learnt: &'t mut Learnt<'a>,
    proof: &'t mut Proof,
    budget: &'t Budget,
    is_open: &'t dyn Fn(u64) -> bool,
    /// The greatest cost of the plans that are to be refuted.
    cutoff: u64,
    depth: u32,
}

impl<'a, 't> Search<'a, 't> {
    /// Gives `proof` its steps. Its bound must have the parity of all plans, if they have one.
    pub(super) fn run(
        program: &'a Program<'a>,
        learnt: &'t mut Learnt<'a>,
        proof: &'t mut Proof,
        budget: &'t Budget,
        is_open: &'t dyn Fn(u64) -> bool,
    ) -> Result<(), Open> {
        if proof.bound <= program.least {
            return Ok(());
        }
        let (root, cutoff) = (learnt.root.clone(), proof.bound - program.step());
        Self {
            program,
            learnt,
            proof,
            budget,
            is_open,
            cutoff,
            depth: 0,
        }
        .refute(root, None)
    }

    /// `parent` has the branch that leads here, its side, and the value before it.
    fn refute(
        &mut self,
        mut node: Node,
        mut parent: Option<(Branch, usize, f32)>,
    ) -> Result<(), Open> {
        if self.depth > DEEPEST || !(self.is_open)(self.proof.bound) {
            return Err(Open::Undecided);
        }
        let _memory = self.budget.lease(2 * node.bytes())?;
        let (program, cutoff, mut values) = (self.program, self.cutoff, Vec::new());
        let (advances, patience) = if self.depth == 0 { AT_ROOT } else { BELOW };
        loop {
            let gains = node.solve(program, cutoff, advances, self.budget)?;
            let value = gains.value();
            if let Some((branch, side, before)) = parent.take() {
                self.record(branch, side, before, value);
            }
            // What is fixed holds for this cutoff alone, so only a whole root serves the next one.
            let is_root = self.depth == 0 && node.candidates.len() == program.columns.len();
            if is_root {
                self.learnt.root = node.clone();
            }
            if gains.unit_and_slack(cutoff).1 < 0 {
                return Ok(self.combine(&node, &gains)?);
            }
            let terms: usize = node.rows.iter().map(|(row, _)| row.terms.len()).sum();
            self.budget
                .spend(PER_ITEM * (node.candidates.len() + program.move_count() + terms) as u64)?;
            let point = Point::new(program, &node, &gains);
            let earlier = values
                .len()
                .checked_sub(patience)
                .map(|round| values[round]);
            let is_stalled = earlier.is_some_and(|earlier: f32| {
                value - earlier < (0.1 * (self.target() - value)).max(0.05)
            });
            values.push(value);
            let branches = Branch::all(program, &point);
            let may_cut = branches.is_empty() || !is_stalled;
            let has_cuts = may_cut && self.cut(&mut node, &point, branches.is_empty())?;
            node.rows.retain(|(row, dual)| {
                row.hint.is_none() || *dual > 1e-3 || point.surplus(row) < 0.1
            });
            if has_cuts && is_root {
                continue;
            }
            self.fix(&mut node, &gains)?;
            drop((gains, point));
            if has_cuts {
                continue;
            }
            if let Some(branch) = self.choose(&node, branches, value)? {
                return self.branch(&node, branch, value);
            }
            let is_above = program.prices.are_weights() && node.cost(program) > self.target();
            if values.len()
                >= if is_above {
                    LAST_FINE_ROUND
                } else {
                    LAST_ROUND
                }
            {
                return Err(Open::Undecided);
            }
        }
    }

    /// The cutoff, as the LP counts.
    fn target(&self) -> f32 {
        self.program.prices.in_swaps(self.cutoff)
    }

    /// Drops the swaps that no plan within the cutoff can afford.
    fn fix(&mut self, node: &mut Node, gains: &Gains) -> Result<(), Exhausted> {
        if self.budget.uses(Technique::TreeFixing) {
            let affordable = gains.affordable(self.program, &node.candidates, self.cutoff);
            if (affordable.len() as f32) < WORTH_FIXING * node.candidates.len() as f32 {
                self.combine(node, gains)?;
                node.keep(affordable);
            }
        }
        Ok(())
    }

    fn combine(&mut self, node: &Node, gains: &Gains) -> Result<(), Exhausted> {
        self.proof
            .push(|| Step::Combine(gains.combination(self.program, &node.candidates, self.cutoff)))
    }

    /// Adds cuts, and says whether there were any. The dear families wait until little else is left.
    fn cut(
        &mut self,
        node: &mut Node,
        point: &Point,
        is_integral: bool,
    ) -> Result<bool, Exhausted> {
        let before = node.rows.len();
        for family in [
            Family::Pairs,
            Family::Precedence,
            Family::Triples,
            Family::All,
        ] {
            let is_due = family <= Family::Precedence
                || is_integral && node.rows.len() == before
                || family == Family::Triples
                    && self.depth < TRIPLE_LEVELS
                    && node.rows.len() < before + FEW_CUTS;
            if is_due && self.budget.uses(family.technique()) {
                let mut cuts =
                    self.learnt
                        .pool
                        .separate(self.program, point, family, self.budget)?;
                cuts.retain(|cut| !node.rows.iter().any(|(row, _)| Arc::ptr_eq(row, cut)));
                node.rows.extend(cuts.into_iter().map(|cut| (cut, 0.0)));
            }
        }
        Ok(node.rows.len() > before)
    }

    /// The best of `branches`, after probing some of those that promise most and were never tried.
    fn choose(
        &mut self,
        node: &Node,
        branches: Vec<Branch>,
        value: f32,
    ) -> Result<Option<Branch>, Exhausted> {
        let probes = PROBES * PROBE_DECAY.powi(self.depth as i32);
        for _ in 0..probes as usize * usize::from(self.budget.uses(Technique::Probing)) {
            let untried = branches.iter().filter(|&&it| !self.learnt.costs.knows(it));
            let Some(branch) = self.learnt.costs.best(untried.copied()) else {
                break;
            };
            for (side, row) in branch.rows(self.program).into_iter().enumerate() {
                let gains = self.child(node, &row.into()).solve(
                    self.program,
                    self.cutoff,
                    PROBE_ADVANCES,
                    self.budget,
                )?;
                self.record(branch, side, value, gains.value());
            }
        }
        Ok(self.learnt.costs.best(branches.into_iter()))
    }

    /// A value far above the cutoff is worth no more than one just above.
    fn record(&mut self, branch: Branch, side: usize, before: f32, after: f32) {
        let gain = after.min(self.target() + 0.3) - before;
        self.learnt.costs.record(branch, side, gain);
    }

    fn branch(&mut self, node: &Node, branch: Branch, value: f32) -> Result<(), Open> {
        let rows = branch.rows(self.program).map(Arc::new);
        self.depth += 1;
        for (side, step) in [Step::Assume(rows.clone()), Step::Otherwise]
            .into_iter()
            .enumerate()
        {
            self.proof.push(|| step)?;
            self.refute(self.child(node, &rows[side]), Some((branch, side, value)))?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// A row that allows none of its swaps fixes them, which suits the LP better than a row.
    fn child(&self, node: &Node, row: &Arc<Row>) -> Node {
        let mut child = node.clone();
        if row.least == 0 && row.terms.iter().all(|&(_, factor)| factor < 0) {
            let terms = FxHashSet::from_iter(row.terms.iter().map(|it| it.0));
            let is_free = |it: &Column| {
                let own = [
                    Term::Move(it.moves[0]),
                    Term::Move(it.moves[1]),
                    Term::Pair(it.pair),
                    Term::Swap(*it),
                ];
                !own.iter().any(|term| terms.contains(term))
            };
            child.keep(node.candidates.iter().copied().filter(is_free).collect());
        } else {
            child.rows.push((row.clone(), 0.0));
        }
        child
    }
}
