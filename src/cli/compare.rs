//! `compare`: the same queries for many configurations, ranked.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use tswap_enc::compare::{self, Axes, RankBy, Results, Shard, Shuffle, Sweep, SweepEvent};
use tswap_enc::engines::Engine;
use tswap_enc::formula::{Amo, Bound, Card, CardCommand, Encoding, Format, Order};
use tswap_enc::{Instance, Objective, Rules, Without, formats};
use tswap_solvers::SolverChoice;

use super::compare_files::FileArgs;
use super::input::{self, ReadArgs};
use super::progress::Progress;
use super::rules_args::RulesArgs;
use super::{Exit, Failure, console, files, signals, solve};

/// Rank encodings, solvers or engines on the same queries
///
/// Each combination of the listed choices solves the formula at each instance's optimum, and the
/// one just below it. Those that the data cannot tell apart share a rank. Answers that disagree
/// are a failure.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Instance files, and folders of them
    #[arg(required_unless_present = "graph", value_name = "PATH")]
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
    /// What to rank by [default: cpu, or wall for engines and for rows with no CPU time]
    #[arg(
        long,
        value_name = "MEASURE",
        ignore_case = true,
        conflicts_with = "sizes_only"
    )]
    rank_by: Option<RankBy>,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc compare x.tswap --card all --repeats 10 --rank-by conflicts
  tswap-enc compare x.tswap --order all --card totalizer,mine --card-command 'mine=python3 mine.py'
  tswap-enc compare instances/ --format cnf,opb --solver clasp --scatter pair.svg
  tswap-enc compare instances/ --minimise --encoding clocks,compact --solver clasp
  tswap-enc compare instances/ --amo all --jobs 4 --csv runs.csv --plot runs.svg
  tswap-enc compare instances/ --engine cbs,sat --objective depth
  tswap-enc compare instances/ --engine auto --without none --without routes
  parallel tswap-enc compare instances/ --card all --shard {}/4 --jsonl {}.jsonl ::: 1 2 3 4
  tswap-enc compare --merge 1.jsonl 2.jsonl 3.jsonl 4.jsonl --csv all.csv";

#[derive(clap::Args)]
struct AxesArgs {
    /// The formulas [default: paper if there are several cards, orders or amos, else auto]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Encoding::value_variants()))]
    encoding: Vec<String>,
    /// The cardinality encodings, by the names that `encode --help` lists, or `all`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    card: Vec<String>,
    /// One more, which you bring: a program that reads a KNF with one constraint, and prints a CNF
    #[arg(long, value_name = "NAME=COMMAND", conflicts_with = "engine")]
    card_command: Vec<CardCommand>,
    /// How the literals of the bound are grouped
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Order::value_variants()))]
    order: Vec<String>,
    /// The at-most-one encodings
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          value_parser = names_or_all(Amo::ALL))]
    amo: Vec<String>,
    /// `knf` leaves the bound to the solver, and `opb` all cardinality constraints
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true,
          conflicts_with = "engine", value_parser = names_or_all(&FORMATS))]
    format: Vec<String>,
    /// Techniques to switch off together; repeat it to compare sets, with `none` as the control
    /// [default: analysis, for bounds counted from the optimum]
    #[arg(long, value_name = "NAME,...")]
    without: Vec<Without>,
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
    /// Ask only whether N swaps suffice; N may be `optimum`, `optimum-1` or `optimum+2`
    #[arg(long, value_name = "N", conflicts_with = "cost")]
    swaps: Option<Bound>,
    /// Ask only whether N of the objective suffices
    #[arg(long, value_name = "N")]
    cost: Option<Bound>,
    /// Ask for the least cost, in one OPB file with an objective; `--format cnf` then gives a WCNF
    #[arg(long, alias = "minimize", conflicts_with_all = ["swaps", "cost"])]
    minimise: bool,
    /// Measure the formulas, and do not solve them
    #[arg(long, conflicts_with_all = ["plot", "scatter"])]
    sizes_only: bool,
}

