//! The fewest swaps on a ring (Jerrum, "The complexity of finding minimum-length generator
//! sequences", 1985), here also with repeated colours, of which the empties are one.
//!
//! Unroll the ring of n places into an endless line, on which each token recurs every n places. A
//! token's *way* is its moves forwards less its moves backwards. A plan's ways add up to 0, and each
//! ends on a goal of its token's colour. Given such ways, one token *passes* another each time that
//! it starts behind a copy of the other and ends ahead of it.
//!
//! 1. The fewest swaps with these ways are the passes. A swap makes one pass at most. While a pass
//!    is left, two neighbours are out of order, and their swap makes one. With none left, all ways
//!    are equal, and so 0.
//! 2. An optimal plan swaps no two tokens twice and no two of one colour, as it could leave those
//!    swaps out. So the tokens of a colour keep their order on the line, and once one of them has
//!    chosen its goal, all have.
//! 3. Its ways differ by n at most. Let x have the longest way, a, and y the shortest, b, with
//!    a − b ≥ n. Nobody passes x, so it passes a tokens, once each, and −b tokens pass y. One of these
//!    passes is of x and y. Give them the ways a − n and b + n, which end on the same goals. Each now
//!    crosses just those of the n − 2 others that it did not, and y passes x. That makes
//!    2 (a − b − n) passes fewer, so a − b is n, and then the change is free.
//! 4. Take the tokens whose colours do not repeat. Their ways are fixed but for multiples of n. By 3
//!    they differ by n at most, so their sum fixes them, but for which of those that are n apart
//!    have the longer way. By 3 again, that does not matter.
//!
//! So each repeated colour is a *group*, and all other tokens form one more. A group has only one
//! choice, its *turn*, and one more turn adds n to the sum of its ways. The fewest swaps are the
//! fewest passes over all turns whose ways add up to 0. With one group there is nothing to choose.
//! With two, the work is in proportion to the plan's length: a swap changes the sum by 1 at most.

use super::shape::{inversions, targets};
use crate::budget::{Budget, Effort};
use crate::instance::{Instance, Vertex};

/// What it takes, for each token, to find its way and to count its passes.
const PER_WAY: Effort = Effort::nanos(3);
const PER_COUNT: Effort = Effort::nanos(60);
/// With more than two groups, the search gives up after this much, and this much for each swap.
const LEAST_WORK: Effort = Effort::micros(10_000);
const WORK_PER_SWAP: Effort = Effort::nanos(300);
/// No turns are tried for more colours, nor for a plan that would take gigabytes.
const MOST_REPEATED_COLOURS: usize = 32;
const MOST_SWAPS: u64 = 1 << 26;
const BYTES_PER_TOKEN: usize = 80;

/// The ways of an optimal plan.
pub(crate) struct Ways {
    pub(crate) swaps: u64,
    /// That of the token on each place of the ring.
    pub(crate) by_place: Vec<i64>,
}

/// The ways on `ring`, whose vertices are in order, unless there are too many turns to try.
pub(crate) fn best_ways(instance: &Instance, ring: &[Vertex], budget: &Budget) -> Option<Ways> {
    budget.require(ring.len() * BYTES_PER_TOKEN).ok()?;
    let groups = groups(instance, ring)?;
    let mut search = Search {
        budget,
        begun_at: budget.spent(),
        may_take_long: groups.len() > 2,
        ways: vec![0; ring.len()],
        best: None,
    };
    search.choose(&groups, 0, 0)?;
    search.best
}

/// The largest is last.
fn groups(instance: &Instance, ring: &[Vertex]) -> Option<Vec<Group>> {
    let lap = ring.len() as i64;
    let goals = targets(instance, ring);
    let colour = |&place: &usize| instance.start()[ring[place].index()];
    let trip = |&place: &usize| (place, i64::from(goals[place]));
    let mut places: Vec<usize> = (0..ring.len()).collect();
    places.sort_by_key(colour);
    let mut groups = Vec::new();
    let mut distinct = Vec::new();
    for alike in places.chunk_by(|a, b| colour(a) == colour(b)) {
        if let [place] = alike {
            distinct.push(trip(place));
        } else if groups.len() < MOST_REPEATED_COLOURS {
            groups.push(Group::new(alike.iter().map(trip).collect(), true, lap));
        } else {
            return None;
        }
    }
    if !distinct.is_empty() {
        for (start, end) in &mut distinct {
            *end += lap * i64::from(*end < *start as i64);
        }
        distinct.sort_by_key(|&(start, end)| start as i64 - end);
        groups.push(Group::new(distinct, false, lap));
    }
    groups.sort_by_key(|group| group.trips.len());
    Some(groups)
}

struct Group {
    /// Each token's start and end at turn 0. One colour is in the order of the ring, and distinct
    /// tokens all go forwards, the longest way first.
    trips: Vec<(usize, i64)>,
    is_one_colour: bool,
    lap: i64,
    /// The turn with the least travel, and that travel.
    nearest: i64,
    least_travel: u64,
}

