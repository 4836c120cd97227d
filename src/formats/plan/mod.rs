//! Results and their plans, as JSON or as text: written by `solve` and `decode`, and read back.

mod claims;
mod json;
mod names;
mod paths;
mod reader;
pub(super) mod result;
mod step;
mod text;

use std::io::Read;
use std::path::Path;

use self::claims::{Claims, agree};
use self::names::Names;
use crate::budget::available_memory;
use crate::error::Error;
use crate::formats::text::open_named;
use crate::instance::{Decimal, Instance, VertexName};
use crate::plan::{Costs, Objective, Plan, Replay, Rules, Swap};

/// What a step takes besides its swaps, with the room that its list has to grow.
const BYTES_PER_STEP: usize = 96;

/// Replays a plan as it is read, so that it may have any length.
pub struct PlanReader<'a> {
    instance: &'a Instance,
    names: Names<'a>,
    replay: Result<Replay<'a>, Error>,
    step_count: u64,
    /// The swaps on each edge, if the edges have weights.
    crossings: Vec<u64>,
    /// The steps so far, and the memory that is left for more, if they are kept.
    kept: Option<(Vec<Vec<Swap>>, usize)>,
}

impl<'a> PlanReader<'a> {
    /// For a plan on `instance`, under the moves and the depth limit of `rules`.
    pub fn new(instance: &'a Instance, rules: Rules) -> Self {
        Self {
            instance,
            names: Names::new(instance),
            replay: Ok(Replay::new(instance, rules)),
            step_count: 0,
            crossings: vec![0; instance.weights().map_or(0, |it| it.by_edge.len())],
            kept: None,
        }
    }

    /// Holds the steps too, for [`SavedPlan::into_plan`].
    #[must_use]
    pub fn keeping_steps(self) -> Self {
        Self {
            kept: Some((Vec::new(), available_memory())),
            ..self
        }
    }

    /// Reads a file, whose content tells its format, compression and encoding.
    ///
    /// # Errors
    /// The file cannot be read, is malformed, or has more steps to keep than fit in the memory.
    /// A wrong plan shows in [`SavedPlan::verify`].
    pub fn read(self, path: impl AsRef<Path>) -> Result<SavedPlan, Error> {
        let (name, file) = open_named(path.as_ref())?;
        self.parse(&name, file)
    }

    /// Reads bytes or a stream, which errors call `name`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(mut self, name: &str, bytes: impl Read) -> Result<SavedPlan, Error> {
        let claims = reader::read(name, bytes, &mut |step| self.step(&step))?;
        let weights = self.instance.true_weights().into_iter();
        Ok(SavedPlan {
            replay: self.replay.and_then(|replay| replay.finish()),
            claims,
            crossed: weights.zip(self.crossings).filter(|it| it.1 > 0).collect(),
            fitting_unit: self.instance.fitting_unit(),
            plan: self.kept.map(|(steps, _)| Plan::from_steps(steps)),
        })
    }

    fn step(&mut self, pairs: &[[VertexName; 2]]) -> Result<(), &'static str> {
        self.step_count += 1;
        let Ok(replay) = &mut self.replay else {
            return Ok(());
        };
        let swaps = match self.names.swaps(self.step_count, pairs) {
            Ok(swaps) => swaps,
            Err(error) => {
                self.replay = Err(error);
                return Ok(());
            }
        };
        replay.step(&swaps);
        if self.instance.is_weighted() {
            let ends = swaps.iter().map(|swap| swap.ends());
            for edge in ends.filter_map(|(u, v)| self.instance.graph().edge_between(u, v)) {
                self.crossings[edge] += 1;
            }
        }
        if let Some((steps, memory)) = &mut self.kept {
            let left = memory.checked_sub(BYTES_PER_STEP + size_of_val(&swaps[..]));
            *memory = left.ok_or("the plan does not fit in the memory")?;
            steps.push(swaps);
        }
        Ok(())
    }
}

/// The number of swaps in a file, which shows that it is a plan for some instance.
///
/// # Errors
/// The file cannot be read, or is malformed.
pub fn count_swaps(path: impl AsRef<Path>) -> Result<usize, Error> {
    let (name, file) = open_named(path.as_ref())?;
    let mut count = 0;
    reader::read(&name, file, &mut |step| {
        count += step.len();
        Ok(())
    })?;
    Ok(count)
}

/// What a [`PlanReader`] found: how the replay went, and what the file claims.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedPlan {
    replay: Result<Costs, Error>,
    claims: Claims,
    /// The weight of each edge that the plan uses, and its swaps.
    crossed: Vec<(Decimal, u64)>,
    fitting_unit: Decimal,
    plan: Option<Plan>,
}

impl SavedPlan {
    /// What the file says that its cost and lower bound measure.
    pub fn objective(&self) -> Option<Objective> {
        self.claims.objective
    }

    /// The sum of the true weights of the swapped edges.
    pub fn weight(&self) -> Decimal {
        self.crossed.iter().map(|&(it, swaps)| it * swaps).sum()
    }

    /// If the file's cost, bound and status are of rounded weights, what they were rounded to.
    /// A result of release 0.3.0 does not say so, but its cost shows it.
    pub fn rounded_to(&self) -> Option<Decimal> {
        if self.claims.objective != Some(Objective::Weight) {
            return None;
        }
        let is_cost = |weight| self.claims.cost.is_some_and(|cost| agree(cost, weight));
        let is_rounded = !is_cost(self.weight()) && is_cost(self.rounded_weight(self.fitting_unit));
        let named = self.claims.unit.filter(|&unit| unit != Decimal::ZERO);
        named.or(is_rounded.then_some(self.fitting_unit))
    }

    fn rounded_weight(&self, unit: Decimal) -> Decimal {
        let each = self.crossed.iter();
        each.map(|&(weight, swaps)| weight.rounded_to(unit).max(unit) * swaps)
            .sum()
    }

    /// Checks the replay, and what the file says about it. `objective` stands in where it names none.
    /// A lower bound is checked only against the plan's own cost; nothing here proves it.
    ///
    /// # Errors
    /// Names the first illegal swap, missed goal or false claim.
    pub fn verify(&self, objective: Objective) -> Result<Costs, Error> {
        if !self.claims.has_plan {
            return Err(Error::wrong("the result holds no plan"));
        }
        let costs = self.replay.clone()?;
        let cost = match (self.claims.objective_or(objective), self.rounded_to()) {
            (Objective::Weight, _) if costs.weight.is_none() => {
                return Err(Error::wrong(
                    "the plan has no weight, since the instance's edges have none",
                ));
            }
            (Objective::Weight, Some(unit)) => self.rounded_weight(unit),
            (Objective::Weight, None) => self.weight(),
            (other, _) => costs.of(other).into(),
        };
        self.claims.check(costs, cost).map(|()| costs)
    }

    /// The steps, if they were [kept](PlanReader::keeping_steps) and reach the goal.
    pub fn into_plan(self) -> Option<Plan> {
        self.plan
            .filter(|_| self.claims.has_plan && self.replay.is_ok())
    }
}
