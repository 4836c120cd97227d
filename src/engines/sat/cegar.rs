//! Counterexample-guided abstraction refinement (CEGAR; Clarke, Grumberg, Jha, Lu and Veith, 2000).
//!
//! The [`Abstraction`] leaves out time. If the moves of a model can be put in an order, that is a
//! plan. If not, the reason becomes a clause that no plan breaks, and the solver is asked again.

use std::collections::BTreeMap;

use tswap_encodings::{Lit, Sink};
use tswap_solvers::{Answer, Cadical, Stop};

use super::ordering::{self, Demand, Move};
use super::slice::{Slice, conflict_limit};
use crate::formula::{Abstraction, Candidate, Visit};
use crate::instance::{Instance, Vertex};
use crate::plan::{Plan, Swap};

/// Several reasons from one model save calls of the solver.
const CLAUSES_PER_MODEL: usize = 8;
/// The solver does not say how many conflicts a call took, so each is charged its limit.
const FIRST_LIMIT: u64 = 100;

/// Rules out one model after another, until one is a plan, none is left, or `conflicts` are spent.
pub(super) fn solve(
    abstraction: &Abstraction,
    solver: &mut Cadical,
    instance: &Instance,
    conflicts: u64,
    stop: &Stop,
) -> Slice {
    let (mut spent, mut limit) = (0, FIRST_LIMIT);
    while spent < conflicts && !stop.is_raised() {
        spent += limit;
        match solver.solve(&[], Some(conflict_limit(limit)), stop) {
            Answer::Unsatisfiable => return Slice::NoPlan,
            Answer::Unknown => limit *= 2,
            Answer::Satisfiable(model) | Answer::Optimum(model) => {
                match refine(instance, &abstraction.candidate(&model), stop) {
                    Ok(plan) => return Slice::Plan(plan),
                    Err(clauses) => clauses.iter().for_each(|clause| solver.clause(clause)),
                }
                limit = FIRST_LIMIT;
            }
        }
    }
    Slice::Open
}

/// A demand on the order, which every plan has to meet unless it satisfies the clause `unless`.
struct Condition {
    demand: Demand,
    unless: Vec<Lit>,
}

/// The plan that follows `candidate`, or clauses that rule it out. Neither, once stopped.
pub(super) fn refine(
    instance: &Instance,
    candidate: &Candidate,
    stop: &Stop,
) -> Result<Plan, Vec<Vec<Lit>>> {
    let (mut swaps, mut first_moves, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for walk in &candidate.walks {
        first_moves.push(swaps.len());
        lengths.push(walk.len() - 1);
        swaps.extend(
            walk.windows(2)
                .map(|ends| Swap::new(ends[0].vertex, ends[1].vertex)),
        );
    }
    let mut conditions = meetings_happen(candidate, &first_moves);
    conditions.extend(visits_do_not_overlap(&candidate.walks, &first_moves));
    let mut clauses = Vec::new();
    while clauses.len() < CLAUSES_PER_MODEL {
        let demands: Vec<&Demand> = conditions.iter().map(|each| &each.demand).collect();
        match ordering::order(&lengths, &demands, stop) {
            Some(Ok(order)) if clauses.is_empty() => {
                return Ok(Plan::schedule(
                    instance,
                    order.into_iter().map(|one| swaps[one]),
                ));
            }
            Some(Err(core)) => {
                let lits = core.iter().flat_map(|&index| &conditions[index].unless);
                let mut clause: Vec<Lit> = lits.copied().collect();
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

/// Each meeting is one of the moves of each token across its place.
fn meetings_happen(candidate: &Candidate, first_moves: &[Move]) -> Vec<Condition> {
    let conditions = candidate.meetings.iter().map(|claim| {
        let [ones, others] = claim
            .sides
            .each_ref()
            .map(|(token, moves)| moves.iter().map(|at| first_moves[*token] + at));
        let at_once = |one| {
            others
                .clone()
                .map(move |other| vec![(one, other), (other, one)])
        };
        Condition {
            demand: ones.flat_map(at_once).collect(),
            unless: claim.unless.clone(),
        }
    });
    conditions.collect()
}

/// A visit, with the moves that begin and end it.
#[derive(Clone, Copy)]
struct Stay<'a> {
    token: usize,
    visit: &'a Visit,
    arrival: Option<Move>,
    departure: Option<Move>,
}

/// Of two tokens that visit one vertex, one leaves no later than the other arrives.
fn visits_do_not_overlap(walks: &[Vec<Visit>], first_moves: &[Move]) -> Vec<Condition> {
    let stays = walks.iter().enumerate().flat_map(|(token, walk)| {
        walk.iter().enumerate().map(move |(at, visit)| Stay {
            token,
            visit,
            arrival: at.checked_sub(1).map(|before| first_moves[token] + before),
            departure: (at + 1 < walk.len()).then_some(first_moves[token] + at),
        })
    });
    let mut by_vertex: BTreeMap<Vertex, Vec<Stay<'_>>> = BTreeMap::new();
    let mut conditions = Vec::new();
    for stay in stays {
        let earlier = by_vertex.entry(stay.visit.vertex).or_default();
        for &other in earlier.iter().filter(|other| other.token != stay.token) {
            let mut condition = Condition {
                demand: Vec::new(),
                unless: vec![!stay.visit.stop, !other.visit.stop],
            };
            for (first, second) in [(stay, other), (other, stay)] {
                match (first.departure, second.arrival) {
                    (Some(leaves), Some(arrives)) => condition.demand.push(vec![(leaves, arrives)]),
                    (None, Some(_)) => condition.unless.extend(&first.visit.onward),
                    (_, None) => {}
                }
            }
            conditions.push(condition);
        }
        earlier.push(stay);
    }
    conditions
}