impl Group {
    fn new(trips: Vec<(usize, i64)>, is_one_colour: bool, lap: i64) -> Self {
        let size = trips.len() as i64;
        let mut group = Self {
            trips,
            is_one_colour,
            lap,
            nearest: -size,
            least_travel: 0,
        };
        // Past these turns, all ways have the same sign.
        let mut last = size;
        while group.nearest < last {
            let middle = (group.nearest + last).div_euclid(2);
            if group.travel(middle + 1) < group.travel(middle) {
                group.nearest = middle + 1;
            } else {
                last = middle;
            }
        }
        group.least_travel = group.travel(group.nearest);
        group
    }

    /// Each token's start and way. A turn sends every token of one colour to the next goal, or the
    /// distinct token with the shortest way once more round.
    fn ways(&self, turn: i64) -> impl Iterator<Item = (usize, i64)> {
        let size = self.trips.len();
        let laps = turn.div_euclid(size as i64);
        let shift = turn.rem_euclid(size as i64) as usize;
        let tokens = self.trips.iter().zip(shift..);
        tokens.map(move |(&(start, mut end), goal)| {
            let extra = usize::from(goal >= size);
            if self.is_one_colour {
                end = self.trips[goal - extra * size].1;
            }
            (start, end + (laps + extra as i64) * self.lap - start as i64)
        })
    }

    /// The length of all ways. It is convex in the turn, which either lengthens the shortest way,
    /// or sends one more token across each edge, where all go in the same direction.
    fn travel(&self, turn: i64) -> u64 {
        self.ways(turn).map(|(_, way)| way.unsigned_abs()).sum()
    }

    fn sum(&self, turn: i64) -> i64 {
        self.ways(turn).map(|(_, way)| way).sum()
    }
}

/// A branch and bound over the groups' turns.
struct Search<'a> {
    budget: &'a Budget,
    begun_at: Effort,
    may_take_long: bool,
    ways: Vec<i64>,
    best: Option<Ways>,
}

impl Search<'_> {
    /// Tries the turns of `groups`, after others with this `sum` and `travel`. `None` if it gives up.
    fn choose(&mut self, groups: &[Group], sum: i64, travel: u64) -> Option<()> {
        let (group, rest) = groups.split_first()?;
        if rest.is_empty() {
            let turn = -(sum + group.sum(0)) / group.lap;
            if self.can_gain(travel + group.travel(turn)) {
                self.take(group, turn);
                self.count();
            }
            return Some(());
        }
        let least_after: u64 = rest.iter().map(|group| group.least_travel).sum();
        for (mut turn, step) in [(group.nearest, 1), (group.nearest - 1, -1)] {
            loop {
                let travel = travel + group.travel(turn);
                // The travel only grows from here on.
                if !self.can_gain(travel + least_after) {
                    break;
                }
                if self.gives_up() {
                    return None;
                }
                let _ = self.budget.spend(PER_WAY * self.ways.len() as u64);
                self.take(group, turn);
                self.choose(rest, sum + group.sum(turn), travel)?;
                turn += step;
            }
        }
        Some(())
    }

    /// A swap makes two moves.
    fn can_gain(&self, travel: u64) -> bool {
        let swaps = travel.div_ceil(2);
        self.best.as_ref().is_none_or(|best| swaps < best.swaps)
    }

    fn gives_up(&self) -> bool {
        self.best.as_ref().is_some_and(|best| {
            let work = self.budget.spent() - self.begun_at;
            best.swaps > MOST_SWAPS
                || self.may_take_long && work > LEAST_WORK + WORK_PER_SWAP * best.swaps
                || self.budget.is_late()
        })
    }

    fn take(&mut self, group: &Group, turn: i64) {
        for (start, way) in group.ways(turn) {
            self.ways[start] = way;
        }
    }

    fn count(&mut self) {
        let _ = self.budget.spend(PER_COUNT * self.ways.len() as u64);
        let swaps = passes(&self.ways);
        if self.best.as_ref().is_none_or(|best| swaps < best.swaps) {
            let by_place = self.ways.clone();
            self.best = Some(Ways { swaps, by_place });
        }
    }
}

/// Two tokens of one lap pass once if they end out of order, and once more for each whole lap
/// between their ends.
fn passes(ways: &[i64]) -> u64 {
    let lap = ways.len() as i64;
    let end = |(start, way): (u32, &i64)| (i64::from(start) + way, start);
    let mut by_end: Vec<_> = (0..).zip(ways).map(end).collect();
    by_end.sort_unstable();
    let (ends, starts): (Vec<i64>, Vec<u32>) = by_end.into_iter().unzip();
    let mut passes = inversions(&starts);
    for laps in 1..=(ends[ends.len() - 1] - ends[0]) / lap {
        let behind = |end: &i64| ends.partition_point(|&other| other < end - laps * lap) as u64;
        passes += ends.iter().map(behind).sum::<u64>();
    }
    passes
}
