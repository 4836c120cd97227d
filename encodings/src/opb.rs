//! One constraint in the linear OPB format, which has no negated variables and only `>=`.

use std::fmt::Write;

use crate::{Lit, Var};

/// Room for writing inequalities, one at a time.
#[derive(Default)]
pub(crate) struct Inequality {
    /// By variable. All are zero between calls.
    coefficients: Vec<i64>,
    variables: Vec<Var>,
    line: String,
}

impl Inequality {
    /// The line for "at least `least` of `lits`". It names each variable once, as solvers expect.
    pub(crate) fn at_least(&mut self, lits: impl Iterator<Item = Lit>, least: usize) -> &str {
        let mut degree = least as i64;
        for lit in lits {
            let index = lit.var().index();
            if self.coefficients.len() <= index {
                self.coefficients.resize(index + 1, 0);
            }
            // The negation of x is 1 - x.
            self.coefficients[index] += if lit.is_positive() { 1 } else { -1 };
            degree -= i64::from(!lit.is_positive());
            self.variables.push(lit.var());
        }
        self.line.clear();
        for var in self.variables.drain(..) {
            let coefficient = std::mem::take(&mut self.coefficients[var.index()]);
            if coefficient != 0 {
                let _ = write!(self.line, "{coefficient:+} x{var} ");
            }
        }
        if self.line.is_empty() {
            // A sum needs a term. This one is always, or never, as large as the degree.
            self.line += "+1 x1 ";
            degree = if degree > 0 { 2 } else { 0 };
        }
        let _ = writeln!(self.line, ">= {degree} ;");
        &self.line
    }
}
