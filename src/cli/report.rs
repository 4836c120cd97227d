//! Printing an outcome.

use tswap_enc::formats::{write_outcome_json, write_outcome_text};
use tswap_enc::{Instance, Outcome, Status};

use super::{Exit, Failure, output};

#[derive(clap::Args, Clone)]
pub struct ReportArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl ReportArgs {
    /// Prints `outcome` on stdout, and returns the exit code of its status.
    pub fn print(&self, instance: &Instance, outcome: &Outcome) -> Result<Exit, Failure> {
        output::write(None, |out| {
            if self.json {
                write_outcome_json(out, instance, outcome)
            } else {
                write_outcome_text(out, instance, outcome)
            }
        })?;
        Ok(match outcome.status() {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::NoPlan,
            Status::Unknown => Exit::Undecided,
        })
    }
}
