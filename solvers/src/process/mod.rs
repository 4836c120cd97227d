//! Running a program that may misbehave in any way, and leaving nothing of it behind.

mod children;
mod pipes;
pub(crate) mod system;
mod tree;
mod watchdog;

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};
use std::{io, thread};

pub use children::adopt_orphans;
use pipes::Pipes;
use tree::ProcessTree;
pub(crate) use watchdog::Watchdog;

use crate::Stop;

/// How long a raised [`Stop`] can go unnoticed.
const TICK: Duration = Duration::from_millis(2);
/// Surveys start at every tick, so that short runs are measured, and thin out to this.
const SURVEY_GAP: Duration = Duration::from_millis(40);
/// A process closes its pipes a moment before it can be waited for.
const FIRST_NAP: Duration = Duration::from_micros(30);
/// Empties the largest pipe, yet ends if a stray process keeps writing.
const LAST_READS: usize = 64;

#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    /// From SIGTERM to SIGKILL.
    pub grace: Duration,
    pub memory: Option<u64>,
}

/// Why we ended a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interruption {
    Stop,
    Memory,
    /// Its output was refused.
    Output,
}

pub(crate) struct Ended {
    pub status: ExitStatus,
    pub interruption: Option<Interruption>,
    pub time: Duration,
    pub cpu_time: Duration,
    pub peak_memory: Option<u64>,
    pub last_words: Option<String>,
}

impl Ended {
    /// `how` it failed, and then its last words.
    pub fn explained(&self, how: String) -> String {
        match &self.last_words {
            Some(words) => format!("{how}: {words}"),
            None => how,
        }
    }
}

/// What `command` prints, or `None` if `stop` was raised first. It must succeed within `most_bytes`.
pub(crate) fn output(
    command: &mut Command,
    most_bytes: u64,
    stop: &Stop,
) -> io::Result<Option<Vec<u8>>> {
    let mut output = Vec::new();
    let ended = run(command, Limits::default(), stop, |bytes| {
        output.extend_from_slice(bytes);
        output.len() as u64 <= most_bytes
    })?;
    if ended.interruption == Some(Interruption::Stop) {
        Ok(None)
    } else if output.len() as u64 > most_bytes {
        Err(io::ErrorKind::FileTooLarge.into())
    } else if ended.status.success() {
        Ok(Some(output))
    } else {
        Err(io::Error::other(ended.explained(ended.status.to_string())))
    }
}

/// Runs `command` to its end, or until `stop` is raised or `accept` refuses a piece of stdout.
pub(crate) fn run(
    command: &mut Command,
    limits: Limits,
    stop: &Stop,
    mut accept: impl FnMut(&[u8]) -> bool,
) -> io::Result<Ended> {
    let mut tree = ProcessTree::start(command)?;
    let start = Instant::now();
    let mut pipes = Pipes::new(&mut tree.leader.child);
    let mut interruption = None;
    let mut kill_at = None;
    let mut next_survey = Duration::ZERO;
    let mut nap = FIRST_NAP;
    let mut accepted = true;
    while !tree.has_ended() && kill_at.is_none_or(|time| Instant::now() < time) {
        if pipes.are_closed() {
            thread::sleep(nap);
            nap = TICK.min(nap * 2);
        } else {
            pipes.pump(TICK, |bytes| accepted &= accept(bytes));
        }
        let elapsed = start.elapsed();
        if elapsed >= next_survey {
            tree.survey();
            next_survey = elapsed + SURVEY_GAP.min(elapsed / 8);
        }
        if interruption.is_none() {
            interruption = if !accepted {
                Some(Interruption::Output)
            } else if limits.memory.is_some() && tree.peak_memory > limits.memory {
                Some(Interruption::Memory)
            } else {
                stop.is_raised().then_some(Interruption::Stop)
            };
            if interruption.is_some() {
                tree.signal(libc::SIGTERM);
                kill_at = Some(Instant::now() + limits.grace);
            }
        }
    }
    let time = start.elapsed();
    let status = tree.end()?;
    // A batch system signals the program and us at once; that is no crash.
    if status.signal().is_some() && stop.is_raised() {
        interruption.get_or_insert(Interruption::Stop);
    }
    for _ in 0..LAST_READS {
        if !pipes.pump(Duration::ZERO, |bytes| _ = accept(bytes)) {
            break;
        }
    }
    Ok(Ended {
        status,
        interruption,
        time,
        cpu_time: tree.cpu_time,
        peak_memory: tree.peak_memory,
        last_words: pipes.last_words(),
    })
}
