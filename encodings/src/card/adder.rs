//! The adder network of Warners (1998), built column by column as by Eén and Sörensson (2006).
//!
//! RustSAT's adder takes its inputs in the order of a hash map, but the same input must always
//! give the same bytes.

use std::collections::VecDeque;

use super::terms::Term;
use crate::{Lit, Sink};

pub(super) fn encode(groups: &[&[Lit]], k: usize, sink: &mut (impl Sink + ?Sized)) {
    at_most(vec![groups.concat()], k as u64, sink);
}

pub(super) fn weighted(terms: &[Term], k: u64, sink: &mut (impl Sink + ?Sized)) {
    let column = |bit| {
        let with_bit = terms.iter().filter(|term| term.1 >> bit & 1 == 1);
        with_bit.map(|term| term.0).collect()
    };
    let bits = 0..u64::BITS - k.leading_zeros();
    at_most(bits.map(column).collect(), k, sink);
}

/// The literals of each column weigh twice as much as those of the one before.
fn at_most(columns: Vec<Vec<Lit>>, k: u64, sink: &mut (impl Sink + ?Sized)) {
    let mut columns = columns.into_iter();
    let mut total = Vec::new();
    let mut carries = VecDeque::new();
    while columns.len() > 0 || !carries.is_empty() {
        let mut column = VecDeque::from(columns.next().unwrap_or_default());
        column.append(&mut carries);
        while column.len() > 1 {
            if sink.is_done() {
                return;
            }
            let width = column.len().min(3);
            let mut bits = [column[0]; 3];
            for (bit, lit) in bits.iter_mut().zip(column.drain(..width)) {
                *bit = lit;
            }
            let (sum, carry) = add(&bits[..width], sink);
            column.push_back(sum);
            carries.push_back(carry);
        }
        total.push(column.pop_front());
    }
    limit(&total, k, sink);
}

/// A half or full adder: returns the sum and the carry of two or three bits.
fn add(bits: &[Lit], sink: &mut (impl Sink + ?Sized)) -> (Lit, Lit) {
    let (sum, carry) = (sink.new_var(), sink.new_var());
    // The sum is the parity of the bits.
    for assignment in 0..1_u32 << bits.len() {
        let mut clause = [sum.signed(assignment.count_ones() % 2 == 1); 4];
        for (index, &bit) in bits.iter().enumerate() {
            clause[index] = bit.signed(assignment >> index & 1 == 0);
        }
        sink.clause(&clause[..=bits.len()]);
    }
    // Two true bits make the carry true, and all but one false make it false.
    for (index, &x) in bits.iter().enumerate() {
        for &y in &bits[..index] {
            sink.clause(&[!x, !y, carry]);
            if bits.len() == 3 {
                sink.clause(&[x, y, !carry]);
            }
        }
        if bits.len() == 2 {
            sink.clause(&[x, !carry]);
        }
    }
    (sum, carry)
}

/// The total exceeds `k` exactly when it has a 1 where `k` has a 0, and all of `k`'s higher 1s.
fn limit(total: &[Option<Lit>], k: u64, sink: &mut (impl Sink + ?Sized)) {
    let mut clause = Vec::new();
    for (position, &bit) in total.iter().enumerate().rev() {
        match (bit, u128::from(k) >> position & 1) {
            (Some(bit), 0) => sink.clause(&[&clause[..], &[!bit]].concat()),
            (Some(bit), _) => clause.push(!bit),
            (None, 0) => {}
            (None, _) => return,
        }
    }
}
