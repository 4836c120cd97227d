//! Plans in JSON: a result object, or only its list of steps.

use serde::{Deserialize, Deserializer};

use super::SavedPlan;
use crate::formats::error::Fault;
use crate::formats::json::{Pair, member, parse};
use crate::formats::result::VERSION;
use crate::outcome::Status;
use crate::plan::Objective;

type Steps = Vec<Vec<Pair>>;

/// Other keys are let through: later releases and users' scripts add their own.
#[derive(Deserialize)]
struct Document {
    version: Option<u64>,
    /// Naming the deserialiser makes the key required, though it may be null.
    #[serde(deserialize_with = "nullable")]
    steps: Option<Steps>,
    status: Option<Status>,
    objective: Option<Objective>,
    swaps: Option<u64>,
    depth: Option<u64>,
    cost: Option<u64>,
    lower_bound: Option<u64>,
}

fn nullable<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Steps>, D::Error> {
    Option::deserialize(deserializer)
}

pub(super) fn read_object(text: &str) -> Result<SavedPlan, Fault<'_>> {
    let Document {
        version,
        steps,
        status,
        objective,
        swaps,
        depth,
        cost,
        lower_bound,
    } = parse(text)?;
    if let Some(version) = version.filter(|&version| version > VERSION) {
        let cause = format!("version {version} of the result format needs a newer tswap-enc");
        return Err(Fault::at(member(text, "version", &[]), cause));
    }
    Ok(SavedPlan {
        steps: steps.map(by_ids),
        status,
        objective,
        swaps,
        depth,
        cost,
        lower_bound,
    })
}

pub(super) fn read_steps(text: &str) -> Result<SavedPlan, Fault<'_>> {
    Ok(SavedPlan {
        steps: Some(by_ids(parse(text)?)),
        ..SavedPlan::default()
    })
}

fn by_ids(steps: Steps) -> Vec<Vec<[u64; 2]>> {
    steps
        .into_iter()
        .map(|step| step.into_iter().map(|swap| swap.0).collect())
        .collect()
}
