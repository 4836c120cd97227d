//! What a walk shares with the other workers of its level, and with the other engines.

use std::sync::atomic::{AtomicU64, Ordering};

use tswap_solvers::Stop;

use super::level::{Profile, SearchLevel};
use crate::budget::{Budget, Effort};
use crate::engines::deepening::Interrupt;
use crate::technique::Technique;

/// What a node takes, for each vertex of the graph.
const NODE_PER_VERTEX: Effort = Effort::nanos(20);
/// Where much may be wasted, the hitting sets take longer than that: this much for each look at a demand.
const PER_LOOK: Effort = Effort::nanos(10);

/// While the gap is wide, the planner and the LP gain more with the time, and the share is divided by this.
const YIELD_IF_WIDE: u64 = 16;

/// What the workers of a level share.
pub(super) struct TreeSplit {
    /// Raised by the first worker that is interrupted.
    pub(super) stop: Stop,
    pub(super) shared_depth: usize,
    pub(super) claimed: AtomicU64,
}

pub(super) struct Worker<'a> {
    level: &'a SearchLevel<'a>,
    team: &'a TreeSplit,
    pub(super) budget: &'a Budget,
    pub(super) profile: Profile,
    nodes: u64,
    /// A power of two.
    nodes_per_report: u64,
    subtrees_seen: u64,
    next_claim: Option<u64>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(level: &'a SearchLevel<'a>, team: &'a TreeSplit, budget: &'a Budget) -> Self {
        // On a large graph a node can take milliseconds.
        let is_small = level.instance.graph().vertex_count() <= 128;
        Self {
            level,
            team,
            budget,
            profile: Profile(vec![0; level.swaps as usize + 1]),
            nodes: 0,
            nodes_per_report: if is_small { 256 } else { 8 },
            subtrees_seen: 0,
            next_claim: None,
        }
    }

    pub(super) fn shared_depth(&self) -> usize {
        self.team.shared_depth
    }

    /// Counts a node, and says whether a [`report`](Self::report) is due.
    #[inline]
    pub(super) fn count_node(&mut self, depth: usize) -> bool {
        self.profile.0[depth] += 1;
        self.nodes += 1;
        self.nodes & (self.nodes_per_report - 1) == 0
    }

    /// Whether the subtree that the walk has come to is this worker's.
    pub(super) fn claims_next_subtree(&mut self) -> bool {
        let claim = *self
            .next_claim
            .get_or_insert_with(|| self.team.claimed.fetch_add(1, Ordering::Relaxed));
        let is_own = claim == self.subtrees_seen;
        self.subtrees_seen += 1;
        if is_own {
            self.next_claim = None;
        }
        is_own
    }

    /// Spends the effort of the latest nodes, and sees whether `list_bytes` fit for each worker and
    /// the level is still worth the work.
    #[cold]
    pub(super) fn report(&mut self, looks: u64, list_bytes: usize) -> Result<(), Interrupt> {
        let SearchLevel {
            incumbent,
            instance,
            duals,
            swaps,
            to_beat,
            ..
        } = *self.level;
        let vertices = instance.graph().vertex_count() as u64;
        let is_wide = incumbent.has_wide_gap();
        self.budget
            .yield_by(if is_wide { YIELD_IF_WIDE } else { 1 });
        let by_nodes = NODE_PER_VERTEX * self.nodes_per_report * vertices;
        self.budget.spend(by_nodes.max(PER_LOOK * looks))?;
        self.budget.require(list_bytes * self.budget.cores())?;
        let is_passed = match to_beat {
            Some(nodes) => self.nodes > nodes,
            None => incumbent.lower() > swaps.into(),
        };
        // The duals prune so much that it pays to begin the level again. A trial of the other
        // direction is never made again, so it goes on.
        let has_new_duals = duals.is_none()
            && to_beat.is_none()
            && incumbent.duals.get().is_some()
            && self.budget.uses(Technique::SearchDuals);
        if is_passed || has_new_duals || self.team.stop.is_raised() {
            Err(Interrupt::Overtaken)
        } else {
            Ok(())
        }
    }
}
