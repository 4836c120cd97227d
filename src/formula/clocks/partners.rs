//! Who swaps with whom, where, and in which of their moves.
//!
//! - `M(a, b)`: tokens `a` and `b` swap.
//! - `M(a, b, u, v)`: they do so as `a` moves from `u` to `v`.
//! - `J(a, i, b)`: that is move `i` of `a`.
//! - `J(a, i)`: move `i` of `a` leads into an empty vertex. Only where the empties have no walks.

use rustc_hash::FxHashMap;
use tswap_encodings::Sink;

use super::levels::Levels;
use super::walks::Walk;
use crate::formula::emit::{Bit, Clauses, name};
use crate::formula::prune::{Candidates, Meeting};

#[derive(Default)]
pub(super) struct Partners {
    /// By tokens, the greater first.
    met: FxHashMap<[usize; 2], Bit>,
    /// `J`, by token, partner and move. Empty for a pair that cannot meet.
    in_move: Vec<Vec<Vec<Bit>>>,
    /// `M(a, b, u, v)`, by meeting.
    pub(super) used: Vec<Bit>,
    pub(super) slides: Vec<Slide>,
}

/// A move that may lead into an empty vertex.
pub(super) struct Slide {
    pub(super) token: usize,
    pub(super) made: usize,
    /// `J(a, i)`, and the positions among the layer's moves that it allows.
    pub(super) alone: Bit,
    pub(super) moves: Vec<usize>,
}

/// A meeting as one of its two tokens sees it.
#[derive(Clone, Copy)]
struct Side {
    arc: usize,
    /// `M(a, b, u, v)`.
    used: Bit,
    /// The partner's [share](Candidates::share).
    share: (i64, i64),
}

impl Partners {
    pub(super) fn encode(
        candidates: &Candidates,
        walks: &[Walk<'_>],
        levels: &Levels<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let mut found = Self::default();
        // By token and partner.
        let mut sides = vec![vec![Vec::new(); walks.len()]; walks.len()];
        for meetings in candidates.meetings.chunk_by(|a, b| a.tokens == b.tokens) {
            let [a, b] = meetings[0].tokens;
            let encode =
                |meeting| encode_meeting(candidates, meeting, walks, levels, &mut sides, out);
            let used: Vec<Bit> = meetings.iter().map(encode).collect();
            let met = out.variable(name!(M, a = walks[a].name(), b = walks[b].name()));
            out.define_any(met, used.iter().copied());
            out.at_most_one(used.iter().copied());
            found.used.extend(used);
            found.met.insert([a, b], met);
        }
        for (a, (walk, sides)) in walks.iter().zip(&sides).enumerate() {
            for (b, other) in walks[..a].iter().enumerate() {
                let otherwise = levels.allow(candidates.cost_to_miss(walk.diagram, other.diagram));
                out.any([found.met(a, b), otherwise]);
            }
            let in_move = one_partner_per_move(candidates, walks, a, sides, &mut found.slides, out);
            for (b, moves) in in_move.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
                // M(a, b) ↔ exactly one J(a, i, b)
                out.define_any(found.met(a, b), moves.iter().copied());
                out.at_most_one(moves.iter().copied());
            }
            found.in_move.push(in_move);
        }
        found
    }

    /// `M(a, b)`.
    pub(super) fn met(&self, a: usize, b: usize) -> Bit {
        let pair = [a.max(b), a.min(b)];
        self.met.get(&pair).copied().unwrap_or(Bit::False)
    }

    /// `J(a, i, b)`.
    pub(super) fn in_move(&self, a: usize, made: usize, b: usize) -> Bit {
        self.in_move[a][b].get(made).copied().unwrap_or(Bit::False)
    }
}

