//! Greedy descent on the sum of the tokens' squared distances, after the happy swap chains of
//! Miltzow et al. (ESA 2016).
//!
//! A swap is made when it lowers the sum, so a far token may push a near one aside. When none
//! does, the tokens' next vertices form a cycle, and rotating it brings each of them closer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tokens::{Token, Tokens};
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::instance::Vertex;
use crate::plan::Swap;
use crate::planner::builder::PlanBuilder;
use crate::planner::rng::scramble;

/// By token, the vertices that it has yet to enter, last first.
pub(crate) type Paths = Vec<Vec<Vertex>>;

/// Which of the useful swaps goes first.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Prefer the swap that fits in the earliest step.
    pub(crate) in_steps: bool,
    /// What an edge of progress is worth, beside the fall in squared distance.
    pub(crate) progress: i32,
    /// The most that chance adds to a swap's worth.
    pub(crate) noise: u32,
    pub(crate) seed: u64,
}

impl Style {
    pub(crate) const FEW_SWAPS: Self = Self {
        in_steps: false,
        progress: 1 << 18,
        noise: 0,
        seed: 0,
    };
    pub(crate) const FEW_STEPS: Self = Self {
        in_steps: true,
        progress: 0,
        ..Self::FEW_SWAPS
    };
}

/// The greatest goes first: the step, the worth, a tie-break.
type Priority = (Reverse<u32>, i32, u32);

/// What it takes to weigh the swap along one edge.
const PER_EDGE: Effort = Effort::nanos(30);

/// A swap that is worth making, with the stamp of its ends.
type Offer = (Priority, Swap, u32);

struct Descent<'a, 'b> {
    tokens: &'a Tokens<'a>,
    style: Style,
    placement: Vec<Token>,
    /// Where they are given, distances are along these. A token that is pushed off comes back.
    paths: Option<Paths>,
    /// The first step in which each vertex is idle. It grows with every swap there.
    idle_from: Vec<u32>,
    /// Each offer carries its ends' `idle_from`, added up, and lapses when that changes.
    offers: BinaryHeap<Offer>,
    offers_lease: Lease,
    builder: &'a mut PlanBuilder<'b>,
    budget: &'a Budget,
}

/// Adds to the empty `builder` swaps that take every token home, or fall short on a stop. The
/// tokens keep to their `paths`, if there are any.
pub(crate) fn descend(
    tokens: &Tokens<'_>,
    paths: Option<Paths>,
    style: Style,
    builder: &mut PlanBuilder<'_>,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let mut descent = Descent {
        tokens,
        style,
        placement: tokens.start.clone(),
        paths,
        idle_from: vec![0; tokens.start.len()],
        offers: BinaryHeap::new(),
        offers_lease: budget.lease(0)?,
        builder,
        budget,
    };
    match descent.run() {
        Err(Exhausted::Stopped) if budget.is_stopped() => Ok(()),
        result => result,
    }
}

impl Descent<'_, '_> {
    fn run(&mut self) -> Result<(), Exhausted> {
        for edges in self.tokens.graph.edges().chunks(1 << 12) {
            self.prepare(edges.len())?;
            edges.iter().for_each(|&(u, v)| self.offer(u, v));
        }
        let mut trail_index = vec![usize::MAX; self.placement.len()];
        let mut scanned_to = 0;
        loop {
            while let Some((_, swap, stamp)) = self.offers.pop() {
                let (u, v) = swap.ends();
                if stamp == self.stamp(u, v) {
                    self.make(u, v)?;
                } else {
                    self.prepare(1)?;
                }
            }
            let mut around = (scanned_to..trail_index.len()).chain(0..scanned_to);
            let Some(astray) = around.find(|&v| self.next_vertex(Vertex::new(v)).is_some()) else {
                return Ok(());
            };
            scanned_to = astray;
            self.rotate_cycle(Vertex::new(astray), &mut trail_index)?;
        }
    }

    /// Makes room for the offers of so many `edges`, and counts them as work.
    #[inline]
    fn prepare(&mut self, edges: usize) -> Result<(), Exhausted> {
        if self.offers.capacity() - self.offers.len() < edges {
            let more = edges.max(self.offers.len() / 2);
            self.offers_lease
                .resize((self.offers.len() + more) * size_of::<Offer>())?;
            self.offers.reserve_exact(more);
        }
        self.budget.spend(PER_EDGE * edges as u64)
    }

