//! Bounds on a sum of weights: pseudo-Boolean constraints.
//!
//! The terms come in groups of which one is true at most, and a group counts as one input (Bofill,
//! Coll, Nightingale, Suy, Ulrich-Oltean and Villaret, 2022).

use super::terms::{Term, most};
use super::{Card, adder, unary, watchdog};
use crate::{Lit, Sink};

/// The weighted form of a [`Card`].
///
/// ```
/// use tswap_encodings::{Card, Cnf, Sink};
///
/// let mut cnf = Cnf::new();
/// let [x, y] = [cnf.new_var(), cnf.new_var()];
/// Card::Totalizer.weighted().unwrap().at_most(&[vec![(x, 20)], vec![(y, 10_000)]], 10_019, &mut cnf);
/// assert!(cnf.clauses().eq([&[!x, !y][..]]));
/// assert!(Card::Sortnet.weighted().is_none());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WeightedCard(Form);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Tree,
    Chain,
    Adder,
    Watchdog,
}

impl Card {
    /// Its form for weights, if it has one: the generalized totalizer, the sequential weight counter,
    /// the adder network or the polynomial watchdog.
    pub fn weighted(self) -> Option<WeightedCard> {
        Some(WeightedCard(match self {
            Self::Totalizer => Form::Tree,
            Self::Seqcounter => Form::Chain,
            Self::Adder => Form::Adder,
            Self::Watchdog => Form::Watchdog,
            Self::Sortnet | Self::Mtotalizer => return None,
        }))
    }
}

impl WeightedCard {
    /// Adds clauses that can be satisfied exactly when the true literals weigh at most `k`. Of several
    /// true literals in one of the `groups`, only the heaviest is sure to count.
    pub fn at_most(self, groups: &[Vec<(Lit, u64)>], k: u64, sink: &mut (impl Sink + ?Sized)) {
        let mut kept = Vec::new();
        let mut divisor = 0;
        for group in groups {
            let mut light = Vec::new();
            for &(lit, weight) in group {
                if weight > k {
                    sink.clause(&[!lit]);
                } else if weight > 0 {
                    light.push((lit, weight));
                    divisor = gcd(divisor, weight);
                }
            }
            if !light.is_empty() {
                kept.push(light);
            }
        }
        if most(&kept) <= k.into() {
            return;
        }
        kept.iter_mut().flatten().for_each(|term| term.1 /= divisor);
        let k = k / divisor;
        match self.0 {
            Form::Tree => unary::tree(&kept, k, sink),
            Form::Chain => unary::chain(&kept, k, sink),
            Form::Adder => adder::weighted(&ungrouped(&kept, sink), k, sink),
            Form::Watchdog => watchdog::weighted(&ungrouped(&kept, sink), k, sink),
        }
    }
}

/// For a sink that cannot keep a constraint whole.
pub fn by_adder(terms: &[(Lit, u64)], k: u64, sink: &mut (impl Sink + ?Sized)) {
    let groups = Vec::from_iter(terms.iter().map(|&term| vec![term]));
    WeightedCard(Form::Adder).at_most(&groups, k, sink);
}

/// A group of several terms becomes one term for each bit of their weights.
fn ungrouped(groups: &[Vec<Term>], sink: &mut (impl Sink + ?Sized)) -> Vec<Term> {
    let mut terms = Vec::new();
    for group in groups {
        if let [term] = group[..] {
            terms.push(term);
            continue;
        }
        let used = group.iter().fold(0, |bits, term| bits | term.1);
        let bits = (0..u64::BITS).map(|position| 1 << position);
        for bit in bits.filter(|bit| used & bit != 0) {
            let is_set = sink.new_var();
            let with_bit = group.iter().filter(|term| term.1 & bit != 0);
            with_bit.for_each(|&(lit, _)| sink.clause(&[!lit, is_set]));
            terms.push((is_set, bit));
        }
    }
    terms
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
