//! The linked CaDiCaL as an incremental solver.

use tswap_encodings::Sink;
use tswap_solvers::{Answer, Cadical, Scratch, Stop};

use crate::formulas::{Formula, lit, proof_checks};

fn load(mut solver: Cadical, formula: &Formula) -> Cadical {
    solver.reserve(formula.variables as usize);
    for clause in &formula.clauses {
        solver.clause(&clause.iter().map(|&number| lit(number)).collect::<Vec<_>>());
    }
    solver
}

#[test]
fn assumptions_last_one_call_and_clauses_stay() {
    let stop = Stop::default();
    let mut solver = Cadical::new();
    let [a, b, unused] = [(); 3].map(|()| solver.new_var());
    solver.clause(&[a, b]);
    assert_eq!(solver.solve(&[!a, !b], None, &stop), Answer::Unsatisfiable);
    let answer = solver.solve(&[!a], None, &stop);
    let model = answer.model().unwrap();
    assert!(model.is_true(!a) && model.is_true(b) && !model.is_true(unused));
    solver.clause(&[!b]);
    assert!(solver.solve(&[], None, &stop).model().unwrap().is_true(a));
    solver.clause(&[!a]);
    assert_eq!(solver.solve(&[], None, &stop), Answer::Unsatisfiable);
}

#[test]
fn a_search_goes_on_after_a_stop_and_a_limit_into_one_proof() {
    let (scratch, formula) = (Scratch::new().unwrap(), Formula::pigeons(7, 6));
    let proof = scratch.path().join("proof.drat");
    let mut solver = load(Cadical::with_proof(&proof).unwrap(), &formula);
    let (raised, never) = (Stop::default(), Stop::default());
    raised.raise();
    assert_eq!(solver.solve(&[], None, &raised), Answer::Unknown);
    assert_eq!(solver.solve(&[], Some(5), &never), Answer::Unknown);
    assert_eq!(solver.solve(&[], None, &never), Answer::Unsatisfiable);
    solver.finish_proof().unwrap();
    assert_ne!(
        proof_checks(&formula.write(scratch.path()), &proof),
        Some(false)
    );
}

#[test]
fn an_unwritable_proof_is_an_error() {
    let scratch = Scratch::new().unwrap();
    assert!(Cadical::with_proof(&scratch.path().join("missing/proof")).is_err());
}
