//! `decode`.

use std::io::{self, BufRead, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use tswap_enc::formats::Input;
use tswap_enc::formula::{Format, StoredFormula};
use tswap_enc::{Error, ErrorKind, Outcome, Status, Stop, formats};
use tswap_solvers::{Answer, ReadError, read_answer, read_longer_answer};

use super::input::{ReadArgs, name};
use super::question::{QuestionArgs, ask};
use super::report::ReportArgs;
use super::{Exit, Failure, console, files};

/// Enough of a file to tell a formula from an instance.
const OPENING_BYTES: u64 = 1 << 16;

/// Turn a solver's output into a checked plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file that `encode` wrote, or the instance with the options that `encode` had; left out
    /// with --graph
    #[arg(value_name = "FORMULA|INSTANCE", required_unless_present = "graph")]
    source: Option<PathBuf>,
    /// What the solver printed [default: stdin]
    solver_output: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten, next_help_heading = "With an instance, as for encode")]
    question: QuestionArgs,
    #[command(flatten)]
    read: ReadArgs,
}

const EXAMPLES: &str = "\
Examples:
  kissat f.cnf | tswap-enc decode f.cnf
  tswap-enc decode f.cnf.xz solver.out --json
  tswap-enc encode x.tswap --swaps 7 | kissat | tswap-enc decode x.tswap --swaps 7";

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        self.report.claim()?;
        let objective = Some(self.question.question(Format::Cnf)?.rules.objective);
        let (first, second) = (self.source.clone(), self.solver_output.clone());
        let (source, answer) = self.read.instance_and(first, second, true)?;
        if answer.is_none() && io::stdin().is_terminal() {
            return Err(Failure::usage(
                "name the solver's output or pipe it in; `-` reads the terminal",
            ));
        }
        let source = &source;
        let answer = answer.as_deref().unwrap_or(Path::new("-"));
        let paths = Paths { source, answer };
        if self.read.graph.is_some() {
            return self.decode_anew(self.read.input(source, objective)?, paths);
        }
        let mut text = open(source)?;
        let mut opening = Vec::new();
        let read = text.by_ref().take(OPENING_BYTES).read_to_end(&mut opening);
        read.map_err(|error| unreadable(source, error))?;
        let is_formula = StoredFormula::is_formula(&opening);
        let text = Cursor::new(opening).chain(text);
        if is_formula {
            self.decode_stored(text, paths)
        } else if source.is_file() {
            // A scenario finds its map by its path, but a pipe cannot be opened twice.
            self.decode_anew(self.read.input(source, objective)?, paths)
        } else {
            self.decode_anew(self.read.parse(source, text, objective)?, paths)
        }
    }

    fn decode_stored(&self, text: impl BufRead, paths: Paths) -> Result<Exit, Failure> {
        if self.question.is_given() {
            console::warn("a formula file holds its own options, so those given are ignored");
        }
        let formula = StoredFormula::read(text).map_err(|error| paths.blame(error))?;
        let rules = formula.rules();
        let answer = if formula.is_open() {
            read_longer_answer(&paths.output()?, formula.variables())
        } else {
            read_answer(open(paths.answer)?, formula.variables())
        };
        let answer = answer.map_err(|error| paths.misread(&error))?;
        let (instance, outcome) = formula.decode(&answer).map_err(|it| paths.blame(it))?;
        note_unconfirmed(&answer, &outcome);
        self.report.print(&instance, rules, None, &outcome)
    }

    fn decode_anew(&self, input: Input, paths: Paths) -> Result<Exit, Failure> {
        let instance = &input.instance;
        // With no bound, a CNF has a horizon that a WCNF lacks, and only the answer tells which it was.
        let output = paths.output()?;
        let mut question = self.question.question(Format::Cnf)?;
        let rules = question.rules;
        let mut decode = |format| {
            question.format = format;
            let formula = ask(&mut question, instance)?;
            let encoded = formula.measure(&Stop::default())?;
            let answer = read_answer(&output[..], encoded.variables as u32);
            let answer = answer.map_err(|error| paths.misread(&error))?;
            let outcome = formula.decode(&answer).map_err(|it| paths.blame(it))?;
            note_unconfirmed(&answer, &outcome);
            Ok(outcome)
        };
        let outcome = match self.question.format(None)? {
            Some(format) => decode(format)?,
            None => {
                let [likely, others @ ..] = likely_formats(&output);
                decode(likely).or_else(|error: Failure| {
                    let outcome = others.into_iter().find_map(|format| decode(format).ok());
                    outcome.ok_or(error)
                })?
            }
        };
        self.report
            .print(instance, rules, input.map_width, &outcome)
    }
}

/// Of the formula or instance, and of the solver's output.
#[derive(Clone, Copy)]
struct Paths<'a> {
    source: &'a Path,
    answer: &'a Path,
}

impl Paths<'_> {
    fn output(self) -> Result<Vec<u8>, Failure> {
        let mut output = Vec::new();
        let read = open(self.answer)?.read_to_end(&mut output);
        read.map_err(|error| unreadable(self.answer, error))?;
        Ok(output)
    }

    fn misread(self, error: &ReadError) -> Failure {
        Failure::failed(format_args!("{}: {error}", name(self.answer)))
    }

    /// Names the file that is at fault.
    fn blame(self, error: Error) -> Failure {
        match error.kind() {
            ErrorKind::Input | ErrorKind::Io(_) => {
                Failure::usage(format_args!("{}: {error}", name(self.source)))
            }
            ErrorKind::Wrong => Failure::failed(format_args!("{}: {error}", name(self.answer))),
            _ => error.into(),
        }
    }
}

fn note_unconfirmed(answer: &Answer, outcome: &Outcome) {
    if *answer == Answer::Unsatisfiable && outcome.status() == Status::Unknown {
        console::note(
            "the solver refutes this formula, but its bound is not our encoding, so that is no proof; \
             encode it without --card-command to confirm",
        );
    }
}

/// The formats that `output` may answer, the likeliest first. One with an objective comes first
/// only if the output names a cost, since some solvers call any model an optimum.
fn likely_formats(output: &[u8]) -> [Format; 4] {
    use Format::{Cnf, Opb, OpbMin, Wcnf};
    let has = |start: &[u8]| {
        let mut lines = output.split(|&byte| byte == b'\n');
        lines.any(|line| line.starts_with(start))
    };
    let is_opb = has(b"v x") || has(b"v -x");
    let has_cost = has(b"o ") || has(b"(define-fun ");
    match (is_opb, has_cost) {
        (true, true) => [OpbMin, Opb, Wcnf, Cnf],
        (true, false) => [Opb, OpbMin, Cnf, Wcnf],
        (false, true) => [Wcnf, Cnf, OpbMin, Opb],
        (false, false) => [Cnf, Wcnf, Opb, OpbMin],
    }
}

fn open(path: &Path) -> Result<Box<dyn BufRead>, Failure> {
    files::protect(path)?;
    if path == "-" {
        formats::plain_text(io::stdin())
    } else {
        formats::open(path)
    }
    .map_err(|error| unreadable(path, error))
}

fn unreadable(path: &Path, error: io::Error) -> Failure {
    Failure::usage(format_args!("cannot read {}: {error}", name(path)))
}
