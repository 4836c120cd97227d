//! `convert`, and the options for writing an instance that it shares with `generate`.

use std::path::PathBuf;

use tswap_enc::formats::{Format, write_instance};
use tswap_enc::{Instance, Objective};

use super::input::InputArgs;
use super::{Exit, Failure, console, files, output};

/// Write an instance in another format
///
/// JSON holds every instance as it is. Where .tswap or .tok cannot hold the vertex ids or the
/// colour names, they are replaced, and stderr says so.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// `weight` demands weights, and another drops them [default: keep those that there are]
    #[arg(long)]
    objective: Option<Objective>,
    #[command(flatten)]
    target: TargetArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc convert x.tok -o x.tswap
  tswap-enc convert x.tswap --format json
  tswap-enc convert --graph device.json --mapping 0:3,3:0 --format boox
  tswap-enc convert x.scen --tokens 20 -o x.json";

const DROP_WEIGHTS: &str = "--objective swaps converts it without its weights";

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        self.target.claim()?;
        let input = self.input.input(self.objective)?;
        if let Some(error) = input.unweighted {
            return Err(Failure::usage(format_args!("{error}\n{DROP_WEIGHTS}")));
        }
        let instance = input.instance;
        (self.target.check_weights(instance.is_weighted()))
            .map_err(|it| Failure::usage(format_args!("{}; {DROP_WEIGHTS}", it.message)))?;
        self.target.write(&instance)?;
        for loss in self.target.format().losses(&instance) {
            console::note(loss);
        }
        Ok(Exit::Done)
    }
}

/// Where to write an instance, and how.
#[derive(clap::Args)]
pub struct TargetArgs {
    /// Write to FILE, compressed if it ends in .gz, .xz, .bz2 or .lzma [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write [default: from the extension of FILE, else tswap]
    #[arg(long, alias = "to", ignore_case = true)]
    format: Option<Format>,
}

impl TargetArgs {
    fn format(&self) -> Format {
        let named = || Format::of_path(self.output.as_deref()?);
        self.format.or_else(named).unwrap_or_default()
    }

    pub fn claim(&self) -> Result<(), Failure> {
        let extensions = &["tswap", "json", "tok", "tkn", "tgl", "mpf"];
        files::claim("-o", self.output.as_deref(), extensions)
    }

    /// Refuses a format that would lose weights which `are_needed`.
    pub fn check_weights(&self, are_needed: bool) -> Result<(), Failure> {
        if are_needed && !matches!(self.format(), Format::Tswap | Format::Json) {
            let cause = "this format cannot hold weights: choose .tswap or .json";
            return Err(Failure::usage(cause));
        }
        Ok(())
    }

    pub fn write(&self, instance: &Instance) -> Result<(), Failure> {
        let format = self.format();
        output::write(self.output.as_deref(), |out| {
            write_instance(out, instance, format)
        })?;
        if let Some(caveat) = format.caveat(instance) {
            console::warn(caveat);
        }
        Ok(())
    }
}
