//! The depth-first search for a plan of exactly the lower bound.
//!
//! Any such plan is optimal, and so is each part of it. That is why rules that hold only for
//! optimal plans may prune, and why the table's verdicts hold however a placement was reached.

use super::landmarks::Landmarks;
use super::level::{Level, Profile};
use super::position::{MAX_TABULATED, Position};
use super::set::Set;
use super::sleep::Sleep;
use super::table::Table;
use super::worker::Worker;
use crate::analysis::{Cycles, Orbit};
use crate::bounds::Conflicts;
use crate::engines::interrupt::Interrupt;
use crate::instance::{Instance, Vertex};
use crate::plan::Swap;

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
#[derive(Clone, Copy)]
struct Frame {
    ready: usize,
    conflicts: usize,
}

/// Walks the part of `level` that falls to `worker`. `Ok` refutes that part.
pub(super) fn run<'a>(
    level: &'a Level<'a>,
    table: &'a mut Table,
    worker: Worker<'a>,
) -> Result<Profile, Interrupt> {
    match words(level.instance) {
        1 => Walk::<1>::run(level, table, worker),
        4 => Walk::<4>::run(level, table, worker),
        _ => Walk::<{ MAX_VERTICES / 64 }>::run(level, table, worker),
    }
}

/// The size of a [`Set`].
fn words(instance: &Instance) -> usize {
    match instance.graph().vertex_count() {
        ..=64 => 1,
        65..=256 => 4,
        _ => MAX_VERTICES / 64,
    }
}

/// What one walk takes, but for its transposition table and its ready swaps.
pub(super) fn bytes(level: &Level<'_>) -> usize {
    let instance = level.instance;
    let vertices = instance.graph().vertex_count();
    let sets = (instance.colours().len() * vertices).min(MAX_TABULATED) + 4 * vertices;
    let per_swap = (1024 + 128 * vertices).min(MAX_BYTES_PER_SWAP);
    sets * words(instance) * size_of::<u64>()
        + Sleep::bytes(vertices)
        + usize::from(level.with_conflicts) * conflict_bytes(instance)
        + (level.swaps as usize + 1) * per_swap
}

/// What a table of [`Conflicts`] takes: a byte for each pair of a colour on a vertex.
pub(super) fn conflict_bytes(instance: &Instance) -> usize {
    (instance.colours().len() * instance.graph().vertex_count()).pow(2)
}

struct Walk<'a, const WORDS: usize> {
    level: &'a Level<'a>,
    table: &'a mut Table,
    worker: Worker<'a>,
    position: Position<'a, WORDS>,
    sleep: Sleep,
    conflicts: Option<Conflicts<'a>>,
    cycles: Cycles<'a>,
    /// The orbits of the vertices at each depth.
    orbits: Vec<Vec<Option<Orbit>>>,
    /// For each node on the path, the swaps that are awake and waste nothing.
    ready: Vec<Swap>,
    /// For each node on the path, its conflicts.
    landmarks: Landmarks<WORDS>,
    path: Vec<Swap>,
    everywhere: Set<WORDS>,
}

impl<'a, const WORDS: usize> Walk<'a, WORDS> {
    fn run(
        level: &'a Level<'a>,
        table: &'a mut Table,
        worker: Worker<'a>,
    ) -> Result<Profile, Interrupt> {
        let (instance, potentials) = (level.instance, level.potentials);
        let mut walk = Self {
            level,
            table,
            worker,
            position: Position::start(instance, potentials),
            sleep: Sleep::new(instance.graph().vertex_count()),
            conflicts: level
                .with_conflicts
                .then(|| Conflicts::new(instance, potentials))
                .flatten(),
            cycles: Cycles::new(instance),
            orbits: vec![Vec::new(); level.swaps as usize + 1],
            ready: Vec::new(),
            landmarks: Landmarks::new(),
            path: Vec::new(),
            everywhere: Set::EMPTY,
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
            beyond_cycles: (level.swaps <= by_cycles + CYCLE_MARGIN).then_some(0),
        };
        for vertex in instance.graph().vertices() {
            if walk.landmarks.sets.len() < MAX_CONFLICTS {
                walk.note_conflicts(vertex, walk.everywhere);
            }
            walk.note_ready(vertex, walk.everywhere, slack);
            walk.everywhere.toggle(vertex);
        }
        walk.explore(
            slack,
            Frame {
                ready: 0,
                conflicts: 0,
            },
        )?;
        Ok(walk.worker.profile)
    }

