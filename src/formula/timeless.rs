//! The meeting formula without its time expansion, for an incremental solver.
//!
//! Its models are walks and meetings within the bound, so every optimal plan gives one. If their
//! moves can be put in an order, that is a plan. If not, the reason becomes a clause that no plan
//! breaks, and the solver is asked again.

use std::collections::BTreeMap;

use tswap_encodings::{Counter, Interruptible, Lit, Sink};
use tswap_solvers::{Model, Stop};

use super::clauses::{Bit, Clauses};
use super::layout::Layout;
use super::meetings::Walks;
use super::ordering::{self, Demand, Move};
use super::tally::Tally;
use super::waste::Wasted;
use super::{Form, Formula, FormulaError};
use crate::instance::{Instance, Vertex};
use crate::plan::{Plan, Swap};

/// Several reasons from one model save calls of the solver.
const CLAUSES_PER_MODEL: usize = 8;

pub(crate) struct Timeless {
    layout: Layout,
    walks: Walks,
    /// How many clauses it has at first.
    pub(crate) clauses: u64,
}

impl Formula<'_> {
    /// Sends the timeless formula to `sink`. This must be the meeting form of plain token swapping.
    pub(crate) fn into_timeless(
        self,
        sink: &mut impl Sink,
        stop: &Stop,
    ) -> Result<Timeless, FormulaError> {
        debug_assert!(self.layout.form == Form::Meetings && self.rules.is_plain());
        let mut counter = Counter::with_limit(self.options.max_clauses);
        let counted = self.generate_walks(&mut counter, stop);
        if counter.is_over_limit() {
            return Err(FormulaError::too_large(self.options));
        }
        counted?;
        Ok(Timeless {
            walks: self.generate_walks(sink, stop)?,
            layout: self.layout,
            clauses: counter.size().clauses,
        })
    }

    fn generate_walks(&self, sink: &mut impl Sink, stop: &Stop) -> Result<Walks, FormulaError> {
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        let out = &mut Clauses::new(&mut sink, self.options.amo);
        let mut tally = Tally::new(self.layout.descent, 1);
        let wasted = self
            .layout
            .mdds
            .iter()
            .map(|mdd| Wasted::in_all(mdd, &mut tally, out));
        let wasted: Vec<Wasted> = wasted.collect();
        let walks = Walks::encode(&self.layout, &wasted, &mut tally, out);
        tally.at_most(self.layout.bound, self.options.card, out);
        if sink.is_done() {
            Err(FormulaError::Stopped)
        } else {
            Ok(walks)
        }
    }
}

/// A token's stay on a vertex.
struct Visit {
    vertex: Vertex,
    stop: Bit,
    /// The units wasted before it.
    waste: u32,
    /// `None` on the start.
    arrival: Option<Move>,
    /// At the end of the walk, the stops that would continue it.
    departure: Result<Move, Vec<Bit>>,
}

/// A demand on the order, which every plan has to meet unless it satisfies the clause `unless`.
struct Condition {
    demand: Demand,
    unless: Vec<Bit>,
}

impl Timeless {
    /// The plan that follows `model`, or clauses that rule the model out. Neither, once stopped.
    pub(crate) fn examine(
        &self,
        instance: &Instance,
        model: &Model,
        stop: &Stop,
    ) -> Result<Plan, Vec<Vec<Lit>>> {
        let mut swaps = Vec::new();
        let visits =
            (0..self.walks.routes.len()).map(|token| self.visits(token, model, &mut swaps));
        let visits: Vec<Vec<Visit>> = visits.collect();
        let mut conditions = self.meetings_happen(&visits, model);
        conditions.extend(visits_do_not_overlap(&visits));
        let lengths: Vec<usize> = visits.iter().map(|walk| walk.len() - 1).collect();

        let mut clauses = Vec::new();
        while clauses.len() < CLAUSES_PER_MODEL {
            let demands: Vec<&Demand> = conditions
                .iter()
                .map(|condition| &condition.demand)
                .collect();
            match ordering::order(&lengths, &demands, stop) {
                Some(Ok(order)) if clauses.is_empty() => {
                    return Ok(Plan::schedule(
                        instance,
                        order.into_iter().map(|one| swaps[one]),
                    ));
                }
                Some(Err(core)) => {
                    let bits = core.iter().flat_map(|&index| &conditions[index].unless);
                    let mut clause: Vec<Lit> = bits.filter_map(|bit| bit.lit()).collect();
                    clause.sort_unstable();
                    clause.dedup();
                    clauses.push(clause);
                    // Without one part of this reason, look for another.
                    conditions.remove(core[0]);
                }
                Some(Ok(_)) | None => break,
            }
        }
        Err(clauses)
    }

