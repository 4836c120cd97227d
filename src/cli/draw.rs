//! `draw`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use tswap_enc::draw::{DrawOptions, Picture};
use tswap_enc::formats::PlanReader;
use tswap_enc::{Objective, Rules};

use super::input::{self, ReadArgs};
use super::{Exit, Failure, console, files, output};

/// Draw an instance, and a plan for it, as SVG
///
/// The picture shows the start, the tokens before each step with its swaps marked, and the goal.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, or `-` for stdin; left out with --graph
    #[arg(required_unless_present = "graph")]
    instance: Option<PathBuf>,
    /// The plan, as `solve` or `decode` prints it or as a list of swaps, or `-` for stdin
    plan: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    /// Write to FILE [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show the steps in at most N panels [default: 200, or 10 on a large graph]
    #[arg(long, value_name = "N")]
    panels: Option<NonZeroUsize>,
    /// `weight` demands weights on the edges, and another hides them [default: show those that there are]
    #[arg(long)]
    objective: Option<Objective>,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc draw x.tswap -o x.svg
  tswap-enc draw x.tswap plan.json -o plan.svg
  tswap-enc solve x.tswap | tswap-enc draw x.tswap - -o plan.svg";

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        files::claim("-o", self.output.as_deref(), &["svg"])?;
        let (source, plan_path) = self.read.instance_and(self.instance, self.plan, false)?;
        let instance = self.read.input(&source, self.objective)?.instance;
        let mut plan = None;
        if let Some(path) = &plan_path {
            let reader = PlanReader::new(&instance, Rules::default()).keeping_steps();
            let saved = input::read_plan(reader, path)?;
            let checked = saved.verify(Objective::default());
            checked.map_err(|error| input::wrong_plan(path, error))?;
            plan = saved.into_plan();
        }
        let mut options = DrawOptions::default();
        options.panels = self.panels;
        let picture = Picture::new(&instance, plan.as_ref(), &options).map_err(Failure::usage)?;
        output::write(self.output.as_deref(), |out| write!(out, "{picture}"))?;
        if let steps @ 2.. = picture.steps_per_panel() {
            console::note(format_args!("each panel shows {steps} steps"));
        }
        Ok(Exit::Done)
    }
}
