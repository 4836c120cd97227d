//! Who swaps with whom, where, and in which of their moves.
//!
//! - `M(a, b)`: tokens `a` and `b` swap.
//! - `M(a, b, u, v)`: they do so as `a` moves from `u` to `v`.
//! - `J(a, i, b)`: that is move `i` of `a`.
//! - `J(a, i)`: move `i` of `a` leads into an empty vertex. Only where the empties have no walks.

use rustc_hash::FxHashMap;
use tswap_encodings::Sink;

use super::Levels;
use super::model::{Model, Place};
use super::walks::Walk;
use crate::formula::clauses::{Bit, Clauses};
use crate::formula::names::name;

pub(super) struct Meetings {
    /// By tokens, the greater first.
    met: FxHashMap<[usize; 2], Bit>,
    /// `J`, by token, partner and move. Empty for a pair that cannot meet.
    in_move: Vec<Vec<Vec<Bit>>>,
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

impl Meetings {
    pub(super) fn encode(
        model: &Model,
        walks: &[Walk<'_>],
        levels: &Levels<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let mut meetings = Self {
            met: FxHashMap::default(),
            in_move: Vec::new(),
        };
        // By token and partner.
        let mut sides = vec![vec![Vec::new(); walks.len()]; walks.len()];
        for places in model.places.chunk_by(|a, b| a.tokens == b.tokens) {
            let [a, b] = places[0].tokens;
            let used: Vec<Bit> = places
                .iter()
                .map(|place| encode_place(model, place, walks, levels, &mut sides, out))
                .collect();
            let met = out.variable(name!(
                M,
                a = walks[a].diagram.start,
                b = walks[b].diagram.start
            ));
            out.define_any(met, used.iter().copied());
            out.at_most_one(used);
            meetings.met.insert([a, b], met);
        }
        for (a, (walk, sides)) in walks.iter().zip(&sides).enumerate() {
            for (b, other) in walks[..a].iter().enumerate() {
                let otherwise = levels.allow(model.swaps_to_miss(walk.diagram, other.diagram));
                out.any([meetings.met(a, b), otherwise]);
            }
            let in_move = partners(model, walks, a, sides, out);
            for (b, moves) in in_move
                .iter()
                .enumerate()
                .filter(|(_, moves)| !moves.is_empty())
            {
                // M(a, b) ↔ exactly one J(a, i, b)
                out.define_any(meetings.met(a, b), moves.iter().copied());
                out.at_most_one(moves.iter().copied());
            }
            meetings.in_move.push(in_move);
        }
        meetings
    }

    /// `M(a, b)`.
    pub(super) fn met(&self, a: usize, b: usize) -> Bit {
        self.met
            .get(&[a.max(b), a.min(b)])
            .copied()
            .unwrap_or(Bit::False)
    }

    /// `J(a, i, b)`.
    pub(super) fn in_move(&self, a: usize, made: usize, b: usize) -> Bit {
        self.in_move[a][b].get(made).copied().unwrap_or(Bit::False)
    }
}

/// Returns `M(a, b, u, v)`, and adds it to the `sides` of both tokens.
fn encode_place(
    model: &Model,
    place: &Place,
    walks: &[Walk<'_>],
    levels: &Levels<'_>,
    sides: &mut [Vec<Vec<Side>>],
    out: &mut Clauses<'_, impl Sink>,
) -> Bit {
    let pair = place.tokens.map(|token| &walks[token]);
    let arcs = [0, 1].map(|side| pair[side].diagram.arcs[place.arcs[side]]);
    let used = out.variable(name!(
        M,
        a = pair[0].diagram.start,
        b = pair[1].diagram.start,
        from = arcs[0].ends.0,
        to = arcs[0].ends.1
    ));
    let swaps = model
        .swaps_to_afford(model.through(place).0)
        .max(place.by_cycles);
    out.implies([used], [levels.allow(swaps)]);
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

/// Gives each move of `token` one partner, who crosses the same edge the other way. Returns `J`.
fn partners(
    model: &Model,
    walks: &[Walk<'_>],
    token: usize,
    sides: &[Vec<Side>],
    out: &mut Clauses<'_, impl Sink>,
) -> Vec<Vec<Bit>> {
    let (walk, diagram) = (&walks[token], walks[token].diagram);
    let none = |sides: &Vec<Side>| {
        vec![
            Bit::False;
            if sides.is_empty() {
                0
            } else {
                diagram.layers.len().max(1)
            }
        ]
    };
    let mut in_move: Vec<Vec<Bit>> = sides.iter().map(none).collect();
    // By partner and side, the moves that could cross it.
    let mut crossings: Vec<Vec<Vec<Bit>>> = sides
        .iter()
        .map(|sides| vec![Vec::new(); sides.len()])
        .collect();
    for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
        if out.is_done() {
            break;
        }
        let crosses = &walk.crosses[made];
        // The least reduced cost of the other moves, and the least waste, of a walk with each move.
        let rest = |index: usize| {
            let (from, to) = (
                diagram.layers[made - 1].positions[layer.moves[index].from],
                layer.positions[layer.moves[index].to],
            );
            (from.before + to.after, i64::from(to.waste))
        };
        // By move: the partners and the places that it can have.
        let (mut who, mut places) = (
            vec![Vec::new(); crosses.len()],
            vec![Vec::new(); crosses.len()],
        );
        let mut all = Vec::new();
        for (partner, sides) in sides.iter().enumerate() {
            let affordable = sides.iter().enumerate().filter_map(|(position, side)| {
                let index = layer
                    .moves
                    .binary_search_by_key(&side.arc, |step| step.arc)
                    .ok()?;
                let (cost, waste) = rest(index);
                (cost + side.cost <= model.gap && waste + side.waste <= model.most_waste)
                    .then_some((position, side.used, index))
            });
            let affordable: Vec<_> = affordable.collect();
            if affordable.is_empty() {
                continue;
            }
            let with = out.variable(name!(J, token = diagram.start, move = made, partner = walks[partner].diagram.start));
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
            rest(index).0 + diagram.arcs[layer.moves[index].arc].slide <= model.gap
        };
        let slides: Vec<usize> = (0..crosses.len()).filter(can_slide).collect();
        if !slides.is_empty() {
            let alone = out.variable(name!(J, token = diagram.start, move = made));
            out.implies([alone], slides.iter().map(|&index| crosses[index]));
            for index in slides {
                who[index].push(alone);
                places[index].push(alone);
            }
            all.push(alone);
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
