//! Which runs a sweep makes, and making those that are not yet recorded.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::configuration::{Axes, Configuration};
use super::measure::Run;
use super::row::{Query, Row, RunStatus, VERSION, value_name};
use super::{CompareError, Results};
use crate::engines::{Engine, SolveError};
use crate::formats::instance_to_line;
use crate::formula::FormulaOptions;
use crate::{Instance, Rules, Stop};

/// What to compare, and within which limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The choices to combine.
    pub axes: Axes,
    /// The variation of the problem.
    pub rules: Rules,
    /// The one bound to ask formulas about, in place of the optimum and one below it.
    pub bound: Option<u64>,
    /// Whether formulas are only measured, and not solved.
    pub sizes_only: bool,
    /// How often each run is made.
    pub repeats: u32,
    /// The time for one run, encoding included.
    pub timeout: Duration,
    /// The time for finding an instance's optimum.
    pub reference_timeout: Duration,
    /// The memory for one run, in bytes.
    pub memory: Option<u64>,
    /// A formula with more clauses is not written.
    pub max_clauses: u64,
    /// How many runs go side by side.
    pub jobs: NonZeroUsize,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            axes: Axes::default(),
            rules: Rules::default(),
            bound: None,
            sizes_only: false,
            repeats: 1,
            timeout: Duration::from_secs(60),
            reference_timeout: Duration::from_secs(60),
            memory: None,
            max_clauses: FormulaOptions::default().max_clauses,
            jobs: NonZeroUsize::MIN,
        }
    }
}

/// How a sweep is getting on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SweepEvent<'a> {
    /// A series of runs begins: first those that find the optima, then those that are compared.
    Series {
        /// How many are to be made.
        runs: usize,
        /// How many more were recorded before.
        resumed: usize,
    },
    /// A run has ended, and its row is stored.
    Finished(&'a Row),
    /// That row contradicts another.
    Disagreement(&'a str),
}

struct Subject<'a> {
    name: &'a str,
    instance: &'a Instance,
    checksum: String,
}

