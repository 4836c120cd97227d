//! Making one run.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use tswap_solvers::{Answer, Job, Scratch, WcnfDialect};

use super::checksum::Summed;
use super::configuration::Configuration;
use super::row::{Row, RunStatus};
use crate::budget::Budget;
use crate::engines::{self, Engine, Event, SolveOptions};
use crate::error::{Error, ErrorKind};
use crate::formula::{Counting, Encoded, Format, Formula, FormulaOptions, Request};
use crate::{Instance, Rules, Status, Stop};

/// A run that is yet to be made.
pub(super) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) rules: Rules,
    pub(super) configuration: &'a Configuration,
    pub(super) timeout: Option<Duration>,
    /// Says what to run, and has no results.
    pub(super) row: Row,
}

/// How a run has ended that has no answer.
fn status_of(error: &Error) -> RunStatus {
    match error.kind() {
        ErrorKind::TooLarge => RunStatus::TooLarge,
        ErrorKind::OutOfMemory => RunStatus::Memout,
        ErrorKind::Stopped => RunStatus::Timeout,
        ErrorKind::NoPlan => RunStatus::Infeasible,
        ErrorKind::Wrong => RunStatus::Wrong,
        ErrorKind::Undecided => RunStatus::Unknown,
        _ => RunStatus::Error,
    }
}

