//! Acyclicity by a topological numbering: each move has a *rank*, which serves as its step.
//!
//! A rank has two digits, each in the order encoding (Tanjo, Tamura and Banbara's compact order
//! encoding). That propagates almost like one unary number, at the square root of its size.
//!
//! - `H(a, i, k)`, `L(a, i, k)`: the high or low digit of the rank of move `i` of `a` is at most `k`.
//! - `H(a, b, k)`, `L(a, b, k)`: the same for the swap of `a` and `b`.

use tswap_encodings::Sink;

use super::partners::Partners;
use super::walks::Walk;
use crate::formula::emit::{Argument, Bit, Clauses, Name, Series, name};
use crate::formula::file::{Digits, RankedSwaps, SwapMap};
use crate::formula::span::Span;
use crate::plan::Swap;

/// The high digit, then the low one, in consecutive variables.
#[derive(Clone, Copy, Default)]
struct Rank([Series; 2]);

pub(super) struct Ranks<'a> {
    walks: &'a [Walk<'a>],
    digits: Digits,
    /// By token and move.
    of_moves: Vec<Vec<Rank>>,
}

impl<'a> Ranks<'a> {
    /// All ranks are below `horizon`. They rise along each walk, and two tokens swap at one rank.
    pub(super) fn encode(
        horizon: u32,
        walks: &'a [Walk<'a>],
        partners: &Partners,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let last = horizon.saturating_sub(1);
        let low = last.isqrt();
        let base = low + 1;
        let high = last / base;
        let mut ranks = Self {
            walks,
            digits: Digits { high, low },
            of_moves: Vec::new(),
        };
        for walk in walks {
            let mut own = vec![Rank::default()];
            for made in 1..=walk.diagram.most_moves() {
                let rank = ranks.rank(name!(H, token = walk.name(), move = made).arguments, out);
                // With the greatest high digit, the low one keeps the rank below the horizon.
                let beyond = at_least(rank.0[1], last % base + 1);
                out.implies([at_least(rank.0[0], high), beyond], []);
                own.push(rank);
            }
            ranks.of_moves.push(own);
        }
        for (a, walk) in walks.iter().enumerate() {
            for made in 2..=walk.diagram.most_moves() {
                ranks.precedes(walk.makes(made), [(a, made - 1), (a, made)], out);
            }
            for b in (0..a).filter(|&b| partners.met(a, b) != Bit::False) {
                if out.is_done() {
                    return ranks;
                }
                let name = name!(H, a = walk.name(), b = walks[b].name());
                let shared = ranks.rank(name.arguments, out);
                for (token, partner) in [(a, b), (b, a)] {
                    for (made, own) in ranks.of_moves[token].iter().enumerate() {
                        // J(a, i, b) → the two ranks are equal
                        let with = partners.in_move(token, made, partner);
                        for (one, other) in own.bits().zip(shared.bits()) {
                            out.implies([with, one], [other]);
                            out.implies([with, other], [one]);
                        }
                    }
                }
            }
        }
        ranks
    }

    /// If `condition` holds, the first move has a lower rank than the second.
    ///
    /// Unless `no_tie(a, i, b, j)` holds, their high digits may be equal, and the low ones decide.
    pub(super) fn precedes(
        &self,
        condition: Bit,
        moves: [(usize, usize); 2],
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let [(a, i), (b, j)] = moves.map(|(token, made)| (self.walks[token].name(), made));
        let [Rank([high, low]), Rank([later_high, later_low])] =
            moves.map(|(token, made)| self.of_moves[token][made]);
        let tie = !out.variable(name!(no_tie, a, i, b, j));
        for digit in 0..=self.digits.high {
            let premises = [condition, at_least(high, digit)];
            out.implies(premises, [at_least(later_high, digit)]);
            out.implies(premises, [at_least(later_high, digit + 1), tie]);
        }
        for digit in 0..=self.digits.low {
            let premises = [tie, at_least(low, digit)];
            out.implies(premises, [at_least(later_low, digit + 1)]);
        }
    }

    pub(super) fn swap_map(&self) -> SwapMap {
        let mut moves = Vec::new();
        for (walk, ranks) in self.walks.iter().zip(&self.of_moves) {
            let (layers, arcs) = (&walk.diagram.layers, &walk.diagram.arcs);
            for ((layer, crosses), rank) in layers.iter().zip(&walk.crosses).zip(ranks) {
                let Some(first) = crosses.first().and_then(|bit| bit.lit()) else {
                    continue;
                };
                let ends = layer.moves.iter().map(|step| arcs[step.arc].ends);
                let first_of_rank = rank.bits().next().and_then(Bit::lit);
                moves.push(RankedSwaps {
                    digits: self.digits,
                    // With one step, a rank has no variables.
                    rank_variable: first_of_rank.unwrap_or(first).to_dimacs(),
                    first_variable: first.to_dimacs(),
                    swaps: ends.map(|(u, v)| Swap::new(u, v)).collect(),
                });
            }
        }
        let runs = Vec::new();
        SwapMap { runs, moves }
    }

    fn rank(&self, arguments: &[Argument], out: &mut Clauses<'_, impl Sink>) -> Rank {
        let digits = [("H", self.digits.high), ("L", self.digits.low)];
        Rank(digits.map(|(symbol, most)| {
            let digit = out.series(Span::new(0, most), Name { symbol, arguments }, "at_most");
            for value in 1..most {
                out.implies([digit.at(value - 1)], [digit.at(value)]);
            }
            digit
        }))
    }
}

impl Rank {
    fn bits(self) -> impl Iterator<Item = Bit> {
        self.0.into_iter().flat_map(Series::lits).map(Bit::Lit)
    }
}

fn at_least(digit: Series, value: u32) -> Bit {
    match value {
        0 => Bit::True,
        _ if value > digit.span().end => Bit::False,
        _ => !digit.at(value - 1),
    }
}
