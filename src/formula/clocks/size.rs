//! The size of the clocks formula, without making its clauses.

use crate::formula::prune::{Candidates, Meeting};

/// About how many clauses the formula has.
pub(crate) fn estimate(candidates: &Candidates) -> u64 {
    let diagrams = &candidates.diagrams;
    let moves = |token: usize| diagrams[token].most_moves() as u64;
    let clauses_of = |meeting: &Meeting| 2 * (moves(meeting.tokens[0]) + moves(meeting.tokens[1]));
    let pairs = (0..diagrams.len()).flat_map(|a| (0..a).map(move |b| moves(a) * moves(b)));
    let walks: u64 = diagrams.iter().map(|each| 8 * each.size() as u64).sum();
    // The clauses that order a move of one token and a move of another.
    let per_cell = if candidates.follows_empties { 10 } else { 20 };
    walks + candidates.meetings.iter().map(clauses_of).sum::<u64>() + per_cell * pairs.sum::<u64>()
}
