//! A plan as a braid of the tokens' lines through time, and the edits that keep it a plan.
//!
//! Two tokens that swap at one moment may as well swap at any other at which they are neighbours:
//! they only trade lines in between. So a swap can be moved, two swaps of one pair cancel or can
//! be added, and a swap of equal colours can be dropped or added. Together these edits reach
//! every plan.

use super::rng::SplitMix;
use crate::instance::{Instance, Vertex};
use crate::plan::Swap;

pub(super) type Time = u32;

/// One end of a swap, or the start or the finish of a vertex, in that vertex's list. It also
/// names the stretch of time from there to the next knot.
#[derive(Clone, Copy)]
struct Knot {
    time: Time,
    vertex: Vertex,
    previous: u32,
    next: u32,
}

/// The stretches of two lines, and the times strictly between which they run side by side.
#[derive(Clone, Copy)]
struct Window {
    stretches: [u32; 2],
    after: Time,
    before: Time,
}

/// What following two lines shows.
enum Pair {
    /// They swap at this knot.
    Swaps(u32),
    SameColour,
    Strangers,
}

pub(super) struct Braid<'a> {
    instance: &'a Instance,
    /// Each vertex's start and finish, then the two ends of each swap. `k ^ 1` is the twin of `k`.
    knots: Vec<Knot>,
    first_swap: u32,
    /// Where the pair last followed could swap.
    windows: Vec<Window>,
    /// The stretches visited so far.
    pub(super) work: u64,
}

impl<'a> Braid<'a> {
    /// `swaps` ascend in time, from 1. New swaps on a vertex come before its `deadline`.
    pub(super) fn new(
        instance: &'a Instance,
        swaps: impl Iterator<Item = (Time, Swap)>,
        mut deadline: impl FnMut(Vertex) -> Time,
    ) -> Self {
        let mut knots = Vec::new();
        for vertex in instance.graph().vertices() {
            let start = knots.len() as u32;
            knots.extend([0, deadline(vertex)].map(|time| Knot {
                time,
                vertex,
                previous: start,
                next: start + 1,
            }));
        }
        let mut braid = Self {
            instance,
            first_swap: knots.len() as u32,
            knots,
            windows: Vec::new(),
            work: 0,
        };
        for (time, swap) in swaps {
            let ends: [Vertex; 2] = swap.ends().into();
            braid.add(ends.map(|v| braid.knots[2 * v.index() + 1].previous), time);
        }
        braid
    }

    pub(super) fn len(&self) -> usize {
        (self.knots.len() - self.first_swap as usize) / 2
    }

    /// The swaps, in no order.
    pub(super) fn swaps(&self) -> impl Iterator<Item = (Time, Swap)> {
        let ends = self.knots[self.first_swap as usize..].chunks_exact(2);
        ends.map(|ends| (ends[0].time, Swap::new(ends[0].vertex, ends[1].vertex)))
    }

    /// Cancels a random swap if it can, and else moves it: with the chance `haste`, to its
    /// earliest moment.
    pub(super) fn shift(&mut self, haste: f64, rng: &mut SplitMix) {
        if self.len() == 0 {
            self.work += 1;
            return;
        }
        let swap = self.first_swap + 2 * rng.below(self.len()) as u32;
        let stretches = self.unlink(swap);
        match self.follow(stretches) {
            Pair::Swaps(again) => {
                let again = again & !1;
                self.unlink(again);
                self.discard(swap.max(again));
                self.discard(swap.min(again));
            }
            Pair::SameColour => self.discard(swap),
            Pair::Strangers if haste > 0.0 && !self.windows.is_empty() && rng.chance(haste) => {
                let first = self.windows.iter().min_by_key(|window| window.after);
                let Window {
                    stretches, after, ..
                } = *first.unwrap_or(&self.windows[0]);
                self.link(swap, stretches, after + 1);
            }
            Pair::Strangers => match rng.pick(&self.windows) {
                Some(window) => self.link(swap, window.stretches, window.moment(rng)),
                None => self.link(swap, stretches, self.knot(swap).time),
            },
        }
    }

