//! The search for an *agenda*: who meets whom, where, and in which order.
//!
//! Between meetings the tokens take shortest paths and pass through one another. Every optimal
//! plan has an agenda that costs no more, so a level with no agenda has no plan. Lone moves are
//! never branched on, and neither is the order of meetings that share no token: a token names its
//! next partner, and two that name each other meet.

use rustc_hash::FxHashMap;

use super::tables::{MOVE, Tables};
use super::trips::{MAX_TOKENS, Partners, Trips, members};
use super::{Interrupted, Pace};
use crate::instance::Vertex;

const NODES_PER_PACE: u64 = 256;

/// Two tokens swap; the first takes `arc`.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub(super) tokens: [usize; 2],
    pub(super) arc: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Next {
    Open,
    Meets(u8),
    Home,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Token {
    /// Its start, or where its last meeting left it.
    at: Vertex,
    partners: Partners,
    next: Next,
}

const GONE: Token = Token {
    at: Vertex::new(0),
    partners: 0,
    next: Next::Home,
};

type State = [Token; MAX_TOKENS];

/// What a search below a node came to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Found {
    Nothing,
    Agendas,
}

/// Hears of each agenda, as meetings in an order that they can take.
pub(super) type Visitor<'a> = &'a mut dyn FnMut(&[Meeting]) -> Result<(), Interrupted>;

pub(super) struct Agendas<'a> {
    trips: &'a Trips<'a>,
    tables: &'a Tables<'a>,
    pace: Pace<'a>,
    visit: Visitor<'a>,
    /// By token and partner, the arcs on which an agenda of this level may have them meet.
    arcs: Vec<Vec<Vec<usize>>>,
    /// The greatest budget that is too small for a state.
    refuted: FxHashMap<State, i32>,
    max_refuted: usize,
    meetings: Vec<Meeting>,
    nodes: u64,
}

impl<'a> Agendas<'a> {
    /// Visits the agendas of at most `swaps`, leaving out some that others make needless.
    pub(super) fn search(
        tables: &'a Tables<'a>,
        swaps: i32,
        memory: usize,
        pace: Pace<'a>,
        visit: Visitor<'a>,
    ) -> Result<Found, Interrupted> {
        let (trips, slack) = (tables.trips, swaps * MOVE - tables.total());
        let tokens = 0..trips.len();
        let regrets: Vec<_> = tokens
            .clone()
            .map(|token| tables.regrets(token, slack, pace))
            .collect::<Result<_, _>>()?;
        // What the two tokens of a meeting pay beyond their least has to fit in the slack.
        let affordable = |i: usize, j: usize| {
            (0..trips.arcs.len())
                .filter(|&arc| regrets[i][j][arc] + regrets[j][i][arc ^ 1] <= slack)
                .collect()
        };
        let arcs: Vec<Vec<Vec<usize>>> = tokens
            .clone()
            .map(|i| tokens.clone().map(|j| affordable(i, j)).collect())
            .collect();
        let mut state = [GONE; MAX_TOKENS];
        for i in tokens.clone() {
            let partners = tokens
                .clone()
                .filter(|&j| !arcs[i][j].is_empty())
                .map(|j| 1 << j)
                .sum();
            state[i] = Token {
                at: trips.starts[i],
                partners,
                next: Next::Open,
            };
        }
        // A hash map that grows has both sizes in memory, and room to spare.
        let max_refuted = memory / (4 * size_of::<(State, i32)>());
        let refuted = FxHashMap::default();
        Self {
            trips,
            tables,
            pace,
            visit,
            arcs,
            refuted,
            max_refuted,
            meetings: Vec::new(),
            nodes: 0,
        }
        .explore(&state, swaps * MOVE)
    }

