//! Landmarks of more than two tokens, or of repeated colours: what they must do when they are in
//! one another's way.

use smallvec::SmallVec;
use tswap_checker::{Event, Hint, Kind};

use super::growth::{Growth, Space};
use super::separation::{Separation, VIOLATION, hint};
use crate::budget::{Effort, Exhausted};
use crate::instance::{Colour, Vertex};
use crate::relaxation::branch_and_cut::program::{Program, Term};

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
struct Tuple<'a> {
    program: &'a Program<'a>,
    /// The colour of each token, ascending.
    tokens: Vec<Colour>,
    /// The start and the goal.
    ends: [Vec<u32>; 2],
    /// The pairs that the ways home must have swapped.
    must_meet: Vec<u32>,
}

impl Space for Tuple<'_> {
    /// Each token's vertex, ascending within a colour. Then the single pairs that have met, ascending.
    type State = SmallVec<[u32; 6]>;

    fn start(&self) -> Self::State {
        self.ends[0][..].into()
    }

    fn is_home(&self, state: &Self::State) -> bool {
        let (at, met) = state.split_at(self.tokens.len());
        at == self.ends[1] && self.must_meet.iter().all(|pair| met.contains(pair))
    }

    fn steps(&self, state: &Self::State, mut each: impl FnMut(Term, Self::State)) {
        let (program, (at, met)) = (self.program, state.split_at(self.tokens.len()));
        for (token, (&colour, &from)) in self.tokens.iter().zip(at).enumerate() {
            for &(to, arc) in program.arcs.from(Vertex::new(from as usize)) {
                let other = at.iter().position(|&it| it as usize == to.index());
                let swap =
                    other.map(|other| (other, program.swap_of(colour, arc, self.tokens[other])));
                if swap.is_some_and(|(other, swap)| {
                    self.tokens[other] <= colour || met.contains(&swap.pair)
                }) {
                    continue;
                }
                let mut next = SmallVec::from_slice(state);
                self.put(&mut next, token, to.index() as u32);
                if let Some((other, swap)) = swap {
                    self.put(&mut next, other, from);
                    if program.limits[swap.pair as usize] == 1 {
                        next.insert(
                            at.len() + met.partition_point(|&pair| pair < swap.pair),
                            swap.pair,
                        );
                    }
                }
                each(
                    swap.map_or(Term::Move(program.move_of(colour, arc)), |it| {
                        Term::Swap(it.1)
                    }),
                    next,
                );
            }
        }
    }

    fn effort(&self) -> Effort {
        Effort::nanos(80 + 10 * self.tokens.len() as u64)
    }
}

impl Tuple<'_> {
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
    separation: &Separation<'_>,
    colours: &[Colour],
    cheap: f32,
    most_states: usize,
) -> Result<Option<Hint>, Exhausted> {
    let (program, instance) = (separation.program, separation.program.instance);
    let ends = [instance.start(), instance.goal()].map(|side| {
        let of = |&colour: &Colour| {
            (0..)
                .zip(side)
                .filter(move |it| *it.1 == colour)
                .map(|it| it.0)
        };
        colours.iter().flat_map(of).collect::<Vec<u32>>()
    });
    let tokens = ends[0]
        .iter()
        .map(|&v| instance.start()[v as usize])
        .collect();
    let (mut must_meet, mut events, mut apart, mut steps) =
        (Vec::new(), Vec::new(), 0.0, Vec::new());
    for (index, &b) in colours.iter().enumerate() {
        steps.extend(separation.steps(b, colours, true, cheap));
        for &a in &colours[..index] {
            let (pair, meetings) = (
                crate::relaxation::lp::pair(a.index(), b.index()),
                separation.meetings(a, b),
            );
            if program.limits[pair] == 1 && meetings > MOSTLY {
                must_meet.push(pair as u32);
                events.push(Event::Apart(a.into(), b.into()));
                apart += 1.0 - meetings;
            }
        }
    }
    steps.sort_by_key(|it| it.0);
    steps.dedup_by_key(|it| it.0);
    let (space, most) = (
        Tuple {
            program,
            tokens,
            ends,
            must_meet,
        },
        1.0 - VIOLATION - apart,
    );
    let growth = Growth::new(&space, steps, most, most_states, separation.budget)?;
    Ok((growth.barred < most).then(|| {
        events.extend(
            growth
                .frontier()
                .into_iter()
                .filter_map(|step| program.event(step, true)),
        );
        hint(Kind::Landmark, colours, events)
    }))
}

fn is_stuck(
    separation: &Separation<'_>,
    colours: &[Colour],
    most_states: usize,
) -> Result<bool, Exhausted> {
    Ok(landmark(separation, colours, f32::NEG_INFINITY, most_states)?.is_some())
}

/// Landmarks of three single tokens, one of which meets both others.
pub(super) fn of_triples(separation: &Separation<'_>) -> Result<Vec<Hint>, Exhausted> {
    let (program, mut found) = (separation.program, Vec::new());
    let singles = Vec::from_iter(
        program
            .instance
            .colours()
            .filter(|it| program.counts[it.index()] == 1),
    );
    for (third, &c) in singles.iter().enumerate() {
        for (second, &b) in singles[..third].iter().enumerate() {
            for &a in &singles[..second] {
                let meetings =
                    [(a, b), (a, c), (b, c)].map(|(one, other)| separation.meetings(one, other));
                let is_linked = meetings.iter().filter(|&&it| it > PARTLY).count() >= 2;
                if is_linked && is_stuck(separation, &[a, b, c], TRIPLE_STATES)? {
                    found.extend(landmark(separation, &[a, b, c], CHEAP, TRIPLE_STATES)?);
                }
            }
        }
    }
    Ok(found)
}

/// A landmark of as few colours as are stuck by themselves, if all of them together are.
pub(super) fn of_all(separation: &Separation<'_>) -> Result<Option<Hint>, Exhausted> {
    let program = separation.program;
    let present = program
        .instance
        .colours()
        .filter(|it| program.counts[it.index()] > 0);
    // The empties are where no token is.
    let mut colours = Vec::from_iter(present.filter(|it| !it.is_empty() || program.counts[0] == 1));
    if !is_stuck(separation, &colours, ALL_STATES)? {
        return Ok(None);
    }
    for index in (0..colours.len()).rev() {
        let colour = colours.remove(index);
        if !is_stuck(separation, &colours, ALL_STATES)? {
            colours.insert(index, colour);
        }
    }
    landmark(separation, &colours, CHEAP, ALL_STATES)
}
