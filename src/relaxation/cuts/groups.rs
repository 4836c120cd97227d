//! Landmarks of more than two tokens, or of repeated colours: what they must do when they are in
//! one another's way.

use smallvec::SmallVec;
use tswap_checker::Kind;

use super::growth::{Growth, Space, trials};
use super::set::Numbered;
use crate::analysis::Distances;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Vertex};
use crate::relaxation::hints::{apart, hint};
use crate::relaxation::program::{Constraint, Program, Term, pair_of};
use crate::relaxation::solution::{LpSolution, VIOLATION};

/// A pair that meets more than this is made to meet.
const MOSTLY: f32 = 0.7;
/// Three tokens are tried if one meets both others more than this.
const PARTLY: f32 = 0.2;
/// Steps of a lower reduced cost are kept out of a landmark, or the LP would just take one of them.
const CHEAP: f32 = 0.2;
/// The most states of a search for three tokens, and for all.
const TRIPLE_STATES: usize = 2000;
const ALL_STATES: usize = 20_000;

/// Some colours alone on the graph.
struct TokenGroup<'a> {
    program: &'a Program<'a>,
    /// The colour of each token, ascending.
    tokens: Vec<Colour>,
    start: Vec<u32>,
    goal: Vec<u32>,
    /// The pairs that the ways home must have swapped.
    must_meet: Vec<u32>,
    most_states: usize,
}

impl Numbered for SmallVec<[u32; 6]> {}

impl Space for TokenGroup<'_> {
    /// Each token's vertex, ascending within a colour. Then the single pairs that have met, ascending.
    type State = SmallVec<[u32; 6]>;

    fn start(&self) -> Self::State {
        self.start[..].into()
    }

    fn is_home(&self, state: &Self::State) -> bool {
        let (at, met) = state.split_at(self.tokens.len());
        at == self.goal && self.must_meet.iter().all(|pair| met.contains(pair))
    }

    fn steps(&self, state: &Self::State, mut each: impl FnMut(Term, Self::State)) {
        let program = self.program;
        let (at, met) = state.split_at(self.tokens.len());
        for (token, (&colour, &from)) in self.tokens.iter().zip(at).enumerate() {
            for (to, arc) in program.graph.exits(Vertex::new(from as usize)) {
                let to = to.index() as u32;
                let mut next = SmallVec::from_slice(state);
                self.put(&mut next, token, to);
                let Some(other) = at.iter().position(|&it| it == to) else {
                    each(Term::Move(program.move_of(colour, arc)), next);
                    continue;
                };
                let swap = program.swap_of(colour, arc, self.tokens[other]);
                if self.tokens[other] <= colour || met.contains(&swap.pair) {
                    continue;
                }
                self.put(&mut next, other, from);
                if program.limits[swap.pair as usize] == 1 {
                    let position = met.partition_point(|&pair| pair < swap.pair);
                    next.insert(at.len() + position, swap.pair);
                }
                each(Term::Swap(swap), next);
            }
        }
    }

    fn effort(&self) -> Effort {
        Effort::nanos(80 + 10 * self.tokens.len() as u64)
    }

    fn most_states(&self) -> usize {
        self.most_states
    }
}

impl TokenGroup<'_> {
    fn put(&self, state: &mut [u32], token: usize, vertex: u32) {
        let colour = self.tokens[token];
        state[token] = vertex;
        let first = self.tokens.partition_point(|&it| it < colour);
        state[first..][..self.program.counts[colour.index()]].sort_unstable();
    }
}

/// A landmark of the ascending `colours` that the point breaks. Steps of a reduced cost below
/// `cheap` are kept out of it where they can be.
fn landmark(
    point: &LpSolution<'_>,
    colours: &[Colour],
    cheap: f32,
    most_states: usize,
    budget: &Budget,
) -> Result<Option<Constraint>, Exhausted> {
    let program = point.program;
    let vertices = |side: &Distances<'_>| {
        let vertices = colours.iter().flat_map(|&colour| side.sites(colour));
        vertices.map(|vertex| vertex.index() as u32).collect()
    };
    let mut group = TokenGroup {
        program,
        tokens: Vec::new(),
        start: vertices(&program.to_starts),
        goal: vertices(&program.to_goals),
        must_meet: Vec::new(),
        most_states,
    };
    let mut steps = Vec::new();
    let mut events = Vec::new();
    let mut most_barred = 1.0 - VIOLATION;
    for (index, &b) in colours.iter().enumerate() {
        group
            .tokens
            .extend(std::iter::repeat_n(b, program.counts[b.index()]));
        steps.extend(trials(point, b, colours, true, cheap));
        for &a in &colours[..index] {
            if program.is_single(a) && program.is_single(b) && point.meetings(a, b) > MOSTLY {
                group.must_meet.push(pair_of(a, b));
                events.push(apart(a, b));
                most_barred -= 1.0 - point.meetings(a, b);
            }
        }
    }
    steps.sort_by_key(|it| it.step);
    steps.dedup_by_key(|it| it.step);
    let Some(growth) = Growth::new(&group, &mut steps, most_barred, budget)? else {
        return Ok(None);
    };
    let frontier = growth.frontier().into_iter();
    events.extend(frontier.filter_map(|step| program.event(step, true)));
    Ok(program.constraint(hint(Kind::Landmark, colours, events)))
}

/// Landmarks of three single tokens, one of which meets both others.
pub(super) fn of_triples(
    point: &LpSolution<'_>,
    budget: &Budget,
) -> Result<Vec<Constraint>, Exhausted> {
    let colours = point.program.instance.colours();
    let singles = Vec::from_iter(colours.filter(|&it| point.program.is_single(it)));
    let mut found = Vec::new();
    for (third, &c) in singles.iter().enumerate() {
        for (second, &b) in singles[..third].iter().enumerate() {
            for &a in &singles[..second] {
                let meetings = [
                    point.meetings(a, b),
                    point.meetings(a, c),
                    point.meetings(b, c),
                ];
                let is_linked = meetings.iter().filter(|&&it| it > PARTLY).count() >= 2;
                let find = |cheap| landmark(point, &[a, b, c], cheap, TRIPLE_STATES, budget);
                // Most fail, which the steps with flow alone show far sooner.
                if is_linked && find(f32::NEG_INFINITY)?.is_some() {
                    found.extend(find(CHEAP)?);
                }
            }
        }
    }
    Ok(found)
}

/// A landmark of as few colours as are stuck by themselves, if all of them together are.
pub(super) fn of_everyone(
    point: &LpSolution<'_>,
    budget: &Budget,
) -> Result<Option<Constraint>, Exhausted> {
    let program = point.program;
    let find = |colours: &[Colour], cheap| landmark(point, colours, cheap, ALL_STATES, budget);
    let mut colours = Vec::from_iter(program.instance.colours());
    colours.retain(|it| program.counts[it.index()] > 0);
    // The empties are where no token is.
    colours.retain(|&it| !it.is_empty() || program.is_single(it));
    if find(&colours, f32::NEG_INFINITY)?.is_none() {
        return Ok(None);
    }
    for index in (0..colours.len()).rev() {
        let colour = colours.remove(index);
        if find(&colours, f32::NEG_INFINITY)?.is_none() {
            colours.insert(index, colour);
        }
    }
    find(&colours, CHEAP)
}
