//! Running the binary, real solvers and fake ones.

#![allow(dead_code, reason = "each test binary uses its own part")]

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::{env, fs, thread};

#[path = "../../solvers/tests/support/mod.rs"]
mod support;

#[allow(unused_imports, reason = "each test binary uses its own part")]
pub use support::{fake_solver, is_running, tool, wait_until};

pub const BINARY: &str = env!("CARGO_BIN_EXE_tswap-enc");

/// A path in the repository.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// `tswap-enc ARGS`, in the repository's root, with the tools of `make solvers` on PATH.
pub fn tswap(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Cmd {
    program(BINARY, args)
}

/// Any other program, set up as [`tswap`] is.
pub fn program(name: impl AsRef<OsStr>, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Cmd {
    let mut command = Command::new(name);
    command
        .args(args)
        .current_dir(repo(""))
        .env("PATH", search_path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    Cmd {
        command,
        stdin: Vec::new(),
    }
}

/// PATH, and the folder that `make solvers` fills.
pub fn search_path() -> OsString {
    env::join_paths(support::tool_folders()).unwrap()
}

pub struct Cmd {
    command: Command,
    stdin: Vec<u8>,
}

impl Cmd {
    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        self.command.arg(arg);
        self
    }

    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    pub fn stdin(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.stdin = bytes.as_ref().to_vec();
        self
    }

    pub fn env(mut self, key: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(key, value);
        self
    }

    pub fn dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.command.current_dir(dir);
        self
    }

    /// Leaves nothing on PATH.
    pub fn without_solvers(self) -> Self {
        self.env("PATH", "/nonexistent")
    }

    /// Starts the program; [`Ran::wait_for`] collects it.
    pub fn spawn(mut self) -> Child {
        let mut child = self.command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        // The program may end without reading.
        thread::spawn(move || pipe.write_all(&self.stdin).ok());
        child
    }

    pub fn run(self) -> Ran {
        Ran::wait_for(self.spawn())
    }
}

#[derive(Debug)]
pub struct Ran {
    /// The exit code, or -1 after a signal.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn wait_for(child: Child) -> Self {
        let Output {
            status,
            stdout,
            stderr,
        } = child.wait_with_output().unwrap();
        Self {
            code: status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&stdout).into_owned(),
            stderr: String::from_utf8_lossy(&stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{:.2000}", self.stderr, self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Only a run that exits with 0 may call a plan optimal.
pub fn assert_says(ran: Ran, code: i32, words: &str) {
    let ran = ran.expect(code);
    assert!(
        ran.stdout.contains(words) || ran.stderr.contains(words),
        "{ran:?}"
    );
    assert_eq!(ran.stdout.contains("optimal:"), code == 0, "{ran:?}");
}

/// The Python that RC2 runs in, which has PySAT.
pub fn pysat() -> Option<PathBuf> {
    let script = fs::read_to_string(tool("rc2.py")?).unwrap();
    Some(script.lines().next()?.strip_prefix("#!")?.into())
}
