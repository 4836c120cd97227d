//! Sweeps whose rows come from more than one version of this program or of a solver.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::BitOr;

use super::{Results, Row};
use crate::technique::Without;

/// The versions of each program that made these runs.
fn versions<'a>(rows: impl Iterator<Item = &'a Row>) -> BTreeMap<&'a str, BTreeSet<&'a str>> {
    let mut versions: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for row in rows {
        let solver = row.solver.as_deref().zip(row.solver_version.as_deref());
        for (program, version) in solver
            .into_iter()
            .chain([("tswap-enc", &*row.tool_version)])
        {
            versions.entry(program).or_default().insert(version);
        }
    }
    versions
}

impl Results {
    /// A sentence on each program whose runs here are by more than one version.
    pub fn mixed_versions(&self) -> Vec<String> {
        let mixed = versions(self.rows())
            .into_iter()
            .filter(|(_, all)| all.len() > 1);
        let sentence = |(program, all): (&str, BTreeSet<&str>)| {
            let all = Vec::from_iter(all).join(" and ");
            format!("the runs are by {program} {all}, whose times may not be comparable")
        };
        mixed.map(sentence).collect()
    }

    /// A sentence on each program that has changed between the rows here and the `planned` ones.
    pub(super) fn changed_versions(&self, planned: &[Row]) -> Vec<String> {
        let stored = versions(self.rows());
        let sentence = |(program, present): (&str, BTreeSet<&str>)| {
            let old = stored.get(program)?.difference(&present).next()?;
            Some(format!(
                "this sweep was begun by another version, {program} {old}, and goes on with {}: \
                 their times may not be comparable",
                present.first()?
            ))
        };
        versions(planned.iter())
            .into_iter()
            .filter_map(sentence)
            .collect()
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
