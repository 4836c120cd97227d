//! The depth-first search for a plan of exactly the lower bound.
//!
//! Any such plan is optimal, and so is each part of it. That is why rules that hold only for
//! optimal plans may prune.
//!
//! It branches on two neighbouring tokens: they swap now, or never. A plan that swaps them later
//! could swap them now instead, and the two would only make each other's moves in between. That is
//! the exchange condition of Coxeter groups, and it does the work of sleep sets and more.

use super::hitting::{Demand, Demands};
use super::level::{Profile, SearchLevel};
use super::set::VertexSet;
use super::state::{MAX_TABULATED, SearchState};
use super::worker::Worker;
use crate::analysis::{Cycles, Orbit};
use crate::bounds::Conflicts;
use crate::engines::deepening::Interrupt;
use crate::instance::{Instance, Vertex};
use crate::plan::Swap;
use crate::technique::Technique;

/// The most vertices that the search handles.
pub(super) const MAX_VERTICES: usize = 1024;
/// A frame of the recursion and its lists, on the largest graph.
pub(super) const MAX_BYTES_PER_SWAP: usize = 32 << 10;

/// Cycles are followed when the slack is at most this far above their count.
const CYCLE_MARGIN: u32 = 4;

/// A node with this many conflicts looks for no more, which only weakens its bound.
const MAX_CONFLICTS: usize = 128;

/// What is left to spend.
#[derive(Clone, Copy)]
struct Slack {
    swaps: u32,
    waste: u32,
    /// What the reduced costs of the swaps to come may add up to, at each of the flow LP's duals.
    gaps: [i64; 2],
    /// The swaps beyond those that the cycles need, if cycles are followed.
    beyond_cycles: Option<u32>,
}

/// Where a node's entries begin on the stacks.
#[derive(Clone, Copy, Default)]
struct Frame {
    ready: usize,
    conflicts: usize,
}

/// Walks the part of `level` that falls to `worker`. `Ok` refutes that part.
pub(super) fn run<'a>(
    level: &'a SearchLevel<'a>,
    worker: Worker<'a>,
) -> Result<Profile, Interrupt> {
    match words(level.instance) {
        1 => TreeWalk::<1>::run(level, worker),
        2 => TreeWalk::<2>::run(level, worker),
        4 => TreeWalk::<4>::run(level, worker),
        _ => TreeWalk::<{ MAX_VERTICES / 64 }>::run(level, worker),
    }
}

/// The size of a [`VertexSet`].
fn words(instance: &Instance) -> usize {
    match instance.graph().vertex_count() {
        ..=64 => 1,
        65..=128 => 2,
        129..=256 => 4,
        _ => MAX_VERTICES / 64,
    }
}

/// What one walk takes, but for its ready swaps.
pub(super) fn bytes(level: &SearchLevel<'_>) -> usize {
    let instance = level.instance;
    let vertices = instance.graph().vertex_count();
    let sets = (instance.colours().len() * vertices).min(MAX_TABULATED) + 4 * vertices;
    let per_swap = (1024 + 128 * vertices).min(MAX_BYTES_PER_SWAP);
    sets * words(instance) * size_of::<u64>()
        + vertices * vertices * size_of::<Swap>()
        + usize::from(level.with_conflicts) * Conflicts::bytes(instance)
        + (level.swaps as usize + 1) * per_swap
}

struct TreeWalk<'a, const WORDS: usize> {
    level: &'a SearchLevel<'a>,
    worker: Worker<'a>,
    state: SearchState<'a, WORDS>,
    conflicts: Option<Conflicts<'a>>,
    cycles: Cycles<'a>,
    /// The orbits of the vertices at each depth.
    orbits: Vec<Vec<Option<Orbit>>>,
    /// For each node on the path, the swaps that may be made and waste nothing.
    ready: Vec<Swap>,
    /// For each node on the path, its conflicts.
    demands: Demands<WORDS>,
    path: Vec<Swap>,
    everywhere: VertexSet<WORDS>,
}

