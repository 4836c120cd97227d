//! `encode`.

use std::path::{Path, PathBuf};

use tswap_enc::Stop;
use tswap_enc::formula::{Format, FormulaError};

use super::formula_args::{QuestionArgs, failure};
use super::input::InputArgs;
use super::output::Output;
use super::{Console, Exit, Failure};

/// Write a formula that is satisfiable exactly when a plan within a bound exists
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Write here; .gz and .xz are compressed [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc encode x.tswap -o f.cnf
  tswap-enc encode x.tswap --swaps 7 | kissat
  tswap-enc encode x.tswap --encoding paper --card seqcounter -o f.cnf.xz
  tswap-enc encode x.tswap --objective depth --cost 5 -o f.wcnf";

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failure> {
        let instance = self.input.read()?;
        let formula = self.question.formula(&instance)?;
        let path = self.output.as_deref();
        let format = self
            .question
            .format
            .or(path.map(format_of))
            .unwrap_or_default();
        let mut output = Output::create(path)?;
        let encoded = match formula.write(format, &mut output, &Stop::default()) {
            Err(FormulaError::Io(error)) => return Err(output.failure(error)),
            written => written.map_err(failure)?,
        };
        output.finish()?;
        console.note(format_args!(
            "{} (lower bound {}): {} variables, {} clauses",
            formula.question(),
            formula.lower_bound(),
            encoded.variables,
            encoded.clauses,
        ));
        console.detail(format_args!(
            "horizon {}; the bound takes {} variables and {} clauses",
            formula.horizon(),
            encoded.bound_variables,
            encoded.bound_clauses,
        ));
        Ok(Exit::Done)
    }
}

fn format_of(path: &Path) -> Format {
    let name = path.to_string_lossy().to_lowercase();
    if [".wcnf", ".wcnf.gz", ".wcnf.xz"]
        .iter()
        .any(|end| name.ends_with(end))
    {
        Format::Wcnf
    } else {
        Format::Cnf
    }
}
