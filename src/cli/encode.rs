//! `encode`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use indicatif::HumanBytes;
use tswap_enc::Stop;
use tswap_enc::formats::content_extension;
use tswap_enc::formula::{Encoded, Format, Formula, FormulaError};

use super::console::Progress;
use super::files::Files;
use super::input::{self, InputArgs};
use super::output::Output;
use super::question::{Question, QuestionArgs, failure};
use super::{Console, Exit, Failure, reminder};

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
  tswap-enc encode x.tswap --swaps optimum-1 --without analysis -o hard.cnf
  tswap-enc encode x.tswap --minimise --shuffle 1 -o f.opb";

impl Args {
    pub fn run(mut self, console: &Console) -> Result<Exit, Failure> {
        self.input.weigh_for(Some(self.question.objective()));
        let path = self.output.as_deref();
        let format = self
            .question
            .format(path.and_then(format_of))?
            .unwrap_or_default();
        let input = self.input.input()?;
        input::note_moves(&input, self.question.moves(), console);
        let instance = &*self.question.lightened(&input.instance)?;
        let question = self.question.about(instance)?;

        let (progress, bytes) = (console.spinner(), AtomicU64::new(0));
        progress.set_message(standing(0));
        let work = || self.write(&question, format, &bytes, &progress);
        let (formula, encoded) = match console.shows_progress() {
            true => work(),
            false => reminder::during(console, "encoding", || standing(bytes.load(Relaxed)), work),
        }?;
        drop(progress);

        let (noun, clauses) = match format.is_opb() {
            true => {
                // An objective has a term even if nothing counts.
                let terms = encoded.soft_clauses.max(format.is_weighted().into());
                ("constraints", encoded.clauses - terms)
            }
            false => ("clauses", encoded.clauses),
        };
        // What goes into these notes takes time to work out.
        if !console.is_quiet() {
            console.note(format_args!(
                "{} (lower bound {}): {} variables, {clauses} {noun}, as {}",
                formula.question(),
                self.question
                    .objective()
                    .decimal(instance, formula.lower_bound()),
                encoded.variables,
                formula.encoding()
            ));
            question
                .triviality(&encoded, format)
                .inspect(|it| console.note(it));
        }
        console.detail(format_args!(
            "horizon {}; the bound takes {} variables and {} {noun}",
            formula.horizon(),
            encoded.bound_variables,
            encoded.bound_clauses,
        ));
        Ok(Exit::Done)
    }

    pub fn files(&self) -> Files {
        let formulas = &["cnf", "wcnf", "opb"];
        let output = self.output.clone().unwrap_or("-".into());
        (self.input.files().writes("-o", Some(&output), formulas)).writes(
            "--variables",
            self.variables.as_ref(),
            &["txt", "tsv", "map"],
        )
    }

    fn write<'a>(
        &self,
        question: &Question<'a>,
        format: Format,
        bytes: &AtomicU64,
        progress: &Progress,
    ) -> Result<(Formula<'a>, Encoded), Failure> {
        let formula = question.formula(format)?;
        let mut output = Output::create(self.output.as_deref())?;
        let names = self
            .variables
            .as_deref()
            .map(|path| Output::create(Some(path)));
        let mut names = names.transpose()?;
        let counted = Counted {
            output: &mut output,
            bytes,
            progress,
        };
        let encoded = match formula.write(format, counted, &Stop::default()) {
            Err(FormulaError::Io(error)) => return Err(output.failure(error)),
            written => written.map_err(|error| question.failure(error, format))?,
        };
        if let Some(names) = &mut names {
            write_names(&formula, format, names)?;
        }
        output.finish()?;
        names.map(Output::finish).transpose()?;
        Ok((formula, encoded))
    }
}

/// Shows how many `bytes` have gone to an output.
struct Counted<'a> {
    output: &'a mut Output,
    bytes: &'a AtomicU64,
    progress: &'a Progress,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes)?;
        let before = self.bytes.fetch_add(written as u64, Relaxed);
        self.progress.set_message(standing(before + written as u64));
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn standing(bytes: u64) -> String {
    match bytes {
        0 => "pruning and counting the clauses".to_owned(),
        _ => format!("{} of text written", HumanBytes(bytes)),
    }
}

fn write_names(formula: &Formula<'_>, format: Format, output: &mut Output) -> Result<(), Failure> {
    let (mut lines, mut written, stop) = (BufWriter::new(&mut *output), Ok(()), Stop::default());
    let named = formula.name_variables(format, &stop, |variable, name| {
        if let Err(error) = writeln!(lines, "{variable}\t{name}") {
            written = Err(error);
            stop.raise();
        }
    });
    let written = written.and_then(|()| lines.flush());
    drop(lines);
    written.map_err(|error| output.failure(error))?;
    named.map_err(failure)
}

fn format_of(path: &Path) -> Option<Format> {
    match &*content_extension(path) {
        "cnf" => Some(Format::Cnf),
        "wcnf" => Some(Format::Wcnf),
        "opb" => Some(Format::Opb),
        _ => None,
    }
}
