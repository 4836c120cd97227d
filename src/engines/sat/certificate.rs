//! Certificates: a plan, and a checkable refutation of every cheaper one.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tswap_solvers::{Answer, Stop};

use super::{SatError, SatOptions};
use crate::formula::{Format, Formula, FormulaError, Restrictions};
use crate::instance::Instance;
use crate::outcome::{Outcome, Status};
use crate::plan::Rules;

const PLAN: &str = "plan.json";
const FORMULA: &str = "formula.cnf";
const PROOF: &str = "proof.drat";

/// Writes `plan_json` as `plan.json` in `folder`, with `formula.cnf`, which asks for a plan that
/// costs one less than `outcome`'s, and its refutation `proof.drat`. The solver must have been
/// resolved for proofs. The folder changes only once all three are whole.
///
/// # Errors
/// The outcome is not optimal, the solver fails or is stopped, or a file cannot be written.
pub fn certify(
    instance: &Instance,
    rules: Rules,
    outcome: &Outcome,
    plan_json: &str,
    folder: &Path,
    options: &SatOptions,
    stop: &Stop,
) -> Result<(), SatError> {
    let cost = outcome
        .cost()
        .filter(|_| outcome.status() == Status::Optimal);
    let bound = cost.ok_or(SatError::NotOptimal)? as i64 - 1;
    let unwritable = |cause| SatError::Io {
        what: format!("the certificate in {}", folder.display()),
        cause,
    };
    let write = || {
        let formula = Formula::restricted(
            instance,
            rules,
            bound,
            options.formula_in_memory(),
            Restrictions::default(),
            &crate::budget::Budget::new(stop, usize::MAX),
        )?;
        fs::create_dir_all(folder).map_err(unwritable)?;
        let drafts = tempfile::Builder::new()
            .prefix(".tswap-enc-")
            .tempdir_in(folder);
        let drafts = drafts.map_err(unwritable)?;
        let [plan, cnf, proof] = [PLAN, FORMULA, PROOF].map(|name| drafts.path().join(name));
        fs::write(plan, plan_json).map_err(unwritable)?;
        let encoded = formula.write(Format::Cnf, File::create(&cnf).map_err(unwritable)?, stop)?;
        let job = options.job(&cnf, encoded.variables).with_proof(&proof);
        let run = options.solver.run(&job, stop)?;
        match run.answer {
            Answer::Unsatisfiable => publish(drafts.path(), folder).map_err(unwritable),
            Answer::Unknown if stop.is_raised() => Err(SatError::Unfinished),
            Answer::Unknown => Err(options.no_answer(run.out_of_memory)),
            Answer::Satisfiable(_) | Answer::Optimum(_) => {
                Err(options
                    .wrong_answer("it claims a plan that is cheaper than the proven optimum"))
            }
        }
    };
    let existed = folder.exists();
    write().map_err(|error| {
        if !existed {
            // Removes it only if it is empty.
            let _ = fs::remove_dir(folder);
        }
        match error {
            SatError::Formula(FormulaError::Stopped) => SatError::Unfinished,
            error => error,
        }
    })
}

fn publish(drafts: &Path, folder: &Path) -> io::Result<()> {
    let names = [PROOF, FORMULA, PLAN];
    if !drafts.join(PROOF).is_file() {
        return Err(io::Error::other("the solver wrote no proof"));
    }
    // A rename within a folder fails for little else, and must not fail halfway.
    if let Some(name) = names.iter().find(|name| folder.join(name).is_dir()) {
        return Err(io::Error::other(format!("{name} is a folder")));
    }
    names
        .iter()
        .try_for_each(|name| fs::rename(drafts.join(name), folder.join(name)))
}
