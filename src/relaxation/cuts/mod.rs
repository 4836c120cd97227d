//! Separation: looking for cuts that a node's solution breaks. No bound rests on these searches,
//! only on the checks of what they find.

mod groups;
mod growth;
mod pairs;
mod precedence;
mod set;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tswap_checker::{self as checker, Model};

pub(super) use self::pairs::separate as of_pairs;
use super::hints::numbered;
use super::node::LpNode;
use super::program::{Constraint, Program, Reason};
use super::solution::{LpSolution, VIOLATION};
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::technique::Technique;

/// The checker's search, for each of a hint's events.
const PER_EVENT: Effort = Effort::micros(5);
/// Looking whether a known cut is broken, for each of its terms.
const PER_TERM: Effort = Effort::nanos(3);
const BYTES_PER_TERM: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum CutFamily {
    Pairs,
    Precedence,
    Triples,
    Everyone,
}

impl CutFamily {
    /// The cheapest to find come first.
    pub(super) const ALL: [Self; 4] =
        [Self::Pairs, Self::Precedence, Self::Triples, Self::Everyone];

    pub(super) fn technique(self) -> Technique {
        match self {
            Self::Pairs => Technique::Landmarks,
            Self::Precedence => Technique::PrecedenceCuts,
            Self::Triples | Self::Everyone => Technique::GroupLandmarks,
        }
    }
}

/// Every cut of the tree, so that each is confirmed once, and is one row of the model.
pub(super) struct Pool {
    instance: checker::Instance,
    cuts: FxHashSet<Arc<Constraint>>,
    memory: Lease,
}

impl Pool {
    pub(super) fn new(
        program: &Program<'_>,
        root: &LpNode,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        Ok(Self {
            instance: numbered(program.instance, &program.prices),
            cuts: root.constraints.iter().map(|(it, _)| it.clone()).collect(),
            memory: budget.lease(0)?,
        })
    }

    /// The cuts of other nodes that `point` breaks. They hold in every node, and a certificate has
    /// one row for each, however many nodes use it.
    pub(super) fn broken_by(
        &self,
        point: &LpSolution<'_>,
        budget: &Budget,
    ) -> Result<Vec<Arc<Constraint>>, Exhausted> {
        if !budget.uses(Technique::CutPool) {
            return Ok(Vec::new());
        }
        let terms: usize = self.cuts.iter().map(|it| it.terms.len()).sum();
        budget.spend(PER_TERM * terms as u64)?;
        let is_broken = |it: &&Arc<Constraint>| point.surplus(it) < -VIOLATION;
        Ok(point.new_cuts(self.cuts.iter().filter(is_broken).cloned().collect()))
    }

    /// True cuts of one `family`, which `point` is likely to break.
    pub(super) fn separate(
        &mut self,
        point: &LpSolution<'_>,
        family: CutFamily,
        budget: &Budget,
    ) -> Result<Vec<Arc<Constraint>>, Exhausted> {
        let found = match family {
            CutFamily::Pairs => pairs::separate(point, budget)?,
            CutFamily::Precedence => precedence::separate(point, budget)?,
            CutFamily::Triples => groups::of_triples(point, budget)?,
            CutFamily::Everyone => Vec::from_iter(groups::of_everyone(point, budget)?),
        };
        let model = Model::new(&self.instance);
        let mut cuts = Vec::new();
        for cut in found {
            if let Some(known) = self.cuts.get(&cut) {
                cuts.push(known.clone());
                continue;
            }
            // A landmark of two tokens has passed a quicker check.
            if let Reason::Hint(hint) = &cut.reason {
                budget.spend(PER_EVENT * hint.events.len() as u64)?;
                if !model.as_ref().is_ok_and(|model| model.confirms(hint)) {
                    continue;
                }
            }
            self.memory.grow(BYTES_PER_TERM * (2 + cut.terms.len()))?;
            let cut = Arc::new(cut);
            self.cuts.insert(cut.clone());
            cuts.push(cut);
        }
        Ok(cuts)
    }
}
