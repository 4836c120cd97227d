//! Having a SAT solver refute the formula that asks for a cheaper plan.

use tswap_solvers::{Answer, SolverChoice, Stop, Task};

use crate::budget::{Budget, Effort};
use crate::certificate::error::CertificateError;
use crate::certificate::folder::{Drafts, FORMULA, PROOF};
use crate::certificate::shown::Evidence;
use crate::engines::{Engine, SatError, SatOptions, SolveOptions};
use crate::formula::{Formula, FormulaError, Request};
use crate::instance::Instance;

const STOPPED: CertificateError =
    CertificateError::Unfinished("the run was stopped before its proof was complete");

/// The solver that writes the proof.
pub(in crate::certificate) fn solver(
    options: &SolveOptions,
) -> Result<SatOptions, CertificateError> {
    // A MaxSAT solver writes no proof, so naming one leaves the choice of a prover open.
    let choice = match options.engine {
        Engine::Maxsat => &SolverChoice::Auto,
        _ => &options.solver,
    };
    Ok(SatOptions {
        card_command: None,
        formula: options.formula,
        solver: choice
            .resolve(Task::Proof)?
            .ok_or(CertificateError::NoSolver)?,
        memory: Some(options.memory),
    })
}

/// Drafts the formula for a cost below `cost`, and its refutation.
pub(in crate::certificate) fn refute(
    instance: &Instance,
    cost: u64,
    options: &SolveOptions,
    drafts: &Drafts,
    stop: &Stop,
) -> Result<Evidence, CertificateError> {
    let (sat, rules) = (solver(options)?, options.rules);
    let request = Request::new(instance, rules, cost, sat.formula_in_memory()).cheaper();
    let unfinished = |error| match error {
        FormulaError::Stopped => STOPPED,
        error => SatError::from(error).into(),
    };
    let formula = Formula::written(request, &Budget::new(stop, usize::MAX)).map_err(unfinished)?;
    let written = drafts.write(FORMULA, None, |out| match formula.write(out, stop) {
        Err(FormulaError::Io(cause)) => Err(cause),
        written => Ok(written),
    });
    let encoded = written?.map_err(unfinished)?;
    let [cnf, proof] = [FORMULA, PROOF].map(|name| drafts.path(name));
    let mut job = sat.job(&cnf, encoded.variables).with_proof(&proof);
    if let Some(effort) = options.effort {
        let conflicts = Effort::from(effort).conflicts().max(1);
        job = job.with_conflict_limit(conflicts.try_into().unwrap_or(u32::MAX));
    }
    let run = sat.solver.run(&job, stop).map_err(SatError::from)?;
    match run.answer {
        Answer::Unsatisfiable => Ok(Evidence::of_formula(&formula, &encoded)),
        Answer::Unknown if stop.is_raised() => Err(STOPPED),
        Answer::Unknown if run.out_of_memory => Err(sat.no_answer(true).into()),
        Answer::Unknown => Err(CertificateError::Unfinished(
            "the solver ran out of effort before its proof was complete",
        )),
        Answer::Satisfiable(_) | Answer::Optimum(_) => {
            let cause = "it claims a plan that is cheaper than the one to be certified";
            Err(sat.wrong_answer(cause).into())
        }
    }
}
