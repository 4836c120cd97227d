//! Running another program as a solver, and deciding whether to believe it.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fmt, io};

use crate::command_line::{CommandLine, FORMULA, OLD_FORMULA, PROOF, RESULT};
use crate::known::{Known, recognise};
use crate::process::{self, Ended, Interruption, Limits};
use crate::reader::{Reader, Report, read_report};
use crate::{
    Answer, Job, ReadError, ResolveError, Run, Scratch, SolverError, Stop, Task, WcnfDialect,
};

/// Time between SIGTERM and SIGKILL, for a MaxSAT solver to print its best model and for
/// `mpirun` to reach other machines.
const GRACE: Duration = Duration::from_millis(250);
/// The exit code of `timeout`.
const TIMED_OUT: i32 = 124;
/// Exit codes at a limit: clasp's with a model, CryptoMiniSat's, and Open-WBO's and Loandra's.
const AT_LIMIT: [i32; 4] = [11, 15, 40, TIMED_OUT];
const VERSION_TIME: Duration = Duration::from_secs(3);
const VERSION_BYTES: u64 = 4096;

/// A solver program that was found.
#[derive(Clone, Debug)]
pub struct External {
    pub(crate) path: PathBuf,
    line: CommandLine,
    known: Option<&'static Known>,
}

impl External {
    pub(crate) fn find(line: &CommandLine, task: Task) -> Result<Self, ResolveError> {
        let known = recognise(Path::new(&line.program));
        let fit = known.map(|known| known.tasks.contains(&task));
        // Cardinality-CDCL reads KNF, and its program is called cadical.
        let may_be_fork = task == Task::Cardinality && line.program.contains('/');
        if task == Task::Proof {
            if fit != Some(true) && !line.has(PROOF) {
                return Err(ResolveError::new(format_args!(
                    "solver {line} is not known to write DRAT proofs: use kissat or cadical, or a command with {PROOF}"
                )));
            }
        } else if fit == Some(false) && !may_be_fork {
            return Err(ResolveError::unfit(line, task));
        }
        let Ok(path) = which::which(&line.program) else {
            let cause = format!(
                "solver {} was not found, or is not executable",
                line.program
            );
            return Err(ResolveError::new(cause));
        };
        let mut line = line.clone();
        if let Some(known) = known
            && line.arguments.iter().all(|word| word == FORMULA)
        {
            line.arguments = known.options.iter().map(|&word| word.into()).collect();
        }
        if !line.has(OLD_FORMULA) {
            line.require(FORMULA);
        }
        if known.is_some_and(|known| known.result_file) {
            line.require(RESULT);
        }
        Ok(Self { path, line, known })
    }

    pub(crate) fn dialect(&self) -> WcnfDialect {
        if self.line.has(OLD_FORMULA) {
            return WcnfDialect::Old;
        }
        self.known
            .map_or(WcnfDialect::Modern, |known| known.dialect)
    }

