//! Which instance files a sweep, or one shard of it, covers.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use super::unopenable;
use crate::error::Error;

const EXTENSIONS: [&str; 8] = ["tswap", "tok", "tkn", "tgl", "mpf", "cpf", "json", "scen"];

/// Part `I` of `N`, counted from 1: every `N`th instance, from the `I`th.
///
/// Whole instances are dealt out, so that each optimum is found once and all configurations meet
/// an instance on the same machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 1, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N, with I from 1 to N"),
        }
    }
}

/// The shard's part of these files and of the instance files under these folders, sorted by name.
///
/// # Errors
/// A path cannot be read, or a folder holds no instances.
pub fn instance_files(paths: &[PathBuf], shard: Shard) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if path.is_dir() {
            walk(path, &mut files)?;
        } else {
            files.push(path.clone());
        }
        if files.len() == before {
            return Err(Error::input(format!(
                "{} holds no instance files",
                path.display()
            )));
        }
    }
    // Rows are known by the instance's name, so `./a` and `a` must be one name.
    let tidy = |path: &PathBuf| -> PathBuf {
        let parts = path.components();
        parts.filter(|part| *part != Component::CurDir).collect()
    };
    let sorted: BTreeSet<PathBuf> = files.iter().map(tidy).collect();
    let own = sorted.into_iter().skip(shard.index - 1);
    Ok(own.step_by(shard.count).collect())
}

/// Follows no links to folders, which could form a cycle.
fn walk(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    for entry in fs::read_dir(folder).map_err(unopenable(folder))? {
        let entry = entry.map_err(unopenable(folder))?;
        let path = entry.path();
        let extension = path.extension().unwrap_or_default();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, files)?;
        } else if EXTENSIONS.iter().any(|e| extension.eq_ignore_ascii_case(e)) {
            files.push(path);
        }
    }
    Ok(())
}
