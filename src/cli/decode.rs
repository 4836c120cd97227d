//! `decode`.

use super::{Console, Exit, Failure};

/// decode
#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _console: &Console) -> Result<Exit, Failure> {
        Err(Failure::usage("not built yet"))
    }
}
