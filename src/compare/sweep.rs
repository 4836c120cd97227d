//! Which runs a sweep makes, and making those that are not yet recorded.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tswap_solvers::Solver;

use super::configuration::{Axes, Configuration};
use super::measure::Run;
use super::row::{Query, Row};
use super::{Results, Shuffle, checksum, versions};
use crate::engines::Engine;
use crate::error::Error;
use crate::formula::{Bound, Encoding, Format, FormulaOptions, can_use_duals, check_digits};
use crate::planner::without_heavy_edges;
use crate::{Instance, Objective, Rules, Stop};

/// What to compare, and within which limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The choices to combine.
    pub axes: Axes,
    /// The variation of the problem.
    pub rules: Rules,
    /// The one bound to ask formulas about, in place of the optimum and one below it.
    pub bound: Option<Bound>,
    /// Whether formulas are only measured, and not solved.
    pub sizes_only: bool,
    /// How often each run is made.
    pub repeats: u32,
    /// Whether formulas are shuffled.
    pub shuffle: Shuffle,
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
            shuffle: Shuffle::Auto,
            timeout: Duration::from_secs(60),
            reference_timeout: Duration::from_secs(10),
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
    /// A choice that was made for the user.
    Note(&'a str),
    /// Something that the user should know before the sweep is over.
    Warning(&'a str),
}

struct Subject<'a> {
    name: &'a str,
    instance: Cow<'a, Instance>,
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
    ) -> Result<(), Error> {
        self.check()?;
        self.with_defaults(results, observer)
            .run_as_given(instances, results, stop, observer)
    }

    fn run_as_given(
        &self,
        instances: &[(String, Instance)],
        results: &mut Results,
        stop: &Stop,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Result<(), Error> {
        let mut configurations = self.configurations(results, observer)?;
        if self.axes.engines.is_empty() && self.rules.objective != Objective::Weight {
            for configuration in &mut configurations {
                configuration.measure_propagation(stop)?;
            }
        }
        let subjects = (instances.iter())
            .map(|(name, instance)| self.subject(name, instance))
            .collect::<Result<Vec<_>, _>>()?;
        for subject in &subjects {
            let sample = self.plan(subject, &configurations[0], Query::Bound, None, 1);
            results.check(&sample.row).map_err(|cause| {
                Error::input(format!(
                    "cannot resume: {cause}; write this sweep to another file"
                ))
            })?;
        }
        results.save()?;
        let planned: Vec<Row> = configurations.iter().map(Configuration::row).collect();
        let warnings = versions::mixed(results.rows().chain(&planned)).into_iter();
        for warning in warnings.chain(self.memory_warning(&configurations)) {
            observer(SweepEvent::Warning(&warning));
        }

        if self.counts_from_optimum() {
            self.find_optima(&subjects, results, stop, observer)?;
        }
        let references = results.references();
        let mut runs = Vec::new();
        for subject in &subjects {
            let reference = references.get(subject.name).copied();
            for (query, bound) in self.queries(&subject.instance, reference) {
                // Configurations take turns, so that a slow spell of the machine hits them all.
                for repeat in 1..=self.repeats {
                    let plan = |each| self.plan(subject, each, query, bound, repeat);
                    runs.extend(configurations.iter().map(plan));
                }
            }
        }
        self.make(runs, results, stop, observer)
    }

    /// Refuses choices that do not go together.
    fn check(&self) -> Result<(), Error> {
        for engine in &self.axes.engines {
            engine.check(self.rules)?;
        }
        let (axes, base) = (&self.axes, FormulaOptions::default());
        if let Some(format) = axes.weighted()
            && (self.bound.is_some() || !axes.formats.iter().all(|each| each.is_weighted()))
        {
            return Err(Error::input(format!(
                "{format} asks for the least cost, so it goes with no bound and no format that does not"
            )));
        }
        for &card in &axes.cards {
            let card = Some(card);
            FormulaOptions { card, ..base }.check(self.rules)?;
        }
        for &format in &axes.formats {
            FormulaOptions { format, ..base }.check(self.rules)?;
        }
        if !axes.card_commands.is_empty() {
            if !axes.engines.is_empty() {
                return Err(Error::input(
                    "a card command is compared on formulas, and not on engines",
                ));
            }
            let cnf = axes.formats.iter().find(|&&format| format == Format::Cnf);
            let format = cnf.or(axes.formats.first()).copied().unwrap_or_default();
            FormulaOptions { format, ..base }.check_for_outsider(self.rules)?;
        }
        Ok(())
    }

    fn configurations(
        &self,
        results: &Results,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Result<Vec<Configuration>, Error> {
        let mut axes = self.axes.clone();
        if axes.encodings.contains(&Encoding::Clocks) && !can_use_duals(self.rules) {
            axes.encodings
                .retain(|&encoding| encoding != Encoding::Clocks);
            if axes.encodings.is_empty() {
                Encoding::Clocks.check(self.rules)?;
            }
            observer(SweepEvent::Warning(
                "clocks is left out: it is only for the fewest swaps or the least weight under swap moves",
            ));
        }
        let base = FormulaOptions {
            max_clauses: self.max_clauses,
            ..FormulaOptions::default()
        };
        axes.configurations(base, self.rules.objective, self.sizes_only, results)
    }

    fn subject<'a>(&self, name: &'a str, instance: &'a Instance) -> Result<Subject<'a>, Error> {
        let instance = without_heavy_edges(instance, self.rules);
        check_digits(&instance, self.rules)?;
        Ok(Subject {
            name,
            checksum: checksum::of_instance(&instance, self.rules.objective),
            instance,
        })
    }

    fn memory_warning(&self, configurations: &[Configuration]) -> Option<String> {
        self.memory?;
        let mut solvers = (configurations.iter().filter(|each| each.engine.is_none()))
            .map(|each| each.solver.as_ref().map(|chosen| &chosen.solver));
        let place = solvers.find_map(|solver| match solver {
            None => Some("on the writing of formulas"),
            Some(Solver::Embedded) => Some("on the embedded solver; name an external one"),
            Some(_) if cfg!(target_os = "linux") => None,
            Some(_) => Some("on an external solver, except under Linux"),
        })?;
        Some(format!("--memory cannot be enforced {place}"))
    }

    fn find_optima(
        &self,
        subjects: &[Subject],
        results: &mut Results,
        stop: &Stop,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Result<(), Error> {
        let auto = Configuration {
            engine: Some(Engine::Auto),
            ..Configuration::default()
        };
        let known = results.references();
        let is_worth_trying = |Run { row, .. }: &Run| {
            let earlier = known.get(&*row.instance);
            earlier.is_none_or(|old| !old.is_solved() && old.timeout_seconds < row.timeout_seconds)
        };
        let runs = (subjects.iter())
            .map(|subject| self.plan(subject, &auto, Query::Reference, None, 1))
            .filter(is_worth_trying)
            .collect();
        self.make(runs, results, stop, &mut |event| {
            observer(event);
            if let SweepEvent::Finished(row) = event
                && !row.is_solved()
                && !row.queries().is_empty()
            {
                let plan = row
                    .cost
                    .map_or("no plan".to_owned(), |cost| format!("a plan of {cost}"));
                observer(SweepEvent::Warning(&format!(
                    "{}: no optimum within {} s (--reference-timeout), so it is compared at the \
                     best known bounds: a lower bound of {} and {plan}",
                    row.instance,
                    row.timeout_seconds.unwrap_or_default(),
                    row.lower_bound.unwrap_or_default(),
                )));
            }
        })
    }

    fn asks_for_optimum(&self) -> bool {
        !self.axes.engines.is_empty() || self.axes.weighted().is_some()
    }

    /// Whether the bounds of the queries depend on each instance's optimum.
    pub(super) fn counts_from_optimum(&self) -> bool {
        !self.asks_for_optimum() && !matches!(self.bound, Some(Bound::Number(_)))
    }

    fn queries(&self, instance: &Instance, reference: Option<&Row>) -> Vec<(Query, Option<u64>)> {
        if self.asks_for_optimum() {
            return vec![(Query::Optimum, None)];
        }
        let offset = match self.bound {
            Some(Bound::Number(bound)) => {
                let in_units = self.rules.objective.cost_within(instance, bound);
                return vec![(Query::Bound, Some(in_units))];
            }
            Some(Bound::FromOptimum(offset)) => Some(offset),
            None => None,
        };
        let wanted = |(query, bound): (Query, u64)| {
            let is_satisfiable = matches!(query, Query::Sat | Query::Upper);
            let (query, shift) = match (offset, is_satisfiable) {
                (None, _) | (Some(0), true) | (Some(-1), false) => (query, 0),
                (Some(offset @ 1..), true) => (Query::Above, offset),
                (Some(offset @ ..-1), false) => (Query::Below, offset + 1),
                _ => return None,
            };
            Some((query, Some(bound.checked_add_signed(shift)?)))
        };
        let around_optimum = reference.into_iter().flat_map(Row::queries);
        around_optimum.filter_map(wanted).collect()
    }

    fn plan<'a>(
        &self,
        subject: &'a Subject,
        configuration: &'a Configuration,
        query: Query,
        bound: Option<u64>,
        repeat: u32,
    ) -> Run<'a> {
        let timeout = match query {
            Query::Reference => Some(self.reference_timeout),
            _ => (!self.sizes_only).then_some(self.timeout),
        };
        let shuffle = match (self.shuffle, configuration.engine) {
            (Shuffle::Seed(first), None) => Some(first.wrapping_add(u64::from(repeat) - 1)),
            _ => None,
        };
        let row = Row {
            instance: subject.name.to_owned(),
            query,
            bound,
            repeat,
            shuffle,
            objective: self.rules.objective,
            moves: self.rules.moves,
            depth: self.rules.max_depth,
            timeout_seconds: timeout.map(|timeout| timeout.as_millis() as f64 / 1e3),
            memory_limit_bytes: self.memory,
            max_clauses: self.max_clauses,
            checksum: subject.checksum.clone(),
            ..configuration.row()
        };
        Run {
            instance: &subject.instance,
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
    ) -> Result<(), Error> {
        let planned = runs.len();
        runs.retain(|run| !results.has(&run.row));
        observer(SweepEvent::Series {
            runs: runs.len(),
            resumed: planned - runs.len(),
        });

        let runs = &runs;
        let stop = &stop.child();
        let next = &AtomicUsize::new(0);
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
                    observer(SweepEvent::Warning(&sentence));
                }
            }
            Ok(())
        })
    }
}
