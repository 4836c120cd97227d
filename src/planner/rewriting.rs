//! The edits of a [`Braid`](super::braid::Braid) without its clock, a whole pass at a time.
//!
//! A pass plays the plan in a random order that respects each vertex's own, and writes a new one as
//! it goes. Whenever two tokens become neighbours, a table tells whether their lines meet later,
//! and if so they may swap now instead. So every chance of an edit costs one look-up, where a braid
//! follows two lines from end to end. Passes alternate between the two directions of time.

use super::rng::SplitMix;
use crate::budget::{Budget, Exhausted};
use crate::instance::{Colour, Instance, Vertex};
use crate::plan::Swap;

const END: u32 = u32::MAX;
/// The work between two looks at the stop.
const POLL: u64 = 1 << 16;
/// The chance that two neighbours bring their swap forward.
const ADVANCE: f64 = 0.5;
/// The chance that a pair's two swaps cancel in a pass. Until then, they open other edits.
const CANCEL: f64 = 0.5;
/// The chance, for each swap that it adds, that an edit is made all the same, unless all is cold.
const UPHILL: f64 = 0.03;
/// The swaps of equal colours that one end of a swap adds, at most, on average. They are free, and
/// last for one pass. Below a half, so that those which they add in turn die out.
const FREE_SWAPS: f64 = 0.35;

/// One end of a swap that is still to come. `k ^ 1` is the twin of `k`.
#[derive(Clone, Copy)]
struct Knot {
    line: u32,
    next: u32,
}

/// The way of a token, real or not, through the rest of the plan.
#[derive(Clone, Copy)]
struct Line {
    first: u32,
    vertex: Vertex,
    colour: Colour,
}

/// What is known of the pairs of lines that share a slot. It is only a hint, so it may wrap.
#[derive(Clone, Copy, Default)]
struct Pair {
    swaps_to_come: u8,
    /// The last pass in which they were neighbours.
    adjacent_in: u8,
}

pub(super) struct Rewriting<'a> {
    instance: &'a Instance,
    /// With the free ones. From the goal to the start if `is_reversed`.
    swaps: Vec<(Vertex, Vertex)>,
    is_reversed: bool,
    /// The swaps of different colours.
    cost: usize,
    knots: Vec<Knot>,
    lines: Vec<Line>,
    line_on: Vec<u32>,
    pairs: Vec<Pair>,
    pass: u8,
    /// Knots that were first on both of their lines when they were put here.
    ready: Vec<u32>,
    /// Vertices with a new token, and where it came from.
    arrivals: Vec<(Vertex, Vertex)>,
    heat: f64,
    rng: SplitMix,
    /// The knots and neighbours looked at so far.
    pub(super) work: u64,
}

impl<'a> Rewriting<'a> {
    /// For plans of about so many `swaps`.
    pub(super) fn new(instance: &'a Instance, swaps: usize, seed: u64) -> Self {
        let vertices = instance.start().len();
        let slots = vertices.saturating_mul(vertices | 1).min(32 * swaps);
        Self {
            instance,
            swaps: Vec::new(),
            is_reversed: false,
            cost: 0,
            knots: Vec::new(),
            lines: Vec::new(),
            line_on: Vec::new(),
            pairs: vec![Pair::default(); slots.next_power_of_two()],
            pass: 0,
            ready: Vec::new(),
            arrivals: Vec::new(),
            heat: 0.0,
            rng: SplitMix::new(seed),
            work: 0,
        }
    }

    /// Makes `swaps`, which solve the instance, the plan that is worked on.
    pub(super) fn load(&mut self, swaps: &[Swap]) {
        self.swaps.clear();
        self.swaps.extend(swaps.iter().map(|swap| swap.ends()));
        (self.is_reversed, self.cost) = (false, swaps.len());
    }

    pub(super) fn cost(&self) -> usize {
        self.cost
    }

    /// The plan, which may have swaps beyond its cost that [`Plan::schedule`](crate::plan::Plan)
    /// drops or the next pass cancels.
    pub(super) fn swaps(&self) -> Vec<Swap> {
        let mut swaps: Vec<_> = self.swaps.iter().map(|&(u, v)| Swap::new(u, v)).collect();
        if self.is_reversed {
            swaps.reverse();
        }
        swaps
    }