    /// None if the user has set a limit, since solvers refuse a second.
    pub(crate) fn conflict_options(&self) -> &'static [&'static str] {
        let options = self.known.map_or(&[][..], |known| known.conflict_limit);
        let is_given = options.first().is_some_and(|option| {
            let name = option.trim_end_matches(['=', 'N']);
            self.line
                .arguments
                .iter()
                .any(|word| word.starts_with(name))
        });
        if is_given { &[] } else { options }
    }

    /// The first word of `--version` that reads like one: `4.0.4`, `965` or `sc2021`.
    pub(crate) fn version(&self) -> Option<String> {
        self.known.filter(|known| known.prints_version)?;
        let mut command = Command::new(&self.path);
        command.arg("--version").stdin(Stdio::null());
        let stop = Stop::default().within(VERSION_TIME);
        let output = process::output(&mut command, VERSION_BYTES, &stop).ok()??;
        let text = String::from_utf8_lossy(&output);
        let mut words = text.lines().next()?.split_whitespace();
        let version = words.find(|word| word.bytes().filter(u8::is_ascii_digit).count() > 1)?;
        Some(version.into())
    }

    pub(crate) fn run(&self, job: &Job, stop: &Stop) -> Result<Run, SolverError> {
        let (ended, report) = self
            .execute(job, stop)
            .map_err(|cause| SolverError(format!("cannot run solver {self}: {cause}")))?;
        Ok(Run {
            conflicts: report.conflicts,
            answer: self.judge(&ended, report)?,
            time: ended.time,
            cpu_time: ended.cpu_time,
            peak_memory: ended.peak_memory,
            out_of_memory: ended.interruption == Some(Interruption::Memory),
        })
    }

    fn execute(&self, job: &Job, stop: &Stop) -> io::Result<(Ended, Report)> {
        let mut line = self.line.clone();
        if job.proof.is_some() {
            line.require(PROOF);
        }
        if let Some(limit) = job.conflict_limit {
            let limit = limit.min(i32::MAX as u32).to_string();
            let options = self.conflict_options().iter();
            line.arguments
                .extend(options.map(|word| word.replace('N', &limit)));
        }
        let scratch = line.has(RESULT).then(Scratch::new).transpose()?;
        let result = scratch.as_ref().map(|dir| dir.path().join("result"));
        let nowhere = Path::new("/dev/null");
        // An absolute path cannot be taken for an option.
        let formula = std::path::absolute(job.formula)?;
        let proof = std::path::absolute(job.proof.unwrap_or(nowhere))?;
        let arguments = line.fill(&[
            (FORMULA, &formula),
            (OLD_FORMULA, &formula),
            (PROOF, &proof),
            (RESULT, result.as_deref().unwrap_or(nowhere)),
        ]);
        let needs_grace = self.known.is_none_or(|k| k.tasks.contains(&Task::MaxSat));
        let limits = Limits {
            grace: if needs_grace { GRACE } else { Duration::ZERO },
            memory: job.memory_limit,
        };
        let mut reader = Reader::new(job.variables);
        let mut command = Command::new(&self.path);
        command.args(arguments).stdin(Stdio::null());
        let accept = |bytes: &[u8]| reader.feed(bytes) || result.is_some();
        let ended = process::run(&mut command, limits, stop, accept)?;
        let printed = reader.finish();
        let Some(result) = result else {
            return Ok((ended, printed));
        };
        let mut report = match File::open(result) {
            Ok(file) => read_report(file, job.variables),
            Err(_) => read_report(io::empty(), job.variables),
        };
        report.conflicts = report.conflicts.or(printed.conflicts);
        // At its limit, Glucose leaves the file empty.
        if let (Err(ReadError::NoVerdict), Ok(Answer::Unknown)) = (&report.answer, printed.answer) {
            report.answer = Ok(Answer::Unknown);
        }
        Ok((ended, report))
    }

    /// The verdict comes from the output, but counts only if the solver also ended as it should.
    fn judge(&self, ended: &Ended, report: Report) -> Result<Answer, SolverError> {
        let failed = |how: String| SolverError(format!("solver {self} {}", ended.explained(how)));
        let unreadable = |cause: ReadError| SolverError(format!("solver {self}: {cause}"));
        let code = match (ended.interruption, ended.status.code()) {
            (Some(Interruption::Stop | Interruption::Memory), _) => {
                return Ok(report.answer.map_or(Answer::Unknown, cut_short));
            }
            (Some(Interruption::Output), _) => return report.answer.map_err(unreadable),
            (None, Some(code)) => code,
            (None, None) => {
                let signal = ended.status.signal().unwrap_or_default();
                return Err(failed(format!("was killed by signal {signal}")));
            }
        };
        // Kissat 3 with `-q` prints nothing at all at its limit.
        let takes_limits = self.known.is_some_and(|k| !k.conflict_limit.is_empty());
        let is_quiet = takes_limits && ended.last_words.is_none();
        match (code, report.answer) {
            (0, Err(ReadError::NoVerdict)) if is_quiet => Ok(Answer::Unknown),
            (TIMED_OUT, Err(ReadError::NoVerdict | ReadError::Truncated)) => Ok(Answer::Unknown),
            (_, Err(ReadError::NoVerdict)) => {
                Err(failed(format!("exited with code {code} and no verdict")))
            }
            (_, Err(cause)) => Err(unreadable(cause)),
            // The competitions' codes. Some solvers, and most wrappers, always exit with 0.
            (0, Ok(answer))
            | (10 | 30, Ok(answer @ (Answer::Satisfiable(_) | Answer::Optimum(_))))
            | (20, Ok(answer @ Answer::Unsatisfiable)) => Ok(answer),
            (20, Ok(answer @ Answer::Satisfiable(_))) if report.lists_models => Ok(answer),
            // clasp, interrupted before its first model.
            (1, Ok(Answer::Unknown)) => Ok(Answer::Unknown),
            (_, Ok(answer)) if AT_LIMIT.contains(&code) && answer != Answer::Unsatisfiable => {
                Ok(cut_short(answer))
            }
            (_, Ok(_)) => Err(failed(format!(
                "exited with code {code}, which does not fit its verdict"
            ))),
        }
    }
}

/// A model can be checked; a claim made while dying cannot.
fn cut_short(answer: Answer) -> Answer {
    match answer {
        Answer::Satisfiable(model) | Answer::Optimum(model) => Answer::Satisfiable(model),
        Answer::Unsatisfiable | Answer::Unknown => Answer::Unknown,
    }
}

impl fmt::Display for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.fmt(f)
    }
}
