//! Printing an outcome.

use std::io::Write;

use tswap_enc::formats::{write_outcome_json, write_outcome_text};
use tswap_enc::{Instance, Outcome, Status};

use super::{Exit, Failure};

#[derive(clap::Args, Clone)]
pub struct ReportArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl ReportArgs {
    /// Prints `outcome` on stdout, and returns the exit code of its status.
    pub fn print(&self, instance: &Instance, outcome: &Outcome) -> Result<Exit, Failure> {
        let out = &mut std::io::BufWriter::new(std::io::stdout().lock());
        let written = if self.json {
            write_outcome_json(out, instance, outcome)
        } else {
            write_outcome_text(out, instance, outcome)
        };
        written
            .and_then(|()| out.flush())
            .map_err(Failure::failed)?;
        Ok(match outcome.status() {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::NoPlan,
            Status::Unknown => Exit::Undecided,
        })
    }
}
