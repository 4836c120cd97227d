//! Each token's walk through its MDD.
//!
//! - `P(a, i, v)`: after its move `i`, token `a` is on `v`.
//! - `U(a, i, u, v)`: its move `i` leads from `u` to `v`.
//! - `N(a, i)`: it makes `i` moves or more.
//! - `W(a, k)`: it wastes `k` units or more.

use std::collections::BTreeMap;

use tswap_encodings::Sink;

use super::Levels;
use super::diagram::Diagram;
use crate::formula::clauses::{Bit, Clauses, Series, Span};
use crate::formula::names::name;
use crate::instance::Vertex;

pub(super) struct Walk<'a> {
    pub(super) diagram: &'a Diagram,
    /// `P`, by layer and position.
    pub(super) at: Vec<Vec<Bit>>,
    /// `U`, by layer and move. Those of a layer are consecutive variables.
    pub(super) crosses: Vec<Vec<Bit>>,
    moves: Series,
    pub(super) wasted: Series,
    /// What divides all its waste.
    pub(super) unit: u32,
}

impl<'a> Walk<'a> {
    pub(super) fn encode(
        diagram: &'a Diagram,
        levels: &Levels<'_>,
        out: &mut Clauses<'_, impl Sink>,
    ) -> Self {
        let token = diagram.start;
        let wastes = diagram
            .layers
            .iter()
            .flat_map(|layer| &layer.positions)
            .map(|position| position.waste);
        let unit = if wastes.clone().all(|waste| waste % 2 == 0) {
            2
        } else {
            1
        };
        let units = Span::new(1, wastes.max().unwrap_or(0) / unit + 1);
        let mut walk = Self {
            diagram,
            at: vec![vec![Bit::True]],
            crosses: vec![Vec::new()],
            moves: out.unary(
                Span::new(1, diagram.layers.len() as u32),
                name!(N, token = token),
                "moves",
            ),
            wasted: out.unary(units, name!(W, token = token, unit = unit), "units"),
            unit,
        };
        if diagram.layers.is_empty() {
            out.contradiction();
        }
        for (made, layer) in diagram.layers.iter().enumerate().skip(1) {
            let at = layer.positions.iter().map(|position| {
                out.variable(name!(
                    P,
                    token = token,
                    moves = made,
                    vertex = position.vertex
                ))
            });
            walk.at.push(at.collect());
            let crosses = layer.moves.iter().map(|step| {
                let (from, to) = diagram.arcs[step.arc].ends;
                out.variable(name!(U, token = token, move = made, from = from, to = to))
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

    /// `N`.
    pub(super) fn makes(&self, moves: usize) -> Bit {
        self.moves.at(moves as u32)
    }

    pub(super) fn wastes(&self, waste: u32) -> Bit {
        match waste.div_ceil(self.unit) {
            0 => Bit::True,
            units => self.wasted.at(units),
        }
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
        for (((position, &here), entries), exits) in
            layer.positions.iter().zip(at).zip(entries).zip(exits)
        {
            // P(a, i, v) → ⋁ U(a, i+1, v, w), unless the walk ends on this goal
            let ends = position.is_goal.then_some(!self.makes(made + 1));
            out.implies([here], exits.into_iter().chain(ends));
            if made > 0 {
                out.implies([here], entries);
            }
            // What every walk through here wastes, which is exact at its end.
            out.implies([here], [self.wastes(position.waste)]);
            out.implies(
                [here],
                [levels.allow(
                    levels
                        .model
                        .swaps_to_afford(position.before + position.after),
                )],
            );
        }
    }
}

/// Implied: exactly one token ends on each goal of a repeated colour.
///
/// - `Z(a, i, v)`: token `a` ends on `v`, after `i` moves.
pub(super) fn goals_are_filled(walks: &[Walk<'_>], out: &mut Clauses<'_, impl Sink>) {
    let mut by_goal: BTreeMap<Vertex, Vec<Bit>> = BTreeMap::new();
    for walk in walks.iter().filter(|walk| walk.diagram.is_repeated) {
        for (made, (layer, at)) in walk.diagram.layers.iter().zip(&walk.at).enumerate() {
            for (goal, &here) in layer
                .positions
                .iter()
                .zip(at)
                .filter(|(position, _)| position.is_goal)
            {
                let ends = out.variable(name!(
                    Z,
                    token = walk.diagram.start,
                    moves = made,
                    vertex = goal.vertex
                ));
                let both = [here, !walk.makes(made + 1)];
                both.iter().for_each(|&each| out.implies([ends], [each]));
                out.implies(both, [ends]);
                by_goal.entry(goal.vertex).or_default().push(ends);
            }
        }
    }
    for ends in by_goal.into_values() {
        out.any(ends.iter().copied());
        out.at_most_one(ends);
    }
}
