//! The meeting formula without its time expansion: walks and meetings within the bound.
//!
//! Every optimal plan gives a model, so a refutation counts. A model is only a candidate, since
//! its moves may have no order.

use tswap_encodings::{Counter, Interruptible, Lit, Sink};
use tswap_solvers::{Model, Stop};

use super::clauses::{Bit, Clauses};
use super::error::FormulaError;
use super::form::Form;
use super::layout::{Layout, Request};
use super::meetings::Walks;
use super::options::FormulaOptions;
use super::restrictions::Restrictions;
use super::tally::Tally;
use super::waste::Wasted;
use crate::budget::Budget;
use crate::instance::{Instance, Vertex};
use crate::plan::Rules;

pub(crate) struct Abstraction {
    layout: Layout,
    options: FormulaOptions,
    /// Their variables are those of any fresh sink.
    walks: Walks,
    pub(crate) clauses: u64,
}

/// What a model says.
pub(crate) struct Candidate {
    /// For each token, its visits in order.
    pub(crate) walks: Vec<Vec<Visit>>,
    pub(crate) meetings: Vec<Claim>,
}

/// A token's stay on a vertex.
pub(crate) struct Visit {
    pub(crate) vertex: Vertex,
    pub(crate) stop: Lit,
    /// The stops that could follow it.
    pub(crate) onward: Vec<Lit>,
    /// The units wasted before it.
    waste: u32,
}

/// A meeting that a model counts on.
pub(crate) struct Claim {
    /// Each token, with those of its moves that cross the place.
    pub(crate) sides: [(usize, Vec<usize>); 2],
    /// One of these holds unless the meeting is among those moves.
    pub(crate) unless: Vec<Lit>,
}

impl Abstraction {
    /// For plain token swapping on a solvable instance that has the meeting form.
    pub(crate) fn new(
        instance: &Instance,
        bound: i64,
        options: FormulaOptions,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let request = Request {
            instance,
            rules: Rules::default(),
            bound,
            options,
            is_timed: false,
        };
        let layout = Layout::new(&request, restrictions, budget)?;
        debug_assert!(layout.form == Form::Meetings);
        let mut counter = Counter::with_limit(options.max_clauses);
        let walks = generate(&layout, options, &mut counter, budget.stop());
        if counter.is_over_limit() {
            return Err(FormulaError::too_large(options));
        }
        Ok(Self {
            walks: walks?,
            layout,
            options,
            clauses: counter.size().clauses,
        })
    }

    /// `sink` must have no variables yet.
    pub(crate) fn encode(&self, sink: &mut impl Sink, stop: &Stop) -> Result<(), FormulaError> {
        generate(&self.layout, self.options, sink, stop).map(drop)
    }

    pub(crate) fn candidate(&self, model: &Model) -> Candidate {
        let tokens = 0..self.walks.routes.len();
        let walks: Vec<_> = tokens.map(|token| self.walk(token, model)).collect();
        let meetings = self.walks.meetings.iter().filter_map(|meeting| {
            let &(arc, place) = meeting
                .places
                .iter()
                .find(|&&(_, place)| holds(model, place))?;
            Some(self.claim(&walks, meeting.pair, arc, place))
        });
        Candidate {
            meetings: meetings.collect(),
            walks,
        }
    }

    fn walk(&self, token: usize, model: &Model) -> Vec<Visit> {
        let (mdd, route) = (&self.layout.mdds[token], &self.walks.routes[token]);
        let stop_of = |(position, waste): (usize, u32)| route.stops[position].at(waste);
        let mut visits = Vec::new();
        let mut next = mdd.position(mdd.tokens.starts[0]).map(|start| (start, 0));
        while let Some(((position, waste), stop)) = next.zip(next.and_then(|at| stop_of(at).lit()))
        {
            let node = &mdd.nodes[position];
            let onward = node
                .arcs
                .iter()
                .map(|arc| (arc.to, waste + arc.waste / route.wasted.unit));
            next = onward.clone().find(|&at| holds(model, stop_of(at)));
            visits.push(Visit {
                vertex: node.vertex,
                stop,
                onward: onward.filter_map(|at| stop_of(at).lit()).collect(),
                waste,
            });
        }
        visits
    }

    fn claim(
        &self,
        walks: &[Vec<Visit>],
        [a, b]: [usize; 2],
        (u, v): (Vertex, Vertex),
        place: Bit,
    ) -> Claim {
        let mut unless = vec![!place];
        let sides = [(a, (u, v)), (b, (v, u))].map(|(token, arc)| {
            let walk = &walks[token];
            let crosses = |&at: &usize| (walk[at].vertex, walk[at + 1].vertex) == arc;
            let moves: Vec<usize> = (0..walk.len() - 1).filter(crosses).collect();
            let by_waste = self.walks.routes[token].crossings[&arc].by_waste;
            let is_new = |&k: &u32| moves.iter().all(|&at| walk[at].waste != k);
            unless.extend(
                by_waste
                    .span()
                    .iter()
                    .filter(is_new)
                    .map(|k| by_waste.at(k)),
            );
            (token, moves)
        });
        Claim {
            sides,
            unless: unless.into_iter().filter_map(Bit::lit).collect(),
        }
    }
}

fn generate(
    layout: &Layout,
    options: FormulaOptions,
    sink: &mut impl Sink,
    stop: &Stop,
) -> Result<Walks, FormulaError> {
    let mut sink = Interruptible::new(sink, || stop.is_raised());
    let out = &mut Clauses::new(&mut sink, options.amo);
    let mut tally = Tally::new(layout.descent, 1);
    let wasted = layout
        .mdds
        .iter()
        .map(|mdd| Wasted::in_all(mdd, &mut tally, out));
    let wasted: Vec<Wasted> = wasted.collect();
    let walks = Walks::encode(layout, &wasted, &mut tally, out);
    tally.at_most(layout.bound, options.card, out);
    if sink.is_done() {
        Err(FormulaError::Stopped)
    } else {
        Ok(walks)
    }
}

fn holds(model: &Model, bit: Bit) -> bool {
    bit.lit().is_some_and(|lit| model.is_true(lit))
}
