//! The modulo totalizer of Ogawa, Liu, Hasegawa, Koshimura and Fujita (2013), with modulus about √k.
//!
//! Read each digit as the length of its true prefix. The clauses then force every sum to be at
//! least that of its parts, and the exact sums satisfy them.

use super::tree::{self, Summation};
use crate::{Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    tree::encode(&Modular::new(k), groups, sink);
}

struct Modular {
    k: usize,
    modulus: usize,
}

impl Modular {
    fn new(k: usize) -> Self {
        Self {
            k,
            modulus: k.isqrt() + 1,
        }
    }
}

/// `quotient * modulus + remainder`, each in unary.
struct Digits {
    quotient: Vec<Lit>,
    remainder: Vec<Lit>,
}

/// Each value of a unary digit, with the literal that denies reaching it. Zero cannot be denied.
fn values(digit: &[Lit]) -> impl Iterator<Item = (usize, Option<Lit>)> {
    let denials = digit.iter().map(|&lit| Some(!lit));
    std::iter::once(None).chain(denials).enumerate()
}

/// Adds the clause of those literals that exist.
fn clause_of(lits: [Option<Lit>; 4], sink: &mut (impl Sink + ?Sized)) {
    let mut clause = [Lit::at(0); 4];
    let mut len = 0;
    for lit in lits.into_iter().flatten() {
        clause[len] = lit;
        len += 1;
    }
    sink.clause(&clause[..len]);
}

impl Summation for Modular {
    type Sum = Digits;

    fn leaf(&self, lit: Lit) -> Digits {
        Digits {
            quotient: Vec::new(),
            remainder: vec![lit],
        }
    }

    fn add(
        &self,
        a: &Digits,
        b: &Digits,
        inputs: usize,
        sink: &mut (impl Sink + ?Sized),
    ) -> Digits {
        let modulus = self.modulus;
        let remainder: Vec<Lit> = sink.reserve(inputs.min(modulus - 1)).iter().collect();
        let quotient: Vec<Lit> = sink.reserve(inputs.min(self.k) / modulus).iter().collect();
        let carry = (inputs >= modulus).then(|| sink.new_var());

        for (i, not_a) in values(&a.remainder) {
            for (j, not_b) in values(&b.remainder).filter(|&(j, _)| i + j > 0) {
                // Below the modulus: remainder ≥ i + j or a carry. At it: a carry. Above: the rest.
                let rest = ((i + j) % modulus).checked_sub(1).map(|r| remainder[r]);
                clause_of(
                    [not_a, not_b, rest, carry.filter(|_| i + j <= modulus)],
                    sink,
                );
            }
        }
        for (i, not_a) in values(&a.quotient) {
            for (j, not_b) in values(&b.quotient).take(quotient.len() + 2 - i) {
                // quotient ≥ i + j, and one more with a carry. One that has no literal is forbidden.
                if i + j > 0 {
                    clause_of([not_a, not_b, None, quotient.get(i + j - 1).copied()], sink);
                }
                if let Some(carry) = carry.filter(|_| i + j <= quotient.len()) {
                    clause_of(
                        [not_a, not_b, Some(!carry), quotient.get(i + j).copied()],
                        sink,
                    );
                }
            }
        }
        Digits {
            quotient,
            remainder,
        }
    }

    fn limit(&self, total: &Digits, sink: &mut (impl Sink + ?Sized)) {
        let not_full = total.quotient.last().map(|&lit| !lit);
        for &too_many in &total.remainder[self.k % self.modulus..] {
            clause_of([not_full, Some(!too_many), None, None], sink);
        }
    }
}
