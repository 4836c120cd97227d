//! A plan as a wiring diagram, in which each token is a wire through time and each swap a
//! crossing, and the edits that keep it a plan.
//!
//! Two tokens that swap at one moment may as well swap at any other at which they are neighbours:
//! they only trade wires in between. So a swap can be moved, two swaps of one pair cancel or can
//! be added, and a swap of equal colours can be dropped or added. Together these edits reach
//! every plan.
//!
//! The other swaps keep their edges, so with weights an edit changes the cost by its own swaps alone.

use crate::budget::Effort;
use crate::instance::{Instance, Prices, Vertex};
use crate::plan::Swap;
use crate::planner::rng::SplitMix;

pub(super) type Time = u32;

/// One unit of a wiring's work.
pub(super) const STEP: Effort = Effort::nanos(20);

/// A node of a vertex's linked list: one end of a swap, or the start or the finish. It also names
/// the stretch of time from there to the next node.
#[derive(Clone, Copy)]
struct Event {
    time: Time,
    vertex: Vertex,
    previous: u32,
    next: u32,
}

/// The stretches of two wires, and the times strictly between which they run side by side.
#[derive(Clone, Copy)]
struct Window {
    stretches: [u32; 2],
    after: Time,
    before: Time,
}

/// What following two wires shows.
enum Relation {
    /// They swap at this node.
    Swaps(u32),
    SameColour,
    Strangers,
}

pub(super) struct Wiring<'a> {
    instance: &'a Instance,
    prices: Prices,
    /// By how much, on average, a swap may become heavier when it moves.
    pub(super) temperature: f64,
    /// Each vertex's start and finish, then the two ends of each swap. `k ^ 1` is the twin of `k`.
    nodes: Vec<Event>,
    first_swap: u32,
    /// Where the pair last followed could swap.
    windows: Vec<Window>,
    /// The stretches visited so far.
    pub(super) work: u64,
}

impl<'a> Wiring<'a> {
    /// `swaps` ascend in time, from 1. New swaps on a vertex come before its `deadline`.
    pub(super) fn new(
        instance: &'a Instance,
        prices: Prices,
        swaps: impl Iterator<Item = (Time, Swap)>,
        mut deadline: impl FnMut(Vertex) -> Time,
    ) -> Self {
        let mut nodes = Vec::new();
        for vertex in instance.graph().vertices() {
            let start = nodes.len() as u32;
            nodes.extend([0, deadline(vertex)].map(|time| Event {
                time,
                vertex,
                previous: start,
                next: start + 1,
            }));
        }
        let mut wiring = Self {
            instance,
            prices,
            temperature: 0.0,
            first_swap: nodes.len() as u32,
            nodes,
            windows: Vec::new(),
            work: 0,
        };
        for (time, swap) in swaps {
            let ends: [Vertex; 2] = swap.ends().into();
            wiring.add(ends.map(|v| wiring.nodes[2 * v.index() + 1].previous), time);
        }
        wiring
    }

    pub(super) fn len(&self) -> usize {
        (self.nodes.len() - self.first_swap as usize) / 2
    }

    pub(super) fn cost(&self) -> u64 {
        if self.prices.are_weights() {
            self.prices
                .of_swaps(self.swaps().map(|(_, swap)| swap.ends()))
        } else {
            self.len() as u64
        }
    }

    /// The swaps, in no order.
    pub(super) fn swaps(&self) -> impl Iterator<Item = (Time, Swap)> {
        let ends = self.nodes[self.first_swap as usize..].chunks_exact(2);
        ends.map(|ends| (ends[0].time, Swap::new(ends[0].vertex, ends[1].vertex)))
    }

    /// One random edit, which adds swaps with the chance `heat`.
    #[inline]
    pub(super) fn edit(&mut self, heat: f64, haste: f64, rng: &mut SplitMix) {
        if rng.chance(heat) {
            self.insert(rng);
        } else {
            self.shift(haste, rng);
        }
    }

    /// Cancels a random swap if it can, and else moves it: with the chance `haste`, to its
    /// earliest moment.
    fn shift(&mut self, haste: f64, rng: &mut SplitMix) {
        if self.len() == 0 {
            self.work += 1;
            return;
        }
        let swap = self.first_swap + 2 * rng.below(self.len()) as u32;
        let stretches = self.unlink(swap);
        let pair = self.follow(stretches);
        if self.prices.are_weights() && self.windows.len() > 1 {
            // Slice sampling (Neal, 2003) of the Boltzmann distribution over the windows.
            self.keep_windows_within(self.price(stretches) + self.temperature * rng.exponential());
        }
        match pair {
            Relation::Swaps(again) => {
                let again = again & !1;
                self.unlink(again);
                self.discard(swap.max(again));
                self.discard(swap.min(again));
            }
            Relation::SameColour => self.discard(swap),
            Relation::Strangers if haste > 0.0 && !self.windows.is_empty() && rng.chance(haste) => {
                let first = self.windows.iter().min_by_key(|window| window.after);
                let Window {
                    stretches, after, ..
                } = *first.unwrap_or(&self.windows[0]);
                self.link(swap, stretches, after + 1);
            }
            Relation::Strangers => match rng.pick(&self.windows) {
                Some(window) => self.link(swap, window.stretches, window.moment(rng)),
                None => self.link(swap, stretches, self.node(swap).time),
            },
        }
    }

