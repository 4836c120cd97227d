//! Having a SAT solver refute the formula that asks for a cheaper plan.

use std::io;

use tswap_solvers::{Answer, SolverChoice, Stop, Task};

use crate::budget::{Budget, Effort};
use crate::certificate::error::unfinished;
use crate::certificate::folder::{Drafts, FORMULA, PROOF};
use crate::certificate::shown::Evidence;
use crate::engines::{Engine, SatOptions, SolveOptions};
use crate::error::{Error, ErrorKind};
use crate::formula::{Formula, Request};
use crate::instance::Instance;

const STOPPED: &str = "the run was stopped before its proof was complete";

/// The solver that writes the proof.
pub(in crate::certificate) fn solver(options: &SolveOptions) -> Result<SatOptions, Error> {
    // A MaxSAT solver writes no proof, so naming one leaves the choice of a prover open.
    let choice = match options.engine {
        Engine::Maxsat => &SolverChoice::Auto,
        _ => &options.solver,
    };
    Ok(SatOptions {
        card_command: None,
        formula: options.formula,
        solver: choice.resolve(Task::Proof)?.ok_or(Error::new(
            ErrorKind::Undecided,
            "a DRAT certificate needs Kissat, CaDiCaL or the embedded solver",
        ))?,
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
) -> Result<Evidence, Error> {
    let (sat, rules) = (solver(options)?, options.rules);
    let request = Request::new(instance, rules, cost, sat.formula_in_memory()).cheaper();
    let explained = |error: Error| match error.limit {
        Some(limit) if limit < options.formula.max_clauses => Error::failed(format!(
            "{error}, which follows from --memory; raise that for a certificate"
        )),
        Some(_) => Error::failed(format!("{error}; raise --max-clauses for a certificate")),
        None if error.is(ErrorKind::Stopped) => unfinished(STOPPED),
        None => error,
    };
    let formula = Formula::written(request, &Budget::new(stop, usize::MAX)).map_err(explained)?;
    let written = drafts.write(FORMULA, None, |out| match formula.write(out, stop) {
        Err(error) if matches!(error.kind(), ErrorKind::Io(_)) => Err(io::Error::other(error)),
        written => Ok(written),
    });
    let encoded = written?.map_err(explained)?;
    let [cnf, proof] = [FORMULA, PROOF].map(|name| drafts.path(name));
    let mut job = sat.job(&cnf, encoded.variables).with_proof(&proof);
    if let Some(effort) = options.effort {
        let conflicts = Effort::from(effort).times(Effort::CONFLICT).max(1);
        job = job.with_conflict_limit(conflicts.try_into().unwrap_or(u32::MAX));
    }
    let run = sat.solver.run(&job, stop)?;
    match run.answer {
        Answer::Unsatisfiable => Ok(Evidence::of_formula(&formula, &encoded)),
        Answer::Unknown if stop.is_raised() => Err(unfinished(STOPPED)),
        Answer::Unknown if run.out_of_memory => Err(Error::new(
            ErrorKind::OutOfMemory,
            format!("{}; raise --memory for a certificate", sat.no_answer(true)),
        )),
        Answer::Unknown => Err(unfinished(
            "the solver ran out of effort before its proof was complete",
        )),
        Answer::Satisfiable(_) | Answer::Optimum(_) => Err(Error::wrong(format!(
            "{} finds a cheaper plan, so this one is not optimal",
            sat.solver
        ))),
    }
}
