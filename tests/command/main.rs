//! What all commands share: output files, signals, the console, and solvers as processes.

mod certificates;
#[path = "../common/mod.rs"]
mod common;
mod faults;
mod forms;
mod habits;
mod losses;
mod output;
mod own_encodings;
mod questions;
mod switches;
mod true_weights;
mod weights;

use std::fs;
use std::path::Path;
use std::process::Child;

/// The sorted names in `folder`, hidden ones included.
fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn signal(child: &Child, signal: i32) {
    // SAFETY: takes no pointers, and a child keeps its number until we wait for it.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}