impl Run<'_> {
    pub(super) fn measure(&self, stop: &Stop) -> Row {
        let limited = || stop.within(self.timeout.unwrap_or(Duration::MAX));
        let mut row = self.row.clone();
        // A card command has a time limit of its own, and its time is no part of the run's.
        let counting = self.counting(&limited());
        let stop = limited();
        let status = match (counting, self.configuration.engine) {
            (Err(error), _) => Err(error),
            (Ok(_), Some(engine)) => self.ask_engine(engine, &mut row, &stop),
            (Ok(counting), None) => self.ask_formula(counting, &mut row, &stop),
        };
        row.status = match status {
            Ok(RunStatus::Unknown) if stop.is_raised() => RunStatus::Timeout,
            Ok(status) => status,
            Err(error) => {
                row.note = Some(error.to_string());
                status_of(&error)
            }
        };
        row
    }

    /// With no bound in the row, the formula has the default one.
    fn formula(&self, stop: &Stop) -> Result<Formula<'_>, Error> {
        let budget = &Budget::new(stop, usize::MAX);
        let mut options = self.configuration.formula.unwrap_or_default();
        options.format = self.format();
        let request = |bound| Request::new(self.instance, self.rules, bound, options);
        let formula = match self.row.bound {
            Some(bound) => Formula::written(request(bound), budget),
            None => Formula::with_default_bound(request(0), false, budget),
        };
        Ok(formula?.shuffled(self.row.shuffle))
    }

    fn counting(&self, stop: &Stop) -> Result<Counting, Error> {
        let Some(command) = &self.configuration.card_command else {
            return Ok(Counting::Own);
        };
        let mut formula = self.formula(stop)?;
        formula.count_by(command, stop)?;
        Ok(formula.counting)
    }

    fn encode(
        &self,
        counting: Counting,
        out: impl Write,
        row: &mut Row,
        stop: &Stop,
    ) -> Result<(Encoded, Formula<'_>), Error> {
        let start = Instant::now();
        let cpu_start = ThreadTime::now();
        let mut out = Summed::new(out);
        let encoded = self.formula(stop).and_then(|mut formula| {
            formula.counting = counting;
            row.encoding_used = Some(formula.encoding().to_string());
            row.order_used = formula.options().order.map(|order| order.to_string());
            Ok((formula.write(&mut out, stop)?, formula))
        });
        row.encode_seconds = Some(seconds(start.elapsed()));
        row.encode_cpu_seconds = Some(seconds(cpu_start.elapsed()));
        let (encoded, formula) = encoded?;
        row.formula_checksum = Some(out.checksum());
        row.variables = Some(encoded.variables);
        row.clauses = Some(encoded.clauses);
        row.card_variables = Some(encoded.bound_variables);
        row.card_clauses = Some(encoded.bound_clauses);
        row.card_n = encoded.constraint.map(|it| it.n);
        row.card_k = encoded.constraint.map(|it| it.k);
        Ok((encoded, formula))
    }

    fn format(&self) -> Format {
        let chosen = self.configuration.solver.as_ref();
        let dialect = chosen.map(|it| it.solver.wcnf_dialect());
        match (self.configuration.format, dialect) {
            (Format::Wcnf, Some(WcnfDialect::Old)) => Format::WcnfOld,
            (format, _) => format,
        }
    }

    fn ask_formula(
        &self,
        counting: Counting,
        row: &mut Row,
        stop: &Stop,
    ) -> Result<RunStatus, Error> {
        let Some(chosen) = &self.configuration.solver else {
            self.encode(counting, io::sink(), row, stop)?;
            return Ok(RunStatus::Sized);
        };
        let scratch = Scratch::new()?;
        let path = scratch.path().join(match self.format() {
            format if format.is_opb() => "formula.opb",
            format if format.is_weighted() => "formula.wcnf",
            Format::Knf => "formula.knf",
            _ => "formula.cnf",
        });
        let is_own = matches!(counting, Counting::Own);
        let (encoded, formula) = self.encode(counting, File::create(&path)?, row, stop)?;
        let bound = formula.units();
        // A formula with more variables than this holds is too large to be written.
        let mut job = Job::new(&path, encoded.variables as u32);
        if let Some(bytes) = row.memory_limit_bytes {
            job = job.with_memory_limit(bytes);
        }
        let run = chosen.solver.run(&job, stop)?;
        row.solve_seconds = Some(seconds(run.time));
        row.solve_cpu_seconds = Some(seconds(run.cpu_time));
        row.peak_memory_bytes = run.peak_memory;
        row.conflicts = run.conflicts;

        if let Some(model) = run.answer.model() {
            let plan = encoded.plan(self.instance, model);
            let wrong = |cause| Error::wrong(format!("its model {cause}"));
            let cost = (plan.verify(self.instance, self.rules))
                .map_err(|error| wrong(format!("is no plan: {error}")))?;
            if cost > bound {
                return Err(wrong(format!("is a plan of cost {cost}")));
            }
            row.cost = Some(cost);
            if row.bound.is_some() {
                return Ok(RunStatus::Sat);
            } else if encoded.rule.is_optimum(&run.answer, cost) {
                row.lower_bound = Some(cost);
                return Ok(RunStatus::Optimal);
            }
        }
        if matches!(run.answer, Answer::Unsatisfiable) {
            if formula.has_plan() {
                let cause = format!("it refutes the cost {bound}, which a plan has");
                return Err(Error::wrong(cause));
            }
            // A card command's clauses may forbid too much.
            row.lower_bound = is_own.then_some(bound.saturating_add(1));
            Ok(RunStatus::Unsat)
        } else if run.out_of_memory {
            Ok(RunStatus::Memout)
        } else {
            Ok(RunStatus::Unknown)
        }
    }

    fn ask_engine(&self, engine: Engine, row: &mut Row, stop: &Stop) -> Result<RunStatus, Error> {
        let solver = self.configuration.solver.as_ref();
        let options = SolveOptions {
            rules: self.rules,
            engine,
            solver: solver
                .map(|chosen| chosen.choice.clone())
                .unwrap_or_default(),
            formula: self.configuration.formula.unwrap_or(FormulaOptions {
                without: self.configuration.without,
                ..FormulaOptions::default()
            }),
            threads: NonZeroUsize::MIN,
            memory: row
                .memory_limit_bytes
                .unwrap_or(SolveOptions::DEFAULT_MEMORY),
            head_start: engine == Engine::Auto,
            ..SolveOptions::default()
        };
        let stop = stop.child();
        let too_large = AtomicBool::new(false);
        let observer = |event: Event| match event {
            // What would follow is only the trimming of swaps at the optimal depth.
            Event::Bounds { lower, upper } if upper == Some(lower) => stop.raise(),
            // These would go on with CBS, which is not what is being measured.
            Event::TooLarge if matches!(engine, Engine::Sat | Engine::Maxsat) => {
                too_large.store(true, Ordering::Relaxed);
                stop.raise();
            }
            _ => {}
        };
        let start = Instant::now();
        let outcome = engines::solve(self.instance, &options, &stop, &observer);
        row.solve_seconds = Some(seconds(start.elapsed()));
        let outcome = outcome?;
        if too_large.into_inner() {
            return Ok(RunStatus::TooLarge);
        }
        row.cost = outcome.cost();
        row.lower_bound = Some(outcome.lower_bound());
        Ok(match outcome.status() {
            Status::Optimal => RunStatus::Optimal,
            Status::Infeasible => RunStatus::Infeasible,
            // CBS gives up before it is stopped only when its memory is full.
            _ if engine == Engine::Cbs && !stop.is_raised() => RunStatus::Memout,
            Status::Feasible | Status::Unknown => RunStatus::Unknown,
        })
    }
}

/// To the microsecond, which prints briefly and reads back exactly.
fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}