impl<'a, const WORDS: usize> TreeWalk<'a, WORDS> {
    fn run(level: &'a SearchLevel<'a>, worker: Worker<'a>) -> Result<Profile, Interrupt> {
        let instance = level.instance;
        let potentials = level.potentials;
        let follows_cycles = worker.budget.uses(Technique::SearchCycles);
        let mut walk = Self {
            level,
            worker,
            state: SearchState::start(instance, potentials),
            conflicts: level
                .with_conflicts
                .then(|| Conflicts::new(instance, potentials)),
            cycles: Cycles::new(instance),
            orbits: vec![Vec::new(); level.swaps as usize + 1],
            ready: Vec::new(),
            demands: Demands::new(),
            path: Vec::new(),
            everywhere: VertexSet::EMPTY,
        };
        let by_cycles = walk.cycles.census(instance.start(), &mut Vec::new()).splits;
        let Ok(waste) = u32::try_from(2 * i64::from(level.swaps) - potentials.descent) else {
            return Ok(walk.worker.profile);
        };
        let slack = Slack {
            swaps: level.swaps,
            waste,
            gaps: level.duals.map_or([0; 2], |duals| {
                duals.both().map(|each| each.gap(level.swaps))
            }),
            beyond_cycles: (follows_cycles && level.swaps <= by_cycles + CYCLE_MARGIN).then_some(0),
        };
        for vertex in instance.graph().vertices() {
            walk.note_conflicts(vertex, walk.everywhere, 0);
            walk.note_ready(vertex, walk.everywhere, slack);
            walk.everywhere.toggle(vertex);
        }
        walk.explore(slack, Frame::default())?;
        Ok(walk.worker.profile)
    }

    /// `Ok` means that no plan goes on from here within the slack.
    fn explore(&mut self, mut slack: Slack, frame: Frame) -> Result<(), Interrupt> {
        if self.state.wrong.is_empty() {
            debug_assert_eq!(self.state.colours, self.level.instance.goal());
            return Err(Interrupt::Found(std::mem::take(&mut self.path)));
        }
        let depth = self.path.len();
        if self.worker.count_node(depth) {
            let looks = std::mem::take(&mut self.demands.looks);
            // Twice the capacity, so that the list's next growth is known to fit.
            self.worker
                .report(looks, 2 * self.ready.capacity() * size_of::<Swap>())?;
        }
        if slack.swaps == 0 || !self.can_afford_demands(slack, frame) {
            return Ok(());
        }
        let mut has_stuck_cycle = false;
        if slack.beyond_cycles.is_some() {
            let census = self
                .cycles
                .census(&self.state.colours, &mut self.orbits[depth]);
            if census.swaps() > slack.swaps {
                return Ok(());
            }
            slack.beyond_cycles = Some(slack.swaps - census.splits);
            has_stuck_cycle = census.stuck > 0;
        }
        // Above the depth where the work is shared out, all workers have to see the same tree.
        if depth == self.worker.shared_depth() && !self.worker.claims_next_subtree() {
            return Ok(());
        }
        let bars = self.state.bar_count();
        self.branch(slack, frame, has_stuck_cycle)?;
        self.state.lift_bars(bars);
        debug_assert_eq!(self.path.len(), depth);
        Ok(())
    }

    /// Tries each swap that can come next, until too many are barred for a plan to be left.
    fn branch(
        &mut self,
        mut slack: Slack,
        frame: Frame,
        has_stuck_cycle: bool,
    ) -> Result<(), Interrupt> {
        let graph = self.level.instance.graph();
        if !self.uses(Technique::NowOrNever) {
            let mut edges = graph.edges().iter();
            return edges.try_for_each(|&(u, v)| self.descend(u, v, slack, frame));
        }
        // A merge has to come, and after the last one the cycles alone say whether there is a plan.
        if has_stuck_cycle {
            for &(u, v) in graph.edges() {
                if self.cycle_loss(u, v, slack) == 2 {
                    self.attempt(u, v, &mut slack, frame)?;
                }
            }
        }
        // First the pairs for which never swapping is dear, as in a corridor.
        if self.uses(Technique::CorridorsFirst) {
            for u in self.state.wrong.members() {
                for &v in graph.neighbours(u) {
                    if self.state.may_swap(u, v)
                        && let Some(weight) = self.weight_if_barred(u, v)
                    {
                        self.descend(u, v, slack, frame)?;
                        self.bar(u, v, Some(weight), &mut slack, frame);
                        if !self.can_afford_demands(slack, frame) {
                            return Ok(());
                        }
                    }
                }
            }
        }
        while self.ready.len() > frame.ready
            && let Some(swap) = self.ready.pop()
        {
            let (u, v) = swap.ends();
            self.attempt(u, v, &mut slack, frame)?;
            if !self.can_afford_demands(slack, frame) {
                return Ok(());
            }
        }
        if slack.waste == 0 {
            return Ok(());
        }
        let end = self.note_deadlocks(frame);
        let units = self.units(slack);
        let wasters = self.demands.possible_wasters(frame.conflicts, units);
        self.demands.stack.truncate(end);
        // Swaps in which one token wastes, and only then those in which both do.
        let mut both_waste = Vec::new();
        for u in (wasters & self.everywhere).members() {
            for &v in graph.neighbours(u) {
                if self.state.downhill[u.index()].contains(v) {
                    continue;
                }
                if self.state.wanted_by[u.index()].contains(v) {
                    self.attempt(u, v, &mut slack, frame)?;
                } else if u < v && wasters.contains(v) && units > 1 {
                    both_waste.push((u, v));
                }
            }
        }
        both_waste
            .into_iter()
            .try_for_each(|(u, v)| self.attempt(u, v, &mut slack, frame))
    }

