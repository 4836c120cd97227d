//! Keeping a variable from being twice in one clause, which the SAT Competition does not allow.

use tswap_encodings::{Lit, Sink};

#[derive(Default)]
pub(super) struct Repeats {
    /// By variable, the sign with which it was seen. All are `None` between calls.
    signs: Vec<Option<bool>>,
}

impl Repeats {
    /// Drops repeated literals, and says whether the clause is needed: one with opposite literals always holds.
    #[inline]
    pub(super) fn simplify(&mut self, clause: &mut Vec<Lit>) -> bool {
        // Most clauses are short and repeat nothing, which shows without the table.
        let differ = |a: Lit, b: Lit| a.var() != b.var();
        match clause[..] {
            [a, b] if differ(a, b) => return true,
            [a, b, c] if differ(a, b) && differ(a, c) && differ(b, c) => return true,
            _ => {}
        }
        let mut is_needed = true;
        clause.retain(|&lit| {
            let before = self.see(lit);
            is_needed &= before != Some(!lit.is_positive());
            before.is_none()
        });
        self.forget(clause);
        is_needed
    }

    /// Puts a new variable in place of each repeat among the inputs of an at-most constraint. The repeat
    /// implies it, so the true inputs are at least as many as before, and can be just as many.
    pub(super) fn copy(mut self, groups: &mut [Vec<Lit>], sink: &mut impl Sink) {
        for lit in groups.iter_mut().flatten() {
            if self.see(*lit).is_some() {
                let copy = sink.new_var();
                sink.clause(&[!*lit, copy]);
                *lit = copy;
            }
        }
    }

    #[inline]
    fn see(&mut self, lit: Lit) -> Option<bool> {
        let index = lit.var().index();
        if self.signs.len() <= index {
            self.signs.resize(index + 1, None);
        }
        self.signs[index].replace(lit.is_positive())
    }

    #[inline]
    fn forget(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.signs[lit.var().index()] = None;
        }
    }
}
