//! Encoding each size of constraint once, and copying it for every use.
//!
//! A formula has millions of small at-most-one constraints of a few sizes, and RustSAT allocates
//! for every clause. A copy with the literals substituted allocates nothing.

use std::cell::RefCell;

use crate::{Cnf, Lit, Sink};

/// Larger constraints are rare, and their templates would hold too much memory.
pub(super) const MAX_INPUTS: usize = 1024;

#[derive(Default)]
struct Cache {
    /// By key. The inputs are a template's first variables.
    templates: Vec<Option<Box<Cnf>>>,
    substitutes: Vec<Lit>,
    clause: Vec<Lit>,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// `key` is a small number that stands for `encode` and the number of `lits`.
pub(super) fn stamp(
    key: usize,
    encode: impl FnOnce(&[Lit], &mut Cnf),
    lits: &[Lit],
    sink: &mut (impl Sink + ?Sized),
) {
    CACHE.with_borrow_mut(|cache| {
        if cache.templates.len() <= key {
            cache.templates.resize(key + 1, None);
        }
        let template = cache.templates[key].get_or_insert_with(|| build(encode, lits.len()));
        let added = template.size().variables as usize - lits.len();
        let substitutes = &mut cache.substitutes;
        substitutes.clear();
        substitutes.extend_from_slice(lits);
        substitutes.extend(sink.reserve(added).iter());
        let substitute = |lit: &Lit| substitutes[lit.var().index()].signed(lit.is_positive());
        for clause in template.clauses() {
            // Nearly all are binary, and a known length lets the sink unroll its loop.
            if let [a, b] = clause {
                sink.clause(&[substitute(a), substitute(b)]);
            } else {
                cache.clause.clear();
                cache.clause.extend(clause.iter().map(substitute));
                sink.clause(&cache.clause);
            }
        }
    });
}

fn build(encode: impl FnOnce(&[Lit], &mut Cnf), inputs: usize) -> Box<Cnf> {
    let mut template = Box::new(Cnf::new());
    let lits: Vec<Lit> = template.reserve(inputs).iter().collect();
    encode(&lits, &mut template);
    template
}
