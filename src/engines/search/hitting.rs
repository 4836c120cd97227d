//! A hitting-set bound over demands for waste (Bonet and Helmert, "Strengthening Landmark
//! Heuristics via Hitting Sets", 2010).
//!
//! A *demand* is a set of tokens, not of actions: between them they must waste some amount.
//! A way to share out the waste is sought by a short branch and bound, which prunes nothing if it
//! gives up.

use std::cmp::Reverse;

use super::set::VertexSet;

/// The branches of one question, after which its answer is taken to be yes.
const MAX_BRANCHES: u32 = 100;

#[derive(Clone, Copy)]
pub(super) struct Demand<const WORDS: usize> {
    /// Named by the vertices that they are on.
    pub(super) tokens: VertexSet<WORDS>,
    /// What they waste at least, in units of the least waste. Never 0.
    pub(super) weight: u32,
}

pub(super) struct Demands<const WORDS: usize> {
    pub(super) stack: Vec<Demand<WORDS>>,
    /// The demands that all branches have looked at, since this was last taken.
    pub(super) looks: u64,
    branches_left: u32,
    /// The members of the choices that have been found.
    wasters: VertexSet<WORDS>,
    wants_all: bool,
}

impl<const WORDS: usize> Demands<WORDS> {
    pub(super) fn new() -> Self {
        Self {
            stack: Vec::new(),
            looks: 0,
            branches_left: 0,
            wasters: VertexSet::EMPTY,
            wants_all: false,
        }
    }

    /// Whether `units` of waste may be enough for the demands from `first` on.
    pub(super) fn can_be_hit(&mut self, first: usize, units: u32) -> bool {
        self.weight_from(first) <= units || self.ask(first, units, false)
    }

    /// Every token that can have a share when `units` of waste hit the demands from `first` on.
    pub(super) fn possible_wasters(&mut self, first: usize, units: u32) -> VertexSet<WORDS> {
        self.ask(first, units, true);
        self.wasters
    }

    fn weight_from(&self, first: usize) -> u32 {
        self.stack[first..].iter().map(|each| each.weight).sum()
    }

    fn ask(&mut self, first: usize, units: u32, wants_all: bool) -> bool {
        self.branches_left = MAX_BRANCHES;
        self.wasters = VertexSet::EMPTY;
        self.wants_all = wants_all;
        self.hit(first, units, VertexSet::EMPTY)
    }

    fn hit(&mut self, first: usize, units: u32, chosen: VertexSet<WORDS>) -> bool {
        if self.weight_from(first) < units || self.branches_left == 0 {
            self.wasters = VertexSet::ALL;
            return true;
        }
        self.branches_left -= 1;
        let open = &self.stack[first..];
        self.looks += open.len() as u64;
        let end = self.stack.len();
        if units == 0 {
            return open.is_empty();
        }
        if units == 1 {
            let choices = open.iter().fold(VertexSet::ALL, |common, each| {
                if each.weight == 1 {
                    common & each.tokens
                } else {
                    VertexSet::EMPTY
                }
            });
            if !choices.is_empty() {
                self.wasters |= chosen | choices;
            }
            return !choices.is_empty();
        }
        // Demands that share no token add up.
        let mut covered = VertexSet::EMPTY;
        let mut disjoint = 0;
        let heavy = open.iter().filter(|each| each.weight > 1);
        for each in heavy.chain(open) {
            if !each.tokens.meets(covered) {
                covered |= each.tokens;
                disjoint += each.weight;
            }
        }
        if disjoint > units {
            return false;
        }
        let size = |each: &&Demand<WORDS>| (each.tokens.len(), Reverse(each.weight));
        let Some(&smallest) = open.iter().min_by_key(size) else {
            return false;
        };
        let mut is_hit = false;
        let mut passed_over = VertexSet::EMPTY;
        for token in smallest.tokens.members() {
            for index in first..end {
                let Demand { tokens, weight } = self.stack[index];
                let weight = weight - u32::from(tokens.contains(token));
                if weight > 0 {
                    self.stack.push(Demand {
                        tokens: tokens - passed_over,
                        weight,
                    });
                }
            }
            is_hit |= self.hit(end, units - 1, chosen | VertexSet::of(token));
            self.stack.truncate(end);
            if is_hit && (!self.wants_all || self.wasters == VertexSet::ALL) {
                break;
            }
            // Every choice that gives this token more has been seen.
            passed_over.toggle(token);
        }
        is_hit
    }
}

#[test]
fn agrees_with_trying_every_choice() {
    use rand::{Rng, SeedableRng};

    use crate::instance::Vertex;

    let as_set = |bits: u32| {
        (0..7)
            .filter(|i| bits >> i & 1 == 1)
            .fold(VertexSet::EMPTY, |set, i| {
                set | VertexSet::of(Vertex::new(i))
            })
    };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2000 {
        let mut demands = Demands::<1>::new();
        for _ in 0..rng.random_range(0..8) {
            let tokens = as_set(rng.random_range(0..128) & rng.random_range(0..128));
            let weight = 1 + rng.random_range(0..8) / 3 * rng.random_range(0..2);
            demands
                .stack
                .extend((!tokens.is_empty()).then_some(Demand { tokens, weight }));
        }
        let units = rng.random_range(0..4);
        let choice =
            |code: usize| (0..units).map(move |unit| Vertex::new(code / 7_usize.pow(unit) % 7));
        let hits = |&code: &usize| {
            let share =
                |tokens: VertexSet<1>| choice(code).filter(|&token| tokens.contains(token)).count();
            demands
                .stack
                .iter()
                .all(|each| share(each.tokens) >= each.weight as usize)
        };
        let wasters = (0..7_usize.pow(units))
            .filter(hits)
            .map(|code| {
                choice(code).fold(VertexSet::EMPTY, |set, token| set | VertexSet::of(token))
            })
            .reduce(|all, choice| all | choice);
        assert_eq!(demands.can_be_hit(0, units), wasters.is_some());
        assert_eq!(
            demands.possible_wasters(0, units) & as_set(127),
            wasters.unwrap_or(VertexSet::EMPTY)
        );
    }
}
