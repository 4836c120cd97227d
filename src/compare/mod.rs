//! Sweeps that put the same queries to many configurations, and the reports on them.
//!
//! A [`Sweep`] adds one [`Row`] for each run to [`Results`], which keep them in files as they come.

mod checksum;
mod configuration;
mod defaults;
mod inputs;
mod journal;
mod measure;
mod paired;
mod plot;
mod rank_by;
mod ranking;
mod results;
mod row;
mod shuffle;
mod statistics;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod verdict;
mod versions;

use std::io;
use std::path::Path;

pub use configuration::Axes;
pub use inputs::{Shard, instance_files};
pub use journal::RowFormat;
pub use rank_by::RankBy;
pub use results::Results;
pub use row::{Query, Row, RunStatus};
pub use shuffle::Shuffle;
pub use sweep::{Sweep, SweepEvent};

use crate::error::Error;

fn unopenable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::input(format!("cannot open {}: {cause}", path.display()))
}
