//! Disjunctive action landmarks of two tokens, which the flow LP takes as cuts (compare Pommerening, Röger, Helmert
//! and Bonet, "LP-Based Heuristics for Cost-Optimal Planning", 2014).
//!
//! Take all other tokens off the graph. The two still cannot pass through one another, so in a
//! corridor they have to swap, or one has to step aside or go another way. A landmark is a set of
//! their moves without which they cannot both get home. That is corridor reasoning (Li,
//! Harabor, Stuckey, Ma, Gange and Koenig, 2021), with no need to recognise a corridor.

use super::arcs::Arcs;
use crate::analysis::Pair;
use crate::instance::{Colour, Instance, Vertex};

const MAX_VERTICES: usize = 1024;
const BYTES_PER_STATE: usize = 32;

/// The plans that a landmark speaks of. None swaps two tokens twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum When {
    /// Those in which the two never swap.
    Apart,
    /// Those in which they do.
    Meeting,
    Always,
}

impl When {
    pub(crate) const ALL: [Self; 3] = [Self::Apart, Self::Meeting, Self::Always];

    /// A plan makes at least `constant + slope * meetings` of the landmark's moves.
    pub(crate) fn constant_and_slope(self) -> (i8, i8) {
        match self {
            Self::Apart => (1, -1),
            Self::Meeting => (0, 1),
            Self::Always => (1, 0),
        }
    }

    fn covers(self, have_met: bool) -> bool {
        self == Self::Always || have_met == (self == Self::Meeting)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Landmark {
    /// Two colours that have one token each.
    pub(crate) colours: [Colour; 2],
    pub(crate) when: When,
    /// For each of them, arcs by number, ascending.
    pub(crate) arcs: [Vec<usize>; 2],
}

/// Explores what two tokens can reach with some of their moves.
pub(crate) struct Explorer<'a> {
    arcs: &'a Arcs,
    vertices: usize,
    /// The start and goal of each colour that has one token.
    trips: Vec<Option<[Vertex; 2]>>,
    goal: [Vertex; 2],
    when: When,
    /// By token and arc.
    is_allowed: [Vec<bool>; 2],
    is_reached: Vec<bool>,
    reached: Vec<Pair>,
    /// By token and vertex, the positions in `reached` of the states that have it there.
    by_vertex: [Vec<Vec<u32>>; 2],
    /// The states that were looked at, in all.
    pub(crate) work: u64,
}

impl<'a> Explorer<'a> {
    /// What one needs at most, or `None` if the graph is too large for it.
    pub(crate) fn bytes(instance: &Instance) -> Option<usize> {
        let vertices = instance.start().len();
        (vertices <= MAX_VERTICES).then(|| 2 * vertices * vertices * BYTES_PER_STATE)
    }

    pub(crate) fn new(instance: &Instance, arcs: &'a Arcs) -> Self {
        let (counts, vertices) = (instance.colour_counts(), instance.start().len());
        let trip = |&count| (count == 1).then_some([Vertex::new(0); 2]);
        let mut trips: Vec<_> = counts.iter().map(trip).collect();
        for (side, placement) in [instance.start(), instance.goal()].into_iter().enumerate() {
            for (vertex, colour) in instance.graph().vertices().zip(placement) {
                if let Some(trip) = &mut trips[colour.index()] {
                    trip[side] = vertex;
                }
            }
        }
        Self {
            arcs,
            vertices,
            trips,
            goal: [Vertex::new(0); 2],
            when: When::Always,
            is_allowed: [(); 2].map(|()| vec![false; arcs.ends.len()]),
            is_reached: vec![false; 2 * vertices * vertices],
            reached: Vec::new(),
            by_vertex: [(); 2].map(|()| vec![Vec::new(); vertices]),
            work: 0,
        }
    }

    /// Whether `landmark` is one: without its moves, the two cannot get home.
    pub(crate) fn confirms(&mut self, landmark: &Landmark) -> bool {
        if !self.begin(landmark.colours, landmark.when) {
            return false;
        }
        for (is_allowed, arcs) in self.is_allowed.iter_mut().zip(&landmark.arcs) {
            is_allowed.fill(true);
            for &arc in arcs {
                let Some(is_allowed) = is_allowed.get_mut(arc) else {
                    return false;
                };
                *is_allowed = false;
            }
        }
        !self.spread(0)
    }

