//! The size of the clocks formula, without making its clauses.

use crate::formula::prune::{Candidates, Place};

/// About how many clauses the formula has.
pub(crate) fn estimate(candidates: &Candidates) -> u64 {
    let diagrams = &candidates.diagrams;
    let moves = |token: usize| diagrams[token].most_moves() as u64;
    let meeting = |place: &Place| 2 * (moves(place.tokens[0]) + moves(place.tokens[1]));
    let pairs = (0..diagrams.len()).flat_map(|a| (0..a).map(move |b| moves(a) * moves(b)));
    let walks: u64 = diagrams.iter().map(|each| 8 * each.size() as u64).sum();
    // The clauses that order a move of one token and a move of another.
    let per_cell = if candidates.follows_empties { 10 } else { 20 };
    walks + candidates.places.iter().map(meeting).sum::<u64>() + per_cell * pairs.sum::<u64>()
}
