//! Disjunctive constraints: of two tokens that visit one vertex, one leaves before the other comes,
//! or in the same swap.
//!
//! Where every token has a walk this is implied, but it lets a solver learn that two tokens are in
//! each other's way once, and not once for each choice of ranks. Elsewhere it is what keeps tokens
//! apart. A move that is not made counts as later than all that are.
//!
//! - `B(a, i, b, j)`: move `i` of `a` is no later than move `j` of `b`.
//! - `S(a, i, b, j)`: it is earlier. Only where the two moves can be one swap; else `B` says both.
//! - `apart(a, i, b, j)`: `a` after move `i` and `b` after move `j` need not be on one vertex.

use tswap_encodings::Sink;

use super::partners::Partners;
use super::ranks::Ranks;
use super::walks::Walk;
use crate::formula::emit::{Bit, Clauses, name};
use crate::formula::prune::Candidates;

/// Two layers, one of each token, and the positions in them that are one vertex.
struct Overlap {
    made: [usize; 2],
    positions: Vec<[usize; 2]>,
}

/// How the moves of two tokens interleave, within the box of moves that can matter.
struct Order {
    first: [usize; 2],
    /// By the two moves: whether the first token's is no later, and whether the second's is.
    cells: Vec<Vec<[Bit; 2]>>,
}

impl Order {
    /// Whether the move of the token on `side` is no later than the other's.
    fn no_later(&self, side: usize, [i, j]: [usize; 2]) -> Bit {
        let row = self.cells.get(i.wrapping_sub(self.first[0]));
        let cell = row.and_then(|row| row.get(j.wrapping_sub(self.first[1])));
        cell.map_or(Bit::False, |cell| cell[side])
    }
}

pub(super) fn encode(
    candidates: &Candidates,
    walks: &[Walk<'_>],
    partners: &Partners,
    ranks: &Ranks<'_>,
    out: &mut Clauses<'_, impl Sink>,
) {
    for tokens in (0..walks.len()).flat_map(|a| (0..a).map(move |b| [a, b])) {
        if out.is_done() {
            return;
        }
        let pair = Pair {
            candidates,
            walks: tokens.map(|token| &walks[token]),
            tokens,
        };
        let overlaps = pair.overlaps(out);
        if let Some(order) = pair.order(&overlaps, partners, out) {
            for overlap in &overlaps {
                pair.one_leaves_first(overlap, &order, ranks, out);
            }
        }
    }
}

struct Pair<'a> {
    candidates: &'a Candidates,
    walks: [&'a Walk<'a>; 2],
    /// Their positions among all walks.
    tokens: [usize; 2],
}

