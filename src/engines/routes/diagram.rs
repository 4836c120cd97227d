//! A decision diagram (Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization",
//! 2016) of all routes of one token that a level can afford. It is not layered by time.
//!
//! A route alternates shortest walks with meetings, and ends with a walk home. Nodes are a vertex
//! together with the partners met so far, so no route meets a partner twice.

use super::trips::TokenSet;

pub(super) const SOURCE: usize = 0;
pub(super) const SINK: usize = 1;

/// Two tokens swap; the first takes `arc`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ArcMeeting {
    pub(super) tokens: [usize; 2],
    pub(super) arc: usize,
}

impl ArcMeeting {
    /// The same meeting, with the other token first.
    pub(super) fn flipped(self) -> Self {
        Self {
            tokens: [self.tokens[1], self.tokens[0]],
            arc: self.arc ^ 1,
        }
    }
}

/// What the edges of all diagrams can be labelled with: walks by their length, then the two sides
/// of each meeting.
pub(super) struct Labels {
    /// Even, so that `label ^ 1` is the other side of a meeting.
    pub(super) walks: usize,
    pub(super) meetings: Vec<ArcMeeting>,
}

impl Labels {
    pub(super) fn len(&self) -> usize {
        self.side(self.meetings.len(), 0)
    }

    pub(super) fn side(&self, meeting: usize, side: usize) -> usize {
        self.walks + 2 * meeting + side
    }

    /// The index of the meeting that `label` is a side of.
    pub(super) fn meeting(&self, label: usize) -> Option<usize> {
        label.checked_sub(self.walks).map(|sides| sides / 2)
    }
}

/// Where in the order of its meetings a token is when it takes an edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    OnTheWay,
    Meets { partner: usize, after: TokenSet },
    GoesHome { after: TokenSet },
}

#[derive(Clone, Copy)]
pub(super) struct RouteEdge {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) label: u32,
    /// An index into [`RouteDiagram::stages`].
    pub(super) stage: u32,
}

#[derive(Clone)]
pub(super) struct RouteDiagram {
    pub(super) nodes: usize,
    /// Each after all edges into its tail.
    pub(super) edges: Vec<RouteEdge>,
    pub(super) stages: Vec<Stage>,
}

impl RouteDiagram {
    pub(super) fn new() -> Self {
        Self {
            nodes: SINK + 1,
            edges: Vec::new(),
            stages: Vec::new(),
        }
    }

    pub(super) fn add_node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes as u32 - 1
    }

    pub(super) fn add_stage(&mut self, stage: Stage) -> u32 {
        self.stages.push(stage);
        self.stages.len() as u32 - 1
    }

    /// The most moves on one route.
    pub(super) fn longest(&self, labels: &Labels) -> u32 {
        let mut moves = vec![0; self.nodes];
        for edge in &self.edges {
            let length = labels
                .meeting(edge.label as usize)
                .map_or(edge.label, |_| 1);
            moves[edge.to as usize] =
                moves[edge.to as usize].max(moves[edge.from as usize] + length);
        }
        moves[SINK]
    }

    /// The diagram of the edges that `keeps`, which is also given each one's index.
    pub(super) fn filtered(&self, keeps: impl Fn(usize, RouteEdge) -> bool) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut kept = Self::new();
        let mut nodes = vec![UNSEEN; self.nodes];
        let mut stages = vec![UNSEEN; self.stages.len()];
        nodes[SOURCE] = SOURCE as u32;
        nodes[SINK] = SINK as u32;
        for (index, &edge) in self.edges.iter().enumerate() {
            let from = edge.from as usize;
            let to = edge.to as usize;
            let stage = edge.stage as usize;
            if nodes[from] == UNSEEN || !keeps(index, edge) {
                continue;
            }
            if nodes[to] == UNSEEN {
                nodes[to] = kept.add_node();
            }
            if stages[stage] == UNSEEN {
                stages[stage] = kept.add_stage(self.stages[stage]);
            }
            kept.edges.push(RouteEdge {
                from: nodes[from],
                to: nodes[to],
                label: edge.label,
                stage: stages[stage],
            });
        }
        kept
    }
}