    fn stamp(&self, u: Vertex, v: Vertex) -> u32 {
        self.idle_from[u.index()] + self.idle_from[v.index()]
    }

    /// How far `token` has to go before and after a move.
    #[inline]
    fn distances(&self, token: Token, from: Vertex, to: Vertex) -> [i32; 2] {
        match &self.paths {
            Some(paths) if token != Token::BLANK => {
                let path = &paths[token.index()];
                let left = path.len() as i32;
                [left, left + if path.last() == Some(&to) { -1 } else { 1 }]
            }
            _ => [from, to].map(|w| i32::from(self.tokens.distance(token, w))),
        }
    }

    fn offer(&mut self, u: Vertex, v: Vertex) {
        let mut progress = 0;
        let mut fall = 0;
        for (from, to) in [(u, v), (v, u)] {
            let token = self.placement[from.index()];
            let [before, after] = self.distances(token, from, to);
            progress += before - after;
            fall += (before - after) * (before + after);
        }
        if fall <= 0 {
            return;
        }
        let style = self.style;
        let step = self.idle_from[u.index()].max(self.idle_from[v.index()]);
        let place = (u.index() as u64) << 40 ^ (v.index() as u64) << 20 ^ u64::from(step);
        let chance = scramble(style.seed ^ place);
        let noise = ((chance >> 32) * u64::from(style.noise + 1)) >> 32;
        let priority = (
            Reverse(if style.in_steps { step } else { 0 }),
            progress * style.progress + fall + noise as i32,
            chance as u32,
        );
        self.offers
            .push((priority, Swap::new(u, v), self.stamp(u, v)));
    }

    fn make(&mut self, u: Vertex, v: Vertex) -> Result<(), Exhausted> {
        let graph = self.tokens.graph;
        self.prepare(graph.neighbours(u).len() + graph.neighbours(v).len())?;
        if let Some(paths) = &mut self.paths {
            for (from, to) in [(u, v), (v, u)] {
                let token = self.placement[from.index()];
                let path = &mut paths[token.index()];
                if token != Token::BLANK && path.pop_if(|next| *next == to).is_none() {
                    path.push(from);
                }
            }
        }
        self.placement.swap(u.index(), v.index());
        self.builder.push(Swap::new(u, v))?;
        let next = self.idle_from[u.index()].max(self.idle_from[v.index()]) + 1;
        (self.idle_from[u.index()], self.idle_from[v.index()]) = (next, next);
        for end in [u, v] {
            for &other in graph.neighbours(end) {
                self.offer(end, other);
            }
        }
        Ok(())
    }

    /// A neighbour that is closer to the goal of the token on `vertex`.
    fn next_vertex(&self, vertex: Vertex) -> Option<Vertex> {
        let token = self.placement[vertex.index()];
        if let Some(paths) = &self.paths {
            return paths[token.index()].last().copied();
        }
        let distance = |v| self.tokens.distance(token, v);
        let neighbours = self.tokens.graph.neighbours(vertex).iter().copied();
        neighbours
            .filter(|&next| distance(next) < distance(vertex))
            .min_by_key(|&next| distance(self.tokens.goal(self.placement[next.index()])))
    }

    /// Follows next vertices from `vertex` until they repeat. They cannot end at a blank or at a
    /// token that is home, as a swap with that one would have lowered the sum.
    fn rotate_cycle(
        &mut self,
        mut vertex: Vertex,
        trail_index: &mut [usize],
    ) -> Result<(), Exhausted> {
        let mut trail = Vec::new();
        while trail.get(trail_index[vertex.index()]) != Some(&vertex) {
            trail_index[vertex.index()] = trail.len();
            trail.push(vertex);
            vertex = self.next_vertex(vertex).unwrap_or(vertex);
        }
        let cycle = &trail[trail_index[vertex.index()]..];
        if let (Some(paths), [_, between @ .., last]) = (&mut self.paths, cycle) {
            // The last token reaches its next vertex the long way round.
            paths[self.placement[last.index()].index()].extend(between);
        }
        for pair in cycle.windows(2).rev() {
            self.make(pair[0], pair[1])?;
        }
        Ok(())
    }
}
