//! Running a user's program that turns one text into another.

use std::io::{self, Seek, Write};
use std::process::Command;
use std::str::FromStr;

use crate::command_line::CommandLine;
use crate::{ResolveError, Stop, process};

/// A command that reads stdin and writes stdout. It is split as a shell would, but never given to one.
#[derive(Clone, Debug)]
pub struct Filter(CommandLine);

impl FromStr for Filter {
    type Err = ResolveError;

    fn from_str(text: &str) -> Result<Self, ResolveError> {
        text.parse().map(Self)
    }
}

impl Filter {
    /// What it prints for `input`, or `None` if `stop` was raised first.
    ///
    /// # Errors
    /// It cannot be started, it fails, or it prints more than `most_bytes`.
    pub fn run(&self, input: &[u8], most_bytes: u64, stop: &Stop) -> io::Result<Option<Vec<u8>>> {
        // A pipe would fill up if the program wrote before it had read.
        let mut stdin = tempfile::tempfile()?;
        stdin.write_all(input)?;
        stdin.rewind()?;
        let mut command = Command::new(&self.0.program);
        command.args(&self.0.arguments).stdin(stdin);
        process::output(&mut command, most_bytes, stop)
    }
}
