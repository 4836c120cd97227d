//! Certificates: a plan, and a checkable refutation of every cheaper one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::TempDir;
use tswap_solvers::{Answer, Stop};

use super::{SatError, SatOptions};
use crate::formats::write_outcome_json;
use crate::formula::{Format, Formula, FormulaError};
use crate::instance::Instance;
use crate::outcome::{Outcome, Status};
use crate::plan::Rules;

const PLAN: &str = "plan.json";
pub(super) const FORMULA: &str = "formula.cnf";
pub(super) const PROOF: &str = "proof.drat";

/// Writes `outcome` as `plan.json` in `folder`, with `formula.cnf`, which asks for a plan that
/// costs one less, and its refutation `proof.drat`. The solver must have been resolved for
/// proofs. The folder changes only once all three are whole and on disk.
///
/// # Errors
/// The outcome is not an optimal one of this instance under these rules, the solver fails or is
/// stopped, its proof is not whole DRAT, or a file cannot be written.
pub fn certify_outcome(
    instance: &Instance,
    rules: Rules,
    outcome: &Outcome,
    folder: &Path,
    options: &SatOptions,
    stop: &Stop,
) -> Result<(), SatError> {
    let replayed = outcome
        .plan()
        .and_then(|plan| plan.verify(instance, rules).ok());
    if replayed != outcome.cost() || outcome.objective() != rules.objective {
        return Err(SatError::NotOptimal);
    }
    let write_plan = |out: &mut dyn Write| write_outcome_json(out, instance, outcome);
    write_certificate(instance, rules, outcome, &write_plan, folder, options, stop)
}

/// As [`certify_outcome`], with `plan_json` as the text of `plan.json`. The plan is not replayed.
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
    let write_plan = |out: &mut dyn Write| out.write_all(plan_json.as_bytes());
    write_certificate(instance, rules, outcome, &write_plan, folder, options, stop)
}

fn write_certificate(
    instance: &Instance,
    rules: Rules,
    outcome: &Outcome,
    write_plan: &dyn Fn(&mut dyn Write) -> io::Result<()>,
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
        let formula = Formula::written(
            instance,
            rules,
            bound,
            options.formula_in_memory(),
            &crate::budget::Budget::new(stop, usize::MAX),
        )?;
        fs::create_dir_all(folder).map_err(unwritable)?;
        let drafts = tempfile::Builder::new()
            .prefix(".tswap-enc-")
            .tempdir_in(folder);
        let drafts = drafts.map_err(unwritable)?;
        let [plan, cnf, proof] = [PLAN, FORMULA, PROOF].map(|name| drafts.path().join(name));
        let mut plan = BufWriter::new(File::create(plan).map_err(unwritable)?);
        write_plan(&mut plan)
            .and_then(|()| plan.flush())
            .map_err(unwritable)?;
        // Some file systems report a failed write only when asked to sync.
        plan.get_ref().sync_all().map_err(unwritable)?;
        let cnf_file = File::create(&cnf).map_err(unwritable)?;
        let encoded = formula.write(Format::Cnf, &cnf_file, stop)?;
        cnf_file.sync_all().map_err(unwritable)?;
        let job = options.job(&cnf, encoded.variables).with_proof(&proof);
        let run = options.solver.run(&job, stop)?;
        match run.answer {
            Answer::Unsatisfiable => publish(drafts, folder).map_err(unwritable),
            Answer::Unknown if stop.is_raised() => Err(SatError::Unfinished),
            Answer::Unknown => Err(options.no_answer(run.out_of_memory)),
            Answer::Satisfiable(_) | Answer::Optimum(_) => {
                let cause = "it claims a plan that is cheaper than the proven optimum";
                Err(options.wrong_answer(cause))
            }
        }
    };
    let new_folders: Vec<_> = folder
        .ancestors()
        .take_while(|path| !path.exists())
        .collect();
    write().map_err(|error| {
        for path in new_folders {
            // Removes it only if it is empty.
            let _ = fs::remove_dir(path);
        }
        match error {
            SatError::Formula(FormulaError::Stopped) => SatError::Unfinished,
            error => error,
        }
    })
}

/// Moves an older certificate out and the new one in, or else undoes the moves. The plan leaves
/// first and comes last, so even a kill in between leaves no plan beside another's proof.
fn publish(drafts: TempDir, folder: &Path) -> io::Result<()> {
    let names = [PLAN, FORMULA, PROOF];
    if let Some(name) = names.iter().find(|name| folder.join(name).is_dir()) {
        return Err(io::Error::other(format!("{name} is a folder")));
    }
    let old = names
        .iter()
        .map(|name| (folder.join(name), drafts.path().join(format!("old-{name}"))));
    let new = names
        .iter()
        .rev()
        .map(|name| (drafts.path().join(name), folder.join(name)));
    let moves: Vec<_> = old
        .filter(|(path, _)| path.symlink_metadata().is_ok())
        .chain(new)
        .collect();
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            let mut made = moves[..done].iter().rev();
            if made
                .try_for_each(|(from, to)| fs::rename(to, from))
                .is_err()
            {
                let kept = drafts.keep();
                let cause = format!("{error}; the older files are in {}", kept.display());
                return Err(io::Error::new(error.kind(), cause));
            }
            return Err(error);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_fails_halfway_restores_the_older_certificate() {
        let folder = TempDir::new().unwrap();
        let drafts = TempDir::new_in(&folder).unwrap();
        for name in [PLAN, FORMULA, PROOF] {
            fs::write(folder.path().join(name), "old").unwrap();
        }
        fs::write(drafts.path().join(PROOF), "new").unwrap();
        assert!(publish(drafts, folder.path()).is_err());
        let files = fs::read_dir(&folder).unwrap();
        let texts: Vec<_> = files
            .map(|file| fs::read(file.unwrap().path()).unwrap())
            .collect();
        assert_eq!(texts, [b"old"; 3]);
    }
}