    /// Refutes the swap of `u` and `v`, and then bars their tokens from swapping.
    fn attempt(
        &mut self,
        u: Vertex,
        v: Vertex,
        slack: &mut Slack,
        frame: Frame,
    ) -> Result<(), Interrupt> {
        if self.state.may_swap(u, v) {
            self.descend(u, v, *slack, frame)?;
            let weight = self.weight_if_barred(u, v);
            self.bar(u, v, weight, slack, frame);
        }
        Ok(())
    }

    /// Refutes the swap of `u` and `v`.
    fn descend(
        &mut self,
        u: Vertex,
        v: Vertex,
        slack: Slack,
        frame: Frame,
    ) -> Result<(), Interrupt> {
        if self.state.may_swap(u, v)
            && let Some(left) = self.slack_after(u, v, slack)
        {
            self.state.swap(u, v);
            self.path.push(Swap::new(u, v));
            let child = self.inherit(frame, u, v, left);
            self.explore(left, child)?;
            self.ready.truncate(child.ready);
            self.demands.stack.truncate(child.conflicts);
            self.path.pop();
            self.state.swap(u, v);
        }
        Ok(())
    }

    /// Bars the tokens on `u` and `v` from swapping, which gives their conflict this `weight`.
    fn bar(&mut self, u: Vertex, v: Vertex, weight: Option<u32>, slack: &mut Slack, frame: Frame) {
        self.state.bar(u, v);
        let is_this = |&swap: &Swap| swap == Swap::new(u, v);
        if let Some(index) = self.ready[frame.ready..].iter().position(is_this) {
            self.ready.remove(frame.ready + index);
        }
        if self.demands.stack.len() - frame.conflicts < MAX_CONFLICTS
            && let Some(weight) = weight
        {
            let tokens = VertexSet::of(u) | VertexSet::of(v);
            self.demands.stack.push(Demand { tokens, weight });
        }
        // Each pair that never swaps takes its dual out of the gap.
        if let Some(duals) = self.level.duals {
            let [one, other] = [u, v].map(|end| self.state.colours[end.index()]);
            for (gap, duals) in slack.gaps.iter_mut().zip(duals.both()) {
                *gap -= duals.pair_dual(one, other);
            }
        }
    }

    fn uses(&self, technique: Technique) -> bool {
        self.worker.budget.uses(technique)
    }

    /// `None` if the swap of `u` and `v` is not affordable.
    fn slack_after(&self, u: Vertex, v: Vertex, slack: Slack) -> Option<Slack> {
        let waste = |from: Vertex, to| {
            self.level
                .potentials
                .waste(self.state.colours[from.index()], from, to)
        };
        let left = Slack {
            swaps: slack.swaps - 1,
            waste: slack.waste.checked_sub(waste(u, v) + waste(v, u))?,
            gaps: self.gaps_after(u, v, slack)?,
            ..slack
        };
        let fits_cycles = |beyond| self.cycle_loss(u, v, slack) <= beyond;
        slack.beyond_cycles.is_none_or(fits_cycles).then_some(left)
    }

    /// The conflict of the tokens on `u` and `v` if they never swap, where that makes it heavier.
    fn weight_if_barred(&mut self, u: Vertex, v: Vertex) -> Option<u32> {
        let conflicts = self.conflicts.as_mut()?;
        let one = self.state.site(u);
        let other = self.state.site(v);
        let weight = conflicts.weight(one, other, false);
        (weight > 0 && weight > conflicts.weight(one, other, true)).then_some(weight)
    }

