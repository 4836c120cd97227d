//! The instance and the cuts, in the checker's terms.

use std::collections::BTreeMap;

use tswap_checker::{self as checker, Event, Hint, Kind};

use super::program::{Constraint, MoveId, Program, Reason, Term, pair_of};
use crate::instance::{Colour, Instance, Prices, Vertex};

impl From<Colour> for checker::Colour {
    fn from(colour: Colour) -> Self {
        Self(colour.index())
    }
}

impl From<Vertex> for checker::Vertex {
    fn from(vertex: Vertex) -> Self {
        Self(vertex.index())
    }
}

/// The instance as the checker has it.
pub(crate) fn numbered(instance: &Instance, prices: &Prices) -> checker::Instance {
    let edges = instance.graph().edges().iter();
    let edges = edges.map(|&(u, v)| (u.into(), v.into())).collect();
    let colours = |side: &[Colour]| side.iter().map(|&colour| colour.into()).collect();
    let mut numbered =
        checker::Instance::new(edges, colours(instance.start()), colours(instance.goal()));
    numbered.weights = prices.0.as_ref().map(|it| it.by_edge.clone());
    numbered
}

/// The hint that one of `events` happens.
pub(super) fn hint(kind: Kind, colours: &[Colour], events: Vec<Event>) -> Hint {
    let colours = colours.iter().map(|&colour| colour.into()).collect();
    Hint::new(kind, colours, events.into_iter().collect())
}

/// The event that two single tokens never swap.
pub(super) fn apart(one: Colour, other: Colour) -> Event {
    Event::Apart(one.min(other).into(), one.max(other).into())
}

impl Program<'_> {
    /// What the checker calls a swap, or a move that `is_alone` or has any partner.
    pub(super) fn event(&self, term: Term, is_alone: bool) -> Option<Event> {
        let name = |movement: MoveId| {
            let (colour, arc) = self.parts(movement);
            let (u, v) = self.graph.ends(arc);
            (colour.into(), u.into(), v.into())
        };
        match term {
            Term::Move(movement) => {
                let (c, u, v) = name(movement);
                let event = if is_alone { Event::Alone } else { Event::Move };
                Some(event(c, u, v))
            }
            Term::Swap(column) => {
                let [(c, u, v), (d, ..)] = column.moves.map(name);
                Some(Event::Swap(c, u, v, d))
            }
            Term::Pair(_) => None,
        }
    }

    /// The row that the checker writes for `hint`.
    pub(super) fn constraint(&self, hint: Hint) -> Option<Constraint> {
        let own = |colour: checker::Colour| Colour::new(colour.0);
        let arc_between = |u: checker::Vertex, v: checker::Vertex| {
            self.graph.arc_between(Vertex::new(u.0), Vertex::new(v.0))
        };
        let mut factors = BTreeMap::new();
        let mut add = |term: Term, factor: i32| *factors.entry(term).or_default() += factor;
        let mut least = 1;
        for &event in &hint.events {
            match event {
                Event::Move(c, u, v) => {
                    add(Term::Move(self.move_of(own(c), arc_between(u, v)?)), 1)
                }
                Event::Alone(c, u, v) => {
                    let arc = arc_between(u, v)?;
                    add(Term::Move(self.move_of(own(c), arc)), 1);
                    for &d in hint.colours.iter().filter(|&&d| d != c) {
                        add(Term::Swap(self.swap_of(own(c), arc, own(d))), -1);
                    }
                }
                Event::Swap(c, u, v, d) => {
                    let arc = arc_between(u, v)?;
                    add(Term::Swap(self.swap_of(own(c), arc, own(d))), 1);
                }
                Event::Meet(c, d) => add(Term::Pair(pair_of(own(c), own(d))), 1),
                Event::Apart(c, d) => {
                    add(Term::Pair(pair_of(own(c), own(d))), -1);
                    least -= 1;
                }
                _ => return None,
            }
        }
        factors.retain(|_, factor| *factor != 0);
        Some(Constraint {
            terms: factors.into_iter().collect(),
            least,
            reason: Reason::Hint(hint),
        })
    }

    /// What the checker confirms a cut by.
    pub(crate) fn hint(&self, constraint: &Constraint) -> Option<Hint> {
        match &constraint.reason {
            Reason::Landmark(landmark) => Some(landmark.hint(self)),
            Reason::Hint(hint) => Some(hint.clone()),
            Reason::Cycles | Reason::Branch => None,
        }
    }
}
