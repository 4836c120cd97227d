//! The size of the clocks formula, without making its clauses.

use super::ranks::digits_for;
use crate::formula::options::FormulaOptions;
use crate::formula::prune::{Candidates, Diagram, Place};
use crate::technique::Technique;

/// About how many clauses the formula has.
pub(crate) fn estimate(candidates: &Candidates) -> u64 {
    let diagrams = &candidates.diagrams;
    let moves = |token: usize| diagrams[token].most_moves() as u64;
    let meeting = |place: &Place| 2 * (moves(place.tokens[0]) + moves(place.tokens[1]));
    let pairs = (0..diagrams.len()).flat_map(|a| (0..a).map(move |b| moves(a) * moves(b)));
    let walks: u64 = diagrams.iter().map(|each| 8 * each.size() as u64).sum();
    let per_cell = per_cell(candidates.follows_empties);
    walks + candidates.places.iter().map(meeting).sum::<u64>() + per_cell * pairs.sum::<u64>()
}

/// About how many clauses order a move of one token and a move of another.
pub(crate) fn per_cell(follows_empties: bool) -> u64 {
    if follows_empties { 10 } else { 20 }
}

/// Whether the formula plainly has over `max_clauses`. This finds about half of its clauses, in a small
/// part of the time of counting them.
pub(crate) fn is_over(candidates: &Candidates, options: FormulaOptions) -> bool {
    let has_precedence =
        !candidates.follows_empties || !options.without.contains(Technique::PrecedenceClauses);
    let left = options.max_clauses.checked_sub(of_walks(candidates));
    let left = left.and_then(|left| left_by_partners(candidates, left));
    left.is_none_or(|left| has_precedence && of_precedence(candidates) > left)
}

/// Two clauses or more tie `U` to its positions, and two to its partners and places. `P` implies an
/// entry and `N`. `M(a, b, u, v)` implies `M(a, b)`, and a move of each token.
fn of_walks(candidates: &Candidates) -> u64 {
    let layers = candidates
        .diagrams
        .iter()
        .flat_map(|it| it.layers.iter().skip(1));
    let walks: usize = layers
        .map(|it| 4 * it.moves.len() + 2 * it.positions.len())
        .sum();
    (walks + 3 * candidates.places.len()) as u64
}

/// What is `left` after two clauses for each move that a place can be, and those of each `J`: four,
/// and two for each bit of a rank.
fn left_by_partners(candidates: &Candidates, mut left: u64) -> Option<u64> {
    let (diagrams, digits) = (&candidates.diagrams, digits_for(candidates.horizon));
    let per_partner = 4 + 2 * u64::from(digits.high + digits.low);
    // By token: each of its places, and the partner's side of it.
    let mut sides = vec![Vec::new(); diagrams.len()];
    for place in &candidates.places {
        sides[place.tokens[0]].push((place, 1));
        sides[place.tokens[1]].push((place, 0));
    }
    for (diagram, sides) in diagrams.iter().zip(sides) {
        let mut by_arc = vec![Vec::new(); diagram.arcs.len()];
        for (place, side) in sides {
            let share = candidates.share(place, side);
            by_arc[place.arcs[1 - side]].push((place.tokens[side], share));
        }
        // By partner, the last move in which the two can meet.
        let mut last = vec![0; diagrams.len()];
        for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
            for &step in &layer.moves {
                let around = diagram.around(made, step);
                for &(partner, share) in &by_arc[step.arc] {
                    if candidates.affords(around, share) {
                        let is_new = std::mem::replace(&mut last[partner], made) != made;
                        left = left.checked_sub(2 + u64::from(is_new) * per_partner)?;
                    }
                }
            }
        }
    }
    Some(left)
}

/// One clause for two positions of different tokens on one vertex, if the bound allows the waste of both.
fn of_precedence(candidates: &Candidates) -> u64 {
    let pairs = |diagrams: &[Diagram]| {
        let positions = diagrams.iter().flat_map(Diagram::positions);
        let mut visits = Vec::from_iter(positions.map(|it| (it.vertex, it.waste)));
        visits.sort_unstable();
        let mut pairs = 0;
        for visits in visits.chunk_by(|a, b| a.0 == b.0) {
            for (earlier, &(_, waste)) in visits.iter().enumerate() {
                let left = candidates.most_waste - i64::from(waste);
                pairs += visits[..earlier].partition_point(|it| i64::from(it.1) <= left) as u64;
            }
        }
        pairs
    };
    pairs(&candidates.diagrams) - candidates.diagrams.chunks(1).map(pairs).sum::<u64>()
}
