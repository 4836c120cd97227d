//! A path for each token such that every edge is crossed about as often one way as the other.
//!
//! A swap moves one token each way, so an edge takes at least as many swaps as its busier direction
//! has moves. Shortest paths ignore that, and which way round a cycle a token goes is hard to
//! change later. Tokens are routed again and again under an augmented Lagrangian of the balance,
//! much as in negotiated congestion (McMurchie and Ebeling, "PathFinder", 1995).
//!
//! With weights, these paths are also what keeps a descent off the heavy edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;

use super::descent::Paths;
use super::tokens::{Token, Tokens};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Vertex;
use crate::planner::rng::SplitMix;

/// What a move costs on a balanced edge.
const MOVE: i32 = 1000;
/// The most that imbalance adds to that or takes off.
const EXTREME: i32 = 900;
const NOISE: usize = 50;
const ROUNDS: usize = 12;
/// Up to this many tokens times edges, it makes all rounds.
pub(crate) const SMALL: usize = 1 << 17;
/// The bits of a price after its point, and the greatest price in typical swaps.
const FRACTION: u32 = 10;
const DEAREST: i64 = 2000;
const PER_ARC: Effort = Effort::nanos(30);

/// What is known of an arc.
#[derive(Clone, Copy, Default)]
struct Traffic {
    /// The moves along it, less those against it.
    excess: i32,
    multiplier: i32,
    price: i32,
}

struct Balancing<'a> {
    tokens: &'a Tokens<'a>,
    arcs: Vec<Traffic>,
    /// What a unit of excess adds to a move.
    penalty: i32,
    /// By vertex: the cost of the cheapest way there, and the vertex before.
    reached: Vec<(i32, Vertex)>,
    open: BinaryHeap<Reverse<(i32, Vertex)>>,
    work: u64,
}

/// Randomised paths.
pub(crate) fn balanced_paths(
    tokens: &Tokens<'_>,
    rng: &mut SplitMix,
    budget: &Budget,
) -> Result<Paths, Exhausted> {
    let graph = tokens.graph;
    let traffic = |arc: usize| Traffic {
        price: relative(tokens, tokens.prices.of_edge(arc / 2)),
        ..Traffic::default()
    };
    let mut balancing = Balancing {
        tokens,
        arcs: (0..graph.arc_count()).map(traffic).collect(),
        penalty: 50 << rng.below(3),
        reached: Vec::new(),
        open: BinaryHeap::new(),
        work: 0,
    };
    let mut paths = vec![Vec::new(); tokens.real().len() + 1];
    let mut trips: Vec<_> = graph.vertices().zip(tokens.start.iter().copied()).collect();
    trips.retain(|&(start, token)| tokens.distance(token, start) > 0);
    for _ in 0..(ROUNDS * SMALL / tokens.size().max(1)).clamp(1, ROUNDS) {
        trips.shuffle(rng);
        for &(start, token) in &trips {
            budget.spend(PER_ARC * std::mem::take(&mut balancing.work))?;
            let path = &mut paths[token.index()];
            balancing.count(start, path, -1);
            balancing.route(token, start, path, rng);
            balancing.count(start, path, 1);
        }
        for arc in &mut balancing.arcs {
            let step = arc.excess * balancing.penalty / 2;
            arc.multiplier = (arc.multiplier + step).clamp(-EXTREME, EXTREME);
        }
    }
    Ok(paths)
}

impl Balancing<'_> {
    fn count(&mut self, start: Vertex, path: &[Vertex], moves: i32) {
        let mut from = start;
        for &to in path.iter().rev() {
            if let Some(arc) = self.tokens.graph.arc_between(from, to) {
                self.arcs[arc].excess += moves;
                self.arcs[arc ^ 1].excess -= moves;
            }
            from = to;
        }
    }

    /// Replaces `path` with a cheap one, by A* with an estimate that is seldom too high.
    fn route(&mut self, token: Token, start: Vertex, path: &mut Vec<Vertex>, rng: &mut SplitMix) {
        let tokens = self.tokens;
        let goal = self.tokens.goal(token);
        let lightest = relative(tokens, tokens.prices.least());
        let estimate = |vertex| {
            times(
                i32::from(tokens.distance(token, vertex)) * MOVE * 2 / 3,
                lightest,
            )
        };
        self.reached.clear();
        self.reached.resize(tokens.start.len(), (i32::MAX, start));
        self.reached[start.index()].0 = 0;
        self.work += tokens.start.len() as u64 / 16;
        self.open.clear();
        self.open.push(Reverse((estimate(start), start)));
        while let Some(Reverse((key, here))) = self.open.pop().filter(|top| top.0.1 != goal) {
            let so_far = self.reached[here.index()].0;
            if key > so_far + estimate(here) {
                continue;
            }
            for (next, arc) in tokens.graph.exits(here) {
                self.work += 1;
                let arc = self.arcs[arc];
                let imbalance = arc.multiplier + self.penalty * (2 * arc.excess + 1) / 2;
                let cost = MOVE + imbalance.clamp(-EXTREME, EXTREME) + rng.below(NOISE) as i32;
                let cost = (so_far + times(cost, arc.price).max(1)).min(i32::MAX / 2);
                if cost < self.reached[next.index()].0 {
                    self.reached[next.index()] = (cost, here);
                    self.open.push(Reverse((cost + estimate(next), next)));
                }
            }
        }
        let back = std::iter::successors(Some(goal), |at| Some(self.reached[at.index()].1));
        path.clear();
        path.extend(back.take_while(|&at| at != start));
    }
}

/// A weight as a share of the typical one.
fn relative(tokens: &Tokens<'_>, weight: u32) -> i32 {
    ((i64::from(weight) << FRACTION) / i64::from(tokens.prices.typical())).min(DEAREST << FRACTION)
        as i32
}

#[inline]
fn times(cost: i32, price: i32) -> i32 {
    ((i64::from(cost) * i64::from(price)) >> FRACTION) as i32
}
