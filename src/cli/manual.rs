//! `completions` and `man`.

use super::{Console, Exit, Failure};

/// completions
#[derive(clap::Args)]
pub struct CompletionsArgs {}

impl CompletionsArgs {
    pub fn run(self, _console: &Console) -> Result<Exit, Failure> {
        Err(Failure::usage("not built yet"))
    }
}

/// man
#[derive(clap::Args)]
pub struct ManArgs {}

impl ManArgs {
    pub fn run(self, _console: &Console) -> Result<Exit, Failure> {
        Err(Failure::usage("not built yet"))
    }
}
