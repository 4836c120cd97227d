//! Each token's walk through its MDD.
//!
//! - `P(a, i, v)`: after its move `i`, token `a` is on `v`.
//! - `U(a, i, u, v)`: its move `i` leads from `u` to `v`.
//! - `N(a, i)`: it makes `i` moves or more.
//! - `W(a, k)`: it wastes `k` units or more. Only where swaps are counted.

use tswap_encodings::Sink;

use super::levels::Levels;
use crate::formula::emit::{Bit, Clauses, Series, Wasted, name};
use crate::formula::prune::Diagram;
use crate::formula::span::Span;
use crate::instance::Vertex;

pub(super) struct Walk<'a> {
    pub(super) diagram: &'a Diagram,
    /// `P`, by layer and position.
    pub(super) at: Vec<Vec<Bit>>,
    /// `U`, by layer and move. Those of a layer are consecutive variables.
    pub(super) crosses: Vec<Vec<Bit>>,
    moves: Series,
    pub(super) wasted: Option<Wasted>,
}

impl<'a> Walk<'a> {
    pub(super) fn encode(
        diagram: &'a Diagram,
        counts_waste: bool,
        levels: &Levels<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let token = diagram.start;
        let wastes = diagram.positions().map(|position| position.waste);
        let is_even = wastes.clone().all(|waste| waste % 2 == 0);
        let (unit, most) = (1 + u32::from(is_even), wastes.max().unwrap_or(0));
        let moves = Span::new(1, diagram.layers.len() as u32);
        let mut walk = Self {
            diagram,
            at: vec![vec![Bit::True]],
            crosses: vec![Vec::new()],
            moves: out.unary(moves, name!(N, token), "moves"),
            wasted: counts_waste.then(|| Wasted::new(most, unit, name!(W, token, unit), out)),
        };
        if diagram.layers.is_empty() {
            out.contradiction();
        }
        for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
            let vertices = layer.positions.iter().map(|position| position.vertex);
            let at = vertices.map(|vertex| out.variable(name!(P, token, moves = made, vertex)));
            walk.at.push(at.collect());
            let crosses = layer.moves.iter().map(|step| {
                let (from, to) = diagram.arcs[step.arc].ends;
                out.variable(name!(U, token, move = made, from, to))
            });
            walk.crosses.push(crosses.collect());
        }
        for made in 0..diagram.layers.len() {
            if !out.is_done() {
                walk.layer(made, levels, out);
            }
        }
        walk
    }

    /// The token's name, which is its start.
    pub(super) fn name(&self) -> Vertex {
        self.diagram.start
    }

    /// `N`.
    pub(super) fn makes(&self, moves: usize) -> Bit {
        self.moves.at(moves as u32)
    }

    /// `W`.
    pub(super) fn wastes(&self, waste: u32) -> Bit {
        self.wasted.map_or(Bit::True, |it| it.at_least(waste))
    }

    fn layer(&self, made: usize, levels: &Levels<'_>, out: &mut Clauses<'_, impl Sink>) {
        let (layer, at) = (&self.diagram.layers[made], &self.at[made]);
        let (mut entries, mut exits) = (vec![Vec::new(); at.len()], vec![Vec::new(); at.len()]);
        for (step, &crosses) in layer.moves.iter().zip(&self.crosses[made]) {
            // U(a, i, u, v) ↔ P(a, i−1, u) ∧ P(a, i, v)
            let ends = [self.at[made - 1][step.from], at[step.to]];
            ends.iter().for_each(|&end| out.implies([crosses], [end]));
            out.implies(ends, [crosses]);
            entries[step.to].push(crosses);
        }
        if let Some(next) = self.diagram.layers.get(made + 1) {
            for (step, &crosses) in next.moves.iter().zip(&self.crosses[made + 1]) {
                exits[step.from].push(crosses);
            }
        }
        if made > 0 {
            out.define_any(self.makes(made), at.iter().copied());
            out.at_most_one(at.iter().copied());
        }
        let ways = entries.into_iter().zip(exits);
        for ((position, &here), (entries, exits)) in layer.positions.iter().zip(at).zip(ways) {
            // P(a, i, v) → ⋁ U(a, i+1, v, w), unless the walk ends on this goal
            let ends = position.is_goal.then_some(!self.makes(made + 1));
            out.implies([here], exits.into_iter().chain(ends));
            if made > 0 {
                out.implies([here], entries);
            }
            // What every walk through here wastes, which is exact at its end.
            out.implies([here], [self.wastes(position.waste)]);
            out.implies([here], [levels.afford(position.before + position.after)]);
        }
    }
}
