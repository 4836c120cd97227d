//! Real and fake solvers for tests, shared with the command's tests.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

/// PATH, then the folder that `make solvers` fills, unless `TSWAP_PATH_ONLY` is set.
pub fn tool_folders() -> Vec<PathBuf> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let installed = package.ancestors().take(2).map(|f| f.join(".tools/bin"));
    let installed = installed.filter(|_| env::var_os("TSWAP_PATH_ONLY").is_none());
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .chain(installed)
        .collect()
}

/// Finds a real program. Without it the test is skipped, but fails when `CI=true`.
pub fn tool(name: &str) -> Option<PathBuf> {
    let mut candidates = tool_folders().into_iter().map(|folder| folder.join(name));
    let found = candidates.find(|path| path.is_file());
    if found.is_none() {
        let in_ci = env::var_os("CI").is_some_and(|value| value == "true");
        assert!(!in_ci, "{name} is missing: run `make solvers`");
        eprintln!("skipped: {name} is missing");
    }
    found
}

/// Writes the shell script `body` as the program `folder/name`.
pub fn fake_solver(folder: &Path, name: &str, body: &str) -> PathBuf {
    let path = folder.join(name);
    let script = format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{body}\n");
    // A file that we held open while another test forked would be "text file busy".
    let written = Command::new("/bin/sh")
        .args(["-c", r#"printf %s "$1" > "$0" && chmod +x "$0""#])
        .arg(&path)
        .arg(script)
        .status();
    assert!(written.unwrap().success());
    path
}

/// Whether the process exists and is no zombie.
pub fn is_running(pid: &str) -> bool {
    fs::read_to_string(format!("/proc/{}/stat", pid.trim()))
        .is_ok_and(|stat| !stat.contains(") Z "))
}

/// Waits for `condition`, and fails after a time that even a loaded machine never needs.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed().as_secs() < 60, "gave up waiting: {what}");
        thread::sleep(Duration::from_millis(5));
    }
}
