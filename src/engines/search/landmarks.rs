//! A hitting-set bound over disjunctive landmarks (Bonet and Helmert, "Strengthening Landmark
//! Heuristics via Hitting Sets", 2010).
//!
//! Here a landmark is a set of tokens, not of actions: one of them must waste a move. The hitting
//! set is sought by a short branch and bound, which prunes nothing if it gives up.

use super::set::Set;

/// The branches of one question, after which its answer is taken to be yes.
const MAX_BRANCHES: u32 = 100;

/// A stack of landmarks. Each names its tokens by the vertices that they are on.
pub(super) struct Landmarks<const WORDS: usize> {
    pub(super) sets: Vec<Set<WORDS>>,
    branches_left: u32,
    /// The members of the choices that have been found.
    wasters: Set<WORDS>,
    wants_all: bool,
}

impl<const WORDS: usize> Landmarks<WORDS> {
    pub(super) fn new() -> Self {
        Self {
            sets: Vec::new(),
            branches_left: 0,
            wasters: Set::EMPTY,
            wants_all: false,
        }
    }

    /// Whether `tokens` tokens may be enough for the landmarks from `first` on.
    pub(super) fn can_be_hit(&mut self, first: usize, tokens: u32) -> bool {
        self.sets.len() - first <= tokens as usize || self.ask(first, tokens, false)
    }

    /// Every token that is among some `tokens` tokens that hit the landmarks from `first` on.
    pub(super) fn possible_wasters(&mut self, first: usize, tokens: u32) -> Set<WORDS> {
        self.ask(first, tokens, true);
        self.wasters
    }

    fn ask(&mut self, first: usize, tokens: u32, wants_all: bool) -> bool {
        (self.branches_left, self.wasters, self.wants_all) = (MAX_BRANCHES, Set::EMPTY, wants_all);
        self.hit(first, tokens, Set::EMPTY)
    }

    fn hit(&mut self, first: usize, tokens: u32, chosen: Set<WORDS>) -> bool {
        let (open, end) = (&self.sets[first..], self.sets.len());
        if open.len() < tokens as usize || self.branches_left == 0 {
            self.wasters = Set::ALL;
            return true;
        }
        self.branches_left -= 1;
        let last_choices = match tokens {
            0 => return false,
            1 => Some(open.iter().fold(Set::ALL, |common, &set| common & set)),
            _ => None,
        };
        if let Some(choices) = last_choices {
            self.wasters |= if choices.is_empty() {
                choices
            } else {
                chosen | choices
            };
            return !choices.is_empty();
        }
        let (mut covered, mut disjoint) = (Set::EMPTY, 0);
        for &set in open {
            if !set.meets(covered) {
                covered |= set;
                disjoint += 1;
            }
        }
        let Some(smallest) = open
            .iter()
            .copied()
            .min_by_key(|set| set.len())
            .filter(|_| disjoint <= tokens)
        else {
            return false;
        };
        let (mut is_hit, mut passed_over) = (false, Set::EMPTY);
        for token in smallest.members() {
            for index in first..end {
                if !self.sets[index].contains(token) {
                    self.sets.push(self.sets[index] - passed_over);
                }
            }
            is_hit |= self.hit(end, tokens - 1, chosen | Set::of(token));
            self.sets.truncate(end);
            if is_hit && (!self.wants_all || self.wasters == Set::ALL) {
                break;
            }
            // Every choice with this token has been seen.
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
            .fold(Set::EMPTY, |set, i| set | Set::of(Vertex::new(i)))
    };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2000 {
        let mut landmarks = Landmarks::<1>::new();
        let sparse = (0..rng.random_range(0..8))
            .map(|_| rng.random_range(0..128) & rng.random_range(0..128));
        landmarks
            .sets
            .extend(sparse.filter(|&bits| bits != 0).map(as_set));
        let tokens = rng.random_range(0..4);
        let hits = |choice: &Set<1>| {
            choice.len() <= tokens && landmarks.sets.iter().all(|set| set.meets(*choice))
        };
        let wasters = (0..128)
            .map(as_set)
            .filter(hits)
            .reduce(|all, choice| all | choice);
        assert_eq!(landmarks.can_be_hit(0, tokens), wasters.is_some());
        assert_eq!(
            landmarks.possible_wasters(0, tokens) & as_set(127),
            wasters.unwrap_or(Set::EMPTY)
        );
    }
}
