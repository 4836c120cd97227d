//! Shuffling changes names and orders, and nothing else.

use std::collections::BTreeSet;

use tswap_encodings::{Block, Card, Cnf, Lit, Renaming, Shuffle, Sink};

fn names(seed: u64, variables: usize) -> Vec<i32> {
    let renaming = Renaming::new(seed, variables as u64);
    let lits = Block::after(0, variables).iter();
    lits.map(|lit| renaming.apply(lit).to_dimacs()).collect()
}

#[test]
fn a_renaming_is_a_permutation() {
    for variables in (0..70).chain([255, 256, 257, 5000]) {
        let mut names = names(variables as u64, variables);
        names.sort_unstable();
        assert!(names.into_iter().eq(1..=variables as i32), "{variables}");
    }
}

#[test]
fn stored_files_keep_their_renaming() {
    assert_eq!(names(1, 10), [8, 9, 4, 2, 3, 6, 1, 5, 7, 10]);
    assert_eq!(names(u64::MAX, 100_000)[..3], [11243, 49596, 69647]);
}

#[test]
fn a_variable_lands_anywhere_about_equally_often() {
    let mut counts = [0; 10];
    (0..10_000).for_each(|seed| counts[names(seed, 10)[0] as usize - 1] += 1);
    assert!(
        counts.iter().all(|count| (880..1120).contains(count)),
        "{counts:?}"
    );
}

fn formula(sink: &mut impl Sink) {
    let lits: Vec<Lit> = sink.reserve(12).iter().collect();
    sink.soft_clause(3, &[!lits[0], lits[5]]);
    Card::Totalizer.at_most(&lits, 4, sink);
    sink.soft_clause(7, &lits);
}

/// Each clause after its weight, which is 0 for a hard one.
fn clauses(cnf: &Cnf) -> impl Iterator<Item = (u64, &[Lit])> {
    cnf.clauses()
        .map(|lits| (0, lits))
        .chain(cnf.soft_clauses())
}

#[test]
fn variables_clauses_and_literals_move_and_signs_stay() {
    let shuffled = |seed| {
        let (mut shuffle, mut cnf) = (Shuffle::new(), Cnf::new());
        formula(&mut shuffle);
        assert!(shuffle.send(seed, &mut cnf, || false));
        cnf
    };
    let mut plain = Cnf::new();
    formula(&mut plain);
    let renaming = Renaming::new(5, plain.size().variables);
    let rename = |lits: &[Lit]| lits.iter().map(|&lit| renaming.apply(lit)).collect();
    let renamed: Vec<(u64, Vec<Lit>)> =
        clauses(&plain).map(|(w, lits)| (w, rename(lits))).collect();
    let sent: Vec<_> = clauses(&shuffled(5))
        .map(|(w, lits)| (w, lits.to_vec()))
        .collect();
    let sorted_within = |mut all: Vec<(u64, Vec<Lit>)>| {
        all.iter_mut().for_each(|clause| clause.1.sort());
        all
    };

    assert_ne!(BTreeSet::from_iter(&renamed), BTreeSet::from_iter(&sent));
    let (renamed, sent) = (sorted_within(renamed), sorted_within(sent));
    assert_ne!(renamed, sent);
    assert_eq!(BTreeSet::from_iter(renamed), BTreeSet::from_iter(sent));
    assert_eq!(shuffled(5).size(), plain.size());
    assert!(shuffled(5) == shuffled(5) && shuffled(5) != shuffled(6));
}

#[test]
fn a_stop_leaves_the_formula_incomplete_and_says_so() {
    let (mut shuffle, mut cnf) = (Shuffle::new(), Cnf::new());
    formula(&mut shuffle);
    assert!(!shuffle.send(1, &mut cnf, || true));
    assert_eq!(cnf.size().clauses, 0);
}
