//! Putting the moves of fixed walks in an order, or saying why there is none: a disjunctive
//! temporal problem, solved by propagation and conflict-directed backjumping (Prosser, 1993).
//!
//! Two moves may be at once, and are then one swap. Three may not: that would be a rotation, or
//! a token that moves twice at once.

use std::collections::{BTreeSet, VecDeque};

use tswap_solvers::Stop;

/// Moves are numbered walk after walk.
pub(super) type Move = usize;

/// Ways to meet a demand. Each is a list of `(a, b)`: move `a` is no later than move `b`.
pub(super) type Demand = Vec<Vec<(Move, Move)>>;

/// One move of each swap, in an order that meets all `demands`; or the positions of some demands,
/// at least one, that no order meets. `None` once stopped.
pub(super) fn order(
    lengths: &[usize],
    demands: &[&Demand],
    stop: &Stop,
) -> Option<Result<Vec<Move>, Vec<usize>>> {
    let mut search = Search::new(lengths, demands);
    match search.complete((0..demands.len()).collect(), stop)? {
        Ok(()) => Some(Ok(search.not_after.sequence())),
        Err(reason) => Some(Err(reason.into_iter().map(Cause::demand).collect())),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Demand(usize),
    /// The way that is being tried for this demand.
    Guess(usize),
}

impl Cause {
    fn demand(self) -> usize {
        let (Self::Demand(demand) | Self::Guess(demand)) = self;
        demand
    }
}

type Reason = BTreeSet<Cause>;

/// Which moves are no later than which: a transitive relation, as a square of bits.
#[derive(Clone)]
struct Closure {
    moves: usize,
    words: usize,
    bits: Vec<u64>,
}

impl Closure {
    fn new(moves: usize) -> Self {
        let words = moves.div_ceil(64);
        let mut bits = vec![0; moves * words];
        for one in 0..moves {
            bits[one * words + one / 64] = 1 << (one % 64);
        }
        Self { moves, words, bits }
    }

    fn holds(&self, a: Move, b: Move) -> bool {
        self.bits[a * self.words + b / 64] >> (b % 64) & 1 == 1
    }

    fn add(&mut self, a: Move, b: Move) {
        for earlier in 0..self.moves {
            if self.holds(earlier, a) {
                for word in 0..self.words {
                    self.bits[earlier * self.words + word] |= self.bits[b * self.words + word];
                }
            }
        }
    }

    /// The other moves that would be at once with `a` and `b` if `a` were no later than `b`.
    fn between(&self, a: Move, b: Move) -> impl Iterator<Item = Move> {
        let candidates = 0..if self.holds(b, a) { self.moves } else { 0 };
        candidates.filter(move |&c| c != a && c != b && self.holds(b, c) && self.holds(c, a))
    }

    fn sequence(&self) -> Vec<Move> {
        let is_second_of_swap = |a| (0..a).any(|b| self.holds(a, b) && self.holds(b, a));
        let mut moves: Vec<Move> = (0..self.moves).filter(|&a| !is_second_of_swap(a)).collect();
        moves.sort_by_cached_key(|&b| (0..self.moves).filter(|&a| self.holds(a, b)).count());
        moves
    }
}

/// A search with propagation and backjumping.
struct Search<'a> {
    demands: &'a [&'a Demand],
    not_after: Closure,
    /// For each move, the moves that were put no earlier, and why.
    edges: Vec<Vec<(Move, Reason)>>,
    /// Whose edges were added, in order.
    trail: Vec<Move>,
}

