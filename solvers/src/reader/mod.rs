//! Reading a solver's output, in memory that depends only on the number of variables.

mod lines;
mod values;

use std::io::{self, ErrorKind, Read};

use lines::{Line, Lines};
use values::Values;

use crate::Answer;

/// Output that is no answer to the formula.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The output could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The solver did not finish, or this is not a solver's output.
    #[error("the output has no verdict such as `s SATISFIABLE`")]
    NoVerdict,
    /// The solver was not asked to print its model.
    #[error(
        "the output says satisfiable but has no model (minisat writes it to a result file, and rc2.py needs -vv)"
    )]
    NoModel,
    /// The output stops in the middle of a model.
    #[error("the model is truncated")]
    Truncated,
    /// The model belongs to another formula.
    #[error("line {line}: the model has variable {variable}, but the formula has only {variables}")]
    ForeignVariable {
        /// Counted from 1.
        line: u64,
        /// The variable's DIMACS number.
        variable: u64,
        /// The number of variables in the formula.
        variables: u32,
    },
    /// A line makes no sense, or contradicts another.
    #[error("line {line}: {cause}")]
    Malformed {
        /// Counted from 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
}

/// Reads the output of a SAT or MaxSAT solver on a formula with `variables` variables.
///
/// Takes the competitions' formats, MiniSat's result files and 0/1 models, in UTF-8 or UTF-16
/// and with any line ends. Of several models, the last counts.
pub fn read_answer(mut input: impl Read, variables: u32) -> Result<Answer, ReadError> {
    let mut reader = Reader::new(variables);
    let mut chunk = vec![0; 64 << 10];
    loop {
        match input.read(&mut chunk) {
            Ok(length) if length > 0 && reader.feed(&chunk[..length]) => {}
            Ok(_) => return reader.finish(),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
}

/// Takes output piece by piece, as it comes.
pub(crate) struct Reader {
    lines: Lines,
    statements: Statements,
    error: Option<ReadError>,
}

impl Reader {
    pub fn new(variables: u32) -> Self {
        // Room for a whole model on one line, loosely spaced.
        let longest_line = (variables as usize).saturating_mul(16).saturating_add(4096);
        Self {
            lines: Lines::new(longest_line),
            statements: Statements {
                verdict: None,
                bare_verdict: None,
                cost: None,
                values: Values::new(variables),
            },
            error: None,
        }
    }

    /// False once the output is beyond repair.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        if self.error.is_none() {
            self.error = self
                .lines
                .feed(bytes, |line| self.statements.read(line))
                .err();
        }
        self.error.is_none()
    }

    pub fn finish(mut self) -> Result<Answer, ReadError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        self.statements.read(self.lines.rest())?;
        self.statements.answer()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum StatusLine {
    Satisfiable,
    Optimum,
    Unsatisfiable,
    Unknown,
}

impl StatusLine {
    fn parse(text: &[u8]) -> Option<Self> {
        const NAMES: [(&str, StatusLine); 10] = [
            ("SATISFIABLE", StatusLine::Satisfiable),
            ("SAT", StatusLine::Satisfiable),
            ("OPTIMUM FOUND", StatusLine::Optimum),
            ("OPTIMUM", StatusLine::Optimum),
            ("UNSATISFIABLE", StatusLine::Unsatisfiable),
            ("UNSAT", StatusLine::Unsatisfiable),
            ("UNKNOWN", StatusLine::Unknown),
            ("INDETERMINATE", StatusLine::Unknown),
            ("INDET", StatusLine::Unknown),
            ("TIMEOUT", StatusLine::Unknown),
        ];
        let is_name = |name: &str| {
            let given = words(text).flatten().map(u8::to_ascii_uppercase);
            given.eq(words(name.as_bytes()).flatten().copied())
        };
        NAMES
            .iter()
            .find(|(name, _)| is_name(name))
            .map(|row| row.1)
    }
}

struct Statements {
    /// From an `s` line.
    verdict: Option<StatusLine>,
    /// From a word alone on its line, as MiniSat writes. It yields to an `s` line.
    bare_verdict: Option<StatusLine>,
    cost: Option<u64>,
    values: Values,
}

impl Statements {
    fn read(&mut self, line: Line) -> Result<(), ReadError> {
        let text = line.text.trim_ascii();
        let Some(first) = words(text).next() else {
            return Ok(());
        };
        let rest = text[first.len()..].trim_ascii_start();
        match first {
            b"c" | b"C" => {}
            b"v" | b"V" => self.values.read(rest, line)?,
            b"s" | b"S" => {
                let unknown = || line.malformed(format!("unknown verdict {}", quote(rest)));
                let verdict = StatusLine::parse(rest).ok_or_else(unknown)?;
                record(&mut self.verdict, verdict, line)?;
            }
            b"o" | b"O" => self.cost = number(rest),
            [b'-' | b'0'..=b'9', ..] if self.bare_model_follows() => {
                self.values.read(text, line)?
            }
            _ => {
                if let Some(verdict) = StatusLine::parse(text).filter(|_| self.verdict.is_none()) {
                    record(&mut self.bare_verdict, verdict, line)?;
                }
            }
        }
        Ok(())
    }

    fn bare_model_follows(&self) -> bool {
        self.verdict.is_none() && self.bare_verdict == Some(StatusLine::Satisfiable)
    }

    fn answer(self) -> Result<Answer, ReadError> {
        let model_line = self.values.last_line();
        let model = self.values.finish(self.cost);
        match (self.verdict.or(self.bare_verdict), model_line) {
            (None, _) => Err(ReadError::NoVerdict),
            (Some(StatusLine::Satisfiable), _) => model.map(Answer::Satisfiable),
            (Some(StatusLine::Optimum), _) => model.map(Answer::Optimum),
            // A MaxSAT solver that gives up may still have found a model.
            (Some(StatusLine::Unknown), Some(_)) => {
                Ok(model.map_or(Answer::Unknown, Answer::Satisfiable))
            }
            (Some(StatusLine::Unknown), None) => Ok(Answer::Unknown),
            (Some(StatusLine::Unsatisfiable), None) => Ok(Answer::Unsatisfiable),
            (Some(StatusLine::Unsatisfiable), Some(line)) => Err(ReadError::Malformed {
                line,
                cause: "a model, though the verdict is unsatisfiable".into(),
            }),
        }
    }
}

fn record(slot: &mut Option<StatusLine>, verdict: StatusLine, line: Line) -> Result<(), ReadError> {
    match (slot.replace(verdict), verdict) {
        (None | Some(StatusLine::Unknown), _)
        | (Some(StatusLine::Satisfiable), StatusLine::Optimum) => Ok(()),
        (Some(old), new) if old == new => Ok(()),
        _ => Err(line.malformed("this verdict contradicts an earlier one".into())),
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

fn number(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0u64, |number, &digit| {
        number
            .checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?.into())
    })
}

fn quote(text: &[u8]) -> String {
    format!("`{}`", text[..text.len().min(40)].escape_ascii())
}
