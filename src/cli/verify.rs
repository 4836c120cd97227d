//! `verify`.

use std::path::PathBuf;

use tswap_enc::{Objective, Rules};

use super::input::{self, ReadArgs};
use super::rules_args::RulesArgs;
use super::{Console, Exit, Failure, output};

/// Replay a plan, and check what its file says about it
///
/// A wrong plan, or a false count of swaps, depth or cost, is exit 1. A file that cannot be
/// read is exit 2. That no better plan exists is not checked.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, or `-` for stdin
    instance: PathBuf,
    /// The plan, as `solve` or `decode` prints it, in JSON or as text [default: stdin]
    plan: Option<PathBuf>,
    #[command(flatten)]
    scenario: ReadArgs,
    #[command(flatten)]
    rules: RulesArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc verify x.tswap plan.json
  tswap-enc solve x.tswap | tswap-enc verify x.tswap
  tswap-enc verify x.scen plan.json --tokens 20 --moves mapf";

impl Args {
    pub fn run(self, _console: &Console) -> Result<Exit, Failure> {
        let path = self.plan.unwrap_or_else(|| "-".into());
        let asked = self.rules.rules();
        let (instance, replayed) = self
            .scenario
            .read_and_replay(&self.instance, &path, asked)?;
        let objective = self
            .rules
            .objective
            .or(replayed.objective())
            .unwrap_or(asked.objective);
        let rules = Rules { objective, ..asked };
        rules.check(&instance).map_err(Failure::usage)?;

        let costs = replayed
            .verify(objective)
            .map_err(|error| input::wrong_plan(&path, error))?;
        let mut summary = format!("valid: swaps {}, depth {}", costs.swaps, costs.depth);
        if objective == Objective::SumOfCosts {
            summary += &format!(", sum of costs {}", costs.sum_of_costs);
        }
        output::print(summary + "\n")?;
        Ok(Exit::Done)
    }
}