    /// Tries to make two random neighbours trade wires, which takes one or two more swaps.
    fn insert(&mut self, rng: &mut SplitMix) {
        self.work += 1;
        let mut own = rng.below(self.nodes.len()) as u32;
        if own < self.first_swap {
            own &= !1;
        }
        let node = self.node(own);
        let neighbours = self.instance.graph().neighbours(node.vertex);
        let Some(neighbour) = rng.pick(neighbours) else {
            return;
        };
        let length = self.node(node.next).time.saturating_sub(node.time);
        let time = node.time + rng.below(length as usize) as Time;
        let mut other = 2 * neighbour.index() as u32;
        while self.is_swap(self.node(other).next) && self.end_of(other) <= time {
            other = self.node(other).next;
        }
        let pair = self.follow([own, other]);
        if self.prices.are_weights() {
            self.keep_windows_within(heaviest_to_add(&self.prices, rng));
        }
        let count = self.windows.len();
        let first = rng.below(count);
        let chosen = match pair {
            Relation::SameColour if count >= 1 => &[first][..],
            Relation::Strangers if count >= 2 => {
                &[first, (first + 1 + rng.below(count - 1)) % count]
            }
            _ => return,
        };
        let mut windows: Vec<Window> = chosen.iter().map(|&at| self.windows[at]).collect();
        // The later goes first, so that the earlier one's stretches keep their names.
        windows.sort_by_key(|window| Time::MAX - window.after);
        for window in windows {
            self.add(window.stretches, window.moment(rng));
        }
    }

    fn price(&self, stretches: [u32; 2]) -> f64 {
        let [u, v] = stretches.map(|stretch| self.node(stretch).vertex);
        self.prices.of(u, v).into()
    }

    fn keep_windows_within(&mut self, price: f64) {
        let mut windows = std::mem::take(&mut self.windows);
        self.work += windows.len() as u64;
        windows.retain(|window| self.price(window.stretches) <= price);
        self.windows = windows;
    }

    /// Follows two wires to both ends of time, and notes their windows.
    fn follow(&mut self, from: [u32; 2]) -> Relation {
        self.windows.clear();
        let [mut a, mut b] = from;
        loop {
            self.note(a, b);
            let ends = [self.node(a).next, self.node(b).next];
            match ends.map(|end| self.is_swap(end)) {
                [false, false] => break,
                _ if ends[0] == ends[1] ^ 1 => return Relation::Swaps(ends[0]),
                [true, false] => a = ends[0] ^ 1,
                [true, true] if self.end_of(a) <= self.end_of(b) => a = ends[0] ^ 1,
                _ => b = ends[1] ^ 1,
            }
        }
        let [colour_a, colour_b] =
            [a, b].map(|k| self.instance.goal()[self.node(k).vertex.index()]);
        if colour_a == colour_b {
            return Relation::SameColour;
        }
        [a, b] = from;
        while self.is_swap(a) || self.is_swap(b) {
            if a == b ^ 1 {
                return Relation::Swaps(a);
            }
            if self.node(a).time < self.node(b).time {
                (a, b) = (b, a);
            }
            a = self.node(a ^ 1).previous;
            self.note(a, b);
        }
        Relation::Strangers
    }

    #[inline]
    fn note(&mut self, a: u32, b: u32) {
        self.work += 1;
        let (one, other) = (self.node(a), self.node(b));
        if self.instance.graph().has_edge(one.vertex, other.vertex) {
            let window = Window {
                stretches: [a, b],
                after: one.time.max(other.time),
                before: self.end_of(a).min(self.end_of(b)),
            };
            if window.after + 1 < window.before {
                self.windows.push(window);
            }
        }
    }

    #[inline]
    fn node(&self, node: u32) -> Event {
        self.nodes[node as usize]
    }

    #[inline]
    fn is_swap(&self, node: u32) -> bool {
        node >= self.first_swap
    }

    #[inline]
    fn end_of(&self, stretch: u32) -> Time {
        self.node(self.node(stretch).next).time
    }

    fn add(&mut self, stretches: [u32; 2], time: Time) {
        let swap = self.nodes.len() as u32;
        self.nodes.extend([self.node(0); 2]);
        self.link(swap, stretches, time);
    }

    fn link(&mut self, swap: u32, stretches: [u32; 2], time: Time) {
        for (end, previous) in [swap, swap + 1].into_iter().zip(stretches) {
            let split = self.node(previous);
            self.nodes[end as usize] = Event {
                time,
                previous,
                ..split
            };
            self.nodes[previous as usize].next = end;
            self.nodes[split.next as usize].previous = end;
        }
    }

    /// Returns the two stretches that the swap used to split.
    fn unlink(&mut self, swap: u32) -> [u32; 2] {
        [swap, swap + 1].map(|end| {
            let Event { previous, next, .. } = self.node(end);
            self.nodes[previous as usize].next = next;
            self.nodes[next as usize].previous = previous;
            previous
        })
    }

    /// Fills the place of an unlinked swap with the last one.
    fn discard(&mut self, swap: u32) {
        let last = self.nodes.len() as u32 - 2;
        if swap != last {
            let stretches = self.unlink(last);
            self.link(swap, stretches, self.node(last).time);
        }
        self.nodes.truncate(last as usize);
    }
}

impl Window {
    fn moment(&self, rng: &mut SplitMix) -> Time {
        self.after + 1 + rng.below((self.before - self.after - 1) as usize) as Time
    }
}

/// A random limit on the weight of a swap that heat adds. The heavier an edge, the less often it is within it.
pub(super) fn heaviest_to_add(prices: &Prices, rng: &mut SplitMix) -> f64 {
    f64::from(prices.typical()) * (0.5 + rng.exponential())
}