    /// Tries to make two random neighbours trade lines, which takes one or two more swaps.
    pub(super) fn tangle(&mut self, rng: &mut SplitMix) {
        self.work += 1;
        let mut own = rng.below(self.knots.len()) as u32;
        if own < self.first_swap {
            own &= !1;
        }
        let knot = self.knot(own);
        let neighbours = self.instance.graph().neighbours(knot.vertex);
        let Some(neighbour) = rng.pick(neighbours) else {
            return;
        };
        let length = self.knot(knot.next).time.saturating_sub(knot.time);
        let time = knot.time + rng.below(length as usize) as Time;
        let mut other = 2 * neighbour.index() as u32;
        while self.is_swap(self.knot(other).next) && self.end_of(other) <= time {
            other = self.knot(other).next;
        }
        let pair = self.follow([own, other]);
        let count = self.windows.len();
        let first = rng.below(count);
        let chosen = match pair {
            Pair::SameColour if count >= 1 => &[first][..],
            Pair::Strangers if count >= 2 => &[first, (first + 1 + rng.below(count - 1)) % count],
            _ => return,
        };
        let mut windows: Vec<Window> = chosen.iter().map(|&at| self.windows[at]).collect();
        // The later goes first, so that the earlier one's stretches keep their names.
        windows.sort_by_key(|window| Time::MAX - window.after);
        for window in windows {
            self.add(window.stretches, window.moment(rng));
        }
    }

    /// Follows two lines to both ends of time, and notes their windows.
    fn follow(&mut self, from: [u32; 2]) -> Pair {
        self.windows.clear();
        let [mut a, mut b] = from;
        loop {
            self.note(a, b);
            let ends = [self.knot(a).next, self.knot(b).next];
            match ends.map(|end| self.is_swap(end)) {
                [false, false] => break,
                _ if ends[0] == ends[1] ^ 1 => return Pair::Swaps(ends[0]),
                [true, false] => a = ends[0] ^ 1,
                [true, true] if self.end_of(a) <= self.end_of(b) => a = ends[0] ^ 1,
                _ => b = ends[1] ^ 1,
            }
        }
        let [colour_a, colour_b] =
            [a, b].map(|k| self.instance.goal()[self.knot(k).vertex.index()]);
        if colour_a == colour_b {
            return Pair::SameColour;
        }
        [a, b] = from;
        while self.is_swap(a) || self.is_swap(b) {
            if a == b ^ 1 {
                return Pair::Swaps(a);
            }
            if self.knot(a).time < self.knot(b).time {
                (a, b) = (b, a);
            }
            a = self.knot(a ^ 1).previous;
            self.note(a, b);
        }
        Pair::Strangers
    }

    #[inline]
    fn note(&mut self, a: u32, b: u32) {
        self.work += 1;
        let (one, other) = (self.knot(a), self.knot(b));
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
    fn knot(&self, knot: u32) -> Knot {
        self.knots[knot as usize]
    }

    #[inline]
    fn is_swap(&self, knot: u32) -> bool {
        knot >= self.first_swap
    }

    #[inline]
    fn end_of(&self, stretch: u32) -> Time {
        self.knot(self.knot(stretch).next).time
    }

    fn add(&mut self, stretches: [u32; 2], time: Time) {
        let swap = self.knots.len() as u32;
        self.knots.extend([self.knot(0); 2]);
        self.link(swap, stretches, time);
    }

    fn link(&mut self, swap: u32, stretches: [u32; 2], time: Time) {
        for (end, previous) in [swap, swap + 1].into_iter().zip(stretches) {
            let split = self.knot(previous);
            self.knots[end as usize] = Knot {
                time,
                previous,
                ..split
            };
            self.knots[previous as usize].next = end;
            self.knots[split.next as usize].previous = end;
        }
    }

    /// Returns the two stretches that the swap used to split.
    fn unlink(&mut self, swap: u32) -> [u32; 2] {
        [swap, swap + 1].map(|end| {
            let Knot { previous, next, .. } = self.knot(end);
            self.knots[previous as usize].next = next;
            self.knots[next as usize].previous = previous;
            previous
        })
    }

    /// Fills the place of an unlinked swap with the last one.
    fn discard(&mut self, swap: u32) {
        let last = self.knots.len() as u32 - 2;
        if swap != last {
            let stretches = self.unlink(last);
            self.link(swap, stretches, self.knot(last).time);
        }
        self.knots.truncate(last as usize);
    }
}

impl Window {
    fn moment(&self, rng: &mut SplitMix) -> Time {
        self.after + 1 + rng.below((self.before - self.after - 1) as usize) as Time
    }
}
