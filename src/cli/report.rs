//! Printing an outcome.

use std::path::PathBuf;

use tswap_enc::formats::{Format, ReportOptions, write_outcome};
use tswap_enc::{Instance, Outcome, Status};

use super::output::{self, Output};
use super::{Exit, Failure};

#[derive(clap::Args, Clone)]
pub struct ReportArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Also give where each token is after each step, as (x, y) on a map
    #[arg(long)]
    paths: bool,
    /// Write the result to FILE, as JSON if it ends in .json [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl ReportArgs {
    /// Fails now if the result could not be written later. A FIFO may be opened only once.
    pub fn check_output(&self) -> Result<(), Failure> {
        match self.output.as_deref() {
            Some(path) if path != "-" && (path.is_file() || path.is_dir() || !path.exists()) => {
                Output::create(Some(path)).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Prints `outcome`, and returns the exit code of its status.
    pub fn print(&self, instance: &Instance, outcome: &Outcome) -> Result<Exit, Failure> {
        self.print_on_map(instance, None, outcome)
    }

    /// The same for an instance that may be on a map of this width.
    pub fn print_on_map(
        &self,
        instance: &Instance,
        map_width: Option<u64>,
        outcome: &Outcome,
    ) -> Result<Exit, Failure> {
        let path = self.output.as_deref();
        let mut options = ReportOptions::default();
        options.json = self.json || path.and_then(Format::of_path) == Some(Format::Json);
        options.paths = self.paths;
        options.map_width = map_width;
        output::write(path, |out| write_outcome(out, instance, outcome, &options))?;
        Ok(match outcome.status() {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::NoPlan,
            Status::Unknown => Exit::Undecided,
        })
    }
}
