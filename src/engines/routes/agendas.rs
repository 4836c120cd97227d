//! Depth-first branch and bound with Lagrangian bounds, over *agendas*: who meets whom, where, and
//! in which order.
//!
//! Between meetings the tokens take shortest paths and pass through one another. Every optimal
//! plan has an agenda that costs no more, so a level with no agenda has no plan.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::thread;

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::ascent::ascend;
use super::branch::{Branching, Fractional};
use super::cuts;
use super::diagram::{ArcMeeting, Labels};
use super::level::AgendaLevel;
use super::realise::realise;
use super::subproblem::Subproblem;
use super::tables::Tables;
use super::trips::Trips;
use super::unfold::{BYTES_PER_EDGE, unfold};
use crate::bounds::ResidualProblem;
use crate::budget::{Effort, Lease, join};
use crate::engines::deepening::Interrupt;
use crate::technique::Technique;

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

struct AgendaSearch<'a> {
    trips: &'a Trips<'a>,
    labels: &'a Labels,
    level: &'a AgendaLevel<'a>,
    rng: ChaCha8Rng,
    /// What the subproblems that are neither refuted nor realised allow.
    left: &'a Mutex<Option<ResidualProblem>>,
}

/// Searches `level`. `None` refutes it, and a residual problem means that tokens are in each
/// other's way in all agendas that were tried. A plan of no more swaps ends it with
/// [`Interrupt::Found`].
pub(super) fn search(
    tables: &Tables<'_>,
    level: &AgendaLevel<'_>,
) -> Result<Option<ResidualProblem>, Interrupt> {
    let budget = level.budget;
    let most_edges = budget.memory_left() / COPIES / BYTES_PER_EDGE;
    let (labels, root) = unfold(tables, level, most_edges)?;
    let memory = budget.lease((root.edges() + labels.len()) * BYTES_PER_EDGE)?;
    let left = Mutex::default();
    let mut search = AgendaSearch {
        trips: tables.trips,
        labels: &labels,
        level,
        rng: ChaCha8Rng::seed_from_u64(0),
        left: &left,
    };
    search.explore(root, PASSES_AT_ROOT, memory)?;
    Ok(left.into_inner().unwrap_or_else(PoisonError::into_inner))
}

impl<'a> AgendaSearch<'a> {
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
        let mut question = fractional.open_question();
        if question.is_none() {
            self.try_to_realise(&fractional)?;
            question = fractional.open_location();
        }
        let Some((branching, likelihood)) = question else {
            self.leave(&problem, fractional.gap);
            return Ok(());
        };
        let likelier = likelihood > 0.5;
        if self.level.team.take_core() {
            return self.explore_both(&problem, &branching, likelier);
        }
        self.explore_child(&problem, &branching, likelier)?;
        self.explore_child(&problem, &branching, !likelier)
    }

    fn explore_child(
        &mut self,
        parent: &Subproblem,
        branching: &Branching,
        truth: bool,
    ) -> Result<(), Interrupt> {
        let size = parent.edges() + self.labels.len();
        let memory = self.level.budget.lease(size * BYTES_PER_EDGE)?;
        self.explore(branching.assume(truth, parent, self.labels), 1, memory)
    }

    /// Gives the less likely child to a new thread, on a core that has been taken for it. The parent
    /// is refuted only if both children run to their end.
    fn explore_both(
        &mut self,
        parent: &Subproblem,
        branching: &Branching,
        likelier: bool,
    ) -> Result<(), Interrupt> {
        let trips = self.trips;
        let labels = self.labels;
        let left = self.left;
        let team = self.level.team;
        let budget = self.level.budget;
        let rng = ChaCha8Rng::seed_from_u64(self.rng.next_u64());
        thread::scope(|scope| {
            let helper = budget.fork().spawn(scope, move |budget| {
                let level = &team.level(budget);
                let mut search = AgendaSearch {
                    trips,
                    labels,
                    level,
                    rng,
                    left,
                };
                let result = search.explore_child(parent, branching, !likelier);
                team.add_cores(1);
                result.inspect_err(|_| team.end())
            });
            let own = self
                .explore_child(parent, branching, likelier)
                .inspect_err(|_| team.end());
            let Ok(helper) = helper else {
                return own.and_then(|()| self.explore_child(parent, branching, !likelier));
            };
            team.add_cores(1);
            let other = budget.idle_during(|| join(helper));
            team.add_cores(-1);
            // One thread's plan, or its want of memory, is what overtakes the others.
            match (own, other) {
                (_, other @ Err(Interrupt::Found(_)))
                | (Ok(()) | Err(Interrupt::Overtaken), other @ Err(_)) => other,
                (own, _) => own,
            }
        })
    }

    fn leave(&self, problem: &Subproblem, gap: f64) {
        let trips = self.trips;
        let labels = self.labels;
        let mut left = self.left.lock().unwrap_or_else(PoisonError::into_inner);
        let left = left.get_or_insert_with(|| ResidualProblem {
            swaps: self.level.swaps as u64,
            meetings: FxHashSet::default(),
            most_moves: vec![0; trips.colours[trips.len() - 1].index() + 1],
        });
        for (diagram, colour) in problem.diagrams.iter().zip(&trips.colours) {
            // Each move beyond those of its agenda costs a plan a swap of the gap.
            let most_moves = &mut left.most_moves[colour.index()];
            *most_moves = (diagram.longest(labels) + gap as u32).max(*most_moves);
            let edges = diagram.edges.iter();
            for meeting in edges.filter_map(|edge| labels.meeting(edge.label as usize)) {
                let ArcMeeting { tokens, arc } = labels.meetings[meeting];
                let (from, to) = trips.arcs[arc];
                let one = (trips.colours[tokens[0]], from);
                let other = (trips.colours[tokens[1]], to);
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
            let latest = ascend(problem, &open, self.labels, temperature, self.level)?;
            let active = problem.cuts.iter().filter(|cut| cut.is_active()).count();
            self.level.team.most_cuts.fetch_max(active, Relaxed);
            if self.level.budget.uses(Technique::PrecedenceCuts) {
                cuts::renew(&mut problem.cuts, &latest, self.trips.len());
            }
            marginals = Some(latest);
        }
        Ok(None)
    }
}
