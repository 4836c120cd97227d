//! `verify`.

use std::path::{Path, PathBuf};

use tswap_enc::engines::{CertificateError, check_refutation};
use tswap_enc::{Instance, Objective, Rules};

use super::input::{self, ReadArgs};
use super::rules_args::RulesArgs;
use super::{Console, Exit, Failure, output, signals};

/// Replay a plan, and check what its file says about it
///
/// A wrong plan, or a false count of swaps, depth or cost, is exit 1. A file that cannot be
/// read is exit 2. That no better plan exists is checked only with --proof, which is exit 4 if
/// neither `rate` nor `drat-trim` is on PATH.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, or `-` for stdin; left out with --graph
    #[arg(required_unless_present = "graph")]
    instance: Option<PathBuf>,
    /// The plan, as `solve` or `decode` prints it, or a JSON list of swaps [default: stdin]
    plan: Option<PathBuf>,
    /// Check the whole certificate that `solve --proof DIR` wrote; the plan defaults to its own
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    scenario: ReadArgs,
    #[command(flatten)]
    rules: RulesArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc verify x.tswap plan.json
  tswap-enc solve x.tswap | tswap-enc verify x.tswap
  tswap-enc verify x.tswap --proof certificate
  tswap-enc verify --graph device.json --mapping 0:3,3:0 swaps.json
  tswap-enc verify x.scen plan.json --tokens 20 --moves mapf";

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failure> {
        let certified = self.proof.as_ref().map(|folder| folder.join("plan.json"));
        let (source, plan) = self.scenario.instance_and(self.instance, self.plan)?;
        let path = plan.or(certified).unwrap_or_else(|| "-".into());
        let asked = self.rules.rules();
        let (instance, replayed) = self.scenario.read_and_replay(&source, &path, asked)?;
        let objective = self
            .rules
            .objective
            // A certificate does not get to choose what it is optimal for.
            .or(replayed.objective().filter(|_| self.proof.is_none()))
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
        let cost = match objective {
            Objective::Swaps => costs.swaps,
            Objective::Depth => costs.depth,
            _ => costs.sum_of_costs,
        };
        self.proof.map_or(Ok(Exit::Done), |folder| {
            check_proof(&instance, rules, cost, &folder, console)
        })
    }
}

fn check_proof(
    instance: &Instance,
    rules: Rules,
    cost: u64,
    folder: &Path,
    console: &Console,
) -> Result<Exit, Failure> {
    let progress = console.spinner();
    progress.set_message("checking the proof");
    let checked = check_refutation(instance, rules, cost, folder, &signals::stop_on_interrupt());
    drop(progress);
    let checked = checked.map_err(|error| match error {
        CertificateError::Unreadable { .. } => Failure::usage(error),
        _ => Failure::failed(error),
    })?;
    let (encoding, question) = (checked.encoding, &checked.question);
    output::print(format!(
        "formula: it is this instance's `{encoding}` formula for {question}\n"
    ))?;
    let Some(checker) = checked.checker else {
        output::print("unchecked: proof.drat, so the plan is not shown to be optimal\n")?;
        console.error("neither rate nor drat-trim is on PATH; `cargo install rate` installs one");
        return Ok(Exit::Undecided);
    };
    let analysis = match checked.is_trivial {
        true => {
            "the encoder's lower bound, which is checked in integers and is the whole refutation here"
        }
        false => "that the encoder's pruning loses no optimum",
    };
    output::print(format!(
        "optimal: {checker} accepts the proof that this formula has no model\ntrusted: {checker}, the reading of the instance, and {analysis}\n"
    ))?;
    Ok(Exit::Done)
}