/// Returns `M(a, b, u, v)`, and adds it to the `sides` of both tokens.
fn encode_meeting(
    candidates: &Candidates,
    meeting: &Meeting,
    walks: &[Walk<'_>],
    levels: &Levels<'_>,
    sides: &mut [Vec<Vec<Side>>],
    out: &mut Clauses<'_, impl Sink>,
) -> Bit {
    let pair = meeting.tokens.map(|token| &walks[token]);
    let arcs = [0, 1].map(|side| pair[side].diagram.arcs[meeting.arcs[side]]);
    let [a, b] = pair.map(Walk::name);
    let (from, to) = arcs[0].ends;
    let used = out.variable(name!(M, a, b, from, to));
    let by_duals = candidates.cost_to_afford(candidates.through(meeting).0);
    out.implies([used], [levels.allow(by_duals.max(meeting.by_cycles))]);
    for (own, other) in [(0, 1), (1, 0)] {
        out.implies([used], [pair[own].wastes(arcs[own].waste)]);
        sides[meeting.tokens[own]][meeting.tokens[other]].push(Side {
            arc: meeting.arcs[own],
            used,
            share: candidates.share(meeting, other),
        });
    }
    used
}

/// Gives each move of walk `own` one partner, who crosses the same edge the other way. Returns `J`.
fn one_partner_per_move(
    candidates: &Candidates,
    walks: &[Walk<'_>],
    own: usize,
    sides: &[Vec<Side>],
    all_slides: &mut Vec<Slide>,
    out: &mut Clauses<'_, impl Sink>,
) -> Vec<Vec<Bit>> {
    let walk = &walks[own];
    let (token, diagram) = (walk.name(), walk.diagram);
    // By arc: who can be met there, with that side's position among the partner's.
    let (mut in_move, mut sides_on) = (Vec::new(), vec![Vec::new(); diagram.arcs.len()]);
    for (partner, sides) in sides.iter().enumerate() {
        let moves = usize::from(!sides.is_empty()) * diagram.layers.len().max(1);
        in_move.push(vec![Bit::False; moves]);
        for (position, side) in sides.iter().enumerate() {
            sides_on[side.arc].push((partner, position, *side));
        }
    }
    let mut moves_on = vec![Vec::new(); diagram.arcs.len()];
    // For one layer at a time, by partner: each side that a move can afford, with `M(a, b, u, v)` and `U`.
    let mut by_partner = vec![Vec::new(); sides.len()];
    for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
        if out.is_done() {
            break;
        }
        let crosses = &walk.crosses[made];
        let rest = |index: usize| diagram.around(made, layer.moves[index]);
        let affordable = |index: usize| {
            let (rest, sides) = (rest(index), sides_on[layer.moves[index].arc].iter());
            sides.filter(move |(.., side)| candidates.affords(rest, side.share))
        };
        for (index, step) in layer.moves.iter().enumerate() {
            moves_on[step.arc].push((rest(index), crosses[index]));
            for &(partner, position, side) in affordable(index) {
                by_partner[partner].push((position, side.used, crosses[index]));
            }
        }
        let mut all = Vec::new();
        for (partner, meetings) in by_partner.iter_mut().enumerate() {
            if meetings.is_empty() {
                continue;
            }
            meetings.sort_unstable_by_key(|&(position, ..)| position);
            let with = out.variable(name!(J, token, move = made, partner = walks[partner].name()));
            for &(_, used, crosses) in &*meetings {
                // J(a, i, b) → (M(a, b, u, v) ↔ U(a, i, u, v))
                out.implies([with, used], [crosses]);
                out.implies([with, crosses], [used]);
            }
            out.implies([with], meetings.iter().map(|&(_, used, _)| used));
            out.implies([with], meetings.iter().map(|&(.., crosses)| crosses));
            meetings.clear();
            in_move[partner][made] = with;
            all.push(with);
        }
        let can_slide = |&index: &usize| {
            rest(index).0 + diagram.arcs[layer.moves[index].arc].slide <= candidates.gap
        };
        let slides: Vec<usize> = (0..crosses.len()).filter(can_slide).collect();
        let mut alone = Bit::False;
        if !slides.is_empty() {
            alone = out.variable(name!(J, token, move = made));
            out.implies([alone], slides.iter().map(|&index| crosses[index]));
            all.push(alone);
            all_slides.push(Slide {
                token: own,
                made,
                alone,
                moves: slides,
            });
        }
        for (index, &crosses) in crosses.iter().enumerate() {
            let alone = can_slide(&index).then_some(alone);
            let who = affordable(index).map(|&(partner, ..)| in_move[partner][made]);
            out.implies([crosses], who.chain(alone));
            let meetings = affordable(index).map(|(.., side)| side.used);
            out.implies([crosses], meetings.chain(alone));
        }
        // N(a, i) ↔ exactly one J(a, i, b)
        out.define_any(walk.makes(made), all.iter().copied());
        out.at_most_one(all);
    }
    for side in sides.iter().flatten() {
        let moves = moves_on[side.arc]
            .iter()
            .filter(|(rest, _)| candidates.affords(*rest, side.share));
        out.implies([side.used], moves.map(|&(_, crosses)| crosses));
    }
    in_move
}
