//! `solve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use tswap_enc::engines::{Certifier, Engine, ProofFormat, SolveOptions, solve};
use tswap_enc::formula::Bound;
use tswap_enc::solvers::SolverChoice;
use tswap_enc::{Instance, Status};

use super::formula_args::FormulaArgs;
use super::input::{self, InputArgs};
use super::report::ReportArgs;
use super::rules_args::BoundedRulesArgs;
use super::{Exit, Failure, backstop, console, files, progress, prover, signals};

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
    pub fn run(self) -> Result<Exit, Failure> {
        let began = Instant::now();
        share_one_heap_under_a_limit();
        self.claim()?;
        let options = self.options()?;
        let input = self.input.input(Some(options.rules.objective))?;
        input::note_moves(&input, options.rules.moves);
        let instance = &input.instance;
        let certifier = self.certifier(instance, &options)?;
        let mut stop = signals::stop_on_interrupt();
        if let Some(limit) = self.timeout {
            stop = stop.within(limit.saturating_sub(began.elapsed()));
        }
        if let Some(bytes) = self.memory {
            backstop::watch(bytes, stop.clone());
        }
        let (solving, first_stop) = match &certifier {
            Some(certifier) => certifier.share(&stop),
            None => (options.clone(), stop.clone()),
        };
        let advice =
            "Ctrl-C or SIGTERM stops and prints the best plan, and --timeout SECONDS sets a limit";
        let advice = self.timeout.or(self.effort).is_none().then_some(advice);
        let observer = progress::observer(began, advice);
        let mut outcome = solve(instance, &solving, &first_stop, &observer)?;
        drop(observer);
        if let Some(reason) = outcome.reason() {
            console::error(format_args!("no plan exists: {reason}"));
        }
        // The result is printed even if its certificate fails.
        let certified = match certifier.as_ref().zip(self.proof.as_ref()) {
            Some((certifier, folder)) if outcome.status() != Status::Infeasible => {
                prover::certify(certifier, instance, folder, &mut outcome, &stop)
            }
            _ => Ok(None),
        };
        let exit = (self.report).print(instance, options.rules, input.map_width, &outcome)?;
        Ok(certified?.unwrap_or(exit))
    }

    fn claim(&self) -> Result<(), Failure> {
        if let Some(folder) = &self.proof {
            // A result in the place of the certificate's own plan does no harm.
            let formats = ProofFormat::value_variants().iter();
            for name in formats.flat_map(|format| &format.files()[1..]) {
                files::claim_any_name("--proof", &folder.join(name))?;
            }
        }
        self.report.claim()
    }

    fn certifier<'a>(
        &'a self,
        instance: &'a Instance,
        options: &SolveOptions,
    ) -> Result<Option<Certifier<'a>>, Failure> {
        let Some(folder) = &self.proof else {
            return Ok(None);
        };
        let asked = self.proof_format;
        let certifier = Certifier::new(instance, options, folder, asked).map_err(Failure::usage)?;
        if asked.is_some_and(|format| format != certifier.format()) {
            console::note("no VeriPB certificate covers these rules, so this one is DRAT");
        }
        Ok(Some(certifier))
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
