//! `compare`: the same queries for many configurations, ranked.

use std::io::Write;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use tswap_enc::compare::{self, Axes, CompareError, Results, RowFormat, Shard, Sweep, SweepEvent};
use tswap_enc::engines::Engine;
use tswap_enc::formula::{Amo, Card, Encoding};
use tswap_enc::{Instance, Objective, Rules};
use tswap_solvers::SolverChoice;

use super::input::{self, ReadArgs};
use super::output::{self, Output};
use super::rules_args::RulesArgs;
use super::{Console, Exit, Failure, signals, solve};

/// Rank encodings, solvers or engines on the same queries
///
/// Each combination of the listed choices solves the formula at each instance's optimum, and the
/// one just below it. Answers that disagree are a failure.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Instance files, and folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run nothing: PATHs are results of earlier sweeps or shards, to check, join and rank
    #[arg(long, conflicts_with_all = ["AxesArgs", "QueryArgs", "RulesArgs", "RunArgs", "ReadArgs"])]
    merge: bool,
    #[command(flatten, next_help_heading = "What to compare")]
    axes: AxesArgs,
    #[command(flatten, next_help_heading = "Queries")]
    query: QueryArgs,
    #[command(flatten)]
    rules: RulesArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten, next_help_heading = "Runs")]
    runs: RunArgs,
    #[command(flatten, next_help_heading = "Results")]
    files: FileArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc compare x.tswap --card totalizer,seqcounter --solver kissat,cadical
  tswap-enc compare instances/ --amo all --jobs 4 --csv runs.csv --plot runs.svg
  tswap-enc compare instances/ --engine cbs,sat --objective depth
  parallel tswap-enc compare instances/ --card all --shard {}/4 --jsonl {}.jsonl ::: 1 2 3 4
  tswap-enc compare --merge 1.jsonl 2.jsonl 3.jsonl 4.jsonl --csv all.csv";

#[derive(clap::Args)]
struct AxesArgs {
    /// The formulas
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Encoding::value_variants()))]
    encoding: Vec<String>,
    /// The cardinality encodings
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Card::ALL))]
    card: Vec<String>,
    /// The at-most-one encodings
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Amo::ALL))]
    amo: Vec<String>,
    /// Solver names or paths, or one 'COMMAND {}'; may be repeated [default: the best at hand]
    #[arg(long, value_name = "LIST")]
    solver: Vec<String>,
    /// Compare whole runs of these engines, in place of single formulas
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        ignore_case = true,
        conflicts_with = "QueryArgs"
    )]
    engine: Vec<Engine>,
}

#[derive(clap::Args)]
struct QueryArgs {
    /// Ask only whether N swaps suffice
    #[arg(long, value_name = "N", conflicts_with = "cost")]
    swaps: Option<u64>,
    /// Ask only whether N of the objective suffices
    #[arg(long, value_name = "N")]
    cost: Option<u64>,
    /// Measure the formulas, and do not solve them
    #[arg(long, conflicts_with = "plot")]
    sizes_only: bool,
}

