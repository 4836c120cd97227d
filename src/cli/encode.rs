//! `encode`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indicatif::HumanBytes;
use tswap_enc::formats::content_extension;
use tswap_enc::formula::{Encoded, Formula, Question};
use tswap_enc::{ErrorKind, Instance, Stop};

use super::input::{self, InputArgs};
use super::output::Output;
use super::progress::Progress;
use super::question::{QuestionArgs, ask};
use super::triviality::triviality;
use super::{Exit, Failure, console, files};

/// Write a formula that is satisfiable exactly when a plan within a bound exists
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Write here; .gz, .xz, .bz2 and .lzma are compressed [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the name of every variable here, one to a line
    #[arg(long, value_name = "FILE")]
    variables: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc encode x.tswap -o f.cnf
  tswap-enc encode x.tswap --swaps 7 | kissat
  tswap-enc encode x.tswap --encoding paper --card seqcounter -o f.cnf.xz
  tswap-enc encode x.tswap --objective depth --cost 5 -o f.wcnf
  tswap-enc encode x.tswap --swaps optimum-1 -o hard.cnf
  tswap-enc encode x.tswap --minimise --shuffle 1 -o f.opb";

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let names_path = self.variables.as_deref();
        files::claim("-o", Some(path), &["cnf", "wcnf", "knf", "opb"])?;
        files::claim("--variables", names_path, &["txt", "tsv", "map"])?;
        let format = self.question.format(content_extension(path).parse().ok())?;
        let mut question = self.question.question(format.unwrap_or_default())?;
        let input = self.input.input(Some(question.rules.objective))?;
        input::note_moves(&input, question.rules.moves);
        let formula = ask(&mut question, &input.instance)?;
        let encoded = write(&formula, path, names_path)?;
        // What goes into these notes takes time to work out.
        if !console::is_quiet() {
            describe(&question, &input.instance, &formula, &encoded);
        }
        Ok(Exit::Done)
    }
}

fn write(formula: &Formula<'_>, path: &Path, names: Option<&Path>) -> Result<Encoded, Failure> {
    let mut progress = Progress::spinner("pruning and counting the clauses");
    progress.remind("encoding", String::new());
    let mut output = Output::create(Some(path))?;
    let counted = Counted {
        output: &mut output,
        bytes: 0,
        progress: &progress,
    };
    let written = formula.write(counted, &Stop::default());
    let encoded = written.map_err(|error| match error.kind() {
        ErrorKind::Io(kind) => output.failure(io::Error::new(kind, error)),
        _ => error.into(),
    })?;
    // Neither file is replaced until both are written.
    let names = names.map(|path| write_names(formula, path)).transpose()?;
    output.finish()?;
    names.map(Output::finish).transpose()?;
    Ok(encoded)
}

/// Shows how many `bytes` have gone to an output.
struct Counted<'a> {
    output: &'a mut Output,
    bytes: u64,
    progress: &'a Progress,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes)?;
        self.bytes += written as u64;
        let message = format!("{} of text written", HumanBytes(self.bytes));
        self.progress.set_message(message);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn write_names(formula: &Formula<'_>, path: &Path) -> Result<Output, Failure> {
    let mut output = Output::create(Some(path))?;
    let mut written = Ok(());
    let stop = Stop::default();
    let named = formula.name_variables(&stop, |variable, name| {
        if let Err(error) = writeln!(output, "{variable}\t{name}") {
            written = Err(error);
            stop.raise();
        }
    });
    let written = written.and_then(|()| output.flush());
    written.map_err(|error| output.failure(error))?;
    named?;
    Ok(output)
}

fn describe(question: &Question, instance: &Instance, formula: &Formula<'_>, encoded: &Encoded) {
    let (noun, count) = if question.format.is_opb() {
        // An objective has a term even if nothing counts.
        let least_terms = question.format.is_weighted().into();
        let terms = encoded.soft_clauses.max(least_terms);
        ("constraints", encoded.clauses - terms)
    } else {
        ("clauses", encoded.clauses)
    };
    console::note(format_args!(
        "{} (lower bound {}): {} variables, {count} {noun}, as {}",
        formula.question(),
        formula.lower_bound(),
        encoded.variables,
        formula.encoding()
    ));
    if let Some(order) = question.options.order
        && formula.options().order != Some(order)
    {
        console::note(format_args!(
            "--order {order} means nothing in this formula, so it has its own order"
        ));
    }
    if let Some(note) = triviality(question, instance, encoded) {
        console::note(note);
    }
    console::detail(format_args!(
        "horizon {}; the bound takes {} variables and {} {noun}",
        formula.horizon(),
        encoded.bound_variables,
        encoded.bound_clauses,
    ));
}