    /// Rewrites the plan once. Two tokens that are neighbours for the second time and never swap
    /// get two swaps with the chance `heat`. After an error, a plan must be loaded.
    pub(super) fn pass(&mut self, heat: f64, budget: &Budget) -> Result<(), Exhausted> {
        self.heat = heat;
        self.turn_round();
        let graph = self.instance.graph();
        for &(u, v) in graph.edges() {
            if [u, v].iter().any(|&end| self.first(self.on(end)) != END) {
                self.consider(u, v);
            }
        }
        let mut polled_at = self.work;
        loop {
            while let Some((here, behind)) = self.arrivals.pop() {
                let neighbours = graph.neighbours(here);
                self.work += neighbours.len() as u64;
                for &next in neighbours {
                    if next != behind && self.consider(here, next) {
                        break;
                    }
                }
                if self.work - polled_at > POLL {
                    polled_at = self.work;
                    budget.check()?;
                }
            }
            let Some(last) = self.ready.len().checked_sub(1) else {
                return Ok(());
            };
            // Mostly the newest, so that some parts of the graph run far ahead of others.
            let pick = self.rng.below(16 * last + 1).min(last);
            let knot = self.ready.swap_remove(pick);
            self.play(knot);
        }
    }

    /// Turns the plan that was written into lines that run the other way.
    fn turn_round(&mut self) {
        let colours = match self.is_reversed {
            true => self.instance.goal(),
            false => self.instance.start(),
        };
        let graph = self.instance.graph();
        self.lines.clear();
        self.lines.extend(graph.vertices().map(|vertex| Line {
            first: END,
            vertex,
            colour: colours[vertex.index()],
        }));
        self.line_on.clear();
        self.line_on.extend(0..colours.len() as u32);
        self.knots.clear();
        for index in 0..self.swaps.len() {
            let (u, v) = self.swaps[index];
            let (a, b) = (self.on(u), self.on(v));
            self.exchange(a, b);
            for line in [a, b] {
                let knot = self.knots.len() as u32;
                let next = std::mem::replace(&mut self.lines[line as usize].first, knot);
                self.knots.push(Knot { line, next });
            }
            self.count(a, b, 1);
        }
        self.work += (self.swaps.len() + graph.edges().len()) as u64;
        self.swaps.clear();
        self.ready.clear();
        self.arrivals.clear();
        (self.is_reversed, self.cost) = (!self.is_reversed, 0);
        self.pass = self.pass.wrapping_add(1);
        for line in 0..colours.len() as u32 {
            if self.first(line) & 1 == 0 {
                self.note_if_ready(line);
            }
        }
    }

    /// Makes the swap of `knot` if it is still due, or cancels it against a later one.
    #[inline]
    fn play(&mut self, knot: u32) {
        let (own, twin) = (self.knot(knot), self.knot(knot ^ 1));
        let (a, b) = (own.line, twin.line);
        if self.first(a) != knot || self.first(b) != knot ^ 1 {
            return;
        }
        self.lines[a as usize].first = own.next;
        self.lines[b as usize].first = twin.next;
        self.count(a, b, -1);
        self.swap_or_cancel(a, b);
    }

    /// Edits the plan at two neighbours, perhaps. Returns whether their lines have changed.
    #[inline]
    fn consider(&mut self, u: Vertex, v: Vertex) -> bool {
        let (a, b) = (self.on(u), self.on(v));
        if self.colour(a) == self.colour(b) {
            let degree = self.instance.graph().neighbours(u).len();
            if self.rng.chance(FREE_SWAPS) && self.rng.below(degree) == 0 {
                // The lines stay where they are, as nobody can tell the two tokens apart.
                self.swaps.push((u, v));
            }
            return false;
        }
        let pass = self.pass;
        let pair = self.pair(a, b);
        if pair.swaps_to_come == 0 {
            if std::mem::replace(&mut pair.adjacent_in, pass) == pass && self.rng.chance(self.heat)
            {
                self.swaps.extend([(u, v); 2]);
            }
            return false;
        }
        if !self.rng.chance(ADVANCE) {
            return false;
        }
        let Some((knot, change)) = self.next_swap(a, b) else {
            return false;
        };
        if !self.accepts(change) {
            return false;
        }
        let is_doubled = self.is_doubled(knot);
        self.trade_until(a, b, knot);
        if is_doubled {
            // This is what the two were added for.
            self.make(a, b);
        } else {
            self.swap_or_cancel(a, b);
        }
        true
    }

