//! `encode`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use indicatif::HumanBytes;
use tswap_enc::formats::content_extension;
use tswap_enc::formula::{Encoded, Formula};
use tswap_enc::{ErrorKind, Stop};

use super::console::Progress;
use super::files::Files;
use super::input::{self, InputArgs};
use super::output::Output;
use super::question::{QuestionArgs, ask};
use super::triviality::triviality;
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
  tswap-enc encode x.tswap --swaps optimum-1 -o hard.cnf
  tswap-enc encode x.tswap --minimise --shuffle 1 -o f.opb";

impl Args {
    pub fn run(mut self, console: &Console) -> Result<Exit, Failure> {
        let named = content_extension(self.output.as_deref().unwrap_or(Path::new("-")));
        let format = self
            .question
            .format(named.parse().ok())?
            .unwrap_or_default();
        let mut question = self.question.question(format)?;
        self.input.weigh_for(Some(question.rules.objective));
        let input = self.input.input()?;
        input::note_moves(&input, question.rules.moves, console);
        let formula = ask(&mut question, &input.instance)?;

        let (progress, bytes) = (console.spinner(), AtomicU64::new(0));
        progress.set_message(standing(0));
        let work = || self.write(&formula, &bytes, &progress);
        let encoded = match console.shows_progress() {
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
                formula.lower_bound(),
                encoded.variables,
                formula.encoding()
            ));
            if let Some(order) = question
                .options
                .order
                .filter(|&it| Some(it) != formula.options().order)
            {
                console.note(format_args!(
                    "--order {order} means nothing in this formula, so it has its own order"
                ));
            }
            if let Some(note) = triviality(&question, &input.instance, &encoded) {
                console.note(note);
            }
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
        let formulas = &["cnf", "wcnf", "knf", "opb"];
        let output = self.output.clone().unwrap_or("-".into());
        (self.input.files().writes("-o", Some(&output), formulas)).writes(
            "--variables",
            self.variables.as_ref(),
            &["txt", "tsv", "map"],
        )
    }

    fn write(
        &self,
        formula: &Formula<'_>,
        bytes: &AtomicU64,
        progress: &Progress,
    ) -> Result<Encoded, Failure> {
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
        let encoded = match formula.write(counted, &Stop::default()) {
            Ok(encoded) => encoded,
            Err(error) => match error.kind() {
                ErrorKind::Io(kind) => return Err(output.failure(io::Error::new(kind, error))),
                _ => return Err(error.into()),
            },
        };
        if let Some(names) = &mut names {
            write_names(formula, names)?;
        }
        output.finish()?;
        names.map(Output::finish).transpose()?;
        Ok(encoded)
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

fn write_names(formula: &Formula<'_>, output: &mut Output) -> Result<(), Failure> {
    let (mut lines, mut written, stop) = (BufWriter::new(&mut *output), Ok(()), Stop::default());
    let named = formula.name_variables(&stop, |variable, name| {
        if let Err(error) = writeln!(lines, "{variable}\t{name}") {
            written = Err(error);
            stop.raise();
        }
    });
    let written = written.and_then(|()| lines.flush());
    drop(lines);
    written.map_err(|error| output.failure(error))?;
    Ok(named?)
}