impl<'a> Search<'a> {
    fn new(lengths: &[usize], demands: &'a [&'a Demand]) -> Self {
        let moves = lengths.iter().sum();
        let mut search = Self {
            demands,
            not_after: Closure::new(moves),
            edges: vec![Vec::new(); moves],
            trail: Vec::new(),
        };
        let mut first = 0;
        for length in lengths {
            for next in first + 1..first + length {
                search.link(next - 1, next, Reason::new());
            }
            first += length;
        }
        search
    }

    fn complete(&mut self, mut open: Vec<usize>, stop: &Stop) -> Option<Result<(), Reason>> {
        if let Err(reason) = self.propagate(&mut open) {
            return Some(Err(reason));
        }
        let Some(demand) = open.pop() else {
            return Some(Ok(()));
        };
        if stop.is_raised() {
            return None;
        }
        let (before, depth) = (self.not_after.clone(), self.trail.len());
        let mut all = Reason::from([Cause::Demand(demand)]);
        for way in self.demands[demand] {
            let result = match self.take(way, &Reason::from([Cause::Guess(demand)])) {
                Ok(()) => self.complete(open.clone(), stop)?,
                failure => failure,
            };
            match result {
                Err(mut reason) if reason.contains(&Cause::Guess(demand)) => {
                    reason.remove(&Cause::Guess(demand));
                    all.append(&mut reason);
                }
                result => return Some(result),
            }
            self.not_after.clone_from(&before);
            for from in self.trail.drain(depth..) {
                self.edges[from].pop();
            }
        }
        Some(Err(all))
    }

    /// Takes from `open` the demands that are met, or have only one way left.
    fn propagate(&mut self, open: &mut Vec<usize>) -> Result<(), Reason> {
        loop {
            let depth = self.trail.len();
            for demand in std::mem::take(open) {
                let ways = self.demands[demand];
                if ways
                    .iter()
                    .any(|way| way.iter().all(|&(a, b)| self.not_after.holds(a, b)))
                {
                    continue;
                }
                let obstacle = |way: &[(Move, Move)]| {
                    way.iter()
                        .copied()
                        .find(|&(a, b)| self.not_after.between(a, b).next().is_some())
                };
                let mut free = ways.iter().filter(|way| obstacle(way).is_none());
                let (only, None) = (free.next(), free.next()) else {
                    open.push(demand);
                    continue;
                };
                let blocked = ways.iter().filter_map(|way| obstacle(way));
                let mut reason: Reason = blocked
                    .filter_map(|(a, b)| self.why_not(a, b))
                    .flatten()
                    .collect();
                reason.insert(Cause::Demand(demand));
                match only {
                    Some(way) => self.take(way, &reason)?,
                    None => return Err(reason),
                }
            }
            if self.trail.len() == depth {
                return Ok(());
            }
        }
    }

    fn take(&mut self, way: &[(Move, Move)], reason: &Reason) -> Result<(), Reason> {
        for &(a, b) in way {
            match self.why_not(a, b) {
                Some(obstacle) => return Err(&obstacle | reason),
                None => self.link(a, b, reason.clone()),
            }
        }
        Ok(())
    }

    fn link(&mut self, a: Move, b: Move, reason: Reason) {
        self.not_after.add(a, b);
        self.edges[a].push((b, reason));
        self.trail.push(a);
    }

    /// Why `a` cannot be put no later than `b`, if it cannot.
    fn why_not(&self, a: Move, b: Move) -> Option<Reason> {
        let mut between = self.not_after.between(a, b).peekable();
        between.peek()?;
        let through = |c| &self.why(b, c) | &self.why(c, a);
        // Some move next to `b` is on every way back to `a`, unless that is a single edge.
        let is_next = |c: &Move| self.edges[b].iter().any(|(to, _)| to == c);
        let (next, farther): (Vec<Move>, Vec<Move>) = between.partition(is_next);
        next.into_iter()
            .chain(farther.into_iter().take(1))
            .map(through)
            .min_by_key(Reason::len)
    }

    /// Why `a` is no later than `b`, by a path with few causes.
    fn why(&self, a: Move, b: Move) -> Reason {
        let mut came_by: Vec<Option<(Move, &Reason)>> = vec![None; self.edges.len()];
        let mut queue: VecDeque<_> = self.edges[a].iter().map(|edge| (a, edge)).collect();
        while let Some((from, (to, reason))) = queue.pop_front().filter(|_| came_by[b].is_none()) {
            if *to != a && came_by[*to].is_none() && self.not_after.holds(*to, b) {
                came_by[*to] = Some((from, reason));
                for edge in &self.edges[*to] {
                    match edge.1.is_empty() {
                        true => queue.push_front((*to, edge)),
                        false => queue.push_back((*to, edge)),
                    }
                }
            }
        }
        let path = std::iter::successors(came_by[b], |&(from, _)| came_by[from]);
        path.flat_map(|(_, reason)| reason).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const LENGTHS: [usize; 3] = [3, 3, 2];
    const WALK_OF: [usize; 8] = [0, 0, 0, 1, 1, 1, 2, 2];

    /// Tries every choice of ways.
    fn can_be_met(demands: &[&Demand], closure: &Closure) -> bool {
        let Some((first, rest)) = demands.split_first() else {
            let at_once = |a| {
                (0..8)
                    .filter(|&b| closure.holds(a, b) && closure.holds(b, a))
                    .count()
            };
            return (0..8).all(|a| at_once(a) <= 2);
        };
        first.iter().any(|way| {
            let mut closure = closure.clone();
            way.iter().for_each(|&(a, b)| closure.add(a, b));
            can_be_met(rest, &closure)
        })
    }

    #[test]
    fn finds_an_order_or_demands_that_have_none() {
        let walks = Search::new(&LENGTHS, &[]).not_after;
        let mut refuted = 0;
        for seed in 0..2000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let mut way = || loop {
                let (a, b) = (rng.random_range(0..8), rng.random_range(0..8));
                if WALK_OF[a] != WALK_OF[b] {
                    break [(a, b), (b, a)][..1 + usize::from(rng.random_bool(0.4))].to_vec();
                }
            };
            let demands: Vec<Demand> = (0..9)
                .map(|index| (0..2 - usize::from(index == 0)).map(|_| way()).collect())
                .collect();
            let demands: Vec<&Demand> = demands.iter().collect();
            match order(&LENGTHS, &demands, &Stop::default()).unwrap() {
                Ok(_) => assert!(can_be_met(&demands, &walks), "seed {seed}"),
                Err(core) => {
                    let core: Vec<&Demand> = core.into_iter().map(|index| demands[index]).collect();
                    assert!(!can_be_met(&core, &walks), "seed {seed}");
                    refuted += 1;
                }
            }
        }
        assert!((100..1900).contains(&refuted), "{refuted}");
    }
}
