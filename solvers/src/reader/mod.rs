//! Reading a solver's output, in memory that depends only on the number of variables.

mod definitions;
mod error;
mod lines;
mod log;
mod statements;
mod values;
mod verdict;

use std::io::{ErrorKind, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
pub use error::ReadError;
use lines::Lines;
pub(crate) use statements::Report;
use statements::Statements;

use crate::Answer;

/// Reads the output of a SAT or MaxSAT solver on a formula with `variables` variables.
///
/// Takes the competitions' formats, MiniSat's result files, 0/1 models and Python lists, in UTF-8
/// or in UTF-16 with its byte-order mark, and with any line ends.
/// Of several models, the last counts. A whole model needs no
/// verdict, since it can be checked; only a clear verdict is a refutation.
pub fn read_answer(input: impl Read, variables: u32) -> Result<Answer, ReadError> {
    read_report(input, variables).answer
}

/// The same for a formula to which the user has added clauses, whose variables the model may go on with.
pub fn read_longer_answer(output: &[u8], variables: u32) -> Result<Answer, ReadError> {
    // There are fewer of those than bytes. But only the exact count shows that a model with no final 0 is whole.
    let added = output.len().try_into().unwrap_or(u32::MAX);
    read_answer(output, variables.saturating_add(added))
        .or_else(|error| read_answer(output, variables).map_err(|_| error))
}

pub(crate) fn read_report(input: impl Read, variables: u32) -> Report {
    let mut input = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(input);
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