#[derive(clap::Args)]
struct RunArgs {
    /// The limit for each run, encoding included
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The limit for finding each instance's optimum [default: --timeout, and at least 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    reference_timeout: Option<Duration>,
    /// The memory for each external solver or engine: MiB, or a number with M or G
    #[arg(long, value_name = "SIZE", value_parser = solve::bytes)]
    memory: Option<u64>,
    /// Count a formula of more than N clauses as unsolved
    #[arg(long, value_name = "N", default_value_t = Sweep::default().max_clauses)]
    max_clauses: u64,
    /// Make each run N times
    #[arg(long, value_name = "N", default_value = "1", alias = "repeat")]
    repeats: NonZeroU32,
    /// Make N runs side by side
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Take every Nth instance, starting at the Ith (from 1)
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

#[derive(clap::Args)]
struct FileArgs {
    /// Append a row for each run, and resume from the rows already there; `-` is stdout
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// The same, as JSON Lines
    #[arg(long, value_name = "FILE")]
    jsonl: Option<PathBuf>,
    /// Draw cactus plots
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failure> {
        let mut results = Results::new();
        let mut interrupted = false;
        if self.merge {
            for path in &self.paths {
                if !results.merge(path)? {
                    let name = path.display();
                    console.warn(format_args!(
                        "{name}: its last row is cut off, and left out"
                    ));
                }
            }
            self.files.open(&mut results)?;
            results.save()?;
        } else {
            let sweep = self.sweep()?;
            let instances = self.instances(sweep.rules)?;
            self.files.open(&mut results)?;
            if instances.is_empty() {
                console.note("this shard has no instances");
                return Ok(Exit::Done);
            }
            interrupted = run_sweep(&sweep, &instances, &mut results, console)?;
        }
        self.files.report(&results, console)?;
        let failed = results.rows().filter(|row| row.has_failed());
        if let Some((earlier, row)) = failed.enumerate().last() {
            let count = earlier + 1;
            Err(Failure::failed(format_args!(
                "{count} of the runs failed, such as {row}"
            )))
        } else if interrupted {
            console.note("interrupted; with --csv or --jsonl, the same command resumes the sweep");
            Ok(Exit::Undecided)
        } else if results.tables().is_empty() {
            console.note("nothing was compared");
            Ok(Exit::Undecided)
        } else {
            Ok(Exit::Done)
        }
    }

    fn sweep(&self) -> Result<Sweep, Failure> {
        let mut sweep = Sweep::default();
        sweep.axes = self.axes.axes()?;
        sweep.rules = self.rules.rules();
        if self.query.swaps.is_some() {
            sweep.rules.objective = self.rules.objective.unwrap_or(Objective::Swaps);
            if sweep.rules.objective != Objective::Swaps {
                return Err(Failure::usage(
                    "--swaps bounds the swaps objective only; use --cost N",
                ));
            }
        }
        sweep.bound = self.query.swaps.or(self.query.cost);
        sweep.sizes_only = self.query.sizes_only;
        let runs = &self.runs;
        sweep.timeout = runs.timeout;
        sweep.reference_timeout =
            (runs.reference_timeout).unwrap_or(sweep.reference_timeout.max(runs.timeout));
        sweep.memory = runs.memory;
        sweep.max_clauses = runs.max_clauses;
        sweep.repeats = runs.repeats.get();
        sweep.jobs = runs.jobs;
        Ok(sweep)
    }

    /// Reads them all first, so that a bad file does not end a sweep hours into it.
    fn instances(&self, rules: Rules) -> Result<Vec<(String, Instance)>, Failure> {
        let read = |path: &PathBuf| {
            let (name, instance) = (input::name(path), self.read.read(path)?);
            match rules.check(&instance) {
                Ok(()) => Ok((name, instance)),
                Err(error) => Err(Failure::usage(format_args!("{name}: {error}"))),
            }
        };
        let files = compare::instance_files(&self.paths, self.runs.shard.unwrap_or_default())?;
        files.iter().map(read).collect()
    }
}

/// Returns whether a signal ended it.
fn run_sweep(
    sweep: &Sweep,
    instances: &[(String, Instance)],
    results: &mut Results,
    console: &Console,
) -> Result<bool, Failure> {
    let stop = signals::stop_on_interrupt();
    let mut progress = None;
    sweep.run(instances, results, &stop, &mut |event| match event {
        SweepEvent::Series { runs, resumed } => {
            if resumed > 0 {
                console.note(format_args!(
                    "resuming: {resumed} runs are done, {runs} to go"
                ));
            }
            progress = Some(console.bar(runs as u64));
        }
        SweepEvent::Finished(row) => {
            if row.has_failed() {
                console.warn(row);
            } else {
                console.detail(row);
            }
            if let Some(progress) = &progress {
                progress.set_message(row);
                progress.advance();
            }
        }
        SweepEvent::Disagreement(sentence) => console.warn(sentence),
        _ => {}
    })?;
    Ok(stop.is_raised())
}

impl AxesArgs {
    fn axes(&self) -> Result<Axes, Failure> {
        let mut axes = Axes::default();
        axes.engines.clone_from(&self.engine);
        axes.encodings = chosen(&self.encoding, Encoding::value_variants());
        axes.cards = chosen(&self.card, Card::ALL);
        axes.amos = chosen(&self.amo, Amo::ALL);
        for value in &self.solver {
            // The commas of a command belong to its arguments.
            let is_command = value.contains(char::is_whitespace);
            for item in value.split(|c| c == ',' && !is_command) {
                axes.solvers
                    .push(item.parse::<SolverChoice>().map_err(Failure::usage)?);
            }
        }
        Ok(axes)
    }
}

impl FileArgs {
    fn row_files(&self) -> impl Iterator<Item = (&Path, RowFormat)> {
        let files = [
            (&self.csv, RowFormat::Csv),
            (&self.jsonl, RowFormat::JsonLines),
        ];
        (files.into_iter()).filter_map(|(path, format)| Some((path.as_deref()?, format)))
    }

