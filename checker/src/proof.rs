//! What VeriPB may be given.

use std::io::{self, BufRead};

use crate::Error;

/// A proof's statements, one to a line, less their numbers and variables. Besides `pol`, just the
/// first three derive a row, and only one that follows. VeriPB would also take the rule `a`, which assumes it.
const SHAPES: &str = "pbc >= : subproof|qed : ;|rup >= : ;|pseudo-Boolean proof version 3.0|f ;|\
                      output NONE ;|conclusion BOUNDS : INF ;|end pseudo-Boolean proof ;";
/// VeriPB 3.0.2 can be made to overflow 64 bits, and then accepts anything. So no row's *size*, the
/// sum of its numbers without their signs, may come near that.
const MOST_SIZE: f64 = (1_u64 << 60) as f64;

/// Refuses a `proof` from `model` that has another rule, or too large a row.
pub fn screen_proof(model: impl BufRead, proof: impl BufRead) -> Result<(), Error> {
    let numbers = |word: &str| word.parse().ok().map(|it: i64| (it as f64).abs());
    let size = |line: &str| line.split(' ').filter_map(numbers).sum::<f64>() + 1.0;
    // By each row's number, at least its size. The objective stands in for number 0.
    let sizes = model.lines().map(|line| Ok(size(&line?)));
    let (mut sizes, mut claims) = (sizes.collect::<io::Result<Vec<f64>>>()?, Vec::new());
    for (number, line) in (1..).zip(proof.lines()) {
        let line = line?.replace(';', " ;");
        let (mut words, doubled) = (Vec::from_iter(line.split(' ')), 2.0 * size(&line));
        if let ["pol", sum @ .., ";"] = &words[..] {
            sizes.push(size_of_sum(sum, &sizes).unwrap_or(f64::MAX));
        } else if words[0] == "rup" && !has_hints(&words) {
            return Err(Error::Rule(number));
        } else {
            let is_name = |it: &str| it.bytes().all(|byte| b"0123456789_".contains(&byte));
            let is_variable = |word: &str| word.strip_prefix('x').is_some_and(is_name);
            words.retain(|word| numbers(word).is_none() && !is_variable(word));
            let shape = SHAPES.split('|').position(|it| it == words.join(" "));
            // A claim is negated at its `pbc`, which doubles its size at most, and is a row from its `qed`.
            claims.extend((shape == Some(0)).then_some(doubled));
            match shape.ok_or(Error::Rule(number))? {
                0 | 2 => sizes.push(doubled),
                1 => sizes.push(claims.pop().unwrap_or(f64::MAX)),
                _ => {}
            }
        }
        if doubled > MOST_SIZE || sizes.last() > Some(&MOST_SIZE) {
            return Err(Error::Rule(number));
        }
    }
    Ok(())
}

/// Without the numbers of rows after its colon, a `rup` would go to VeriPB's own propagation
/// engine, which is much more to trust.
fn has_hints(words: &[&str]) -> bool {
    let mut hints = words.iter().skip_while(|&&word| word != ":").skip(1);
    hints.next().is_some_and(|row| row.parse::<u64>().is_ok())
}

/// At least the size of a sum of rows in postfix, and of each part of it.
fn size_of_sum(mut words: &[&str], sizes: &[f64]) -> Option<f64> {
    let factor = |word: &str| Some(word.parse::<u64>().ok()?.max(1) as f64);
    let mut stack = Vec::new();
    loop {
        let (size, rest) = match words {
            [] => return stack.pop().filter(|_| stack.is_empty()),
            ["+", rest @ ..] => (stack.pop()? + stack.pop()?, rest),
            [by, "*", rest @ ..] => (stack.pop()? * factor(by)?, rest),
            // No number grows by it, but rounding up may add the divisor first.
            [by, "d", rest @ ..] => (stack.pop()? + factor(by)?, rest),
            [row, rest @ ..] => (*sizes.get(row.parse::<usize>().ok()?)?, rest),
        };
        stack.push(size);
        words = rest;
    }
}
