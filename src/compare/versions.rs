//! Sweeps whose rows come from more than one version of this program or of a solver.

use std::collections::{BTreeMap, BTreeSet};

use super::{Axes, Results, Row};
use crate::formula::{Amo, Card, Encoding};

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

    /// `axes` with the defaults of the release that began this sweep, so that the same command
    /// still means the same runs.
    pub(super) fn with_first_defaults(&self, mut axes: Axes) -> Axes {
        fn or<T>(choices: &mut Vec<T>, default: T) {
            if choices.is_empty() {
                choices.push(default);
            }
        }
        if self.rows().any(|row| row.tool_version.starts_with("0.1.")) {
            or(&mut axes.encodings, Encoding::Compact);
            or(&mut axes.cards, Card::Totalizer);
            or(&mut axes.amos, Amo::Commander);
        }
        axes
    }
}
