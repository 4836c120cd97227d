//! The modulo totalizer of Ogawa, Liu, Hasegawa, Koshimura and Fujita (2013), with modulus about √k.
//!
//! Read each digit as the length of its true prefix. The clauses then force every sum to be at
//! least that of its parts, and the exact sums satisfy them.

use super::tree;
use crate::{Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    let leaf = |lit| Digits {
        quotient: Vec::new(),
        remainder: vec![lit],
    };
    let total = tree::sum(groups, sink, leaf, |a, b, inputs, sink| {
        add(a, b, inputs, k, sink)
    });
    if let Some((total, _)) = total {
        let not_full = total.quotient.last().map(|&lit| !lit);
        for &too_many in &total.remainder[k % modulus(k)..] {
            clause_of([not_full, Some(!too_many), None, None], sink);
        }
    }
}

fn modulus(k: usize) -> usize {
    k.isqrt() + 1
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

/// The sum of `a` and `b`, which have `inputs` inputs between them.
fn add(a: &Digits, b: &Digits, inputs: usize, k: usize, sink: &mut (impl Sink + ?Sized)) -> Digits {
    let modulus = modulus(k);
    let remainder: Vec<Lit> = sink.reserve(inputs.min(modulus - 1)).iter().collect();
    let quotient: Vec<Lit> = sink.reserve(inputs.min(k) / modulus).iter().collect();
    let carry = (inputs >= modulus).then(|| sink.new_var());

    for (i, not_a) in values(&a.remainder) {
        for (j, not_b) in values(&b.remainder).filter(|&(j, _)| i + j > 0) {
            // Below the modulus: remainder ≥ i + j or a carry. At it: a carry. Above: the rest.
            let rest = ((i + j) % modulus).checked_sub(1).map(|r| remainder[r]);
            let carry = carry.filter(|_| i + j <= modulus);
            clause_of([not_a, not_b, rest, carry], sink);
        }
    }
    for (i, not_a) in values(&a.quotient) {
        for (j, not_b) in values(&b.quotient).take(quotient.len() + 2 - i) {
            // quotient ≥ i + j, and one more with a carry. One that has no literal is forbidden.
            if i + j > 0 {
                clause_of([not_a, not_b, None, quotient.get(i + j - 1).copied()], sink);
            }
            if let Some(carry) = carry.filter(|_| i + j <= quotient.len()) {
                let one_more = quotient.get(i + j).copied();
                clause_of([not_a, not_b, Some(!carry), one_more], sink);
            }
        }
    }
    Digits {
        quotient,
        remainder,
    }
}
