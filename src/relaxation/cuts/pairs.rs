//! Disjunctive action landmarks of two tokens (compare Pommerening, Röger, Helmert and Bonet,
//! "LP-Based Heuristics for Cost-Optimal Planning", 2014).
//!
//! Take all other tokens off the graph. The two still cannot pass through one another, so in a
//! corridor they have to swap, or one has to step aside or go another way. A landmark is a set of
//! their moves without which they cannot both get home. That is corridor reasoning (Li,
//! Harabor, Stuckey, Ma, Gange and Koenig, 2021), with no need to recognise a corridor.

use rustc_hash::FxHashSet;
use tswap_checker::{Event, Hint, Kind};

use super::growth::{Growth, Space, Trial, trials};
use super::set::{HybridSet, Numbered};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Vertex};
use crate::relaxation::hints::{apart, hint};
use crate::relaxation::landmark::{PairLandmark, When};
use crate::relaxation::program::{Constraint, Program, Reason, Term, pair_of};
use crate::relaxation::solution::{LpSolution, TRACE, VIOLATION};

/// Few enough that the checker does not give up on a landmark that holds here.
const MOST_STATES: usize = 1 << 19;
/// The states are numbered, with a bit for each.
const MAX_VERTICES: usize = 1024;
/// With the steps that wait at it.
const BYTES_PER_STATE: usize = 200;
/// Moves with no flow are tried up to this reduced cost, so that a landmark has few that are of no help.
const CHEAP: f32 = 1.0;

impl PairLandmark {
    /// Whether it is one: without its moves, the two cannot get home. Its numbers may be anything.
    pub(crate) fn holds(&self, program: &Program<'_>) -> bool {
        let is_single = |colour: &Colour| program.counts.get(colour.index()) == Some(&1);
        let is_set = |arcs: &Vec<usize>| {
            arcs.is_sorted_by(|a, b| a < b) && arcs.iter().all(|&it| it < program.graph.arc_count())
        };
        let [one, other] = self.colours;
        if one == other
            || program.graph.vertex_count() > MAX_VERTICES
            || !self.colours.iter().all(is_single)
            || !self.arcs.iter().all(is_set)
        {
            return false;
        }
        let space = TwoTokens::new(program, self.colours, self.when, MOST_STATES);
        let mut barred = HybridSet::new();
        for step in self.moves(program) {
            barred.insert(&step);
        }
        let mut open = vec![space.start()];
        let mut reached = HybridSet::new();
        let mut count = 0;
        while let Some(state) = open.pop() {
            count += 1;
            if space.is_home(&state) || count > MOST_STATES {
                return false;
            }
            space.steps(&state, |step, next| {
                if !barred.contains(&step) && reached.insert(&next) {
                    open.push(next);
                }
            });
        }
        true
    }

    fn moves(&self, program: &Program<'_>) -> impl Iterator<Item = Term> {
        let tokens = self.colours.iter().zip(&self.arcs);
        tokens.flat_map(move |(&colour, arcs)| {
            arcs.iter()
                .map(move |&arc| Term::Move(program.move_of(colour, arc)))
        })
    }

    pub(crate) fn constraint(self, program: &Program<'_>) -> Constraint {
        let (least, slope) = self.when.constant_and_slope();
        let mut terms = Vec::from_iter(self.moves(program).map(|term| (term, 1)));
        if slope != 0 {
            let [one, other] = self.colours;
            terms.push((Term::Pair(pair_of(one, other)), -slope));
        }
        Constraint {
            terms,
            least,
            reason: Reason::Landmark(self),
        }
    }

    pub(crate) fn hint(&self, program: &Program<'_>) -> Hint {
        let [a, b] = self.colours;
        let mut events = match self.when {
            When::Apart => vec![Event::Meet(a.min(b).into(), a.max(b).into())],
            When::Meeting => vec![apart(a, b)],
            When::Always => Vec::new(),
        };
        events.extend(
            self.moves(program)
                .filter_map(|it| program.event(it, false)),
        );
        hint(Kind::Landmark, &self.colours, events)
    }
}

/// Two single tokens. Their swap takes two steps, so barring either move bars it.
struct TwoTokens<'a> {
    program: &'a Program<'a>,
    colours: [Colour; 2],
    goal: [Vertex; 2],
    when: When,
    most_states: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    BeforeSwap,
    /// The first token has made its move of the swap. Both still count as where they were.
    Swapping,
    AfterSwap,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PairState {
    at: [Vertex; 2],
    phase: Phase,
    number: u32,
}

impl Numbered for PairState {
    fn number(&self) -> Option<usize> {
        Some(self.number as usize)
    }
}

impl<'a> TwoTokens<'a> {
    #[inline]
    fn state(&self, u: Vertex, v: Vertex, phase: Phase) -> PairState {
        let number =
            3 * (u.index() * self.program.graph.vertex_count() + v.index()) + phase as usize;
        PairState {
            at: [u, v],
            phase,
            number: number as u32,
        }
    }

