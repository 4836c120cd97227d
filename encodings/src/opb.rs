//! The linear OPB format, which has no negated variables and only `>=`.

use std::fmt::Write;

use crate::{Block, Lit, Sink, Size, Var};

/// Room for writing inequalities, one at a time.
#[derive(Default)]
pub(crate) struct Inequality {
    /// By variable. All are zero between calls.
    coefficients: Vec<i64>,
    variables: Vec<Var>,
    line: String,
    /// The greatest sum of the numbers in one line so far, without their signs.
    greatest_sum: u64,
}

impl Inequality {
    pub(crate) fn clause(&mut self, lits: &[Lit]) -> &str {
        self.at_least(lits.iter().map(|&lit| (lit, 1)), 1)
    }

    /// The line for "the true `terms` weigh `degree` or more". It names each variable once, as solvers expect.
    fn at_least(&mut self, terms: impl Iterator<Item = (Lit, i64)>, mut degree: i64) -> &str {
        for (lit, weight) in terms {
            let index = lit.var().index();
            if self.coefficients.len() <= index {
                self.coefficients.resize(index + 1, 0);
            }
            // The negation of x is 1 - x.
            self.coefficients[index] += if lit.is_positive() { weight } else { -weight };
            degree -= weight * i64::from(!lit.is_positive());
            self.variables.push(lit.var());
        }
        self.line.clear();
        let mut sum = 0;
        for var in self.variables.drain(..) {
            let coefficient = std::mem::take(&mut self.coefficients[var.index()]);
            if coefficient != 0 {
                sum += coefficient.unsigned_abs();
                let _ = write!(self.line, "{coefficient:+} x{var} ");
            }
        }
        if self.line.is_empty() {
            // A sum needs a term. This one is always, or never, as large as the degree.
            self.line += "+1 x1 ";
            (sum, degree) = (1, if degree > 0 { 2 } else { 0 });
        }
        self.greatest_sum = self.greatest_sum.max(sum + degree.unsigned_abs());
        let _ = writeln!(self.line, ">= {degree} ;");
        &self.line
    }

    pub(crate) fn at_most(&mut self, terms: &[(Lit, u64)], most: u64) -> &str {
        let all: u64 = terms.iter().map(|term| term.1).sum();
        self.at_least(
            terms.iter().map(|&(lit, weight)| (!lit, weight as i64)),
            all.saturating_sub(most) as i64,
        )
    }
}

/// A sink that finds what an OPB file says before its constraints: the objective, and the size of
/// its integers.
#[derive(Default)]
pub struct OpbSurvey {
    size: Size,
    inequality: Inequality,
    /// The weight of each soft clause, and the variable that it negates if that is all.
    terms: Vec<(u64, Option<Var>)>,
}

impl OpbSurvey {
    /// The `min:` line, if the soft clauses make one.
    pub(crate) fn objective(&self) -> Option<String> {
        let term = |&(weight, var): &(u64, Option<Var>)| Some(format!("+{weight} x{} ", var?));
        let sum: String = self.terms.iter().map(term).collect::<Option<_>>()?;
        (!sum.is_empty()).then(|| format!("min: {sum};\n"))
    }

    /// The bits of the greatest sum in one constraint, or in the objective.
    pub(crate) fn intsize(&self) -> u32 {
        let greatest = self.inequality.greatest_sum.max(self.size.soft_weight);
        1 + greatest.max(1).ilog2()
    }
}

impl Sink for OpbSurvey {
    fn reserve(&mut self, count: usize) -> Block {
        self.size.reserve(count)
    }

    fn clause(&mut self, lits: &[Lit]) {
        self.inequality.clause(lits);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.size.count_soft_clause(weight, lits);
        self.terms.push(match lits {
            [lit] if !lit.is_positive() => (weight, Some(lit.var())),
            _ => (weight, None),
        });
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        self.inequality.at_most(terms, k);
    }
}
