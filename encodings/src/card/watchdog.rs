//! RustSAT's dynamic polynomial watchdog (Paxian, Reimer and Becker, 2018).

use rustsat::clause;
use rustsat::encodings::CollectClauses;
use rustsat::encodings::pb::{BoundUpper, DynamicPolyWatchdog};

use super::terms::Term;
use crate::{Sink, bridge};

pub(super) fn weighted(terms: &[Term], k: u64, sink: &mut (impl Sink + ?Sized)) {
    let (lits, weights): (Vec<_>, Vec<_>) = terms.iter().copied().unzip();
    bridge::run(&lits, sink, |inputs, clauses, variables| {
        clauses.number_in_order_of_use(&weights);
        let (weights, k) = (weights.iter().map(|&weight| weight as usize), k as usize);
        let mut watchdog = DynamicPolyWatchdog::from_iter(inputs.into_iter().zip(weights));
        watchdog.encode_ub(k..=k, clauses, variables)?;
        let units = watchdog.enforce_ub(k).expect("this bound is encoded");
        clauses.extend_clauses(units.into_iter().map(|unit| clause![unit]))
    });
}