    /// Follows the stops of `token`, and numbers its moves by adding them to `swaps`.
    fn visits(&self, token: usize, model: &Model, swaps: &mut Vec<Swap>) -> Vec<Visit> {
        let (mdd, route) = (&self.layout.mdds[token], &self.walks.routes[token]);
        let mut visits: Vec<Visit> = Vec::new();
        let mut next = mdd.position(mdd.tokens.starts[0]).map(|start| (start, 0));
        while let Some((position, waste)) = next {
            let node = &mdd.nodes[position];
            let onward = node
                .arcs
                .iter()
                .map(|arc| (arc.to, waste + arc.waste / route.wasted.unit));
            let stop_of = |(position, waste): (usize, u32)| route.stops[position].at(waste);
            next = onward.clone().find(|&stop| holds(model, stop_of(stop)));
            visits.push(Visit {
                vertex: node.vertex,
                stop: stop_of((position, waste)),
                waste,
                arrival: visits.last().map(|_| swaps.len() - 1),
                departure: next
                    .map(|_| swaps.len())
                    .ok_or_else(|| onward.map(stop_of).collect()),
            });
            swaps.extend(next.map(|(to, _)| Swap::new(node.vertex, mdd.nodes[to].vertex)));
        }
        visits
    }

    /// Each meeting is one of the moves of each token across its place.
    fn meetings_happen(&self, visits: &[Vec<Visit>], model: &Model) -> Vec<Condition> {
        let condition = |pair: [usize; 2], (u, v), place: Bit| {
            let mut unless = vec![!place];
            let [ones, others] = [(pair[0], (u, v)), (pair[1], (v, u))].map(|(token, arc)| {
                let moves = visits[token]
                    .windows(2)
                    .filter(|ends| (ends[0].vertex, ends[1].vertex) == arc);
                let by_waste = self.walks.routes[token].crossings[&arc].by_waste;
                let is_new = |&k: &u32| moves.clone().all(|ends| ends[0].waste != k);
                unless.extend(
                    by_waste
                        .span()
                        .iter()
                        .filter(is_new)
                        .map(|k| by_waste.at(k)),
                );
                moves
                    .filter_map(|ends| ends[1].arrival)
                    .collect::<Vec<Move>>()
            });
            let at_once = |&one| {
                others
                    .iter()
                    .map(move |&other| vec![(one, other), (other, one)])
            };
            Condition {
                demand: ones.iter().flat_map(at_once).collect(),
                unless,
            }
        };
        let meetings = self.walks.meetings.iter().filter_map(|meeting| {
            let &(arc, place) = meeting
                .places
                .iter()
                .find(|&&(_, place)| holds(model, place))?;
            Some(condition(meeting.pair, arc, place))
        });
        meetings.collect()
    }
}

/// Of two tokens that visit one vertex, one leaves no later than the other arrives.
fn visits_do_not_overlap(visits: &[Vec<Visit>]) -> Vec<Condition> {
    let mut guests: BTreeMap<Vertex, Vec<(usize, &Visit)>> = BTreeMap::new();
    let mut conditions = Vec::new();
    for (token, visit) in visits
        .iter()
        .enumerate()
        .flat_map(|(token, walk)| walk.iter().map(move |visit| (token, visit)))
    {
        let guests = guests.entry(visit.vertex).or_default();
        for &(_, other) in guests.iter().filter(|&&(guest, _)| guest != token) {
            let mut condition = Condition {
                demand: Vec::new(),
                unless: vec![!visit.stop, !other.stop],
            };
            for (first, second) in [(visit, other), (other, visit)] {
                match (&first.departure, second.arrival) {
                    (Ok(leaves), Some(arrives)) => condition.demand.push(vec![(*leaves, arrives)]),
                    (Err(onward), Some(_)) => condition.unless.extend(onward),
                    (_, None) => {}
                }
            }
            conditions.push(condition);
        }
        guests.push((token, visit));
    }
    conditions
}

fn holds(model: &Model, bit: Bit) -> bool {
    bit.lit().is_some_and(|lit| model.is_true(lit))
}
