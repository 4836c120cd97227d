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
mod reminder;
mod report;
mod rules_args;
mod signals;
mod solve;
mod solvers;
mod techniques;
mod triviality;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use console::Console;
use failure::{Exit, Failure};
use files::Files;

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
    fn files(&self) -> Files {
        match self {
            Self::Solve(args) => args.files(),
            Self::Encode(args) => args.files(),
            Self::Decode(args) => args.files(),
            Self::Compare(args) => args.files(),
            Self::Generate(args) => args.files(),
            Self::Convert(args) => args.files(),
            Self::Draw(args) => args.files(),
            Self::Verify(_)
            | Self::Solvers(_)
            | Self::Techniques(_)
            | Self::Completions(_)
            | Self::Man(_) => Files::default(),
        }
    }

    fn run(self, console: &Console) -> Result<Exit, Failure> {
        match self {
            Self::Solve(args) => args.run(console),
            Self::Encode(args) => args.run(console),
            Self::Decode(args) => args.run(console),
            Self::Verify(args) => args.run(console),
            Self::Compare(args) => args.run(console),
            Self::Generate(args) => args.run(console),
            Self::Convert(args) => args.run(console),
            Self::Draw(args) => args.run(console),
            Self::Solvers(args) => args.run(console),
            Self::Techniques(args) => args.run(),
            Self::Completions(args) => args.run(Cli::command()),
            Self::Man(args) => args.run(Cli::command()),
        }
    }
}

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    tswap_solvers::adopt_orphans();
    let console = Console::install(cli.quiet, cli.verbose);
    let result = (cli.command.files().check()).and_then(|()| cli.command.run(console));
    let exit = result.unwrap_or_else(|failure: Failure| {
        if failure.exit != Exit::Done {
            console.error(&failure.message);
        }
        failure.exit
    });
    ExitCode::from(exit as u8)
}
