//! `verify`.

use std::path::{Path, PathBuf};

use tswap_enc::engines::{Checked, Evidence, ProofFormat, check_certificate};
use tswap_enc::formats::{PlanReader, SavedPlan};
use tswap_enc::{Instance, Objective, Rules};

use super::input::{self, ReadArgs};
use super::progress::Progress;
use super::rules_args::RulesArgs;
use super::{Exit, Failure, console, output, signals};

/// Replay a plan, and check what its file says about it
///
/// A wrong plan, or a false count of swaps, depth or cost, is exit 1. A file that cannot be
/// read is exit 2. That no better plan exists is checked only with --proof, which is exit 4 if
/// the certificate has a gap, or its checker was killed or is not on PATH: `veripb`, or `rate` or
/// `drat-trim`.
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
    read: ReadArgs,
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
    pub fn run(self) -> Result<Exit, Failure> {
        let needs_plan = self.proof.is_none();
        let (source, plan) = self
            .read
            .instance_and(self.instance, self.plan, needs_plan)?;
        // The plan's file may name the weight as its objective.
        let objective = self.rules.objective.filter(|&it| it == Objective::Weight);
        let instance = self.read.input(&source, objective)?.instance;
        let mut rules = self.rules.rules();
        let Some(folder) = self.proof else {
            let path = plan.unwrap_or_else(|| "-".into());
            let replayed = input::read_plan(PlanReader::new(&instance, rules), &path)?;
            let named = self.rules.objective.or(replayed.objective());
            rules.objective = named.unwrap_or(rules.objective);
            print_valid(&instance, rules, &replayed, &path)?;
            return Ok(Exit::Done);
        };
        // A certificate does not get to choose what it is optimal for, so the rules stay as asked.
        let path = plan.clone().unwrap_or_else(|| folder.join("plan.json"));
        let reader = PlanReader::new(&instance, rules).keeping_steps();
        let saved = match (plan, ProofFormat::of_folder(&folder)) {
            (None, ProofFormat::Veripb) => own_plan(reader, &path)?,
            _ => input::read_plan(reader, &path)?,
        };
        print_valid(&instance, rules, &saved, &path)?;
        let plan = saved.into_plan().expect("a valid plan has its steps");

        let progress = Progress::spinner("checking the proof");
        let stop = signals::stop_on_interrupt();
        let checked = check_certificate(&instance, rules, &plan, &folder, &stop)?;
        drop(progress);
        output::print(verdict(&checked, rules.objective))?;
        if let Err(cause) = &checked.checker {
            console::error(cause);
        }
        if checked.is_optimal {
            Ok(Exit::Done)
        } else {
            Ok(Exit::Undecided)
        }
    }
}

fn print_valid(
    instance: &Instance,
    rules: Rules,
    replayed: &SavedPlan,
    path: &Path,
) -> Result<(), Failure> {
    rules.check(instance).map_err(Failure::usage)?;
    let costs = (replayed.verify(rules.objective)).map_err(|it| input::wrong_plan(path, it))?;
    let mut text = format!("valid: swaps {}, depth {}", costs.swaps, costs.depth);
    match (rules.objective, instance.rounded_to()) {
        (Objective::SumOfCosts, _) => text += &format!(", sum of costs {}", costs.sum_of_costs),
        (Objective::Weight, None) => text += &format!(", weight {}", replayed.weight()),
        (Objective::Weight, Some(unit)) => {
            text += &format!(", weight {} in multiples of {unit}", replayed.weight());
        }
        _ => {}
    }
    if let Some(unit) = replayed
        .rounded_to()
        .filter(|&it| Some(it) != instance.rounded_to())
    {
        text += &format!(
            "\nrounded: the file's cost, bound and status are of weights rounded to multiples of {unit}, and not of the true ones"
        );
    }
    output::print(text + "\n")
}

/// Damage to any part of a VeriPB certificate is exit 1.
fn own_plan(reader: PlanReader<'_>, path: &Path) -> Result<SavedPlan, Failure> {
    // Opening a pipe could wait for ever.
    if !path.is_file() {
        let name = path.display();
        return Err(Failure::failed(format_args!(
            "{name}: there is no such file"
        )));
    }
    reader.read(path).map_err(Failure::failed)
}

/// What was checked, what follows from it, and what that rests on.
fn verdict(checked: &Checked, objective: Objective) -> String {
    let mut text = match &checked.evidence {
        Evidence::Formula {
            encoding, question, ..
        } => {
            let formula = format!("`{encoding}` formula for {question}");
            if checked.is_proven_anew {
                format!(
                    "formula: it is an earlier release's, so today's {formula} is refuted anew\n"
                )
            } else {
                format!("formula: it is this instance's {formula}\n")
            }
        }
        Evidence::Model { hints } => format!(
            "model: the checker replays the plan, confirms {hints} hints and writes the same model.opb\n"
        ),
    };
    let (proof, trusted) = match checked.evidence {
        Evidence::Formula { is_trivial, .. } if is_trivial => (
            "proof.drat",
            "the encoder's analysis, which is the whole refutation here",
        ),
        Evidence::Formula { .. } => ("proof.drat", "that the encoder's pruning loses no optimum"),
        Evidence::Model { .. } => ("proof.pbp", "the crate tswap-checker"),
    };
    if checked.heavy_edges > 0 {
        let count = checked.heavy_edges;
        text += &format!(
            "edges: it leaves out {count}, each of which weighs the bound below or more\n"
        );
    }
    if checked.is_rounded {
        text +=
            "weights: its own are rounded, and the bound below is what follows for the true ones\n";
    }
    let Ok(checker) = checked.checker else {
        return text + &format!("unchecked: {proof}, so the plan is not shown to be optimal\n");
    };
    let claim = match objective {
        Objective::Weight => format!("weighs less than {}", checked.bound),
        Objective::SumOfCosts => format!("has a sum of costs below {}", checked.bound),
        other => format!("has fewer than {}", other.amount(checked.bound)),
    };
    let word = if checked.is_optimal { "optimal" } else { "gap" };
    text += &format!("{word}: {checker} accepts the proof that no plan {claim}\n");
    text + &format!("trusted: {checker}, the reading of the instance, and {trusted}\n")
}