    /// For each token, the moves that are not allowed and would reach a new state.
    pub(crate) fn frontier(&self) -> [Vec<usize>; 2] {
        [0, 1].map(|token| {
            let mut arcs = Vec::new();
            for &state in &self.reached {
                for &(to, arc) in self.arcs.from(state.at[token]) {
                    let is_new = |next| !self.is_reached[self.index(next)];
                    if !self.is_allowed[token][arc]
                        && self.step(state, token, to).is_some_and(is_new)
                    {
                        arcs.push(arc);
                    }
                }
            }
            arcs.sort_unstable();
            arcs.dedup();
            arcs
        })
    }

    /// Begins anew with no move allowed. False if these are no two single tokens, or the start is already an end.
    pub(crate) fn begin(&mut self, colours: [Colour; 2], when: When) -> bool {
        self.forget(0);
        let trip = |colour: Colour| self.trips.get(colour.index()).copied().flatten();
        let (Some(one), Some(other)) = (trip(colours[0]), trip(colours[1])) else {
            return false;
        };
        let [at, goal] = [0, 1].map(|side| [one[side], other[side]]);
        (self.goal, self.when) = (goal, when);
        self.is_allowed.iter_mut().for_each(|it| it.fill(false));
        let have_met = false;
        colours[0] != colours[1] && !self.visit(Pair { at, have_met })
    }

    /// Allows one more move, unless that gets the two home.
    pub(crate) fn allow(&mut self, token: usize, arc: usize) -> bool {
        let (known, (from, to)) = (self.reached.len(), self.arcs.ends[arc]);
        self.is_allowed[token][arc] = true;
        let there = self.by_vertex[token][from.index()].len();
        self.work += there as u64;
        let is_home = (0..there).any(|index| {
            let state = self.reached[self.by_vertex[token][from.index()][index] as usize];
            self.try_step(state, token, to, arc)
        }) || self.spread(known);
        if is_home {
            self.forget(known);
            self.is_allowed[token][arc] = false;
        }
        !is_home
    }

    /// Goes on from the states from `first` on. Says whether that gets the two home.
    fn spread(&mut self, first: usize) -> bool {
        let mut next = first;
        while let Some(&state) = self.reached.get(next) {
            next += 1;
            self.work += 1;
            for token in [0, 1] {
                for &(to, arc) in self.arcs.from(state.at[token]) {
                    if self.is_allowed[token][arc] && self.try_step(state, token, to, arc) {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn try_step(&mut self, state: Pair, token: usize, to: Vertex, arc: usize) -> bool {
        let is_possible = to != state.at[1 - token] || self.is_allowed[1 - token][arc ^ 1];
        let next = is_possible.then(|| self.step(state, token, to));
        next.flatten().is_some_and(|next| self.visit(next))
    }

    fn step(&self, state: Pair, token: usize, to: Vertex) -> Option<Pair> {
        let is_spoken_of = |next: &Pair| !next.have_met || self.when != When::Apart;
        state.step(token, to).filter(is_spoken_of)
    }

    /// Says whether `state` is an end that the landmark speaks of.
    fn visit(&mut self, state: Pair) -> bool {
        let index = self.index(state);
        if !std::mem::replace(&mut self.is_reached[index], true) {
            for (lists, at) in self.by_vertex.iter_mut().zip(state.at) {
                lists[at.index()].push(self.reached.len() as u32);
            }
            self.reached.push(state);
        }
        state.at == self.goal && self.when.covers(state.have_met)
    }

    fn forget(&mut self, keep: usize) {
        for position in keep..self.reached.len() {
            let index = self.index(self.reached[position]);
            self.is_reached[index] = false;
            for (lists, at) in self.by_vertex.iter_mut().zip(self.reached[position].at) {
                lists[at.index()].pop();
            }
        }
        self.reached.truncate(keep);
    }

    fn index(&self, state: Pair) -> usize {
        (state.at[0].index() * self.vertices + state.at[1].index()) * 2
            + usize::from(state.have_met)
    }
}
