//! The words with which solvers give their verdicts.

use super::lines::{number, words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StatusLine {
    Satisfiable,
    Optimum,
    Unsatisfiable,
    Unknown,
    /// PicoSAT has listed every model, and there were some.
    AllListed,
}

const NAMES: [(&str, StatusLine); 12] = [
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
    ("MEMOUT", StatusLine::Unknown),
    ("UNSUPPORTED", StatusLine::Unknown),
];

impl StatusLine {
    /// A verdict, as it may stand alone on a line.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let is_name = |name: &str| {
            let given = words(text).flatten().map(u8::to_ascii_uppercase);
            given.eq(words(name.as_bytes()).flatten().copied())
        };
        let row = NAMES.iter().find(|(name, _)| is_name(name));
        row.map(|row| row.1)
    }

    /// What follows an `s`. PicoSAT counts its models only once it has seen them all.
    pub fn parse_marked(text: &[u8]) -> Option<Self> {
        match text.strip_prefix(b"SOLUTIONS ") {
            Some(b"0") => Some(Self::Unsatisfiable),
            Some(count) => number(count).map(|_| Self::AllListed),
            None => Self::parse(text),
        }
    }
}
