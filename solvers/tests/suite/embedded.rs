//! The linked CaDiCaL as an incremental solver.

use tswap_encodings::Sink;
use tswap_solvers::{Answer, Cadical, Stop};

use crate::formulas::{Formula, lit};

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
fn a_search_goes_on_after_a_stop_and_a_limit() {
    let mut solver = load(Cadical::new(), &Formula::pigeons(7, 6));
    let (raised, never) = (Stop::default(), Stop::default());
    raised.raise();
    assert_eq!(solver.solve(&[], None, &raised), Answer::Unknown);
    assert_eq!(solver.solve(&[], Some(5), &never), Answer::Unknown);
    assert_eq!(solver.solve(&[], None, &never), Answer::Unsatisfiable);
}
