//! Everything that goes to stderr.

use std::fmt::Display;
use std::io::Write;

pub struct Console {
    quiet: bool,
    verbose: bool,
}

impl Console {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        Self { quiet, verbose }
    }

    pub fn error(&self, message: impl Display) {
        line(format_args!("error: {message}"));
    }

    /// Shown unless `-q`.
    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            line(message);
        }
    }

    /// Shown with `-v`.
    pub fn detail(&self, message: impl Display) {
        if self.verbose {
            line(message);
        }
    }
}

fn line(message: impl Display) {
    // A closed stderr is no reason to give up the result.
    let _ = writeln!(std::io::stderr(), "{message}");
}
