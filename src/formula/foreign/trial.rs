//! Trying clauses that should say "at most k of the first n variables": whether they do, and what
//! unit propagation makes of them.

use std::cell::Cell;

use batsat::{Callbacks, Solver, SolverInterface, lbool};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use tswap_encodings::Cnf;
use tswap_solvers::Stop;

/// The `n` and `k` at which propagation is measured: past the sizes that encoders treat specially.
pub(crate) const MEASURED: (usize, usize) = (30, 9);
const SAMPLES_OF_PROPAGATION: usize = 100;
const SAMPLES_OF_A_SIZE: usize = 4;
/// Each costs a pass over the clauses.
const MOST_COVERING_SETS: usize = 256;
/// With all inputs set, a few encodings still leave a hard search. Such a case is left open.
const MOST_CONFLICTS: u32 = 2000;

struct Limit {
    conflicts: Cell<u32>,
    stop: Stop,
}

impl Callbacks for Limit {
    fn on_new_clause(&mut self, _: &[batsat::Lit], _: batsat::ClauseKind) {
        self.conflicts.set(self.conflicts.get() + 1);
    }

    fn stop(&self) -> bool {
        self.conflicts.get() > MOST_CONFLICTS || self.stop.is_raised()
    }
}

fn load(clauses: &Cnf, stop: &Stop) -> Solver<Limit> {
    let limit = Limit {
        conflicts: Cell::new(0),
        stop: stop.clone(),
    };
    let mut solver = Solver::new(batsat::SolverOpts::default(), limit);
    for clause in clauses.clauses() {
        let lits = clause
            .iter()
            .map(|it| lit(&mut solver, it.var().index(), it.is_positive()));
        let mut lits = Vec::from_iter(lits);
        solver.add_clause_reuse(&mut lits);
    }
    solver
}

fn lit(solver: &mut Solver<Limit>, variable: usize, value: bool) -> batsat::Lit {
    batsat::Lit::new(solver.var_of_int(variable as u32), value)
}

/// Every assignment to `n` variables.
pub(super) fn all_sets(n: usize) -> Vec<Vec<bool>> {
    let set = |bits: usize| (0..n).map(|index| bits >> index & 1 == 1).collect();
    (0..1 << n).map(set).collect()
}

/// Assignments with `k` true, one more and some fewer: at either end, where a counter is fullest, and at random.
/// Further ones with `k` true have every input between them, so that none is forbidden unseen.
pub(super) fn sample_sets(n: usize, k: usize) -> Vec<Vec<bool>> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut sets = vec![vec![false; n]];
    for trues in [k, k + 1, k - 1, k / 2, 1] {
        let mut set = Vec::from_iter((0..n).map(|index| index < trues));
        sets.push(set.clone());
        set.reverse();
        for _ in 0..=SAMPLES_OF_A_SIZE {
            sets.push(set.clone());
            set.shuffle(&mut rng);
        }
    }
    for first in (0..n).step_by(k).take(MOST_COVERING_SETS) {
        sets.push((0..n).map(|index| (index + n - first) % n < k).collect());
    }
    sets
}

/// The first of the `sets` about which the `clauses` are wrong.
pub(super) fn counterexample(
    clauses: &Cnf,
    k: usize,
    sets: Vec<Vec<bool>>,
    stop: &Stop,
) -> Option<Vec<bool>> {
    let mut solver = load(clauses, stop);
    sets.into_iter().find(|set| {
        let values = set.iter().enumerate();
        let assumed = Vec::from_iter(values.map(|(index, &value)| lit(&mut solver, index, value)));
        solver.cb().conflicts.set(0);
        let is_within = set.iter().filter(|&&value| value).count() <= k;
        solver.solve_limited(&assumed) == lbool::from(!is_within)
    })
}

/// What unit propagation finds in the `clauses` of the [`MEASURED`] constraint, on a seeded sample.
///
/// It is `all` if `k` true inputs make the rest false, which is arc consistency. Else it is the share of
/// the cases in which one more gives a conflict.
pub(crate) fn propagation(clauses: &Cnf) -> String {
    let (n, k) = MEASURED;
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut inputs = Vec::from_iter(0..n);
    let (mut is_arc_consistent, mut conflicts) = (true, 0);
    for _ in 0..SAMPLES_OF_PROPAGATION {
        inputs.shuffle(&mut rng);
        let mut solver = load(clauses, &Stop::default());
        let lits = Vec::from_iter(inputs.iter().map(|&input| lit(&mut solver, input, true)));
        for &input in &lits[..k] {
            solver.add_clause_reuse(&mut vec![input]);
        }
        solver.simplify();
        is_arc_consistent &= lits[k..]
            .iter()
            .all(|&it| solver.value_lvl_0(it) == lbool::FALSE);
        solver.add_clause_reuse(&mut vec![lits[k]]);
        conflicts += usize::from(!solver.simplify());
    }
    if is_arc_consistent {
        "all".to_owned()
    } else {
        format!("{}% of conflicts", 100 * conflicts / SAMPLES_OF_PROPAGATION)
    }
}
