//! Reading a solver's output, in memory that depends only on the number of variables.

mod lines;
mod log;
mod statements;
mod values;
mod verdict;

use std::io::{self, ErrorKind, Read};

use lines::{Line, Lines};
use statements::Statements;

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
        "the output says satisfiable but has no model (minisat writes it to a result file; rc2.py needs -vv, glucose -model, maxhs -printSoln and loandra -print-model)"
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
/// Takes the competitions' formats, MiniSat's result files, 0/1 models and Python lists, in UTF-8
/// or UTF-16 and with any line ends. Of several models, the last counts. A whole model needs no
/// verdict, since it can be checked; only a clear verdict is a refutation.
pub fn read_answer(input: impl Read, variables: u32) -> Result<Answer, ReadError> {
    read_report(input, variables).answer
}

pub(crate) fn read_report(mut input: impl Read, variables: u32) -> Report {
    let mut reader = Reader::new(variables);
    let mut chunk = vec![0; 64 << 10];
    while reader.error.is_none() {
        match input.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => _ = reader.feed(&chunk[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => reader.error = Some(error.into()),
        }
    }
    reader.finish()
}

/// All that an output tells.
pub(crate) struct Report {
    pub answer: Result<Answer, ReadError>,
    pub conflicts: Option<u64>,
    /// The solver listed models until there were no more, so its exit code may say "unsatisfiable".
    pub lists_models: bool,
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
            statements: Statements::new(variables),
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

    pub fn finish(mut self) -> Report {
        let error = (self.error).or_else(|| self.statements.read(self.lines.rest()).err());
        let mut report = self.statements.report();
        if let Some(error) = error {
            report.answer = Err(error);
        }
        report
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
