//! A plan's weight, as what its swaps weigh beyond the fall of their tokens' potentials.
//!
//! Any potentials fall by a fixed total over a plan, so the sum is exact. With the LP's, that total is
//! most of the weight, and the terms are reduced costs: far less for a solver to add up.
//!
//! - `V(a, i, u, v)`: move `i` of `a` leads from `u` into an empty `v`.

use tswap_encodings::Sink;

use super::partners::Partners;
use super::walks::Walk;
use crate::formula::emit::{Clauses, Tally, name};
use crate::formula::prune::Candidates;
use crate::instance::{Colour, Instance, Vertex};
use crate::relaxation::{Duals, Site};

/// Potentials are rounded to halves, as two tokens share a swap. Finer ones slow a MaxSAT solver.
const SCALE: i64 = 2;

pub(super) fn tally(
    instance: &Instance,
    candidates: &Candidates,
    duals: &Duals,
    walks: &[Walk<'_>],
    partners: &Partners,
    out: &mut Clauses<'_, impl Sink>,
) -> Tally {
    let potential = |colour: Colour, v: Vertex| {
        (duals.potential(colour, v).saturating_mul(SCALE) + duals.unit() / 2)
            .div_euclid(duals.unit())
    };
    let reduced = |(one, u): Site, (other, v): Site| {
        let fall =
            potential(one, u) - potential(one, v) + potential(other, v) - potential(other, u);
        SCALE * i64::from(duals.prices().of(u, v)) - fall
    };
    let fall = |v: Vertex| {
        potential(instance.start()[v.index()], v) - potential(instance.goal()[v.index()], v)
    };
    let mut tally = Tally::new(instance.graph().vertices().map(fall).sum(), SCALE);

    // Two tokens swap at one meeting, or not at all.
    let mut used = partners.used.iter();
    for meetings in candidates.meetings.chunk_by(|a, b| a.tokens == b.tokens) {
        let [a, b] = meetings[0].tokens;
        let mut terms = Vec::new();
        for (meeting, used) in meetings.iter().zip(&mut used) {
            let [one, other] = meeting.sites(&candidates.diagrams);
            terms.extend(used.lit().zip(Some(reduced(one, other))));
        }
        if candidates.cost_to_miss(walks[a].diagram, walks[b].diagram) <= candidates.bound {
            terms.extend((!partners.met(a, b)).lit().zip(Some(0)));
        }
        tally.add_choice(&terms);
    }
    for slide in &partners.slides {
        let walk = &walks[slide.token];
        let diagram = walk.diagram;
        let mut terms = Vec::from_iter((!slide.alone).lit().zip(Some(0)));
        for &index in &slide.moves {
            let (from, to) = diagram.arcs[diagram.layers[slide.made].moves[index].arc].ends;
            let slides = out.variable(name!(V, token = walk.name(), move = slide.made, from, to));
            out.implies([slide.alone, walk.crosses[slide.made][index]], [slides]);
            let weight = reduced((diagram.colour, from), (Colour::EMPTY, to));
            terms.extend(slides.lit().zip(Some(weight)));
        }
        tally.add_choice(&terms);
    }
    tally
}
