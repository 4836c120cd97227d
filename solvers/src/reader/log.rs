//! What can be learnt from the lines that solvers print for people. None of it is ever a refutation.

use super::lines::{number, words};

#[derive(Default)]
pub(super) struct Log {
    /// The solver says that it stopped undecided, and did not crash.
    pub gave_up: bool,
    pub conflicts: Option<u64>,
}

impl Log {
    /// Takes a comment without its `c`, or a line that is no statement.
    pub fn read(&mut self, text: &[u8]) {
        let mut words = words(text);
        let opening: [&[u8]; 4] = std::array::from_fn(|_| words.next().unwrap_or_default());
        match opening {
            // CaDiCaL, Lingeling, and Kissat before version 4.
            [b"UNKNOWN", b"", ..] | [b"s", b"UNKNOWN", b"", _] | [b"exit", b"0", b"", _] => {
                self.gave_up = true;
            }
            // Kissat and CaDiCaL, ended from outside.
            [b"raising", b"signal", _, name] => {
                self.gave_up = matches!(name, b"(SIGTERM)" | b"(SIGINT)" | b"(SIGALRM)");
            }
            // Kissat and CaDiCaL; Z3; MiniSat, its heirs and clasp; PicoSAT.
            [b"conflicts:" | b":sat-conflicts", count, ..]
            | [b"conflicts" | b"Conflicts", b":", count, _]
            | [count, b"conflicts", b"", _] => self.conflicts = number(count).or(self.conflicts),
            // CaDiCaL and Z3 leave a count of 0 out of their statistics.
            [b"propagations:" | b":total-time" | b"(:total-time", ..] => {
                self.conflicts.get_or_insert(0);
            }
            _ => {}
        }
    }
}

/// `text` without the `0.01/0.02` that runsolver puts before each line.
pub(super) fn without_timestamp(text: &[u8]) -> &[u8] {
    let first = words(text).next().unwrap_or_default();
    let marks = first.iter().filter(|byte| !byte.is_ascii_digit());
    if marks.eq(b"./.") {
        text[first.len()..].trim_ascii_start()
    } else {
        text
    }
}
