//! What a card command reads, and what it prints.

use rustc_hash::FxHashMap;
use tswap_encodings::{Cnf, Lit, Sink};

/// At most `k` of the variables 1 to `n`. KNF says that at least `n − k` of them are false.
pub(super) fn knf(n: usize, k: usize) -> String {
    let negations = String::from_iter((1..=n).map(|variable| format!("-{variable} ")));
    format!("p knf {n} 1\nk {} {negations}0\n", n - k)
}

/// The first `inputs` variables keep their numbers. The others lose any gaps, so that the size is the true one.
pub(super) fn read(text: &[u8], inputs: usize) -> Result<Cnf, String> {
    let mut cnf = Cnf::new();
    let mut ours: FxHashMap<u32, Lit> = (1..).zip(cnf.reserve(inputs).iter()).collect();
    let (mut clause, mut promised) = (Vec::new(), None);
    for (number, line) in (1..).zip(String::from_utf8_lossy(text).lines()) {
        let line = line.trim();
        if line.starts_with('c') {
            continue;
        }
        let unreadable = || format!("line {number} of its output is not DIMACS CNF");
        if let Some(header) = line.strip_prefix("p cnf") {
            let count = header.split_whitespace().nth(1);
            let count = count.and_then(|it| it.parse().ok());
            promised = Some(count.ok_or_else(unreadable)?);
            continue;
        }
        for word in line.split_whitespace() {
            let theirs: i32 = word.parse().map_err(|_| unreadable())?;
            if theirs == 0 {
                cnf.clause(&clause);
                clause.clear();
            } else {
                let variable = ours.entry(theirs.unsigned_abs());
                clause.push(variable.or_insert_with(|| cnf.new_var()).signed(theirs > 0));
            }
        }
    }
    let count = cnf.size().clauses;
    match promised {
        _ if !clause.is_empty() => Err("its last clause does not end in 0".to_owned()),
        Some::<u64>(promised) if promised != count => Err(format!(
            "it prints {count} clauses, but its header says {promised}"
        )),
        _ => Ok(cnf),
    }
}
