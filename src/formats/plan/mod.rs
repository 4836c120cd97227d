//! Results and their plans, as JSON or as text: written by `solve` and `decode`, and read back.

mod claims;
mod json;
mod paths;
mod reader;
pub(super) mod result;
mod text;

use std::io::Read;
use std::path::Path;

use tswap_solvers::Stop;

pub use self::claims::SavedPlanError;
use self::claims::{Claims, agree, resolve};
use crate::budget::{Budget, available_memory};
use crate::formats::text::{ReadError, open_named};
use crate::instance::{Decimal, Instance, VertexName};
use crate::plan::{Costs, Objective, Plan, PlanError, Replay, Rules};

/// What a swap and a step take, first by vertex names and then in a [`Plan`].
const BYTES_PER_SWAP: usize = 42;
const BYTES_PER_STEP: usize = 144;
/// What a short name takes, where a vertex is no number.
const BYTES_PER_NAME: usize = 96;

/// A plan as a file has it: steps by vertex names, and claims about them that are not yet checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SavedPlan {
    steps: Vec<Box<[[VertexName; 2]]>>,
    claims: Claims,
}

/// Reads the plan in a file, whose content tells its format, compression and encoding.
///
/// # Errors
/// The file cannot be read, is malformed, or holds more than fits in the memory.
pub fn read_plan(path: impl AsRef<Path>) -> Result<SavedPlan, ReadError> {
    let (name, file) = open_named(path.as_ref())?;
    parse_plan(&name, file)
}

/// Reads a plan from bytes or a stream, which errors call `name`.
///
/// # Errors
/// As for [`read_plan`].
pub fn parse_plan(name: &str, bytes: impl Read) -> Result<SavedPlan, ReadError> {
    const TOO_LONG: &str = "the plan does not fit in the memory";
    let mut lease = Budget::new(&Stop::default(), available_memory()).lease(0);
    let mut steps = Vec::new();
    let claims = reader::read(name, bytes, &mut |step| {
        let names = step.iter().flatten().filter(|end| end.number().is_none());
        let bytes = BYTES_PER_STEP + step.len() * BYTES_PER_SWAP + names.count() * BYTES_PER_NAME;
        lease
            .as_mut()
            .map_err(|_| TOO_LONG)?
            .grow(bytes)
            .map_err(|_| TOO_LONG)?;
        steps.push(step.into());
        Ok(())
    })?;
    Ok(SavedPlan { steps, claims })
}

impl SavedPlan {
    /// What the file says that its cost and lower bound measure.
    pub fn objective(&self) -> Option<Objective> {
        self.claims.objective
    }

    pub(crate) fn swap_count(&self) -> usize {
        self.steps.iter().map(|step| step.len()).sum()
    }

    /// Replays the steps on `instance` under `rules`, and checks what the file says about them.
    /// A lower bound is checked only against the plan's own cost; nothing here proves it.
    ///
    /// # Errors
    /// Names the first illegal swap, missed goal or false claim.
    pub fn verify(&self, instance: &Instance, rules: Rules) -> Result<Plan, SavedPlanError> {
        self.replayed(instance, rules).verify(rules.objective)?;
        let steps = (1..).zip(&self.steps);
        let steps = steps.map(|(step, ids)| resolve(instance, step, ids));
        Ok(Plan::from_steps(steps.collect::<Result<_, _>>()?))
    }

    /// The same replay, with all that it finds out.
    pub fn replayed(&self, instance: &Instance, rules: Rules) -> ReplayedPlan {
        let mut replay = ReplayByName::new(instance, rules);
        self.steps.iter().for_each(|step| replay.step(step));
        replay.finish(self.claims.clone())
    }
}

/// Replays steps that go by the names of their vertices.
struct ReplayByName<'a> {
    instance: &'a Instance,
    replay: Result<Replay<'a>, SavedPlanError>,
    steps: u64,
    /// The swaps on each edge, if the edges have weights.
    crossings: Vec<u64>,
}

impl<'a> ReplayByName<'a> {
    fn new(instance: &'a Instance, rules: Rules) -> Self {
        Self {
            instance,
            replay: Ok(Replay::new(instance, rules)),
            steps: 0,
            crossings: vec![0; instance.weights().map_or(0, |it| it.by_edge.len())],
        }
    }

    fn step(&mut self, names: &[[VertexName; 2]]) {
        self.steps += 1;
        let Ok(replay) = &mut self.replay else { return };
        let swaps = match resolve(self.instance, self.steps, names) {
            Ok(swaps) => swaps,
            Err(error) => return self.replay = Err(error),
        };
        replay.step(&swaps);
        if self.instance.is_weighted() {
            let ends = swaps.iter().map(|swap| swap.ends());
            for edge in ends.filter_map(|(u, v)| self.instance.graph().edge_between(u, v)) {
                self.crossings[edge] += 1;
            }
        }
    }

    fn finish(self, claims: Claims) -> ReplayedPlan {
        let named = |error| SavedPlanError::of_replay(error, self.instance);
        let weights = self.instance.true_weights().into_iter();
        ReplayedPlan {
            replay: self.replay.and_then(|it| it.finish().map_err(named)),
            claims,
            crossed: weights.zip(self.crossings).filter(|it| it.1 > 0).collect(),
            fitting_unit: self.instance.fitting_unit(),
        }
    }
}

/// A saved plan that was replayed as it was read. Its steps are not kept, so it may have any length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReplayedPlan {
    replay: Result<Costs, SavedPlanError>,
    claims: Claims,
    /// The weight of each edge that the plan uses, and its swaps.
    crossed: Vec<(Decimal, u64)>,
    fitting_unit: Decimal,
}

impl ReplayedPlan {
    /// Replays the plan in a file on `instance`, under the moves and the depth limit of `rules`.
    ///
    /// # Errors
    /// The file cannot be read, or is malformed. A wrong plan shows in [`verify`](Self::verify).
    pub fn read(
        path: impl AsRef<Path>,
        instance: &Instance,
        rules: Rules,
    ) -> Result<Self, ReadError> {
        let (name, file) = open_named(path.as_ref())?;
        Self::parse(&name, file, instance, rules)
    }

    /// The same from bytes or a stream, which errors call `name`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(
        name: &str,
        bytes: impl Read,
        instance: &Instance,
        rules: Rules,
    ) -> Result<Self, ReadError> {
        let mut replay = ReplayByName::new(instance, rules);
        let claims = reader::read(name, bytes, &mut |step| {
            replay.step(&step);
            Ok(())
        })?;
        Ok(replay.finish(claims))
    }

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

    /// As [`SavedPlan::verify`]. `objective` stands in where the file names none.
    ///
    /// # Errors
    /// Names the first illegal swap, missed goal or false claim.
    pub fn verify(&self, objective: Objective) -> Result<Costs, SavedPlanError> {
        if !self.claims.has_plan {
            return Err(SavedPlanError::NoPlan);
        }
        let costs = self.replay.clone()?;
        let cost = match (self.claims.objective_or(objective), self.rounded_to()) {
            (Objective::Weight, _) if costs.weight.is_none() => {
                return Err(PlanError::NoWeights.into());
            }
            (Objective::Weight, Some(unit)) => self.rounded_weight(unit),
            (Objective::Weight, None) => self.weight(),
            (other, _) => costs.of(other).into(),
        };
        self.claims.check(costs, cost).map(|()| costs)
    }
}
