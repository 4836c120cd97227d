//! Sweeps whose rows come from more than one version of this program or of a solver.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::BitOr;

use super::{Results, Row};
use crate::technique::Without;

/// A sentence on each program that has more than one version in these `rows`.
pub(super) fn mixed<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<String> {
    let mut versions: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for row in rows {
        let own = versions.entry("tswap-enc").or_default();
        own.insert(&row.tool_version);
        if let (Some(solver), Some(version)) = (&row.solver, &row.solver_version) {
            versions.entry(solver).or_default().insert(version);
        }
    }
    versions.retain(|_, all| all.len() > 1);
    let sentence = |(program, all): (&str, BTreeSet<&str>)| {
        let all = Vec::from_iter(all).join(" and ");
        format!("the runs are by {program} {all}, whose times may not be comparable")
    };
    versions.into_iter().map(sentence).collect()
}

impl Results {
    /// A sentence on each program whose runs here are by more than one version.
    pub fn mixed_versions(&self) -> Vec<String> {
        mixed(self.rows())
    }

    /// What the rows here call the set `without`. That may name techniques that are no more.
    pub(super) fn name_of(&self, without: Without) -> String {
        let own = without.to_string();
        let stored: BTreeSet<&str> = self
            .rows()
            .filter_map(|row| row.without.as_deref())
            .collect();
        if stored.contains(&*own) {
            return own;
        }
        let is_same = |names: &&str| {
            let known = names.split(',').filter_map(|name| name.parse().ok());
            known.fold(Without::default(), Without::bitor) == without
        };
        stored.into_iter().find(is_same).map_or(own, str::to_owned)
    }
}