    /// The ready swaps and the conflicts after the swap of `u` and `v`.
    fn inherit(&mut self, parent: Frame, u: Vertex, v: Vertex, slack: Slack) -> Frame {
        let child = Frame {
            ready: self.ready.len(),
            conflicts: self.demands.stack.len(),
        };
        let moved = VertexSet::of(u) | VertexSet::of(v);
        for index in parent.ready..child.ready {
            let (a, b) = self.ready[index].ends();
            if !moved.contains(a) && !moved.contains(b) {
                self.ready.push(self.ready[index]);
            }
        }
        for index in parent.conflicts..child.conflicts {
            if !self.demands.stack[index].tokens.meets(moved) {
                self.demands.stack.push(self.demands.stack[index]);
            }
        }
        for (vertex, others) in [
            (u, self.everywhere - VertexSet::of(u)),
            (v, self.everywhere - moved),
        ] {
            self.note_conflicts(vertex, others, child.conflicts);
            self.note_ready(vertex, others, slack);
        }
        child
    }

    fn note_ready(&mut self, u: Vertex, others: VertexSet<WORDS>, slack: Slack) {
        let mutual = self.state.downhill[u.index()] & self.state.wanted_by[u.index()];
        for v in (mutual & others).members() {
            if self.state.may_swap(u, v) && self.gaps_after(u, v, slack).is_some() {
                self.ready.push(Swap::new(u, v));
            }
        }
    }

    /// `first` is where the node's conflicts begin.
    fn note_conflicts(&mut self, u: Vertex, others: VertexSet<WORDS>, first: usize) {
        if let Some(conflicts) = &mut self.conflicts {
            let own = self.state.site(u);
            for v in others.members() {
                if self.demands.stack.len() - first >= MAX_CONFLICTS {
                    return;
                }
                let weight = conflicts.weight(own, self.state.site(v), self.state.may_swap(u, v));
                if weight > 0 {
                    let tokens = VertexSet::of(u) | VertexSet::of(v);
                    self.demands.stack.push(Demand { tokens, weight });
                }
            }
        }
    }

    /// Adds a demand for each deadlock, and returns where those begin.
    ///
    /// Take a wrong vertex and all that downhill moves lead to from it. Some swap is the first to
    /// touch that region. Unless it is a ready one, it makes a token of the region waste a move.
    fn note_deadlocks(&mut self, frame: Frame) -> usize {
        let first = self.demands.stack.len();
        let state = &self.state;
        if !self.uses(Technique::Deadlocks) {
            return first;
        }
        let ends = self.ready[frame.ready..]
            .iter()
            .fold(VertexSet::EMPTY, |ends, swap| {
                ends | VertexSet::of(swap.ends().0)
            });
        let mut stuck = state.wrong - ends.closure(&state.wanted_by);
        while let Some(vertex) = stuck.pop() {
            let tokens = VertexSet::of(vertex).closure(&state.downhill);
            self.demands.stack.push(Demand { tokens, weight: 1 });
            // The regions of those that lead here contain this one, and say nothing more.
            stuck = stuck - VertexSet::of(vertex).closure(&state.wanted_by);
        }
        first
    }

    fn can_afford_demands(&mut self, slack: Slack, frame: Frame) -> bool {
        if slack.gaps.iter().any(|&gap| gap < 0) {
            return false;
        }
        let end = self.note_deadlocks(frame);
        let units = self.units(slack);
        let can_afford = self.demands.can_be_hit(frame.conflicts, units);
        self.demands.stack.truncate(end);
        can_afford
    }

    fn units(&self, slack: Slack) -> u32 {
        self.level.potentials.in_units(slack.waste)
    }

    /// `None` if the swap of `u` and `v` costs more than a gap.
    fn gaps_after(&self, u: Vertex, v: Vertex, slack: Slack) -> Option<[i64; 2]> {
        let Some(duals) = self.level.duals else {
            return Some(slack.gaps);
        };
        let left = |which: usize| {
            let cost = duals.both()[which].reduced_cost(self.state.site(u), self.state.site(v));
            (cost <= slack.gaps[which]).then(|| slack.gaps[which] - cost)
        };
        let uncut = left(0)?;
        Some([uncut, if duals.has_cuts() { left(1)? } else { uncut }])
    }

    fn cycle_loss(&self, u: Vertex, v: Vertex, slack: Slack) -> u32 {
        let orbits = slack.beyond_cycles.map(|_| &self.orbits[self.path.len()]);
        orbits
            .and_then(|orbits| Some(orbits[u.index()]?.loss(orbits[v.index()]?)))
            .unwrap_or(0)
    }
}
