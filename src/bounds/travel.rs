//! The distance bound: how far the tokens have to move, each as if it were alone.
//!
//! Equal colours are matched to their goals. Where that is too much work, distances are bounded
//! from a few pivots (Goldberg and Harrelson, SODA 2005).

use std::cmp::Reverse;

use crate::analysis::{Distances, Potential, Reach};
use crate::budget::Budget;
use crate::instance::{Graph, Instance, UNREACHABLE, Vertex};
use crate::outcome::Argument;

const PIVOTS: usize = 8;
/// What a repeated colour costs before its matching, in passes over the graph.
const PASSES_PER_COLOUR: usize = 4;
/// The arcs that one of the quick bounds may visit: a fraction of a second.
pub(super) const WORK: usize = 60_000_000;
/// What a matching's visit to a vertex costs, in arcs of such a pass.
const WORK_PER_VISIT: usize = 24;

/// Lower bounds on the moves in a plan for a connected instance.
#[derive(Default)]
pub(super) struct Travel {
    /// The moves of all tokens, empties included.
    pub(super) all: u64,
    /// The moves of real tokens.
    pub(super) real: u64,
    /// The moves of one token.
    pub(super) longest: u64,
    pub(super) argument: Argument,
}

impl Travel {
    /// Measures exactly while `work` lasts, and from pivots after that.
    /// The colours that `budget` does not reach count nothing.
    pub(super) fn new(instance: &Instance, work: usize, budget: &Budget) -> Self {
        let graph = instance.graph();
        let mut travel = Self {
            argument: Argument::Distance,
            ..Self::default()
        };
        if budget.is_late() {
            return travel;
        }
        let starts = Distances::to_starts(instance);
        let goals = Distances::to_goals(instance);
        let pass = 2 * graph.edges().len();
        let mut work_left = work;
        let mut affords = |passes: usize| {
            let is_affordable = passes * pass <= work_left;
            if is_affordable {
                work_left -= passes * pass;
            }
            is_affordable
        };
        let repeated = instance
            .colours()
            .filter(|&colour| starts.sites(colour).len() > 1);
        let visits = work / WORK_PER_VISIT / repeated.count().max(1);
        let mut pivots = None;
        let mut searches = None;
        let goes_on = |visited| visited < visits && !budget.is_late();
        // The empties come last: on a large map they cost the most and add the least.
        for colour in instance.colours().skip(1).chain(instance.colours().take(1)) {
            let (from, to) = (starts.sites(colour), goals.sites(colour));
            let (moves, longest) = match (from, to) {
                _ if from == to => continue,
                _ if budget.is_late() => break,
                (&[start], &[goal]) if affords(1) => {
                    let both = searches.get_or_insert_with(|| [graph; 2].map(Reach::new));
                    let distance = Reach::between(both, [start, goal], UNREACHABLE);
                    let distance = distance.unwrap_or(UNREACHABLE).into();
                    (distance, distance)
                }
                ([_, _, ..], _) if affords(PASSES_PER_COLOUR) => {
                    // A matching, or placing the pivots, needs their memory.
                    searches = None;
                    travel.argument = Argument::Matching;
                    let descent =
                        Potential::within(graph, from, to, UNREACHABLE, goes_on).descent(from, to);
                    let longest = farthest(graph, from, to).max(farthest(graph, to, from));
                    (descent.unsigned_abs(), longest)
                }
                _ => {
                    searches = None;
                    let pivots = pivots.get_or_insert_with(|| place_pivots(graph, budget));
                    let moves = by_pivots(pivots, from, to, budget);
                    (moves, moves.div_ceil(from.len() as u64))
                }
            };
            travel.all += moves;
            travel.real += if colour.is_empty() { 0 } else { moves };
            travel.longest = travel.longest.max(longest);
        }
        travel
    }
}

/// The longest way from one of `these` to the nearest of `those`.
fn farthest(graph: &Graph, these: &[Vertex], those: &[Vertex]) -> u64 {
    let distance = graph.distances_from(those.iter().copied());
    let farthest = these.iter().map(|v| distance[v.index()]).max();
    farthest.unwrap_or(0).into()
}

/// The distances from a few vertices far apart. On a grid they include the corners.
fn place_pivots(graph: &Graph, budget: &Budget) -> Vec<Vec<u32>> {
    let mut to_nearest = vec![UNREACHABLE; graph.vertex_count()];
    let mut pivots = Vec::new();
    while pivots.is_empty() || (pivots.len() < PIVOTS && !budget.is_late()) {
        let remoteness = |&v: &Vertex| (to_nearest[v.index()], Reverse(graph.neighbours(v).len()));
        let distance = graph.distances_from(graph.vertices().max_by_key(remoteness));
        for (nearest, &new) in to_nearest.iter_mut().zip(&distance) {
            *nearest = new.min(*nearest);
        }
        pivots.push(distance);
    }
    pivots
}

/// A move changes the distance to a pivot by one at most, and on that line the cheapest
/// matching keeps the order.
fn by_pivots(pivots: &[Vec<u32>], from: &[Vertex], to: &[Vertex], budget: &Budget) -> u64 {
    if let ([from], [to]) = (from, to) {
        let gap = |pivot: &Vec<u32>| pivot[from.index()].abs_diff(pivot[to.index()]);
        return pivots.iter().map(gap).max().unwrap_or(0).into();
    }
    let seen_from = |pivot: &Vec<u32>| {
        let [from, to] = [from, to].map(|sites| {
            let mut distances: Vec<u32> = sites.iter().map(|v| pivot[v.index()]).collect();
            distances.sort_unstable();
            distances
        });
        from.into_iter()
            .zip(to)
            .map(|(a, b)| u64::from(a.abs_diff(b)))
            .sum()
    };
    let in_time = pivots.iter().take_while(|_| !budget.is_late());
    in_time.map(seen_from).max().unwrap_or(0)
}
