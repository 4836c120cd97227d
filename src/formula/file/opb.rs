//! Reading back the lines of an OPB file. Their `terms` get no negative weight.

use tswap_encodings::{Lit, Var};

/// Reads `+1 x2 -2 x3 >= -1 ;`, and returns what the terms must weigh at least.
pub(super) fn read_inequality(line: &[u8], terms: &mut Vec<(i64, Lit)>) -> Option<i64> {
    let (sum, degree) = statement(line)?.split_once(">=")?;
    let degree: i64 = degree.trim().parse().ok()?;
    degree.checked_sub(read_sum(sum, terms)?)
}

/// Reads `min: +1 x2 +2 x3 ;`.
pub(super) fn read_objective(line: &[u8], terms: &mut Vec<(i64, Lit)>) -> Option<()> {
    (read_sum(statement(line)?.strip_prefix("min:")?, terms)? == 0).then_some(())
}

/// Returns the constant that is left.
fn read_sum(sum: &str, terms: &mut Vec<(i64, Lit)>) -> Option<i64> {
    let (mut words, mut constant) = (sum.split_whitespace(), 0_i64);
    terms.clear();
    while let Some(coefficient) = words.next() {
        let coefficient: i64 = coefficient.parse().ok()?;
        let variable = words.next()?.strip_prefix('x')?.parse().ok()?;
        let lit = Var::from_dimacs(variable)?.lit();
        // -c x = c (1 - x) - c
        terms.push((coefficient.checked_abs()?, lit.signed(coefficient >= 0)));
        constant = constant.checked_add(coefficient.min(0))?;
    }
    Some(constant)
}

fn statement(line: &[u8]) -> Option<&str> {
    str::from_utf8(line).ok()?.trim().strip_suffix(';')
}
