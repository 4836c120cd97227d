//! Greedy descent on the sum of the tokens' squared distances.
//!
//! A swap is made when it lowers the sum, so a far token may push a near one aside. When none
//! does, the tokens' next vertices form a cycle, and rotating it brings each of them closer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tswap_solvers::Stop;

use super::dice::scramble;
use super::tokens::{Token, Tokens};
use crate::instance::Vertex;
use crate::plan::Swap;

/// Which of the useful swaps goes first.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Prefer the swap that fits in the earliest step.
    pub(super) in_steps: bool,
    /// What an edge of progress is worth, beside the fall in squared distance.
    pub(super) progress: i32,
    /// The most that chance adds to a swap's worth.
    pub(super) noise: u32,
    pub(super) seed: u64,
}

impl Style {
    pub(super) const FEW_SWAPS: Self = Self {
        in_steps: false,
        progress: 1 << 18,
        noise: 0,
        seed: 0,
    };
    pub(super) const FEW_STEPS: Self = Self {
        in_steps: true,
        progress: 0,
        ..Self::FEW_SWAPS
    };
}

/// The greatest goes first: the step, the worth, a tie-break.
type Priority = (Reverse<u32>, i32, u32);

struct Descent<'a> {
    tokens: &'a Tokens<'a>,
    style: Style,
    placement: Vec<Token>,
    /// The first step in which each vertex is idle. It grows with every swap there.
    idle_from: Vec<u32>,
    /// Each offer carries its ends' `idle_from`, added up, and lapses when that changes.
    offers: BinaryHeap<(Priority, Swap, u32)>,
    swaps: Vec<Swap>,
}

/// Swaps that begin with `opening` and take every token home, or fall short on a stop.
pub(super) fn descend(
    tokens: &Tokens<'_>,
    opening: &[Swap],
    style: Style,
    stop: &Stop,
) -> Vec<Swap> {
    let mut descent = Descent {
        tokens,
        style,
        placement: tokens.start.clone(),
        idle_from: vec![0; tokens.start.len()],
        offers: BinaryHeap::new(),
        swaps: Vec::new(),
    };
    for &(u, v) in tokens.graph.edges() {
        descent.offer(u, v);
    }
    for swap in opening {
        let (u, v) = swap.ends();
        descent.make(u, v);
    }
    let mut trail_index = vec![usize::MAX; tokens.start.len()];
    let mut scanned_to = 0;
    for round in 1_u64.. {
        if round % 1024 == 0 && stop.is_raised() {
            break;
        }
        if let Some((_, swap, stamp)) = descent.offers.pop() {
            let (u, v) = swap.ends();
            if stamp == descent.stamp(u, v) {
                descent.make(u, v);
            }
            continue;
        }
        let mut around = (scanned_to..trail_index.len()).chain(0..scanned_to);
        let Some(astray) = around.find(|&v| descent.next_vertex(Vertex::new(v)).is_some()) else {
            break;
        };
        scanned_to = astray;
        descent.rotate_cycle(Vertex::new(astray), &mut trail_index);
    }
    descent.swaps
}

impl Descent<'_> {
    fn stamp(&self, u: Vertex, v: Vertex) -> u32 {
        self.idle_from[u.index()] + self.idle_from[v.index()]
    }

    fn offer(&mut self, u: Vertex, v: Vertex) {
        let (mut progress, mut fall) = (0, 0);
        for (from, to) in [(u, v), (v, u)] {
            let token = self.placement[from.index()];
            let [before, after] = [from, to].map(|w| i32::from(self.tokens.distance(token, w)));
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

    fn make(&mut self, u: Vertex, v: Vertex) {
        self.placement.swap(u.index(), v.index());
        self.swaps.push(Swap::new(u, v));
        let next = self.idle_from[u.index()].max(self.idle_from[v.index()]) + 1;
        (self.idle_from[u.index()], self.idle_from[v.index()]) = (next, next);
        for end in [u, v] {
            for &other in self.tokens.graph.neighbours(end) {
                self.offer(end, other);
            }
        }
    }

    /// A neighbour that is closer to the goal of the token on `vertex`.
    fn next_vertex(&self, vertex: Vertex) -> Option<Vertex> {
        let token = self.placement[vertex.index()];
        let distance = |v| self.tokens.distance(token, v);
        let neighbours = self.tokens.graph.neighbours(vertex).iter().copied();
        neighbours
            .filter(|&next| distance(next) < distance(vertex))
            .min_by_key(|&next| distance(self.tokens.goal(self.placement[next.index()])))
    }

    /// Follows next vertices from `vertex` until they repeat. They cannot end at a blank or at a
    /// token that is home, as a swap with that one would have lowered the sum.
    fn rotate_cycle(&mut self, mut vertex: Vertex, trail_index: &mut [usize]) {
        let mut trail = Vec::new();
        while trail.get(trail_index[vertex.index()]) != Some(&vertex) {
            trail_index[vertex.index()] = trail.len();
            trail.push(vertex);
            vertex = self.next_vertex(vertex).unwrap_or(vertex);
        }
        for pair in trail[trail_index[vertex.index()]..].windows(2).rev() {
            self.make(pair[0], pair[1]);
        }
    }
}
