//! A randomised primal heuristic: turns an agenda into a plan, in which tokens cannot pass through
//! one another. Its failure rules nothing out.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::diagram::ArcMeeting;
use super::trips::Trips;
use crate::budget::Budget;
use crate::instance::Vertex;
use crate::plan::Swap;

/// Where a token has to be, and whom it meets there.
#[derive(Clone, Copy)]
struct Waypoint {
    vertex: Vertex,
    /// `None` at its goal.
    partner: Option<usize>,
}

/// `agenda` has the meetings of each token, as their first. Tries one random order of shortest
/// paths. `None` if a token is then in another's way, or the budget has run out.
pub(super) fn realise(
    trips: &Trips<'_>,
    agenda: &[Vec<ArcMeeting>],
    budget: &Budget,
    rng: &mut ChaCha8Rng,
) -> Option<Vec<Swap>> {
    // By token, last first.
    let mut waypoints = Vec::new();
    for (&goal, meetings) in trips.goals.iter().zip(agenda) {
        let mut own = vec![Waypoint {
            vertex: goal,
            partner: None,
        }];
        own.extend(meetings.iter().rev().map(|meeting| Waypoint {
            vertex: trips.arcs[meeting.arc].0,
            partner: Some(meeting.tokens[1]),
        }));
        waypoints.push(own);
    }
    let mut at = trips.starts.clone();
    let mut swaps = Vec::new();
    let mut order: Vec<usize> = (0..trips.len()).collect();
    loop {
        budget.check().ok()?;
        // Tokens go straight to a meeting that both are free for, and home once nobody else can
        // move: one that waits on a vertex is the less in the way the later it comes.
        order.shuffle(rng);
        let next = |token: usize| waypoints[token][waypoints[token].len() - 1];
        let is_there = |token: usize| at[token] == next(token).vertex;
        // The partner of its next meeting, if that is the partner's next one too.
        let due = |token: usize| {
            next(token)
                .partner
                .filter(|&it| next(it).partner == Some(token))
        };
        let mut pairs = order.iter().filter_map(|&token| Some((token, due(token)?)));
        if let Some((i, j)) = pairs.find(|&(i, j)| is_there(i) && is_there(j)) {
            swaps.push(Swap::new(at[i], at[j]));
            at.swap(i, j);
            waypoints[i].pop();
            waypoints[j].pop();
            continue;
        }
        order.sort_by_key(|&token| due(token).is_none());
        let have_all_met = waypoints.iter().all(|own| own.len() == 1);
        let movers = order.iter().copied().filter(|&token| !is_there(token));
        let mut way = movers
            .clone()
            .filter(|&token| have_all_met || due(token).is_some())
            .find_map(|token| {
                let path = free_path(trips, &at, at[token], next(token).vertex, rng)?;
                Some((token, path))
            });
        if way.is_none() {
            // Someone is in the way, so anyone who can takes a step.
            let mut movers: Vec<_> = movers.collect();
            movers.shuffle(rng);
            way = movers.into_iter().find_map(|token| {
                let steps = free_steps(trips, &at, at[token], next(token).vertex, rng);
                Some((token, vec![*steps.first()?]))
            });
        }
        let Some((token, path)) = way else {
            return (have_all_met && at == trips.goals).then_some(swaps);
        };
        for vertex in path {
            swaps.push(Swap::new(at[token], vertex));
            at[token] = vertex;
        }
    }
}

/// The empty neighbours of `from` that are nearer to `to`, in random order.
fn free_steps(
    trips: &Trips<'_>,
    taken: &[Vertex],
    from: Vertex,
    to: Vertex,
    rng: &mut ChaCha8Rng,
) -> Vec<Vertex> {
    let distances = trips.distances(to);
    let mut steps = trips.graph.neighbours(from).to_vec();
    steps.retain(|v| distances[v.index()] < distances[from.index()] && !taken.contains(v));
    steps.shuffle(rng);
    steps
}

/// A shortest path over empty vertices, without `from`.
fn free_path(
    trips: &Trips<'_>,
    taken: &[Vertex],
    from: Vertex,
    to: Vertex,
    rng: &mut ChaCha8Rng,
) -> Option<Vec<Vertex>> {
    let mut closed = taken.to_vec();
    let mut path = vec![from];
    while *path.last()? != to {
        match free_steps(trips, &closed, *path.last()?, to, rng).first() {
            Some(&next) => path.push(next),
            None => closed.extend(path.pop()),
        }
    }
    Some(path.split_off(1))
}
