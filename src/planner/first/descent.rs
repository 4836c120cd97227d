//! Greedy descent on the sum of the tokens' squared distances, after the happy swap chains of
//! Miltzow et al. (ESA 2016).
//!
//! A swap is made when it lowers the sum, so a far token may push a near one aside. When none
//! does, the tokens' next vertices form a cycle, and rotating it brings each of them closer.
//!
//! On a lattice, a token that has gone all the way along one axis finds few partners for the rest.
//! So a descent may begin on the squared distances of an [`Embedding`], which keep its way straight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::embedding::Embedding;
use super::tokens::{Token, Tokens};
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::instance::{Graph, Vertex};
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
    /// Begin by taking the tokens along straight lines.
    pub(crate) is_straight: bool,
}

impl Style {
    pub(crate) const FEW_SWAPS: Self = Self {
        in_steps: false,
        progress: 1 << 18,
        noise: 0,
        seed: 0,
        is_straight: false,
    };
    pub(crate) const STRAIGHT: Self = Self {
        is_straight: true,
        ..Self::FEW_SWAPS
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

/// Smaller gains in an embedding are left to the true distances.
const LEAST_STRAIGHT_GAIN: f32 = 4.0;

/// A swap that is worth making, with the stamp of its ends.
type Offer = (Priority, Swap, u32);

struct Descent<'a, 'b> {
    tokens: &'a Tokens<'a>,
    style: Style,
    placement: Vec<Token>,
    /// Where they are given, distances are along these. A token that is pushed off comes back.
    paths: Option<Paths>,
    /// While there is one, distances are in it.
    embedding: Option<Embedding>,
    /// The first step in which each vertex is idle. It grows with every swap there.
    idle_from: Vec<u32>,
    /// Each offer carries its ends' `idle_from`, added up, and lapses when that changes.
    offers: BinaryHeap<Offer>,
    offers_lease: Lease,
    builder: &'a mut PlanBuilder<'b>,
    budget: &'a Budget,
}

/// Whether [`Style::STRAIGHT`] is worth a try. With fewer edges there is little choice of ways, and
/// with more they are all short.
pub(crate) fn may_be_lattice(graph: &Graph) -> bool {
    let vertices = graph.vertex_count();
    (vertices + vertices / 4..=4 * vertices).contains(&graph.edges().len())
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
        embedding: None,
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
        if self.style.is_straight
            && let Some(token) = self.tokens.real().next()
        {
            self.embedding = Some(Embedding::new(self.tokens.graph, self.tokens.goal(token)));
            self.offer_all()?;
            self.make_offers()?;
            self.embedding = None;
        }
        self.offer_all()?;
        let mut trail_index = vec![usize::MAX; self.placement.len()];
        let mut scanned_to = 0;
        loop {
            self.make_offers()?;
            let mut around = (scanned_to..trail_index.len()).chain(0..scanned_to);
            let Some(astray) = around.find(|&v| self.next_vertex(Vertex::new(v)).is_some()) else {
                return Ok(());
            };
            scanned_to = astray;
            self.rotate_cycle(Vertex::new(astray), &mut trail_index)?;
        }
    }

    fn offer_all(&mut self) -> Result<(), Exhausted> {
        for edges in self.tokens.graph.edges().chunks(1 << 12) {
            self.prepare(edges.len())?;
            edges.iter().for_each(|&(u, v)| self.offer(u, v));
        }
        Ok(())
    }

    /// Makes the best swap while any is worth making.
    fn make_offers(&mut self) -> Result<(), Exhausted> {
        while let Some((_, swap, stamp)) = self.offers.pop() {
            let (u, v) = swap.ends();
            if stamp == self.stamp(u, v) {
                self.make(u, v)?;
            } else {
                self.prepare(1)?;
            }
        }
        Ok(())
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

    /// What the swap of `u` and `v` is worth, if it lowers the sum.
    fn worth(&self, u: Vertex, v: Vertex) -> Option<i32> {
        let mut progress = 0;
        let mut fall = 0;
        for (from, to) in [(u, v), (v, u)] {
            let token = self.placement[from.index()];
            let [before, after] = self.distances(token, from, to);
            progress += before - after;
            fall += (before - after) * (before + after);
        }
        (fall > 0).then_some(progress * self.style.progress + fall)
    }

    /// The same in an `embedding`. A swap that helps both tokens counts by their mean gain, so that
    /// the far ones go first. One that pushes a token aside counts for less, unless it brings
    /// together tokens that can help each other. The factors were fitted on full grids.
    fn straight_worth(&self, embedding: &Embedding, u: Vertex, v: Vertex) -> Option<i32> {
        let gain = |holder: Vertex, from, to| match self.placement[holder.index()] {
            Token::BLANK => 0.0,
            token => embedding.gain(self.tokens.goal(token), from, to),
        };
        let gains = [gain(u, u, v), gain(v, v, u)];
        let low = gains[0].min(gains[1]);
        let high = gains[0].max(gains[1]);
        if low + high <= LEAST_STRAIGHT_GAIN {
            return None;
        }
        let mut sequels = 0.0;
        for (from, to) in [(u, v), (v, u)] {
            for &next in self.tokens.graph.neighbours(to) {
                if next != from && gain(from, to, next) > 0.0 && gain(next, next, to) > 0.0 {
                    sequels += 1.0;
                }
            }
        }
        let worth = if low >= 0.0 {
            ((low + 1.0) * (high + 1.0).powi(3)).sqrt().sqrt() * (1.0 + 0.2 * sequels)
        } else {
            0.3 * (high + 1.5 * low) * (1.0 + 0.8 * sequels)
        };
        Some((256.0 * worth) as i32)
    }

    fn offer(&mut self, u: Vertex, v: Vertex) {
        let worth = match &self.embedding {
            Some(embedding) => self.straight_worth(embedding, u, v),
            None => self.worth(u, v),
        };
        let Some(worth) = worth else {
            return;
        };
        let style = self.style;
        let step = self.idle_from[u.index()].max(self.idle_from[v.index()]);
        let place = (u.index() as u64) << 40 ^ (v.index() as u64) << 20 ^ u64::from(step);
        let chance = scramble(style.seed ^ place);
        let noise = ((chance >> 32) * u64::from(style.noise + 1)) >> 32;
        let priority = (
            Reverse(if style.in_steps { step } else { 0 }),
            worth + noise as i32,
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
