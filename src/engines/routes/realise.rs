//! A randomised primal heuristic: turns an agenda into a plan, in which tokens cannot pass through
//! one another. Its failure rules nothing out.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::diagram::Meeting;
use super::trips::Trips;
use crate::budget::Budget;
use crate::instance::Vertex;
use crate::plan::Swap;

/// `agenda` has the meetings of each token, as their first. Tries one random order of shortest
/// paths. `None` if a token is then in another's way, or the budget has run out.
pub(super) fn realise(
    trips: &Trips<'_>,
    agenda: &[Vec<Meeting>],
    budget: &Budget,
    rng: &mut ChaCha8Rng,
) -> Option<Vec<Swap>> {
    // For each token, last first: where it has to be, and whom it meets there.
    let mut calls: Vec<_> = trips.goals.iter().map(|&goal| vec![(goal, None)]).collect();
    for &Meeting {
        tokens: [i, j],
        arc,
    } in agenda.iter().flatten().rev()
    {
        calls[i].push((trips.arcs[arc].0, Some(j)));
    }
    let mut at = trips.starts.clone();
    let mut swaps = Vec::new();
    let mut order: Vec<usize> = (0..trips.len()).collect();
    loop {
        budget.check().ok()?;
        // Tokens go straight to a meeting that both are free for, and home once nobody else can
        // move: one that waits on a vertex is the less in the way the later it comes.
        order.shuffle(rng);
        let call = |token: usize| calls[token][calls[token].len() - 1];
        let is_due = |token: usize| {
            call(token)
                .1
                .is_some_and(|partner| call(partner).1 == Some(token))
        };
        let is_there = |token: usize| at[token] == call(token).0;
        let ready = order.iter().filter(|&&i| is_due(i) && is_there(i));
        if let Some((i, j)) = ready
            .filter_map(|&i| Some((i, call(i).1?)))
            .find(|&(_, j)| is_there(j))
        {
            swaps.push(Swap::new(at[i], at[j]));
            at.swap(i, j);
            calls[i].pop();
            calls[j].pop();
            continue;
        }
        order.sort_by_key(|&token| !is_due(token));
        let movers = || order.iter().copied().filter(|&token| !is_there(token));
        let whole_way = movers()
            .filter(|&token| is_due(token) || agenda_is_over(&calls))
            .find_map(|token| Some((token, free_path(trips, &at, at[token], call(token).0, rng)?)));
        let Some((token, path)) = whole_way.or_else(|| {
            // Someone is in the way, so anyone who can takes a step.
            let mut movers: Vec<_> = movers().collect();
            movers.shuffle(rng);
            movers.into_iter().find_map(|token| {
                Some((
                    token,
                    vec![*free_steps(trips, &at, at[token], call(token).0, rng).first()?],
                ))
            })
        }) else {
            return (agenda_is_over(&calls) && at == trips.goals).then_some(swaps);
        };
        swaps.extend(
            path.into_iter()
                .map(|next| Swap::new(std::mem::replace(&mut at[token], next), next)),
        );
    }
}

fn agenda_is_over(calls: &[Vec<(Vertex, Option<usize>)>]) -> bool {
    calls.iter().all(|calls| calls.len() == 1)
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