    fn explore(&mut self, state: &State, budget: i32) -> Result<Found, Interrupted> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_PER_PACE) {
            (self.pace)(NODES_PER_PACE)?;
        }
        let owed: [i32; MAX_TOKENS] = std::array::from_fn(|i| self.owed(state, i));
        let slack = budget - owed.iter().sum::<i32>();
        if slack < 0
            || self
                .refuted
                .get(state)
                .is_some_and(|&too_small| too_small >= budget)
        {
            return Ok(Found::Nothing);
        }
        let mutual = |i| {
            partner(state, i)
                .filter(|&j| partner(state, j) == Some(i))
                .map(|j| (i, j))
        };
        let children = if let Some((i, j)) = (0..self.trips.len()).find_map(mutual) {
            self.meet(state, i, j, owed[i] + owed[j] + slack)
        } else if let Some(children) = self.decide(state, &owed, slack) {
            children
        } else {
            return (self.visit)(&self.meetings).map(|()| Found::Agendas);
        };
        let (mut found, depth) = (Found::Nothing, self.meetings.len());
        for (step, cost) in children {
            let child = self.apply(state, step);
            if self.explore(&child, budget - cost)? == Found::Agendas {
                found = Found::Agendas;
            }
            self.meetings.truncate(depth);
        }
        if found == Found::Nothing {
            if self.refuted.len() >= self.max_refuted {
                self.refuted.clear();
            }
            self.refuted.insert(*state, budget);
        }
        Ok(found)
    }

    fn apply(&mut self, state: &State, step: Step) -> State {
        let mut state = *state;
        match step {
            Step::Name(token, partner) => state[token].next = Next::Meets(partner as u8),
            Step::GoHome(token) => {
                state[token] = GONE;
                state
                    .iter_mut()
                    .for_each(|other| other.partners &= !(1 << token));
            }
            Step::Meet(meeting) => {
                let ([i, j], (u, v)) = (meeting.tokens, self.trips.arcs[meeting.arc]);
                for (token, other, at) in [(i, j, v), (j, i, u)] {
                    state[token] = Token {
                        at,
                        partners: state[token].partners ^ 1 << other,
                        next: Next::Open,
                    };
                }
                self.meetings.push(meeting);
            }
        }
        state
    }

    /// The least that a token still pays.
    fn owed(&self, state: &State, i: usize) -> i32 {
        match state[i].next {
            Next::Home => 0,
            Next::Open => self.tables.least(i, state[i].partners)[state[i].at.index()],
            Next::Meets(j) => self.owed_if_next(state, i, j.into()),
        }
    }

    fn owed_if_next(&self, state: &State, i: usize, j: usize) -> i32 {
        let onwards = self.tables.least(i, state[i].partners ^ 1 << j);
        let (distances, shares) = (
            self.trips.distances(state[i].at),
            self.tables.shares.of(i, j),
        );
        let along = |&arc: &usize| {
            let (from, to) = self.trips.arcs[arc];
            distances[from.index()] as i32 * MOVE + shares[arc] + onwards[to.index()]
        };
        self.arcs[i][j].iter().map(along).min().unwrap_or(0)
    }

    /// For each arc on which `i` and `j` may meet next: what the two then still pay in all, what
    /// of that is paid by the end of the meeting, and the arc.
    fn ways_to_meet(
        &self,
        state: &State,
        i: usize,
        j: usize,
    ) -> impl Iterator<Item = (i32, i32, usize)> {
        let [(to_here, onwards), (to_there, other_onwards)] =
            [(i, j), (j, i)].map(|(own, other)| {
                (
                    self.trips.distances(state[own].at),
                    self.tables.least(own, state[own].partners ^ 1 << other),
                )
            });
        self.arcs[i][j].iter().map(move |&arc| {
            let (u, v) = (
                self.trips.arcs[arc].0.index(),
                self.trips.arcs[arc].1.index(),
            );
            let cost = (to_here[u] + to_there[v] + 1) as i32 * MOVE;
            (cost + onwards[v] + other_onwards[u], cost, arc)
        })
    }

    /// The places for a meeting that both have named, if the two can pay `limit` in all.
    fn meet(&self, state: &State, i: usize, j: usize, limit: i32) -> Vec<(Step, i32)> {
        let mut ways: Vec<_> = self
            .ways_to_meet(state, i, j)
            .filter(|way| way.0 <= limit)
            .collect();
        ways.sort_unstable_by_key(|&(_, cost, arc)| (cost, arc));
        let mut kept: Vec<(i32, i32, usize)> = Vec::new();
        for way in ways {
            // If both can walk on from another meeting to where this one leaves them, for no
            // more in all, then whatever follows this one can follow that one.
            let (u, v) = self.trips.arcs[way.2];
            let (to_u, to_v) = (self.trips.distances(u), self.trips.distances(v));
            let covers = |&(_, cost, arc): &(i32, i32, usize)| {
                let (a, b) = self.trips.arcs[arc];
                cost + (to_u[a.index()] + to_v[b.index()]) as i32 * MOVE <= way.1
            };
            if !kept.iter().any(covers) {
                kept.push(way);
            }
        }
        kept.sort_unstable();
        kept.into_iter()
            .map(|(_, cost, arc)| {
                (
                    Step::Meet(Meeting {
                        tokens: [i, j],
                        arc,
                    }),
                    cost,
                )
            })
            .collect()
    }

    /// The choices of the undecided token that has the fewest cheap ones. `None` if all are home.
    fn decide(&self, state: &State, owed: &[i32], slack: i32) -> Option<Vec<(Step, i32)>> {
        let breadth = |choices: &[(i32, Step)]| {
            choices
                .iter()
                .map(|choice| MOVE * MOVE / (MOVE / 4 + choice.0.max(0)))
                .sum::<i32>()
        };
        let mut best: Option<Vec<(i32, Step)>> = None;
        for i in (0..self.trips.len()).filter(|&i| state[i].next == Next::Open) {
            let mut choices = self.choices(state, i, owed);
            choices.retain(|&(regret, _)| regret <= slack);
            if best
                .as_deref()
                .is_none_or(|best| breadth(&choices) < breadth(best))
                && best.insert(choices).is_empty()
            {
                break;
            }
        }
        let mut choices = best?;
        choices.sort_by_key(|&(regret, _)| regret);
        let cost = |step| {
            if let Step::GoHome(i) = step {
                self.way_home(state, i)
            } else {
                0
            }
        };
        Some(
            choices
                .into_iter()
                .map(|(_, step)| (step, cost(step)))
                .collect(),
        )
    }

    /// What token `i` may do next, each with the least that it adds to what is owed.
    fn choices(&self, state: &State, i: usize, owed: &[i32]) -> Vec<(i32, Step)> {
        let mut choices = Vec::new();
        let mut is_awaited = false;
        for j in members(state[i].partners) {
            // If `j` waits for someone who waits for `i`, then `i` cannot meet `j` first.
            let first_to_move =
                std::iter::successors(Some(j), |&token| partner(state, token)).last();
            if partner(state, j) == Some(i) {
                is_awaited = true;
                let least = self.ways_to_meet(state, i, j).map(|way| way.0).min();
                choices.extend(least.map(|least| (least - owed[i] - owed[j], Step::Name(i, j))));
            } else if first_to_move != Some(i) {
                choices.push((self.owed_if_next(state, i, j) - owed[i], Step::Name(i, j)));
            }
        }
        if !is_awaited {
            let left_behind = members(state[i].partners).filter(|&j| state[j].next == Next::Open);
            let loss = |j: usize| {
                self.tables.least(j, state[j].partners ^ 1 << i)[state[j].at.index()] - owed[j]
            };
            choices.push((
                self.way_home(state, i) - owed[i] + left_behind.map(loss).sum::<i32>(),
                Step::GoHome(i),
            ));
        }
        choices
    }

    fn way_home(&self, state: &State, i: usize) -> i32 {
        self.tables.least(i, 0)[state[i].at.index()]
    }
}

#[derive(Clone, Copy)]
enum Step {
    Name(usize, usize),
    GoHome(usize),
    Meet(Meeting),
}

fn partner(state: &State, token: usize) -> Option<usize> {
    match state[token].next {
        Next::Meets(partner) => Some(partner.into()),
        Next::Open | Next::Home => None,
    }
}
