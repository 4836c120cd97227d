//! The same formula in another order, to tell a solver's luck from an encoding's merit.

use crate::random::SplitMix;
use crate::{Block, Lit, Renaming, Sink, Size};

/// Asking whether to stop may read a clock, so it is done once in so many clauses.
const CLAUSES_PER_LOOK: usize = 32;

/// A sink that keeps a formula, and sends it on with its variables, its clauses and the literals
/// of each permuted. Signs stay, since an encoding chooses them on purpose.
#[derive(Clone, Debug, Default)]
pub struct Shuffle {
    size: Size,
    lits: Vec<Lit>,
    /// Where each constraint ends in `lits`.
    ends: Vec<usize>,
    /// The constraints that are no hard clauses, by rising position.
    others: Vec<(usize, Other)>,
}

#[derive(Clone, Debug)]
enum Other {
    Soft(u64),
    /// The weight of each literal, and the most for them all.
    AtMost(Vec<u64>, u64),
}

impl Shuffle {
    /// An empty formula.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least memory that shuffling a formula of this `size` takes.
    pub fn bytes_for(size: Size) -> u64 {
        let (lit, position) = (size_of::<Lit>() as u64, size_of::<usize>() as u64);
        lit * (size.literals + size.variables) + 2 * position * size.clauses
    }

    /// Sends the formula, in the order that `seed` picks, to a `sink` that has no variables yet.
    /// [`Renaming`] tells what became of a variable. Says whether the sink has taken all of it.
    #[must_use]
    pub fn send(
        mut self,
        seed: u64,
        sink: &mut (impl Sink + ?Sized),
        should_stop: impl Fn() -> bool,
    ) -> bool {
        let renaming = Renaming::new(seed, self.size.variables);
        let variables = sink.reserve(self.size.variables as usize);
        let names: Vec<Lit> = variables.iter().map(|lit| renaming.apply(lit)).collect();

        let mut rng = SplitMix(!seed);
        let mut order: Vec<usize> = (0..self.ends.len()).collect();
        rng.shuffle(&mut order);
        for (sent, position) in order.into_iter().enumerate() {
            if sink.is_done() || (sent.is_multiple_of(CLAUSES_PER_LOOK) && should_stop()) {
                return false;
            }
            let start = position.checked_sub(1).map_or(0, |last| self.ends[last]);
            let lits = &mut self.lits[start..self.ends[position]];
            for lit in &mut *lits {
                if let Some(name) = names.get(lit.var().index()) {
                    *lit = name.signed(lit.is_positive());
                }
            }
            let other = self.others.binary_search_by_key(&position, |other| other.0);
            match other.ok().map(|index| &self.others[index].1) {
                None => {
                    rng.shuffle(lits);
                    sink.clause(lits);
                }
                Some(&Other::Soft(weight)) => {
                    rng.shuffle(lits);
                    sink.soft_clause(weight, lits);
                }
                Some(Other::AtMost(weights, k)) => {
                    let mut terms = Vec::from_iter(lits.iter().copied().zip(weights.clone()));
                    rng.shuffle(&mut terms);
                    sink.constraint(&terms, *k);
                }
            }
        }
        !sink.is_done()
    }

    fn keep(&mut self, other: Other, lits: &[Lit]) {
        self.others.push((self.ends.len(), other));
        self.clause(lits);
    }
}

impl Sink for Shuffle {
    fn reserve(&mut self, count: usize) -> Block {
        self.size.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.lits.extend_from_slice(lits);
        self.ends.push(self.lits.len());
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.keep(Other::Soft(weight), lits);
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        let (lits, weights): (Vec<_>, _) = terms.iter().copied().unzip();
        self.keep(Other::AtMost(weights, k), &lits);
    }
}