#[derive(clap::Args)]
struct RunArgs {
    /// The limit for each run, encoding included
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The limit for finding each instance's optimum [default: a sixth of --timeout, and at least 10]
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
    /// Shuffle each formula, with this seed in the first repeat and the next in each later one,
    /// or `none` [default: 1 if there are repeats]
    #[arg(long, value_name = "SEED", conflicts_with = "engine")]
    shuffle: Option<Shuffle>,
    /// Make N runs side by side
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Take every Nth instance, starting at the Ith (from 1)
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        self.files.claim()?;
        let paths = [&self.paths, self.read.graph.as_slice()].concat();
        // The instances of other shards must not be lost either.
        for path in compare::instance_files(&paths, Shard::default())? {
            files::protect(&path)?;
        }
        let mut results = Results::new();
        results.rank_by = self.rank_by;
        let mut interrupted = false;
        if self.merge {
            for path in &self.paths {
                if !results.merge(path)? {
                    let name = path.display();
                    console::warn(format_args!(
                        "{name}: its last row is cut off, and left out"
                    ));
                }
            }
            for sentence in results.mixed_versions() {
                console::warn(sentence);
            }
            self.files.open(&mut results)?;
            results.save()?;
        } else {
            let sweep = self.sweep()?;
            let instances = self.instances(&paths, sweep.rules)?;
            self.files.open(&mut results)?;
            if instances.is_empty() {
                console::note("this shard has no instances");
                return Ok(Exit::Done);
            }
            interrupted = run_sweep(&sweep, &instances, &mut results)?;
        }
        self.files.report(&results)?;
        let failed = Vec::from_iter(results.rows().filter(|row| row.has_failed()));
        if let Some(row) = failed.last() {
            let count = failed.len();
            Err(Failure::failed(format_args!(
                "{count} of the runs failed, such as {row}"
            )))
        } else if interrupted {
            console::note("interrupted; with --csv or --jsonl, the same command resumes the sweep");
            Ok(Exit::Undecided)
        } else if results.tables().is_empty() {
            console::note("nothing was compared");
            Ok(Exit::Undecided)
        } else {
            Ok(Exit::Done)
        }
    }

    fn sweep(&self) -> Result<Sweep, Failure> {
        let mut sweep = Sweep::default();
        sweep.rules = self
            .rules
            .under(self.query.swaps, self.query.cost, "--cost N")?;
        sweep.axes = self.axes.axes(sweep.rules.objective)?;
        sweep.bound = self.query.swaps.or(self.query.cost);
        if self.query.minimise {
            let formats = &mut sweep.axes.formats;
            if formats.is_empty() {
                formats.push(Format::Opb);
            }
            for format in formats {
                *format = format.minimising();
            }
        }
        sweep.sizes_only = self.query.sizes_only;
        let runs = &self.runs;
        sweep.timeout = runs.timeout;
        sweep.reference_timeout =
            (runs.reference_timeout).unwrap_or(sweep.reference_timeout.max(runs.timeout / 6));
        sweep.memory = runs.memory;
        sweep.max_clauses = runs.max_clauses;
        sweep.repeats = runs.repeats.get();
        sweep.shuffle = runs.shuffle.unwrap_or_default();
        sweep.jobs = runs.jobs;
        Ok(sweep)
    }

    /// Reads them all first, so that a bad file does not end a sweep hours into it.
    fn instances(
        &self,
        paths: &[PathBuf],
        rules: Rules,
    ) -> Result<Vec<(String, Instance)>, Failure> {
        let here = Path::new(".");
        let is_given = |path: &Path| paths.iter().any(|it| here.join(it) == here.join(path));
        let mut instances = Vec::new();
        for path in compare::instance_files(paths, self.runs.shard.unwrap_or_default())? {
            let name = input::name(&path);
            match self.read.input(&path, Some(rules.objective)) {
                Err(_) if !is_given(&path) && formats::count_swaps(&path).is_ok() => {
                    console::warn(format_args!("{name} is skipped: it is a saved plan"));
                }
                read => {
                    let instance = read?.instance;
                    (rules.check(&instance))
                        .map_err(|error| Failure::usage(format_args!("{name}: {error}")))?;
                    instances.push((name, instance));
                }
            }
        }
        if instances.is_empty() && self.runs.shard.is_none() {
            return Err(Failure::usage(
                "there are no instance files, only saved plans",
            ));
        }
        Ok(instances)
    }
}