impl Sweep {
    /// Makes the runs on these named instances that `results` lack.
    /// A run that `stop` cuts short gets no row, so it is made when the sweep is resumed.
    ///
    /// # Errors
    /// A solver is missing, `results` are of another sweep, or a row cannot be stored.
    pub fn run(
        &self,
        instances: &[(String, Instance)],
        results: &mut Results,
        stop: &Stop,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Result<(), CompareError> {
        if self.axes.engines.contains(&Engine::Search) && !self.rules.is_plain() {
            return Err(SolveError::NotForSearch.into());
        }
        let configurations = self
            .axes
            .configurations(self.max_clauses, self.sizes_only)?;
        let subjects: Vec<Subject> = (instances.iter())
            .map(|(name, instance)| Subject {
                name,
                instance,
                checksum: checksum(instance),
            })
            .collect();
        for subject in &subjects {
            let sample = self.plan(subject, &configurations[0], Query::Bound, None, 1);
            results
                .check(&sample.row)
                .map_err(CompareError::OtherSweep)?;
        }
        results.save()?;

        if self.axes.engines.is_empty() && self.bound.is_none() {
            let auto = Configuration {
                engine: Some(Engine::Auto),
                formula: None,
                solver: None,
            };
            let known = results.references();
            let references = (subjects.iter())
                .filter(|subject| !known.get(subject.name).is_some_and(|row| row.is_solved()))
                .map(|subject| self.plan(subject, &auto, Query::Reference, None, 1))
                .collect();
            self.make(references, results, stop, observer)?;
        }

        let references = results.references();
        let mut runs = Vec::new();
        for subject in &subjects {
            for (query, bound) in self.queries(references.get(subject.name).copied()) {
                // Configurations take turns, so that a slow spell of the machine hits them all.
                for repeat in 1..=self.repeats {
                    let plan = |each| self.plan(subject, each, query, bound, repeat);
                    runs.extend(configurations.iter().map(plan));
                }
            }
        }
        self.make(runs, results, stop, observer)
    }

    fn queries(&self, reference: Option<&Row>) -> Vec<(Query, Option<u64>)> {
        let optimum = reference.filter(|row| row.status == RunStatus::Optimal);
        match (self.bound, optimum.and_then(|row| row.cost)) {
            _ if !self.axes.engines.is_empty() => vec![(Query::Optimum, None)],
            (Some(bound), _) => vec![(Query::Bound, Some(bound))],
            (None, Some(0)) => vec![(Query::Sat, Some(0))],
            (None, Some(cost)) => vec![(Query::Sat, Some(cost)), (Query::Unsat, Some(cost - 1))],
            (None, None) => Vec::new(),
        }
    }

    fn plan<'a>(
        &self,
        subject: &Subject<'a>,
        configuration: &'a Configuration,
        query: Query,
        bound: Option<u64>,
        repeat: u32,
    ) -> Run<'a> {
        let timeout = match query {
            Query::Reference => Some(self.reference_timeout),
            _ => (!self.sizes_only).then_some(self.timeout),
        };
        let (formula, solver) = (configuration.formula, configuration.solver.as_ref());
        let row = Row {
            version: VERSION,
            instance: subject.name.to_owned(),
            query,
            bound,
            engine: configuration.engine.as_ref().map(value_name),
            encoding: formula.map(|formula| formula.encoding.to_string()),
            card: formula.map(|formula| formula.card.to_string()),
            amo: formula.map(|formula| formula.amo.to_string()),
            solver: solver.map(|chosen| chosen.solver.to_string()),
            repeat,
            objective: self.rules.objective,
            moves: self.rules.moves,
            depth: self.rules.max_depth,
            timeout_seconds: timeout.map(|timeout| timeout.as_millis() as f64 / 1e3),
            memory_limit_bytes: self.memory,
            max_clauses: self.max_clauses,
            checksum: subject.checksum.clone(),
            solver_version: solver.and_then(|chosen| chosen.version.clone()),
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            ..Row::default()
        };
        Run {
            instance: subject.instance,
            rules: self.rules,
            configuration,
            timeout,
            row,
        }
    }

    fn make(
        &self,
        mut runs: Vec<Run>,
        results: &mut Results,
        stop: &Stop,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Result<(), CompareError> {
        // `auto` and a solver's own name can be the same run.
        let mut seen = BTreeSet::new();
        runs.retain(|run| seen.insert(run.row.key()));
        runs.retain(|run| !results.has(&run.row));
        observer(SweepEvent::Series {
            runs: runs.len(),
            resumed: seen.len() - runs.len(),
        });

        let (runs, stop, next) = (&runs, &stop.child(), &AtomicUsize::new(0));
        thread::scope(|scope| {
            let (sender, finished) = mpsc::channel();
            for _ in 0..self.jobs.get().min(runs.len()) {
                let sender = sender.clone();
                scope.spawn(move || {
                    while !stop.is_raised()
                        && let Some(run) = runs.get(next.fetch_add(1, Ordering::Relaxed))
                    {
                        let row = run.measure(stop);
                        if row.is_solved() || !stop.is_raised() {
                            // The receiver is gone only after it has raised the stop.
                            let _ = sender.send(row);
                        }
                    }
                });
            }
            drop(sender);
            for row in finished {
                let agreed = results.disagreement(&row.instance).is_none();
                results.record(&row).inspect_err(|_| stop.raise())?;
                observer(SweepEvent::Finished(&row));
                if agreed && let Some(sentence) = results.disagreement(&row.instance) {
                    observer(SweepEvent::Disagreement(&sentence));
                }
            }
            Ok(())
        })
    }
}

/// Tells whether a file still holds the instance that stored rows were measured on.
fn checksum(instance: &Instance) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(instance_to_line(instance).as_bytes());
    format!("crc32:{:08x}", crc.sum())
}