    #[inline]
    fn swap_or_cancel(&mut self, a: u32, b: u32) {
        if self.pair(a, b).swaps_to_come > 0
            && self.colour(a) != self.colour(b)
            && let Some((knot, change)) = self.next_swap(a, b)
            && (self.heat == 0.0
                || (self.first(a), self.first(b)) == (knot, knot ^ 1)
                || self.rng.chance(CANCEL))
            && self.accepts(change - 2)
        {
            self.trade_until(a, b, knot);
        } else {
            return self.make(a, b);
        }
        self.note_if_ready(a);
        self.note_if_ready(b);
    }

    #[inline]
    fn make(&mut self, a: u32, b: u32) {
        let (u, v) = self.exchange(a, b);
        if self.colour(a) != self.colour(b) {
            self.swaps.push((u, v));
            self.cost += 1;
        }
        self.arrivals.extend([(u, v), (v, u)]);
        self.note_if_ready(a);
        self.note_if_ready(b);
    }

    #[inline]
    fn accepts(&mut self, change: i32) -> bool {
        change <= 0 || (self.heat > 0.0 && self.rng.chance(UPHILL.powi(change)))
    }

    /// The knot of `a` at which it next meets `b`, and the change in cost if they trade lines until
    /// then: swaps with a token of one's own colour are free.
    #[inline]
    fn next_swap(&mut self, a: u32, b: u32) -> Option<(u32, i32)> {
        let (mut knot, mut change) = (END, 0);
        for (own, other) in [(b, a), (a, b)] {
            knot = self.first(own);
            loop {
                let partner = self.knots.get((knot ^ 1) as usize)?.line;
                if partner == other {
                    break;
                }
                let colour = self.colour(partner);
                change +=
                    i32::from(colour == self.colour(own)) - i32::from(colour == self.colour(other));
                knot = self.knot(knot).next;
                self.work += 1;
            }
        }
        Some((knot, change))
    }

    /// Whether the same two lines swap again straight after `knot`.
    fn is_doubled(&self, knot: u32) -> bool {
        let next = self.knot(knot).next;
        next != END && self.knot(knot ^ 1).next == next ^ 1
    }

    /// Drops the swap of `a` and `b` at `knot`, and gives each the other's knots before it.
    #[inline]
    fn trade_until(&mut self, a: u32, b: u32, knot: u32) {
        self.count(a, b, -1);
        let trades = [(self.first(a), knot, a, b), (self.first(b), knot ^ 1, b, a)];
        for (first, end, from, to) in trades {
            let rest = self.knot(end ^ 1).next;
            self.lines[to as usize].first = if first == end { rest } else { first };
            let mut at = first;
            while at != end {
                let (partner, next) = (self.knot(at ^ 1).line, self.knot(at).next);
                self.count(from, partner, -1);
                self.count(to, partner, 1);
                self.knots[at as usize] = Knot {
                    line: to,
                    next: if next == end { rest } else { next },
                };
                at = next;
            }
        }
    }

    #[inline]
    fn note_if_ready(&mut self, line: u32) {
        let knot = self.first(line);
        if knot != END && self.first(self.knot(knot ^ 1).line) == knot ^ 1 {
            self.ready.push(knot);
        }
    }

    /// Puts each of two lines on the other's vertex, and returns the two.
    #[inline]
    fn exchange(&mut self, a: u32, b: u32) -> (Vertex, Vertex) {
        let (u, v) = (self.lines[a as usize].vertex, self.lines[b as usize].vertex);
        (self.lines[a as usize].vertex, self.lines[b as usize].vertex) = (v, u);
        (self.line_on[u.index()], self.line_on[v.index()]) = (b, a);
        (u, v)
    }

    #[inline]
    fn count(&mut self, a: u32, b: u32, change: i8) {
        let swaps = &mut self.pair(a, b).swaps_to_come;
        *swaps = swaps.wrapping_add_signed(change);
    }

    #[inline]
    fn pair(&mut self, a: u32, b: u32) -> &mut Pair {
        let index = a.min(b) as usize * (self.lines.len() | 1) + a.max(b) as usize;
        let mask = self.pairs.len() - 1;
        &mut self.pairs[index & mask]
    }

    #[inline]
    fn on(&self, vertex: Vertex) -> u32 {
        self.line_on[vertex.index()]
    }

    #[inline]
    fn first(&self, line: u32) -> u32 {
        self.lines[line as usize].first
    }

    #[inline]
    fn colour(&self, line: u32) -> Colour {
        self.lines[line as usize].colour
    }

    #[inline]
    fn knot(&self, knot: u32) -> Knot {
        self.knots[knot as usize]
    }
}
