//! The check that a command's outputs cost none of its inputs and none of each other.
//!
//! A command claims its outputs before any work, and protects each input as it opens it.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tswap_enc::formats::{check_extension, final_path};

use super::Failure;
use super::output::{Output, is_stdout};

/// Each output of the running command, with the option that names it.
static OUTPUTS: Mutex<Vec<(&'static str, Identity)>> = Mutex::new(Vec::new());

/// What two paths share if they lead to one file.
#[derive(PartialEq, Eq)]
enum Identity {
    Inode(u64, u64),
    /// Of one that is not there yet.
    Path(PathBuf),
}

/// Claims the file that `option` names, for one of the formats with these `extensions`.
pub fn claim(
    option: &'static str,
    path: Option<&Path>,
    extensions: &[&str],
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    claim_any_name(option, path)?;
    check_extension(path, extensions)?;
    // Better to learn now that it cannot be written. But a FIFO may be opened only once.
    if !is_stdout(path) && (path.is_file() || path.is_dir() || !path.exists()) {
        Output::create(Some(path))?;
    }
    Ok(())
}

/// The same, for a file whose name is not to be judged.
pub fn claim_any_name(option: &'static str, path: &Path) -> Result<(), Failure> {
    let Some(identity) = Identity::of_output(path) else {
        return Ok(());
    };
    if let Some(other) = claimant(&identity) {
        let cause = format_args!("{other} and {option} name one file: give each its own");
        return Err(Failure::usage(cause));
    }
    let mut outputs = OUTPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    outputs.push((option, identity));
    Ok(())
}

/// Refuses to go on if an output would replace the input at `path`, where `-` is stdin.
pub fn protect(path: &Path) -> Result<(), Failure> {
    let metadata = if path == "-" {
        let stdin = io::stdin().as_fd().try_clone_to_owned();
        stdin.and_then(|stdin| File::from(stdin).metadata())
    } else {
        fs::metadata(path)
    };
    let input = metadata.ok().as_ref().and_then(Identity::of_file);
    match input.as_ref().and_then(claimant) {
        Some(option) => Err(Failure::usage(format_args!(
            "{option} would overwrite an input, {}: name another file",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// The option that has claimed this file.
fn claimant(file: &Identity) -> Option<&'static str> {
    let outputs = OUTPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    let (option, _) = outputs.iter().find(|(_, output)| output == file)?;
    Some(option)
}

impl Identity {
    /// Terminals, pipes and `/dev/null` hold nothing that could be lost.
    fn of_file(metadata: &Metadata) -> Option<Self> {
        (metadata.is_file()).then(|| Self::Inode(metadata.dev(), metadata.ino()))
    }

    fn of_output(path: &Path) -> Option<Self> {
        if is_stdout(path) {
            return Some(Self::Path("-".into()));
        }
        match fs::metadata(path) {
            Ok(metadata) => Self::of_file(&metadata),
            Err(_) => final_path(path).ok().map(Self::Path),
        }
    }
}
