//! A place for formula files.

use std::io;
use std::path::Path;

use tempfile::TempDir;

use crate::process::Watchdog;

/// A private temporary folder, removed when dropped and also if this process is killed.
#[derive(Debug)]
pub struct Scratch {
    folder: TempDir,
    _watchdog: Option<Watchdog>,
}

impl Scratch {
    /// Makes the folder, under `TMPDIR`.
    pub fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("tswap-enc-").tempdir()?;
        Ok(Self {
            _watchdog: Watchdog::of_folder(folder.path()),
            folder,
        })
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}
