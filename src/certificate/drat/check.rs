//! Checking a certificate's refutation: that its formula is the right one, and that an outside
//! checker accepts its proof.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{self, Path};
use std::process::Command;

use tswap_solvers::{Scratch, Stop};

use super::write::refute;
use crate::budget::Budget;
use crate::certificate::error::{other_instance, other_rules, rejected};
use crate::certificate::folder::{Drafts, FORMULA, PROOF};
use crate::certificate::shown::{Evidence, Shown};
use crate::certificate::subprocess::{self, Run};
use crate::engines::SolveOptions;
use crate::error::Error;
use crate::formula::{Encoding, Formula, Request, Restrictions, StoredFormula};
use crate::instance::Instance;
use crate::plan::{Objective, Plan, Rules};

/// DRAT checkers with their options, in the order in which they are tried. Solvers delete unit
/// clauses that they go on using, which is harmless, and which `drat-trim` ignores by itself.
const CHECKERS: [(&str, &[&str]); 2] = [("rate", &["--skip-unit-deletions"]), ("drat-trim", &[])];

/// Checks that the certificate in `folder` rules out every plan that is cheaper than `plan`.
pub(in crate::certificate) fn check<'a>(
    instance: &'a Instance,
    rules: Rules,
    plan: &Plan,
    folder: &Path,
    stop: &Stop,
) -> Result<Shown<'a>, Error> {
    let (path, proof) = (folder.join(FORMULA), folder.join(PROOF));
    let open = |path: &Path| match File::open(path) {
        Ok(file) => Ok(BufReader::new(file)),
        Err(cause) => Err(unreadable(path, cause)),
    };
    open(&proof)?;
    let stored = StoredFormula::read(open(&path)?).map_err(|cause| unreadable(&path, cause))?;
    if stored.rules() != rules {
        return Err(other_rules(&path));
    }
    // Only a bound on the weight can make up for edges that are left out.
    let certified = match (rules.objective, stored.instance().weights()) {
        (Objective::Weight, Some(weights)) => {
            instance.as_certified(stored.instance().graph().edges(), &weights.by_edge)
        }
        _ => Some(Cow::Borrowed(instance)),
    };
    let certified = certified.ok_or(other_instance(&path))?;
    let instance = &*certified.in_units();
    let cost = plan.verify(instance, rules)?;
    // With rounded weights, a plan that is truly lighter may cost more than the certificate's own.
    let bound = match certified {
        Cow::Borrowed(_) => cost,
        Cow::Owned(_) => cost.min(stored.bound().saturating_add(1).max(0) as u64),
    };
    let scratch = Scratch::new()?;
    let (copy, log) = (scratch.path().join(FORMULA), scratch.path().join("verdict"));
    let mut is_proven_anew = false;
    let (evidence, checker) = match regenerate(instance, bound, &stored, &path, &copy, stop) {
        Ok(evidence) => (evidence, run_checker(&copy, &proof, &log, stop)?),
        Err(error) if stored.is_current() || stop.is_raised() => return Err(error),
        // An earlier encoder's clauses are never trusted, so its proof is of no use.
        Err(_) => {
            is_proven_anew = true;
            let drafts = Drafts::new(scratch.path())?;
            let options = SolveOptions {
                rules,
                ..SolveOptions::default()
            };
            let evidence = refute(instance, bound, &options, &drafts, stop)?;
            let checker = run_checker(&drafts.path(FORMULA), &drafts.path(PROOF), &log, stop)?;
            (evidence, checker)
        }
    };
    Ok(Shown {
        is_optimal: checker.is_ok() && bound == cost,
        instance: certified.clone(),
        evidence,
        checker,
        bound,
        is_proven_anew,
    })
}

fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::input(format!("cannot read {}: {cause}", path.display()))
}

/// Writes the formula for a cost below `bound` to `copy`, and holds the `stored` one at `path` against it.
/// The file says which kind of formula it is, but the instance and the question are the caller's.
fn regenerate(
    instance: &Instance,
    bound: u64,
    stored: &StoredFormula<impl BufRead>,
    path: &Path,
    copy: &Path,
    stop: &Stop,
) -> Result<Evidence, Error> {
    let unknown = "it names an encoding or a technique that is not known here";
    let mut options = stored.options().ok_or_else(|| unreadable(path, unknown))?;
    options.max_clauses = options.max_clauses.max(fs::metadata(path)?.len() / 2);
    let duals = stored
        .duals(instance)
        .filter(|_| options.encoding == Encoding::Clocks);
    let request = Request::new(instance, stored.rules(), bound, options).cheaper();
    let budget = Budget::new(stop, usize::MAX);
    let formula = Formula::restricted(request, Restrictions::with_duals(duals), &budget)?;
    let encoded = formula.write(File::create(copy)?, stop)?;
    let [theirs, ours] = [path, copy].map(|path| File::open(path).map(BufReader::new));
    match first_difference(theirs?, ours?)? {
        None => Ok(Evidence::of_formula(&formula, &encoded)),
        Some(line) => {
            let (path, question) = (path.display(), formula.question());
            Err(Error::wrong(format!(
                "{path}:{line}: this is not the instance's formula for {question}"
            )))
        }
    }
}

/// The line of `theirs` at which two formulas part, comments and line ends aside.
fn first_difference(theirs: impl BufRead, ours: impl BufRead) -> io::Result<Option<u64>> {
    let is_clause = |line: &io::Result<Vec<u8>>| {
        let first = line.as_deref().map(|line| line.trim_ascii().first());
        !matches!(first, Ok(None | Some(b'c')))
    };
    let mut ours = ours.split(b'\n').filter(is_clause);
    let theirs = (1..).zip(theirs.split(b'\n'));
    let mut last = 0;
    for (number, line) in theirs.filter(|(_, line)| is_clause(line)) {
        last = number;
        if ours.next().transpose()?.as_deref() != Some(line?.trim_ascii()) {
            return Ok(Some(number));
        }
    }
    Ok(ours.next().map(|_| last))
}

/// The name of the checker that accepts `proof`, or why none has given a verdict.
fn run_checker(
    formula: &Path,
    proof: &Path,
    log: &Path,
    stop: &Stop,
) -> Result<Result<&'static str, String>, Error> {
    for (checker, options) in CHECKERS {
        let mut command = Command::new(checker);
        // A relative path might pass for an option.
        let proof_path = path::absolute(proof)?;
        command.args(options).arg(formula).arg(proof_path);
        let (status, text) = match subprocess::run(command, log, stop)? {
            Run::NotInstalled => continue,
            Run::Killed(how) => return Ok(Err(how)),
            Run::Ended(status, text) => (status, text),
        };
        let lines = text.split(['\n', '\r']).map(str::trim);
        let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
        if status.success() && lines.contains(&"s VERIFIED") {
            return Ok(Ok(checker));
        }
        let said = lines
            .iter()
            .find(|it| it.starts_with("s "))
            .or(lines.last());
        let verdict = format!("{:?} ({status})", said.unwrap_or(&""));
        return Err(rejected(checker, proof, verdict));
    }
    let missing = "neither rate nor drat-trim is on PATH; `cargo install rate` installs one";
    Ok(Err(missing.to_owned()))
}
