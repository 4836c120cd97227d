//! Running a proof checker.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use tswap_solvers::Stop;

const POLL: Duration = Duration::from_millis(5);
/// From this exit code on, a shell reports that a signal ended its command.
const SIGNALLED: i32 = 128;

pub(super) enum Run {
    NotInstalled,
    /// It was ended before it could give a verdict, as when the memory runs out. The text says so.
    Killed(String),
    /// How it ended by itself, and all that it printed.
    Ended(ExitStatus, String),
}

/// What `command` prints goes through `log`.
pub(super) fn run(mut command: Command, log: &Path, stop: &Stop) -> io::Result<Run> {
    let output = File::create(log)?;
    command.stdin(Stdio::null());
    let mut child = match command.stdout(output.try_clone()?).stderr(output).spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Run::NotInstalled),
        child => child?,
    };
    let status = loop {
        if stop.is_raised() {
            child.kill()?;
        }
        match child.try_wait()? {
            Some(status) => break status,
            None => thread::sleep(POLL),
        }
    };
    if status.code().is_none_or(|code| code > SIGNALLED) {
        let name = command.get_program().display();
        return Ok(Run::Killed(format!(
            "{name} was killed before it gave a verdict ({status})"
        )));
    }
    let text = String::from_utf8_lossy(&fs::read(log)?).into_owned();
    Ok(Run::Ended(status, text))
}
