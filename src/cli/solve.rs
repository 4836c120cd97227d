//! `solve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use tswap_enc::Status;
use tswap_enc::engines::{Engine, ProofFormat, SolveOptions, solve};
use tswap_enc::formula::Bound;
use tswap_enc::solvers::SolverChoice;

use super::files::Files;
use super::formula_args::FormulaArgs;
use super::input::{self, InputArgs};
use super::progress::Watcher;
use super::prover::Prover;
use super::report::ReportArgs;
use super::rules_args::BoundedRulesArgs;
use super::{Console, Exit, Failure, backstop, signals};

/// Find the cheapest plan, and prove that there is none cheaper
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    report: ReportArgs,
    /// Stop after this long in all, and print the best plan and bound
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop after this much counted work, in seconds of a typical core: the same plan every time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    effort: Option<Duration>,
    #[command(flatten)]
    bounded: BoundedRulesArgs,
    /// What does the proving
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: Engine,
    /// A name, a path, 'COMMAND {}', `embedded` or `none` [default: the best on PATH, else embedded]
    #[arg(long)]
    solver: Option<SolverChoice>,
    #[command(flatten)]
    formula: FormulaArgs,
    /// Use N cores; with 1, a run that finishes is reproducible [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The memory for all but the instance: MiB, or a number with M or G [default: 2G for the
    /// engines, and what the machine has for plans]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<u64>,
    /// Begin from the tokens' distances, with no planner and no closed form
    #[arg(long)]
    no_head_start: bool,
    /// Also write a certificate of the optimum, which `verify --proof` checks
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// The kind of certificate [default: veripb wherever it serves, else drat]
    #[arg(long, value_name = "FORMAT", ignore_case = true, requires = "proof")]
    proof_format: Option<ProofFormat>,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc solve x.tswap
  tswap-enc solve x.tswap --timeout 10 -o plan.json
  tswap-enc solve --graph device.json --pattern 3,1,2,0 --effort 0.1
  tswap-enc solve x.tswap --engine sat --solver kissat --card seqcounter
  tswap-enc solve x.tswap --objective depth
  tswap-enc solve --graph errors.csv --mapping 0:3,3:0 --objective weight
  tswap-enc solve x.scen --tokens 20 --moves mapf --paths
  tswap-enc solve x.tswap --proof certificate";

impl Args {
    pub fn run(mut self, console: &Console) -> Result<Exit, Failure> {
        let began = Instant::now();
        share_one_heap_under_a_limit();
        let options = self.options()?;
        self.input.weigh_for(Some(options.rules.objective));
        let input = self.input.input()?;
        input::note_moves(&input, options.rules.moves, console);
        let instance = &input.instance;
        let prover = (self.proof.as_deref())
            .map(|folder| Prover::new(instance, &options, folder, self.proof_format))
            .transpose()?;
        let mut stop = signals::stop_on_interrupt();
        if let Some(limit) = self.timeout {
            stop = stop.within(limit.saturating_sub(began.elapsed()));
        }
        if let Some(bytes) = self.memory {
            backstop::watch(bytes, stop.clone(), Console::current());
        }
        let (solving, first_stop) = match &prover {
            Some(prover) => prover.certifier.share(&stop),
            None => (options.clone(), stop.clone()),
        };
        let advice =
            "Ctrl-C or SIGTERM stops and prints the best plan, and --timeout SECONDS sets a limit";
        let advice = self.timeout.or(self.effort).is_none().then_some(advice);
        let solved = Watcher::new(began).during(advice, |observer| {
            solve(instance, &solving, &first_stop, observer)
        });
        let mut outcome = solved?;
        if let Some(reason) = outcome.reason() {
            console.error(format_args!("no plan exists: {reason}"));
        }
        let prover = prover.filter(|_| outcome.status() != Status::Infeasible);
        let certified = prover.map(|prover| prover.certify(&mut outcome, &stop));
        let exit = (self.report).print(instance, options.rules, input.map_width, &outcome)?;
        Ok(certified.transpose()?.flatten().unwrap_or(exit))
    }

    pub fn files(&self) -> Files {
        let mut files = self.input.files().and(self.report.files());
        if let Some(folder) = &self.proof {
            // A result in the place of the certificate's own plan does no harm.
            let formats = ProofFormat::value_variants().iter();
            for name in formats.flat_map(|format| &format.files()[1..]) {
                files = files.replaces("--proof", folder.join(name));
            }
        }
        files
    }

    fn options(&self) -> Result<SolveOptions, Failure> {
        let mut options = SolveOptions::default();
        options.rules = self.bounded.rules()?;
        options.max_cost = match self.bounded.bound() {
            Some(Bound::FromOptimum(_)) => {
                let cause = "`solve` finds the optimum, so its bound must be a number";
                return Err(Failure::usage(cause));
            }
            Some(Bound::Number(most)) => Some(most),
            None => None,
        };
        options.engine = self.engine;
        options.solver = self.solver.clone().unwrap_or_default();
        options.formula = self.formula.options();
        options.card_command = self.formula.card_command.clone();
        options.threads = self
            .threads
            .and_then(|cores| NonZeroUsize::new(cores.into()))
            .unwrap_or(options.threads);
        options.memory = self.memory.unwrap_or(options.memory);
        options.memory_covers_plans = self.memory.is_some();
        options.head_start = !self.no_head_start;
        options.effort = self.effort;
        Ok(options)
    }
}

/// The GNU allocator reserves 64 MiB of addresses for each thread's heap, which `ulimit -v` counts.
fn share_one_heap_under_a_limit() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the first call only writes to `limit`, and no other thread is allocating yet.
    unsafe {
        let mut limit: libc::rlimit = std::mem::zeroed();
        if libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) == 0 && limit.rlim_cur < 4 << 30 {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds.ok_or("expected a number of seconds, such as 10 or 0.5")
}

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    const MIB: u64 = 1 << 20;
    let sizes = parse_size::Config::new()
        .with_binary()
        .with_default_factor(MIB);
    match sizes.parse_size(text) {
        Ok(bytes @ MIB..) => Ok(bytes),
        _ => Err("expected at least 1 MiB, as a number of MiB or as in 512M or 8G"),
    }
}
