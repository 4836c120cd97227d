//! Everything that goes to stderr.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, OnceLock};

use indicatif::{MultiProgress, ProgressDrawTarget};

const RED: u8 = 31;
const YELLOW: u8 = 33;

#[derive(PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    Verbose,
}

/// Set before anything is said, if the user asks for either.
pub static VERBOSITY: OnceLock<Verbosity> = OnceLock::new();

/// The progress lines, which stay below all others.
pub static PROGRESS_LINES: LazyLock<MultiProgress> = LazyLock::new(|| {
    MultiProgress::with_draw_target(if is_terminal() && !is_quiet() {
        ProgressDrawTarget::stderr()
    } else {
        ProgressDrawTarget::hidden()
    })
});

pub fn is_quiet() -> bool {
    VERBOSITY.get() == Some(&Verbosity::Quiet)
}

pub fn error(message: impl Display) {
    line(&label("error", RED), message);
}

/// Shown unless `-q`.
pub fn warn(message: impl Display) {
    if !is_quiet() {
        line(&label("warning", YELLOW), message);
    }
}

/// Shown unless `-q`.
pub fn note(message: impl Display) {
    if !is_quiet() {
        line("", message);
    }
}

/// Shown with `-v`.
pub fn detail(message: impl Display) {
    if VERBOSITY.get() == Some(&Verbosity::Verbose) {
        line("", message);
    }
}

/// Messages quote files and solvers, whose control characters must not steer the terminal.
pub fn printable(message: impl Display) -> String {
    let steers = |c: char| c.is_control() && c != '\n' && c != '\t';
    message.to_string().replace(steers, "\u{fffd}")
}

fn is_terminal() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn label(word: &str, colour: u8) -> String {
    if is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) {
        format!("\x1b[1;{colour}m{word}:\x1b[0m ")
    } else {
        format!("{word}: ")
    }
}

fn line(label: &str, message: impl Display) {
    let line = format!("{label}{}\n", printable(message));
    // A closed stderr is no reason to give up the result.
    let _ = PROGRESS_LINES.suspend(|| io::stderr().write_all(line.as_bytes()));
}
