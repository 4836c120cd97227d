//! One thin file per subcommand, over the library's public API.

mod allocator;
mod backstop;
mod compare;
mod compare_files;
mod console;
mod convert;
mod decode;
mod draw;
mod encode;
mod failure;
mod files;
mod formula_args;
mod generate;
mod input;
mod manual;
mod output;
mod progress;
mod prover;
mod question;
mod report;
mod rules_args;
mod signals;
mod solve;
mod solvers;
mod techniques;
mod triviality;
mod verify;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};
use console::{VERBOSITY, Verbosity};
use failure::{Exit, Failure};

/// Compile token swapping to SAT, and prove the fewest swaps
#[derive(Parser)]
#[command(name = "tswap-enc", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only results and errors
    #[arg(short, long, global = true, display_order = LAST, conflicts_with = "verbose")]
    quiet: bool,
    /// Say what the engines are doing
    #[arg(short, long, global = true, display_order = LAST)]
    verbose: bool,
}

/// Lists an option after those of any subcommand.
const LAST: usize = 900;

const EXAMPLES: &str = "\
Examples:
  tswap-enc solve x.tswap --json > plan.json
  tswap-enc solve --graph device.json --pattern 3,1,2,0
  tswap-enc encode x.tswap -o f.cnf
  kissat f.cnf | tswap-enc decode f.cnf

Exit codes: 0 done, 1 failure, 2 bad usage or input, 3 no plan exists, 4 undecided.";

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Verify(verify::Args),
    Compare(Box<compare::Args>),
    Generate(generate::Args),
    Convert(convert::Args),
    Draw(draw::Args),
    Solvers(solvers::Args),
    Techniques(techniques::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Solve(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Solvers(args) => args.run(),
            Self::Techniques(args) => args.run(),
            Self::Completions(args) => args.run(Cli::command()),
            Self::Man(args) => args.run(Cli::command()),
        }
    }
}

pub fn run() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| with_tip(error).exit());
    tswap_solvers::adopt_orphans();
    if cli.quiet {
        VERBOSITY.get_or_init(|| Verbosity::Quiet);
    } else if cli.verbose {
        VERBOSITY.get_or_init(|| Verbosity::Verbose);
    }
    let exit = cli.command.run().unwrap_or_else(|failure| {
        if failure.exit != Exit::Done {
            console::error(&failure.message);
        }
        failure.exit
    });
    ExitCode::from(exit as u8)
}

/// Points those who ask for MAPF's makespan to its name here.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let value = error.get(ContextKind::InvalidValue);
    if value.is_some_and(|value| value.to_string().eq_ignore_ascii_case("makespan")) {
        let tip = "the makespan is the number of steps: use `--objective depth`";
        let tips = ContextValue::StyledStrs(vec![tip.into()]);
        error.insert(ContextKind::Suggested, tips);
    }
    error
}