    fn open(&self, results: &mut Results) -> Result<(), Failure> {
        let paths = [&self.csv, &self.jsonl, &self.plot];
        if (1..paths.len()).any(|i| paths[i].is_some() && paths[..i].contains(&paths[i])) {
            return Err(Failure::usage(
                "--csv, --jsonl and --plot each need their own file",
            ));
        }
        if let Some(path) = &self.plot {
            // Better to learn now than after the sweep that it cannot be written.
            drop(Output::create(Some(path))?);
        }
        for (path, format) in self.row_files().filter(|(path, _)| !is_stdout(path)) {
            results.keep_in(path, format)?;
        }
        Ok(())
    }

    fn report(&self, results: &Results, console: &Console) -> Result<(), Failure> {
        let rows_on_stdout = self.row_files().find(|(path, _)| is_stdout(path));
        let print_rows = |format| output::write(None, |out| results.write(out, format));
        let printed = rows_on_stdout.map(|(_, format)| print_rows(format));
        let disagreements = results.disagreements();
        if !disagreements.is_empty() {
            let list = disagreements.join("\n  ");
            return Err(Failure::failed(format_args!(
                "the answers disagree, so nothing is ranked:\n  {list}"
            )));
        }
        results
            .skipped()
            .iter()
            .for_each(|sentence| console.warn(sentence));
        if !results.is_complete() {
            console.warn(
                "the configurations have not all made the same runs, so the ranking is unfair",
            );
        }
        let tables = results.tables();
        if let Some(path) = self.plot.as_deref().filter(|_| !tables.is_empty()) {
            let svg = results.plot()?;
            output::write(Some(path), |out| out.write_all(svg.as_bytes()))?;
        }
        match printed {
            Some(printed) => printed,
            None if self.plot.as_deref().is_some_and(is_stdout) => Ok(()),
            None => output::print(tables),
        }
    }
}

impl From<CompareError> for Failure {
    fn from(error: CompareError) -> Self {
        match error {
            CompareError::Write { .. } | CompareError::Plot(_) => Self::failed(error),
            _ => Self::usage(error),
        }
    }
}

fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

const ALL: &str = "all";

fn names_or_all(choices: &[impl ToString]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        choices
            .iter()
            .map(ToString::to_string)
            .chain([ALL.to_owned()]),
    )
}

fn chosen<T: ToString + Copy>(names: &[String], choices: &[T]) -> Vec<T> {
    let is_named = |word: &str| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    let is_chosen = |choice: &T| is_named(ALL) || is_named(&choice.to_string());
    choices.iter().copied().filter(is_chosen).collect()
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = Some(solve::seconds(text)?);
    time.filter(|time| !time.is_zero())
        .ok_or("expected a positive number of seconds")
}
