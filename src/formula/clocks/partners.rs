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
use crate::formula::prune::{Candidates, Place};

#[derive(Default)]
pub(super) struct Partners {
    /// By tokens, the greater first.
    met: FxHashMap<[usize; 2], Bit>,
    /// `J`, by token, partner and move. Empty for a pair that cannot meet.
    in_move: Vec<Vec<Vec<Bit>>>,
    /// `M(a, b, u, v)`, by place.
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

/// A place as one of its two tokens sees it.
#[derive(Clone, Copy)]
struct Side {
    arc: usize,
    /// `M(a, b, u, v)`.
    used: Bit,
    /// The least reduced cost of the swap and of the partner's other moves.
    cost: i64,
    /// The least that the partner wastes.
    waste: i64,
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
        for places in candidates.places.chunk_by(|a, b| a.tokens == b.tokens) {
            let [a, b] = places[0].tokens;
            let encode = |place| encode_place(candidates, place, walks, levels, &mut sides, out);
            let used: Vec<Bit> = places.iter().map(encode).collect();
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
fn encode_place(
    candidates: &Candidates,
    place: &Place,
    walks: &[Walk<'_>],
    levels: &Levels<'_>,
    sides: &mut [Vec<Vec<Side>>],
    out: &mut Clauses<'_, impl Sink>,
) -> Bit {
    let pair = place.tokens.map(|token| &walks[token]);
    let arcs = [0, 1].map(|side| pair[side].diagram.arcs[place.arcs[side]]);
    let ([a, b], (from, to)) = (pair.map(Walk::name), arcs[0].ends);
    let used = out.variable(name!(M, a, b, from, to));
    let by_duals = candidates.cost_to_afford(candidates.through(place).0);
    out.implies([used], [levels.allow(by_duals.max(place.by_cycles))]);
    for (own, other) in [(0, 1), (1, 0)] {
        out.implies([used], [pair[own].wastes(arcs[own].waste)]);
        sides[place.tokens[own]][place.tokens[other]].push(Side {
            arc: place.arcs[own],
            used,
            cost: place.reduced_cost + arcs[other].elsewhere,
            waste: arcs[other].waste.into(),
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
    let (mut in_move, mut crossings) = (Vec::new(), Vec::new());
    for sides in sides {
        let moves = usize::from(!sides.is_empty()) * diagram.layers.len().max(1);
        in_move.push(vec![Bit::False; moves]);
        // By side, the moves that could cross it.
        crossings.push(vec![Vec::new(); sides.len()]);
    }
    // The position of each arc among the moves of the last layer that has it.
    let mut by_arc = vec![0; diagram.arcs.len()];
    for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
        if out.is_done() {
            break;
        }
        let crosses = &walk.crosses[made];
        for (index, step) in layer.moves.iter().enumerate() {
            by_arc[step.arc] = index;
        }
        // The least reduced cost of the other moves, and the least waste, of a walk with each move.
        let rest = |index: usize| {
            let step = layer.moves[index];
            let from = diagram.layers[made - 1].positions[step.from];
            let to = layer.positions[step.to];
            (from.before + to.after, i64::from(to.waste))
        };
        // By move: the partners and the places that it can have.
        let mut who = vec![Vec::new(); crosses.len()];
        let (mut places, mut all) = (who.clone(), Vec::new());
        for (partner, sides) in sides.iter().enumerate() {
            let affordable = sides.iter().enumerate().filter_map(|(position, side)| {
                let index = by_arc[side.arc];
                layer.moves.get(index).filter(|step| step.arc == side.arc)?;
                let (cost, waste) = rest(index);
                (cost + side.cost <= candidates.gap && waste + side.waste <= candidates.most_waste)
                    .then_some((position, side.used, index))
            });
            let affordable: Vec<_> = affordable.collect();
            if affordable.is_empty() {
                continue;
            }
            let with = out.variable(name!(J, token, move = made, partner = walks[partner].name()));
            for &(position, used, index) in &affordable {
                // J(a, i, b) → (M(a, b, u, v) ↔ U(a, i, u, v))
                out.implies([with, used], [crosses[index]]);
                out.implies([with, crosses[index]], [used]);
                who[index].push(with);
                places[index].push(used);
                crossings[partner][position].push(crosses[index]);
            }
            out.implies([with], affordable.iter().map(|&(_, used, _)| used));
            out.implies([with], affordable.iter().map(|&(.., index)| crosses[index]));
            in_move[partner][made] = with;
            all.push(with);
        }
        let can_slide = |&index: &usize| {
            rest(index).0 + diagram.arcs[layer.moves[index].arc].slide <= candidates.gap
        };
        let slides: Vec<usize> = (0..crosses.len()).filter(can_slide).collect();
        if !slides.is_empty() {
            let alone = out.variable(name!(J, token, move = made));
            out.implies([alone], slides.iter().map(|&index| crosses[index]));
            for &index in &slides {
                who[index].push(alone);
                places[index].push(alone);
            }
            all.push(alone);
            all_slides.push(Slide {
                token: own,
                made,
                alone,
                moves: slides,
            });
        }
        for ((&crosses, who), places) in crosses.iter().zip(who).zip(places) {
            out.implies([crosses], who);
            out.implies([crosses], places);
        }
        // N(a, i) ↔ exactly one J(a, i, b)
        out.define_any(walk.makes(made), all.iter().copied());
        out.at_most_one(all);
    }
    for (side, moves) in sides.iter().flatten().zip(crossings.into_iter().flatten()) {
        out.implies([side.used], moves);
    }
    in_move
}
