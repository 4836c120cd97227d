//! `techniques`.

use tswap_enc::Without;

use super::{Exit, Failure, output};

/// List the techniques that --without switches off
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tswap-enc techniques | grep landmark")]
pub struct Args;

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        let lines = Without::names().map(|(name, about)| format!("{name:22}{about}\n"));
        output::print(String::from_iter(lines))?;
        Ok(Exit::Done)
    }
}
