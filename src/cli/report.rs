//! Printing an outcome.

use std::path::{Path, PathBuf};

use tswap_enc::formats::{Format, PlanReader, ReportOptions, write_outcome};
use tswap_enc::{Decimal, Instance, Objective, Outcome, Rules, Status};

use super::{Exit, Failure, console, files, output};

#[derive(clap::Args, Clone)]
pub struct ReportArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Also give where each token is after each step, as (x, y) on a map
    #[arg(long)]
    paths: bool,
    /// Write the result to FILE, as JSON if it ends in .json [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl ReportArgs {
    pub fn claim(&self) -> Result<(), Failure> {
        let extensions = if self.json {
            ["json", "jsonl"]
        } else {
            ["txt", "json"]
        };
        files::claim("-o", self.output.as_deref(), &extensions)
    }

    /// Prints `outcome`, and returns the exit code of its status. The instance may be on a map of this width.
    pub fn print(
        &self,
        instance: &Instance,
        rules: Rules,
        map_width: Option<u64>,
        outcome: &Outcome,
    ) -> Result<Exit, Failure> {
        let mut path = self.output.clone();
        let mut exit = match outcome.status() {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::NoPlan,
            Status::Unknown => Exit::Undecided,
        };
        if let Some(named) = &self.output
            && matches!(outcome.status(), Status::Feasible | Status::Unknown)
            && let Some(aside) = output::aside(named)
        {
            let (old, new) = (cost_in(named, instance, rules), outcome.true_cost(instance));
            if old.zip(new).is_none_or(|(old, new)| old <= new) {
                console::warn(format_args!(
                    "the run was interrupted, so {} stays as it was, and the result is in {}",
                    named.display(),
                    aside.display()
                ));
                path = Some(aside);
                // A script must not take another instance's file for the answer.
                exit = old.map_or(Exit::Undecided, |_| exit);
            }
        }
        let mut options = ReportOptions::default();
        options.json = self.json || path.as_deref().and_then(Format::of_path) == Some(Format::Json);
        options.paths = self.paths;
        options.map_width = map_width;
        output::write(path.as_deref(), |out| {
            write_outcome(out, instance, outcome, &options)
        })?;
        if let Some(plan) = outcome.plan()
            && let Some(warning) = plan.dead_edge_warning(instance)
        {
            console::warn(warning);
        }
        Ok(exit)
    }
}

/// The cost of the plan at `path`, if that is a plan of `instance`.
fn cost_in(path: &Path, instance: &Instance, rules: Rules) -> Option<Decimal> {
    let replayed = PlanReader::new(instance, rules).read(path).ok()?;
    let costs = replayed.verify(rules.objective).ok()?;
    Some(match rules.objective {
        Objective::Weight => replayed.weight(),
        other => costs.of(other).into(),
    })
}