impl Pair<'_> {
    fn overlaps(&self, out: &mut Clauses<'_, impl Sink>) -> Vec<Overlap> {
        let (mut overlaps, mut theirs) = (Vec::new(), Vec::new());
        for (made, layer) in self.walks[1].diagram.layers.iter().enumerate() {
            let positions = layer.positions.iter().enumerate();
            theirs.extend(positions.map(|(index, at)| (made, index, at)));
        }
        theirs.sort_by_key(|(.., at)| at.vertex);
        // For one own layer at a time: the positions shared with each of theirs, and the layers that have some.
        let mut shared = vec![Vec::new(); self.walks[1].diagram.layers.len()];
        let mut layers = Vec::new();
        for (i, layer) in self.walks[0].diagram.layers.iter().enumerate() {
            for (own, here) in layer.positions.iter().enumerate() {
                let from = theirs.partition_point(|(.., at)| at.vertex < here.vertex);
                let same = theirs[from..].iter();
                let same = same.take_while(|(.., at)| at.vertex == here.vertex);
                // The bound rules out two positions that waste too much together.
                let left = self.candidates.most_waste - i64::from(here.waste);
                for &(j, other, there) in same {
                    if i64::from(there.waste) <= left {
                        layers.extend(shared[j].is_empty().then_some(j));
                        shared[j].push([own, other]);
                    } else if self.walks[0].wasted.is_none() && !self.candidates.follows_empties {
                        // A bound on the weight counts no waste, so this clause has to keep the two apart.
                        out.implies([self.walks[0].at[i][own], self.walks[1].at[j][other]], []);
                    }
                }
            }
            layers.sort_unstable();
            overlaps.extend(layers.drain(..).map(|j| Overlap {
                made: [i, j],
                positions: Vec::from_iter(shared[j].drain(..)),
            }));
        }
        overlaps
    }

    /// `None` if the two never share a vertex.
    fn order(
        &self,
        overlaps: &[Overlap],
        partners: &Partners,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Option<Order> {
        let moves = |side: usize| {
            let layers = overlaps.iter().map(|overlap| overlap.made[side]);
            let last = (layers.clone().max()? + 1).min(self.walks[side].diagram.most_moves());
            Some(layers.min()?.max(1)..last + 1)
        };
        let (rows, columns) = (moves(0)?, moves(1)?);
        let [one, other] = self.tokens;
        let [a, b] = self.walks.map(Walk::name);
        let mut order = Order {
            first: [rows.start, columns.start],
            cells: Vec::new(),
        };
        for i in rows {
            order.cells.push(Vec::new());
            for j in columns.clone() {
                let meet = [(one, i, other), (other, j, one)];
                let meet = meet.map(|(token, made, with)| partners.in_move(token, made, with));
                let no_later = out.variable(name!(B, a, i, b, j));
                let mut cell = [no_later, !no_later];
                if !meet.contains(&Bit::False) {
                    // Each is no later than the other exactly when the two moves are one swap.
                    cell[1] = !out.variable(name!(S, a, i, b, j));
                    out.any(cell);
                    for side in [0, 1] {
                        out.implies(cell, [meet[side]]);
                        out.implies(meet, [cell[side]]);
                    }
                }
                // What is no later than a move is earlier than the next.
                out.implies([cell[0], order.no_later(1, [i - 1, j])], []);
                out.implies([cell[1], order.no_later(0, [i, j - 1])], []);
                order.cells.last_mut()?.push(cell);
            }
        }
        Some(order)
    }

    fn one_leaves_first(
        &self,
        overlap: &Overlap,
        order: &Order,
        ranks: &Ranks<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let [i, j] = overlap.made;
        // For each side, its departure and the other's arrival.
        let cells = [[i + 1, j], [i, j + 1]];
        let leaves = [0, 1].map(|side| order.no_later(side, cells[side]));
        let can_leave = || (0..2).filter(|&side| leaves[side] != Bit::False);
        let [a, b] = self.walks.map(Walk::name);
        let collide =
            (!self.candidates.follows_empties).then(|| !out.variable(name!(apart, a, i, b, j)));
        for positions in &overlap.positions {
            // P(a, i, v) ∧ P(b, j, v) → B(a, i+1, b, j) ∨ B(b, j+1, a, i)
            let both = [0, 1].map(|side| self.walks[side].at[overlap.made[side]][positions[side]]);
            match collide {
                Some(collide) => out.implies(both, [collide]),
                None => out.implies(both, leaves),
            }
            for side in can_leave() {
                let (walk, made) = (self.walks[side], overlap.made[side]);
                if walk.diagram.layers[made].positions[positions[side]].is_goal {
                    // A token that ends here is not the one that leaves.
                    out.implies(both, [walk.makes(made + 1), leaves[1 - side]]);
                }
            }
        }
        let Some(collide) = collide else { return };
        out.implies([collide], leaves);
        for side in can_leave() {
            // With no empty to carry it, the order of the two visits has to reach the ranks.
            let sides = [side, 1 - side];
            let [(a, i), (b, j)] = sides.map(|it| (self.walks[it].name(), cells[side][it]));
            let ranked = !out.variable(name!(unranked, a, i, b, j));
            out.implies([collide, !order.no_later(1 - side, cells[side])], [ranked]);
            let moves = sides.map(|it| (self.tokens[it], cells[side][it]));
            ranks.precedes(ranked, moves, out);
        }
    }
}
