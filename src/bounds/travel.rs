//! How far the tokens have to move, each as if it were alone.

use crate::analysis::{Distances, Potential};
use crate::instance::{Graph, Instance, UNREACHABLE, Vertex};
use crate::outcome::Argument;

const BEACONS: usize = 8;
/// What a repeated colour costs before its matching, in passes over the graph.
const PASSES_PER_COLOUR: usize = 4;
/// What a matching's visit to a vertex costs, in arcs of such a pass.
const WORK_PER_VISIT: usize = 24;

/// Lower bounds on the moves in a plan for a connected instance.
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
    /// Measures exactly while `work` lasts, and from beacons after that.
    pub(super) fn new(instance: &Instance, work: usize) -> Self {
        let graph = instance.graph();
        let (starts, goals) = (
            Distances::to_starts(instance),
            Distances::to_goals(instance),
        );
        let pass = 2 * graph.edges().len();
        let mut work_left = work;
        let mut affords = |passes: usize| {
            work_left
                .checked_sub(passes * pass)
                .map(|left| work_left = left)
                .is_some()
        };
        let repeated = instance
            .colours()
            .filter(|&colour| starts.sites(colour).len() > 1);
        let visits = work / WORK_PER_VISIT / repeated.count().max(1);
        let mut beacons = None;
        let mut travel = Self {
            all: 0,
            real: 0,
            longest: 0,
            argument: Argument::Distance,
        };
        // The empties come last: on a large map they cost the most and add the least.
        for colour in instance.colours().skip(1).chain(instance.colours().take(1)) {
            let (from, to) = (starts.sites(colour), goals.sites(colour));
            let (moves, longest) = match (from, to) {
                _ if from == to => continue,
                (&[start], &[goal]) if affords(1) => {
                    let distance = graph.distances_from([goal])[start.index()].into();
                    (distance, distance)
                }
                ([_, _, ..], _) if affords(PASSES_PER_COLOUR) => {
                    travel.argument = Argument::Matching;
                    let descent =
                        Potential::within(graph, from, to, UNREACHABLE, visits).descent(from, to);
                    (
                        descent.unsigned_abs(),
                        farthest(graph, from, to).max(farthest(graph, to, from)),
                    )
                }
                _ => {
                    let moves = by_beacons(
                        beacons.get_or_insert_with(|| place_beacons(graph)),
                        from,
                        to,
                    );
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
    these
        .iter()
        .map(|v| distance[v.index()])
        .max()
        .unwrap_or(0)
        .into()
}

/// The distances from a few vertices far apart. On a grid they include the corners.
fn place_beacons(graph: &Graph) -> Vec<Vec<u32>> {
    let mut to_nearest = vec![UNREACHABLE; graph.vertex_count()];
    let mut place = || {
        let remoteness = |v: &Vertex| {
            (
                to_nearest[v.index()],
                std::cmp::Reverse(graph.neighbours(*v).len()),
            )
        };
        let distance = graph.distances_from(graph.vertices().max_by_key(remoteness));
        to_nearest
            .iter_mut()
            .zip(&distance)
            .for_each(|(nearest, &new)| *nearest = new.min(*nearest));
        distance
    };
    (0..BEACONS).map(|_| place()).collect()
}

/// A move changes the distance to a beacon by one at most, and on that line the cheapest
/// matching keeps the order.
fn by_beacons(beacons: &[Vec<u32>], from: &[Vertex], to: &[Vertex]) -> u64 {
    let seen_from = |beacon: &Vec<u32>| {
        let [from, to] = [from, to].map(|sites| {
            let mut distances: Vec<u32> = sites.iter().map(|v| beacon[v.index()]).collect();
            distances.sort_unstable();
            distances
        });
        from.into_iter()
            .zip(to)
            .map(|(a, b)| u64::from(a.abs_diff(b)))
            .sum()
    };
    beacons.iter().map(seen_from).max().unwrap_or(0)
}