/// Returns whether a signal ended it.
fn run_sweep(
    sweep: &Sweep,
    instances: &[(String, Instance)],
    results: &mut Results,
) -> Result<bool, Failure> {
    let stop = signals::stop_on_interrupt();
    let mut progress = None;
    sweep.run(instances, results, &stop, &mut |event| match event {
        SweepEvent::Series { runs, resumed } => {
            if resumed > 0 {
                console::note(format_args!(
                    "resuming: {resumed} runs are done, {runs} to go"
                ));
            }
            progress = Some(Progress::bar(runs as u64));
        }
        SweepEvent::Finished(row) => {
            if row.has_failed() {
                console::warn(row);
            } else {
                console::detail(row);
            }
            if let Some(progress) = &progress {
                progress.set_message(row);
                progress.advance();
            }
        }
        SweepEvent::Note(sentence) => console::note(sentence),
        SweepEvent::Warning(sentence) => console::warn(sentence),
        _ => {}
    })?;
    Ok(stop.is_raised())
}

impl AxesArgs {
    fn axes(&self, objective: Objective) -> Result<Axes, Failure> {
        let mut axes = Axes::default();
        axes.engines.clone_from(&self.engine);
        axes.without.clone_from(&self.without);
        axes.encodings = chosen(&self.encoding, Encoding::value_variants());
        axes.cards = chosen(&self.card, Card::ALL);
        if lists(&self.card, ALL) {
            // With no weights, the watchdog only repeats the totalizer.
            axes.cards.retain(|&card| match objective {
                Objective::Weight => card.weighted().is_some(),
                _ => card != Card::Watchdog,
            });
        }
        axes.card_commands.clone_from(&self.card_command);
        self.check_card_names()?;
        axes.orders = chosen(&self.order, Order::value_variants());
        axes.amos = chosen(&self.amo, Amo::ALL);
        axes.formats = chosen(&self.format, &FORMATS);
        // Few have a solver for KNF, so `all` leaves it out.
        if !lists(&self.format, "knf") {
            axes.formats.retain(|&format| format != Format::Knf);
        }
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

    fn check_card_names(&self) -> Result<(), Failure> {
        let mut known = Vec::from_iter(Card::ALL.iter().map(|card| card.name()));
        for name in self.card_command.iter().map(CardCommand::name) {
            if known.contains(&name) {
                let cause =
                    format!("two card commands are called {name}; write each as NAME=COMMAND");
                return Err(Failure::usage(cause));
            }
            known.push(name);
        }
        known.push(ALL);
        let is_known = |name: &&String| known.iter().any(|it| name.eq_ignore_ascii_case(it));
        match self.card.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Failure::usage(format_args!(
                "--card takes {}, and not {name:?}",
                known.join(", ")
            ))),
            None => Ok(()),
        }
    }
}

const ALL: &str = "all";
const FORMATS: [Format; 3] = [Format::Cnf, Format::Knf, Format::Opb];

fn names_or_all(choices: &[impl ToString]) -> PossibleValuesParser {
    let names = choices.iter().map(ToString::to_string);
    PossibleValuesParser::new(names.chain([ALL.to_owned()]))
}

fn lists(names: &[String], word: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(word))
}

fn chosen<T: ToString + Copy>(names: &[String], choices: &[T]) -> Vec<T> {
    let is_chosen = |choice: &T| {
        let name = choice.to_string();
        // `auto` only repeats one of the others.
        lists(names, &name) || (lists(names, ALL) && name != "auto")
    };
    choices.iter().copied().filter(is_chosen).collect()
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = Some(solve::seconds(text)?);
    time.filter(|time| !time.is_zero())
        .ok_or("expected a positive number of seconds")
}
