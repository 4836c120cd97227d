//! Cuts against meetings that wait for one another. The LP has no time, so it lets a meet b before
//! c, c meet a before b, and b meet c before a. Some token of such a circle must do something else.

use rustc_hash::FxHashMap;
use tswap_checker::Kind;

use super::growth::{Growth, Space, trials};
use super::set::Numbered;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Vertex};
use crate::relaxation::hints::{apart, hint};
use crate::relaxation::program::{Constraint, Program, Term};
use crate::relaxation::solution::{LpSolution, VIOLATION};

/// The most tokens in a circle, and the most paths that are tried for one.
const LONGEST: usize = 10;
const MOST_PATHS: u64 = 200_000;
/// Longer circles are not sought after this many, and none at all after that many.
const ENOUGH: usize = 10;
const MOST: usize = 100;
/// Tokens that meet less than this are no partners.
const LEAST_MEETINGS: f32 = 0.3;
const PER_STEP: Effort = Effort::nanos(40);

/// A token between its predecessor and its successor in a circle.
type Link = [Colour; 3];

/// The ways home on which a token meets its successor, and later its predecessor: those that break the circle.
struct Reversed<'a> {
    program: &'a Program<'a>,
    link: Link,
}

impl Numbered for (Vertex, u8) {}

impl Space for Reversed<'_> {
    /// Where it is, and how many of the two it has met.
    type State = (Vertex, u8);

    fn start(&self) -> Self::State {
        (self.program.to_starts.sites(self.link[1])[0], 0)
    }

    fn is_home(&self, &(at, met): &Self::State) -> bool {
        met == 2 && at == self.program.to_goals.sites(self.link[1])[0]
    }

    fn steps(&self, &(at, met): &Self::State, mut each: impl FnMut(Term, Self::State)) {
        let [before, token, after] = self.link;
        for (to, arc) in self.program.graph.exits(at) {
            each(Term::Move(self.program.move_of(token, arc)), (to, met));
            if let Some(&partner) = [after, before].get(usize::from(met)) {
                let swap = self.program.swap_of(token, arc, partner);
                each(Term::Swap(swap), (to, met + 1));
            }
        }
    }

    fn effort(&self) -> Effort {
        PER_STEP
    }

    fn most_states(&self) -> usize {
        usize::MAX
    }
}

struct Circles<'a> {
    point: &'a LpSolution<'a>,
    budget: &'a Budget,
    /// By token: its partners, each with how far it is from its goal, on average, when they meet.
    partners: Vec<Vec<(Colour, f32)>>,
    /// The flow that must be barred for a token to meet two others in this order.
    barred: FxHashMap<Link, f32>,
    paths: u64,
    found: Vec<Constraint>,
}

/// Circles that the point breaks, the shortest first.
pub(super) fn separate(
    point: &LpSolution<'_>,
    budget: &Budget,
) -> Result<Vec<Constraint>, Exhausted> {
    let program = point.program;
    let mut partners = vec![Vec::<(Colour, f32)>::new(); program.counts.len()];
    for &(column, flow) in &point.swaps {
        let meetings = point.flow(Term::Pair(column.pair));
        if meetings < LEAST_MEETINGS || program.limits[column.pair as usize] > 1 {
            continue;
        }
        let [(one, arc), (other, _)] = column.moves.map(|it| program.parts(it));
        let (u, v) = program.graph.ends(arc);
        for (token, partner) in [(one, other), (other, one)] {
            let to_goal = program.to_goals.of(token);
            let both_ends = to_goal[u.index()] + to_goal[v.index()];
            let share = program.prices.in_swaps(both_ends.into()) / 2.0 * flow / meetings;
            let known = &mut partners[token.index()];
            match known.iter_mut().find(|(it, _)| *it == partner) {
                Some((_, distance)) => *distance += share,
                None => known.push((partner, share)),
            }
        }
    }
    let mut circles = Circles {
        point,
        budget,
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
        let first = path[0];
        let last = path[path.len() - 1];
        for index in 0..self.partners[last.index()].len() {
            self.paths += 1;
            if self.paths > MOST_PATHS || self.found.len() >= MOST {
                break;
            }
            self.budget.spend(PER_STEP)?;
            let (next, _) = self.partners[last.index()][index];
            let apart = apart + 1.0 - self.point.meetings(last, next);
            let is_in_order =
                path.len() < 2 || self.may_be_in_order([path[path.len() - 2], last, next]);
            if apart > 1.0 - VIOLATION || !is_in_order {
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

    fn may_be_in_order(&self, link: Link) -> bool {
        let [before, token, after] = link;
        let distance_at = |partner| {
            let mut partners = self.partners[token.index()].iter();
            partners
                .find(|(it, _)| *it == partner)
                .map_or(0.0, |it| it.1)
        };
        let is_hopeless = self
            .barred
            .get(&link)
            .is_some_and(|&it| it > 1.0 - VIOLATION);
        distance_at(before) + 0.5 > distance_at(after) && !is_hopeless
    }

    /// Makes a cut of `circle`, if the point breaks it.
    fn close(&mut self, circle: &[Colour], mut flow: f32) -> Result<(), Exhausted> {
        let program = self.point.program;
        let link_at = |index: usize| [0, 1, 2].map(|step| circle[(index + step) % circle.len()]);
        let links = (0..circle.len()).map(link_at);
        for link in links.clone() {
            if !self.barred.contains_key(&link) {
                let grown = self.grow(link, f32::NEG_INFINITY)?;
                self.barred
                    .insert(link, grown.map_or(1.0, |(barred, _)| barred));
            }
            flow += self.barred[&link];
            if flow > 1.0 - VIOLATION {
                return Ok(());
            }
        }
        let mut events = Vec::new();
        for link in links {
            let Some((_, frontier)) = self.grow(link, 1.0)? else {
                return Ok(());
            };
            events.push(apart(link[0], link[1]));
            events.extend(
                frontier
                    .into_iter()
                    .filter_map(|step| program.event(step, false)),
            );
        }
        self.found
            .extend(program.constraint(hint(Kind::Precedence, circle, events)));
        Ok(())
    }

    /// The barred flow and the frontier, if steps of a reduced cost below `cheap` are tried too.
    fn grow(&self, link: Link, cheap: f32) -> Result<Option<(f32, Vec<Term>)>, Exhausted> {
        let [before, token, after] = link;
        let program = self.point.program;
        let space = Reversed { program, link };
        let mut trials = trials(self.point, token, &[before, after], false, cheap);
        let growth = Growth::new(&space, &mut trials, 1.0, self.budget)?;
        Ok(growth.map(|it| (it.barred, it.frontier())))
    }
}
