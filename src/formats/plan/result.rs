//! Writes an outcome, for people or for scripts.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::paths::{Way, ways};
use crate::instance::{Decimal, Instance, one_word};
use crate::outcome::{Argument, Outcome, Status};
use crate::plan::{Objective, Plan, Swap};

/// Raised only when a key changes its meaning; new keys may come at any time.
pub(super) const VERSION: u64 = 1;

#[derive(Serialize)]
struct Report<'a> {
    version: u64,
    status: Status,
    objective: Objective,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Decimal>,
    cost: Option<Decimal>,
    swaps: Option<u64>,
    lower_bound: Decimal,
    bound_by: Argument,
    depth: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    steps: Option<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Option<Vec<Way<'a>>>>,
}

/// How to write an outcome. The default is text, with no paths.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// Whether to write JSON.
    pub json: bool,
    /// Whether to add where each token is at the start and after each step.
    pub paths: bool,
    /// With the [width of a map](crate::formats::Input::map_width), paths go by (x, y).
    pub map_width: Option<u64>,
}

/// Writes `outcome` as `key: value` lines and a line for each step, or as one line of JSON. The
/// vertices go by the names that `instance` has for them.
///
/// # Errors
/// Those of `out`, which should be buffered.
pub fn write_outcome(
    out: &mut (impl Write + ?Sized),
    instance: &Instance,
    outcome: &Outcome,
    options: &ReportOptions,
) -> io::Result<()> {
    let paths_of = |plan| ways(instance, plan, options.map_width);
    let paths = options.paths.then(|| outcome.plan().map(paths_of));
    if options.json {
        return write_json(out, instance, outcome, paths);
    }
    write_text(out, instance, outcome)?;
    for Way { token, path } in paths.flatten().unwrap_or_default() {
        write!(out, "path {}:", one_word(token))?;
        for place in path.places() {
            write!(out, " {place}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A plan by vertex names, serialised without a copy.
struct Steps<'a>(&'a Instance, &'a Plan);

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.steps().iter().map(|step| Step(self.0, step)))
    }
}

struct Step<'a>(&'a Instance, &'a [Swap]);

impl Serialize for Step<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ends = self.1.iter().map(|swap| swap.ends());
        serializer.collect_seq(ends.map(|(u, v)| [self.0.name(u), self.0.name(v)]))
    }
}

fn write_json(
    out: &mut (impl Write + ?Sized),
    instance: &Instance,
    outcome: &Outcome,
    paths: Option<Option<Vec<Way<'_>>>>,
) -> io::Result<()> {
    let plan = outcome.plan();
    let report = Report {
        version: VERSION,
        status: outcome.status(),
        objective: outcome.objective(),
        unit: unit(instance, outcome),
        cost: outcome.true_cost(instance),
        swaps: plan.map(Plan::swap_count),
        lower_bound: outcome.true_bound(instance),
        bound_by: outcome.argument(),
        depth: plan.map(Plan::depth),
        reason: outcome.reason(),
        steps: plan.map(|plan| Steps(instance, plan)),
        paths,
    };
    serde_json::to_writer(&mut *out, &report)?;
    writeln!(out)
}

fn write_text(
    out: &mut (impl Write + ?Sized),
    instance: &Instance,
    outcome: &Outcome,
) -> io::Result<()> {
    writeln!(out, "status: {}", name(outcome.status()))?;
    if let Some(reason) = outcome.reason() {
        return writeln!(out, "reason: {}", reason.replace(char::is_control, " "));
    }
    if outcome.objective() != Objective::Swaps {
        writeln!(out, "objective: {}", name(outcome.objective()))?;
        if let Some(unit) = unit(instance, outcome) {
            writeln!(out, "unit: {unit}")?;
        }
        if let Some(cost) = outcome.true_cost(instance) {
            writeln!(out, "cost: {cost}")?;
        }
    }
    if let Some(plan) = outcome.plan() {
        writeln!(out, "swaps: {}", plan.swap_count())?;
        writeln!(out, "depth: {}", plan.depth())?;
    }
    let bound = outcome.true_bound(instance);
    writeln!(out, "lower bound: {bound} ({})", name(outcome.argument()))?;
    for (number, step) in (1_u64..).zip(outcome.plan().map_or(&[][..], Plan::steps)) {
        write!(out, "step {number}:")?;
        for (u, v) in step.iter().map(|swap| swap.ends()) {
            write!(out, " {}-{}", instance.name(u), instance.name(v))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// What the weights were rounded to, if the figures are weights.
fn unit(instance: &Instance, outcome: &Outcome) -> Option<Decimal> {
    let is_weight = outcome.objective() == Objective::Weight;
    instance.rounded_to().filter(|_| is_weight)
}

/// What JSON calls a variant, so that the two forms agree.
fn name(variant: impl Serialize) -> String {
    let json = serde_json::to_value(variant).unwrap_or_default();
    json.as_str().unwrap_or_default().to_owned()
}