    fn new(program: &'a Program<'a>, colours: [Colour; 2], when: When, most_states: usize) -> Self {
        Self {
            program,
            colours,
            goal: colours.map(|colour| program.to_goals.sites(colour)[0]),
            when,
            most_states,
        }
    }
}

impl Space for TwoTokens<'_> {
    type State = PairState;

    fn start(&self) -> Self::State {
        let [u, v] = self.colours.map(|it| self.program.to_starts.sites(it)[0]);
        self.state(u, v, Phase::BeforeSwap)
    }

    fn is_home(&self, state: &PairState) -> bool {
        let is_spoken_of = match state.phase {
            Phase::BeforeSwap => self.when != When::Meeting,
            Phase::Swapping => false,
            Phase::AfterSwap => self.when != When::Apart,
        };
        state.at == self.goal && is_spoken_of
    }

    #[inline]
    fn steps(&self, state: &PairState, mut each: impl FnMut(Term, PairState)) {
        let [u, v] = state.at;
        let phase = state.phase;
        let step = |token: usize, arc| Term::Move(self.program.move_of(self.colours[token], arc));
        let graph = self.program.graph;
        if phase == Phase::Swapping {
            if let Some(arc) = graph.arc_between(v, u) {
                each(step(1, arc), self.state(v, u, Phase::AfterSwap));
            }
            return;
        }
        for (to, arc) in graph.exits(u) {
            if to != v {
                each(step(0, arc), self.state(to, v, phase));
            } else if phase == Phase::BeforeSwap && self.when != When::Apart {
                each(step(0, arc), self.state(u, v, Phase::Swapping));
            }
        }
        for (to, arc) in graph.exits(v).filter(|&(to, _)| to != u) {
            each(step(1, arc), self.state(u, to, phase));
        }
    }

    fn effort(&self) -> Effort {
        Effort::nanos(7)
    }

    fn most_states(&self) -> usize {
        self.most_states
    }
}

/// Where one token's flow goes.
struct Support {
    colour: Colour,
    trials: Vec<Trial>,
    visits: FxHashSet<Vertex>,
}

impl Support {
    fn of(point: &LpSolution<'_>, colour: Colour) -> Self {
        let program = point.program;
        let mut visits = FxHashSet::from_iter([program.to_starts.sites(colour)[0]]);
        for &arc in &point.arcs[colour.index()] {
            if point.flow(Term::Move(program.move_of(colour, arc))) > TRACE {
                visits.insert(program.graph.ends(arc).1);
            }
        }
        Self {
            colour,
            trials: trials(point, colour, &[], false, CHEAP),
            visits,
        }
    }
}

/// Landmarks that hold, and that `point` breaks.
pub(crate) fn separate(
    point: &LpSolution<'_>,
    budget: &Budget,
) -> Result<Vec<Constraint>, Exhausted> {
    let program = point.program;
    let mut found = Vec::new();
    if program.graph.vertex_count() > MAX_VERTICES {
        return Ok(found);
    }
    let singles = program
        .instance
        .colours()
        .filter(|&it| program.is_single(it));
    let supports = Vec::from_iter(singles.map(|colour| Support::of(point, colour)));
    for (index, one) in supports.iter().enumerate() {
        for other in &supports[..index] {
            if one.visits.is_disjoint(&other.visits) {
                continue;
            }
            let mut trials = [&one.trials[..], &other.trials].concat();
            for when in When::ALL {
                let landmark = find(point, [one.colour, other.colour], when, &mut trials, budget)?;
                found.extend(landmark.map(|it| it.constraint(program)));
            }
        }
    }
    Ok(found)
}

fn find(
    point: &LpSolution<'_>,
    colours: [Colour; 2],
    when: When,
    trials: &mut [Trial],
    budget: &Budget,
) -> Result<Option<PairLandmark>, Exhausted> {
    let program = point.program;
    let most_states = MOST_STATES.min(budget.memory_left() / BYTES_PER_STATE);
    let space = TwoTokens::new(program, colours, when, most_states);
    let (constant, slope) = when.constant_and_slope();
    let wanted = constant as f32 + slope as f32 * point.meetings(colours[0], colours[1]);
    let Some(growth) = Growth::new(&space, trials, wanted - VIOLATION, budget)? else {
        return Ok(None);
    };
    let mut arcs = [Vec::new(), Vec::new()];
    for step in growth.frontier() {
        if let Term::Move(movement) = step {
            let (colour, arc) = program.parts(movement);
            arcs[usize::from(colour == colours[1])].push(arc);
        }
    }
    let landmark = PairLandmark {
        colours,
        when,
        arcs,
    };
    Ok(landmark.holds(program).then_some(landmark))
}