    /// `Ok` means that no plan goes on from here within the slack.
    fn explore(&mut self, mut slack: Slack, frame: Frame) -> Result<(), Interrupt> {
        if self.position.wrong.is_empty() {
            return Err(Interrupt::Found(std::mem::take(&mut self.path)));
        }
        let depth = self.path.len();
        if self.worker.count_node(depth) {
            // Twice the capacity, so that the list's next growth is leased before it comes.
            self.worker
                .report(2 * self.ready.capacity() * size_of::<Swap>())?;
        }
        if slack.swaps == 0 || !self.can_afford_landmarks(slack, frame) {
            return Ok(());
        }
        let mut has_stuck_cycle = false;
        if slack.beyond_cycles.is_some() {
            let census = self
                .cycles
                .census(&self.position.colours, &mut self.orbits[depth]);
            if census.swaps() > slack.swaps {
                return Ok(());
            }
            slack.beyond_cycles = Some(slack.swaps - census.splits);
            has_stuck_cycle = census.stuck > 0;
        }
        // Above the depth where the work is shared out, all workers have to see the same tree.
        let is_private = depth >= self.worker.shared_depth();
        if depth == self.worker.shared_depth() && !self.worker.claims_next_subtree() {
            return Ok(());
        }
        if is_private && self.table.rules_out(&self.position.packed, slack.swaps) {
            return Ok(());
        }
        if has_stuck_cycle {
            self.try_merges(slack, frame)?;
        }
        self.try_swaps(slack, frame)?;
        if is_private {
            self.table
                .record(&self.position.packed, slack.swaps, self.worker.budget);
        }
        Ok(())
    }

    /// A merge has to come, and after the last one the cycles alone say whether there is a plan.
    fn try_merges(&mut self, slack: Slack, frame: Frame) -> Result<(), Interrupt> {
        for &(u, v) in self.level.instance.graph().edges() {
            if self.cycle_loss(u, v, slack) == 2 {
                self.attempt(u, v, slack, frame)?;
            }
        }
        Ok(())
    }

    fn try_swaps(&mut self, slack: Slack, frame: Frame) -> Result<(), Interrupt> {
        while self.ready.len() > frame.ready
            && let Some(swap) = self.ready.pop()
        {
            let (u, v) = swap.ends();
            self.attempt(u, v, slack, frame)?;
            if !self.can_afford_landmarks(slack, frame) {
                return Ok(());
            }
        }
        if slack.waste == 0 {
            return Ok(());
        }
        let end = self.note_deadlocks(frame);
        let wasters = self
            .landmarks
            .possible_wasters(frame.conflicts, self.wasteful_moves(slack));
        self.landmarks.sets.truncate(end);
        // Swaps in which one token wastes, and only then those in which both do.
        let mut both_waste = Vec::new();
        for u in (wasters & self.everywhere).members() {
            for &v in self.level.instance.graph().neighbours(u) {
                if self.position.downhill[u.index()].contains(v) {
                    continue;
                }
                if self.position.wanted_by[u.index()].contains(v) {
                    self.attempt(u, v, slack, frame)?;
                } else if u < v && wasters.contains(v) && self.wasteful_moves(slack) > 1 {
                    both_waste.push((u, v));
                }
            }
        }
        both_waste
            .into_iter()
            .try_for_each(|(u, v)| self.attempt(u, v, slack, frame))
    }

    /// Searches on from the swap of `u` and `v` unless it is ruled out, and puts it to sleep.
    fn attempt(
        &mut self,
        u: Vertex,
        v: Vertex,
        slack: Slack,
        frame: Frame,
    ) -> Result<(), Interrupt> {
        let waste = |from: Vertex, to| {
            self.level
                .potentials
                .waste(self.position.colours[from.index()], from, to)
        };
        let Some(waste) = slack.waste.checked_sub(waste(u, v) + waste(v, u)) else {
            return Ok(());
        };
        let Some(gaps) = self.gaps_after(u, v, slack) else {
            return Ok(());
        };
        if self.sleep.holds(u, v)
            || self.position.is_pointless(u, v)
            || slack
                .beyond_cycles
                .is_some_and(|beyond| self.cycle_loss(u, v, slack) > beyond)
        {
            return Ok(());
        }
        let slack = Slack {
            swaps: slack.swaps - 1,
            waste,
            gaps,
            ..slack
        };
        self.position.swap(u, v);
        self.path.push(Swap::new(u, v));
        let mark = self.sleep.descend(u, v, self.path.len());
        let child = self.inherit(frame, u, v, slack);
        self.explore(slack, child)?;
        self.ready.truncate(child.ready);
        self.landmarks.sets.truncate(child.conflicts);
        self.sleep.ascend(mark);
        self.path.pop();
        self.position.swap(u, v);
        self.sleep.add(u, v, self.path.len());
        Ok(())
    }

