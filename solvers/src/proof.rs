//! Getting a proof onto disk whole.
//!
//! Solvers ignore failed writes, and a hole in a proof need not show in its syntax. So a solver
//! writes to a named pipe, and we copy from it and check every write. Whether the proof
//! holds is for a proof checker to say.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::process::system;
use crate::{Scratch, Stop};

const CHUNK_BYTES: usize = 64 << 10;
/// How long the solver's end can go unnoticed, if a stray process holds the pipe open.
const TICK: Duration = Duration::from_millis(20);

/// A named pipe, and the thread that copies it to the proof's file.
pub(crate) struct ProofPipe {
    path: PathBuf,
    /// Held so that the pipe does not end before the solver opens it, or between two openings.
    writer: Option<File>,
    solver_ended: Stop,
    copier: Option<JoinHandle<io::Result<bool>>>,
    _scratch: Scratch,
}

impl ProofPipe {
    /// Creates `target`. Raises `failed` as soon as a write to it fails.
    pub fn to(target: &Path, failed: Stop) -> io::Result<Self> {
        let mut copy = CheckedCopy {
            file: File::create(target)?,
            ending: Ending::default(),
            error: None,
            failed,
        };
        let no_pipe = |error: io::Error| {
            io::Error::new(
                error.kind(),
                format!("no pipe can be made under TMPDIR: {error}"),
            )
        };
        let scratch = Scratch::new().map_err(no_pipe)?;
        let path = scratch.path().join("proof.drat");
        system::make_fifo(&path).map_err(no_pipe)?;
        let reader = OpenOptions::new()
            .read(true)
            .custom_flags(libc::O_NONBLOCK)
            .open(&path)?;
        let writer = OpenOptions::new().write(true).open(&path)?;
        let solver_ended = Stop::default();
        let ended = solver_ended.clone();
        let name = path.clone();
        let copier = thread::Builder::new().spawn(move || {
            copy.drain(reader, &ended)?;
            // A script may have moved a finished file to where the pipe was.
            if fs::metadata(&name).is_ok_and(|found| found.is_file()) {
                copy.drain(File::open(&name)?, &Stop::default())?;
            }
            copy.finish()
        })?;
        Ok(Self {
            path,
            writer: Some(writer),
            solver_ended,
            copier: Some(copier),
            _scratch: scratch,
        })
    }

    /// Where the solver must write.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Once the solver has closed the pipe, waits until all that it wrote is on disk.
    /// Says whether that reaches the empty clause.
    pub fn finish(&mut self) -> io::Result<bool> {
        self.writer = None;
        self.solver_ended.raise();
        let copied = self.copier.take().and_then(|copier| copier.join().ok());
        copied.unwrap_or_else(|| Err(io::Error::other("the proof was not copied")))
    }
}

impl Drop for ProofPipe {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

struct CheckedCopy {
    file: File,
    ending: Ending,
    error: Option<io::Error>,
    failed: Stop,
}

impl CheckedCopy {
    /// Reads on after a failed write, so that the solver neither blocks nor gets SIGPIPE.
    fn drain(&mut self, mut source: File, solver_ended: &Stop) -> io::Result<()> {
        let mut chunk = vec![0; CHUNK_BYTES];
        loop {
            // Asked before the read, so that nothing written before the end is missed.
            let is_last = solver_ended.is_raised();
            match source.read(&mut chunk) {
                Ok(0) => return Ok(()),
                Ok(length) => self.take(&chunk[..length]),
                Err(error) => match error.kind() {
                    ErrorKind::WouldBlock if is_last => return Ok(()),
                    ErrorKind::WouldBlock => _ = system::readable([Some(source.as_raw_fd())], TICK),
                    ErrorKind::Interrupted => {}
                    _ => return Err(error),
                },
            }
        }
    }

    fn take(&mut self, bytes: &[u8]) {
        self.ending.look_in(bytes);
        if self.error.is_none() {
            self.error = self.file.write_all(bytes).err();
        }
        if self.error.is_some() {
            self.failed.raise();
        }
    }

    fn finish(self) -> io::Result<bool> {
        if let Some(error) = self.error {
            return Err(error);
        }
        // Some file systems report a failed write only now. Devices and pipes cannot be synced.
        if self.file.metadata()?.is_file() {
            self.file.sync_all()?;
        }
        Ok(self.ending.finish())
    }
}

/// Looks for the step that adds the empty clause. A proof lacks it if it is not DRAT, or if a
/// script had it cut short in a file of its own.
#[derive(Default)]
struct Ending {
    last_bytes: [u8; 3],
    is_in_binary: bool,
    is_in_text: bool,
}

impl Ending {
    fn look_in(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.last_bytes = [self.last_bytes[1], self.last_bytes[2], byte];
            match self.last_bytes {
                [0, b'a', 0] => self.is_in_binary = true,
                [0 | b'\n', b'0', b'\n' | b'\r' | b' '] => self.is_in_text = true,
                // Text has no zero byte, so what looked like it was part of a binary step.
                [_, _, 0] => self.is_in_text = false,
                _ => {}
            }
        }
    }

    /// Whether the step was found.
    fn finish(mut self) -> bool {
        // The last line needs no line end.
        self.look_in(b"\n");
        self.is_in_binary || self.is_in_text
    }
}

/// CaDiCaL does not repeat in its proof an empty clause that it was given.
pub(crate) fn has_empty_clause(formula: &Path) -> bool {
    let Ok(file) = File::open(formula) else {
        return false;
    };
    let mut lines = BufReader::new(file).lines().map_while(Result::ok);
    lines.any(|line| line.trim() == "0")
}
