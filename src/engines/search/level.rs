//! One iteration of the search: is there a plan of this many swaps?

use crate::analysis::Potentials;
use crate::engines::incumbent::Incumbent;
use crate::instance::Instance;
use crate::relaxation::Duals;

/// How many nodes a level had at each depth.
#[derive(Default)]
pub(super) struct Profile(pub(super) Vec<u64>);

impl Profile {
    pub(super) fn nodes(&self) -> u64 {
        self.0.iter().sum()
    }
}

pub(super) struct SearchLevel<'a> {
    pub(super) incumbent: &'a Incumbent<'a>,
    /// The incumbent's instance, or its reverse.
    pub(super) instance: &'a Instance,
    pub(super) potentials: &'a Potentials,
    pub(super) duals: Option<&'a Duals>,
    pub(super) swaps: u32,
    /// Whether each worker has room for a table of conflicts.
    pub(super) with_conflicts: bool,
    /// For a trial on a level that is already refuted: the nodes after which to give up.
    pub(super) to_beat: Option<u64>,
}