    /// The ready swaps and the conflicts after the swap of `u` and `v`.
    fn inherit(&mut self, parent: Frame, u: Vertex, v: Vertex, slack: Slack) -> Frame {
        let child = Frame {
            ready: self.ready.len(),
            conflicts: self.landmarks.sets.len(),
        };
        let moved = Set::of(u) | Set::of(v);
        for index in parent.ready..child.ready {
            let (a, b) = self.ready[index].ends();
            if !moved.contains(a) && !moved.contains(b) {
                self.ready.push(self.ready[index]);
            }
        }
        for index in parent.conflicts..child.conflicts {
            if !self.landmarks.sets[index].meets(moved) {
                self.landmarks.sets.push(self.landmarks.sets[index]);
            }
        }
        for (vertex, others) in [
            (u, self.everywhere - Set::of(u)),
            (v, self.everywhere - moved),
        ] {
            if self.landmarks.sets.len() - child.conflicts < MAX_CONFLICTS {
                self.note_conflicts(vertex, others);
            }
            self.note_ready(vertex, others, slack);
        }
        child
    }

    fn note_ready(&mut self, u: Vertex, others: Set<WORDS>, slack: Slack) {
        for v in (self.position.downhill[u.index()] & self.position.wanted_by[u.index()] & others)
            .members()
        {
            if !self.position.is_pointless(u, v) && self.gaps_after(u, v, slack).is_some() {
                self.ready.push(Swap::new(u, v));
            }
        }
    }

    fn note_conflicts(&mut self, u: Vertex, others: Set<WORDS>) {
        if let Some(conflicts) = &mut self.conflicts {
            let own = self.position.site(u);
            for v in others.members() {
                if conflicts.between(own, self.position.site(v)) {
                    self.landmarks.sets.push(Set::of(u) | Set::of(v));
                }
            }
        }
    }

    /// Adds a landmark for each deadlock, and returns where those begin.
    ///
    /// Take a wrong vertex and all that downhill moves lead to from it. Some swap is the first to
    /// touch that region. Unless it is a ready one, it makes a token of the region waste a move.
    fn note_deadlocks(&mut self, frame: Frame) -> usize {
        let (first, position) = (self.landmarks.sets.len(), &self.position);
        let ends = self.ready[frame.ready..]
            .iter()
            .fold(Set::EMPTY, |ends, swap| ends | Set::of(swap.ends().0));
        let mut stuck = position.wrong - ends.closure(&position.wanted_by);
        while let Some(vertex) = stuck.pop() {
            self.landmarks
                .sets
                .push(Set::of(vertex).closure(&position.downhill));
            // The regions of those that lead here contain this one, and say nothing more.
            stuck = stuck - Set::of(vertex).closure(&position.wanted_by);
        }
        first
    }

    fn can_afford_landmarks(&mut self, slack: Slack, frame: Frame) -> bool {
        let wasteful_moves = self.wasteful_moves(slack);
        let end = self.note_deadlocks(frame);
        let can_afford = self.landmarks.can_be_hit(frame.conflicts, wasteful_moves);
        self.landmarks.sets.truncate(end);
        can_afford
    }

    fn wasteful_moves(&self, slack: Slack) -> u32 {
        slack.waste >> (self.level.potentials.least_waste - 1)
    }

    /// `None` if the swap of `u` and `v` costs more than a gap.
    fn gaps_after(&self, u: Vertex, v: Vertex, slack: Slack) -> Option<[i64; 2]> {
        let Some(duals) = self.level.duals else {
            return Some(slack.gaps);
        };
        let left = |which: usize| {
            let cost =
                duals.both()[which].reduced_cost(self.position.site(u), self.position.site(v));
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
