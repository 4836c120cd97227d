//! Depth-first branch and bound with Lagrangian bounds, over *agendas*: who meets whom, where, and
//! in which order.
//!
//! Between meetings the tokens take shortest paths and pass through one another. Every optimal
//! plan has an agenda that costs no more, so a level with no agenda has no plan.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::ascent::ascend;
use super::branch::Fractional;
use super::cuts;
use super::diagram::{Labels, Meeting};
use super::level::Level;
use super::realise::realise;
use super::subproblem::Subproblem;
use super::tables::Tables;
use super::trips::Trips;
use super::unfold::{BYTES_PER_EDGE, unfold};
use crate::bounds::Shortlist;
use crate::budget::{Effort, Lease};
use crate::engines::interrupt::Interrupt;

/// The temperatures of the rounds of dual ascent that a subproblem gets, at a gap near one swap.
const TEMPERATURES: [f64; 3] = [0.025, 0.025, 0.01];
const COLDEST: f64 = 0.008;
/// How many times the whole level gets those rounds.
const PASSES_AT_ROOT: usize = 3;
/// The tries at realising one agenda.
const TRIES: usize = 4;
/// An edge or a label of a node that waits for its children.
const BYTES_PER_KEPT_EDGE: usize = 32;
/// The diagrams shrink down the tree, and together take about this many times the level's own.
const COPIES: usize = 3;

struct Search<'a> {
    trips: &'a Trips<'a>,
    labels: &'a Labels,
    level: &'a Level<'a>,
    rng: ChaCha8Rng,
    /// What the subproblems that are neither refuted nor realised allow.
    left: Option<Shortlist>,
}

/// Searches `level`. `None` refutes it, and a shortlist means that tokens are in each
/// other's way in all agendas that were tried. A plan of no more swaps ends it with
/// [`Interrupt::Found`].
pub(super) fn search(
    tables: &Tables<'_>,
    level: &Level<'_>,
) -> Result<Option<Shortlist>, Interrupt> {
    let budget = level.budget;
    let mut memory = budget.with_memory(budget.memory_left() / COPIES).lease(0)?;
    let (labels, root) = unfold(tables, level, &mut memory)?;
    let mut search = Search {
        trips: tables.trips,
        labels: &labels,
        level,
        rng: ChaCha8Rng::seed_from_u64(0),
        left: None,
    };
    search.explore(root, PASSES_AT_ROOT, memory)?;
    Ok(search.left)
}

impl<'a> Search<'a> {
    /// `memory` is what `problem` takes while it is worked on.
    fn explore(
        &mut self,
        mut problem: Subproblem,
        passes: usize,
        mut memory: Lease,
    ) -> Result<(), Interrupt> {
        let Some(fractional) = self.strengthen(&mut problem, passes)? else {
            return Ok(());
        };
        let size = problem.edges() + self.labels.len();
        memory.resize(size * BYTES_PER_KEPT_EDGE)?;
        let question = match fractional.open_question() {
            None => self
                .try_to_realise(&fractional)
                .map(|()| fractional.open_place())?,
            question => question,
        };
        let Some((branching, likelihood)) = question else {
            self.leave(&problem, fractional.gap);
            return Ok(());
        };
        let likelier = likelihood > 0.5;
        for truth in [likelier, !likelier] {
            let memory = self.level.budget.lease(size * BYTES_PER_EDGE)?;
            self.explore(branching.assume(truth, &problem, self.labels), 1, memory)?;
        }
        Ok(())
    }

    fn leave(&mut self, problem: &Subproblem, gap: f64) {
        let (trips, labels) = (self.trips, self.labels);
        let left = self.left.get_or_insert_with(|| Shortlist {
            swaps: self.level.swaps as u64,
            meetings: FxHashSet::default(),
            most_moves: vec![0; trips.colours[trips.len() - 1].index() + 1],
        });
        for (diagram, colour) in problem.diagrams.iter().zip(&trips.colours) {
            // Each move beyond those of its agenda costs a plan a swap of the gap.
            let most_moves = &mut left.most_moves[colour.index()];
            *most_moves = (diagram.longest(labels) + gap as u32).max(*most_moves);
            for meeting in diagram
                .edges
                .iter()
                .filter_map(|edge| labels.meeting(edge.label as usize))
            {
                let Meeting {
                    tokens: [i, j],
                    arc,
                } = labels.meetings[meeting];
                let (one, other) = (
                    (trips.colours[i], trips.arcs[arc].0),
                    (trips.colours[j], trips.arcs[arc].1),
                );
                left.meetings.extend([(one, other), (other, one)]);
            }
        }
    }

    fn try_to_realise(&mut self, fractional: &Fractional<'_>) -> Result<(), Interrupt> {
        let agenda = fractional.agenda();
        let budget = self.level.budget;
        self.level
            .spend(Effort::micros(TRIES as u64 * self.level.swaps as u64))?;
        match (0..TRIES).find_map(|_| realise(self.trips, &agenda, budget, &mut self.rng)) {
            Some(swaps) if swaps.len() <= self.level.swaps as usize => Err(Interrupt::Found(swaps)),
            _ => Ok(budget.check()?),
        }
    }

    /// Raises the bound of `problem` and prunes it. `None` if that refutes it.
    fn strengthen(
        &self,
        problem: &mut Subproblem,
        passes: usize,
    ) -> Result<Option<Fractional<'a>>, Interrupt> {
        let mut temperatures = TEMPERATURES.repeat(passes).into_iter();
        let mut marginals = None;
        while let Some(open) = problem.tighten(self.labels, self.level.swaps, self.level.budget)? {
            self.level
                .spend(Effort::micros(problem.edges() as u64 / 30))?;
            let Some(temperature) = temperatures.next() else {
                return Ok(marginals.map(|marginals| Fractional {
                    trips: self.trips,
                    labels: self.labels,
                    marginals,
                    gap: open.gap,
                }));
            };
            let temperature = (temperature * (open.gap + 0.2).min(1.0)).max(COLDEST);
            let marginals = marginals.insert(ascend(
                problem,
                &open,
                self.labels,
                temperature,
                self.level,
            )?);
            let active = problem.cuts.iter().filter(|cut| cut.is_active()).count();
            self.level.most_cuts.update(|most| most.max(active));
            cuts::renew(&mut problem.cuts, marginals, self.trips.len());
        }
        Ok(None)
    }
}
