//! Cuts against meetings that wait for one another. The LP has no time, so it lets a meet b before
//! c, c meet a before b, and b meet c before a. Some token of such a circle must do something else.

use rustc_hash::FxHashMap;
use tswap_checker::{Event, Hint, Kind};

use super::growth::{Growth, Space};
use super::separation::{Separation, VIOLATION, hint};
use crate::budget::{Effort, Exhausted};
use crate::instance::{Colour, Vertex};
use crate::relaxation::branch_and_cut::program::{Program, Term};

/// The most tokens in a circle, and the most paths that are tried for one.
const LONGEST: usize = 10;
const MOST_PATHS: u64 = 200_000;
/// Longer circles are not sought after this many, and none at all after that many.
const ENOUGH: usize = 10;
const MOST: usize = 100;
/// Tokens that meet less than this are no partners.
const LEAST_MEETINGS: f32 = 0.3;
const PER_STEP: Effort = Effort::nanos(40);

/// The ways home on which `token` meets `after`, and later `before`: those that break the circle.
struct Reversed<'a> {
    program: &'a Program<'a>,
    circle: [Colour; 3],
    trip: [Vertex; 2],
}

impl Space for Reversed<'_> {
    /// Where it is, and how many of the two it has met.
    type State = (Vertex, u8);

    fn start(&self) -> Self::State {
        (self.trip[0], 0)
    }

    fn is_home(&self, state: &Self::State) -> bool {
        *state == (self.trip[1], 2)
    }

    fn steps(&self, &(at, met): &Self::State, mut each: impl FnMut(Term, Self::State)) {
        let [before, token, after] = self.circle;
        for &(to, arc) in self.program.arcs.from(at) {
            each(Term::Move(self.program.move_of(token, arc)), (to, met));
            if let Some(&partner) = [after, before].get(usize::from(met)) {
                each(
                    Term::Swap(self.program.swap_of(token, arc, partner)),
                    (to, met + 1),
                );
            }
        }
    }

    fn effort(&self) -> Effort {
        PER_STEP
    }
}

struct Circles<'a> {
    separation: &'a Separation<'a>,
    /// By token: its partners, each with how far along its way they meet on average.
    partners: Vec<Vec<(Colour, f32)>>,
    /// The flow that must be barred for a token to meet two others in this order.
    barred: FxHashMap<[Colour; 3], f32>,
    paths: u64,
    found: Vec<Hint>,
}

/// Circles that the point breaks, the shortest first.
pub(super) fn separate(separation: &Separation<'_>) -> Result<Vec<Hint>, Exhausted> {
    let (program, point) = (separation.program, separation.point);
    let mut partners = vec![Vec::<(Colour, f32)>::new(); program.counts.len()];
    for &(column, flow) in &point.swaps {
        let ([one, other], meetings) = (
            column.moves.map(|each| program.parts(each)),
            point.by_pair[column.pair as usize],
        );
        if meetings < LEAST_MEETINGS || program.limits[column.pair as usize] > 1 {
            continue;
        }
        for ((token, arc), (partner, _)) in [(one, other), (other, one)] {
            let ((u, v), left) = (program.arcs.ends[arc], program.to_goals.of(token));
            let along = -program
                .prices
                .in_swaps((left[u.index()] + left[v.index()]).into())
                * flow
                / meetings
                / 2.0;
            let known = &mut partners[token.index()];
            match known.iter_mut().find(|it| it.0 == partner) {
                Some(it) => it.1 += along,
                None => known.push((partner, along)),
            }
        }
    }
    let mut circles = Circles {
        separation,
        partners,
        barred: FxHashMap::default(),
        paths: 0,
        found: Vec::new(),
    };
    for length in 3..=LONGEST {
        for first in program.instance.colours() {
            circles.extend(&mut vec![first], 0.0, length)?;
        }
        if circles.found.len() >= ENOUGH {
            break;
        }
    }
    Ok(circles.found)
}

impl Circles<'_> {
    /// Goes on from a `path` that begins with its least token, and whose pairs stay `apart` this much.
    fn extend(
        &mut self,
        path: &mut Vec<Colour>,
        apart: f32,
        length: usize,
    ) -> Result<(), Exhausted> {
        let (first, last) = (path[0], path[path.len() - 1]);
        for index in 0..self.partners[last.index()].len() {
            self.paths += 1;
            self.separation.budget.spend(PER_STEP)?;
            let next = self.partners[last.index()][index].0;
            let apart = apart + 1.0 - self.separation.meetings(last, next);
            let is_in_order =
                path.len() < 2 || self.may_be_in_order([path[path.len() - 2], last, next]);
            if apart > 1.0 - VIOLATION
                || !is_in_order
                || self.paths > MOST_PATHS
                || self.found.len() >= MOST
            {
                continue;
            }
            if path.len() == length {
                if next == first && self.may_be_in_order([last, first, path[1]]) {
                    self.close(path, apart)?;
                }
            } else if next > first && !path.contains(&next) {
                path.push(next);
                self.extend(path, apart, length)?;
                path.pop();
            }
        }
        Ok(())
    }

    fn may_be_in_order(&self, circle @ [before, token, after]: [Colour; 3]) -> bool {
        let along = |partner| {
            self.partners[token.index()]
                .iter()
                .find(|it| it.0 == partner)
                .map(|it| it.1)
        };
        let is_hopeless = self
            .barred
            .get(&circle)
            .is_some_and(|&barred| barred > 1.0 - VIOLATION);
        along(before) < along(after).map(|it| it + 0.5) && !is_hopeless
    }

    fn close(&mut self, path: &[Colour], mut flow: f32) -> Result<(), Exhausted> {
        let circles =
            (0..path.len()).map(|index| [0, 1, 2].map(|step| path[(index + step) % path.len()]));
        for circle in circles.clone() {
            if !self.barred.contains_key(&circle) {
                let barred = self.grow(circle, f32::NEG_INFINITY)?.0;
                self.barred.insert(circle, barred);
            }
            flow += self.barred[&circle];
            if flow > 1.0 - VIOLATION {
                return Ok(());
            }
        }
        let mut events = Vec::new();
        for circle @ [a, b, _] in circles {
            events.push(Event::Apart(a.min(b).into(), a.max(b).into()));
            let frontier = self.grow(circle, 1.0)?.1;
            events.extend(
                frontier
                    .into_iter()
                    .filter_map(|step| self.separation.program.event(step, false)),
            );
        }
        self.found.push(hint(Kind::Precedence, path, events));
        Ok(())
    }

    /// The barred flow and the frontier, if steps of a reduced cost below `cheap` are tried too.
    fn grow(
        &self,
        circle @ [before, token, after]: [Colour; 3],
        cheap: f32,
    ) -> Result<(f32, Vec<Term>), Exhausted> {
        let separation = self.separation;
        let (program, trip) = (separation.program, separation.trips[token.index()]);
        let space = Reversed {
            program,
            circle,
            trip,
        };
        let growth = Growth::new(
            &space,
            separation.steps(token, &[before, after], false, cheap),
            1.0,
            usize::MAX,
            separation.budget,
        )?;
        Ok((growth.barred, growth.frontier()))
    }
}
