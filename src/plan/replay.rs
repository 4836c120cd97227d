//! The check of a plan. It shares no code with anything that makes plans.

use super::rules::{Moves, Objective, Rules};
use super::{Plan, Swap};
use crate::error::Error;
use crate::instance::{Colour, Instance};

/// What a replayed plan costs, by each objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// The number of swaps.
    pub swaps: u64,
    /// The number of steps.
    pub depth: u64,
    /// The sum, over tokens, of the step after which each stays on its goal.
    pub sum_of_costs: u64,
    /// The sum of the swapped edges' weights, [in whole units](Objective::decimal), if they have some.
    /// Weights of many digits are rounded here, and not in [`Plan::weight`].
    pub weight: Option<u64>,
}

impl Costs {
    /// The cost that `objective` measures. A weight that there is not is `u64::MAX`.
    pub fn of(self, objective: Objective) -> u64 {
        match objective {
            Objective::Swaps => self.swaps,
            Objective::Depth => self.depth,
            Objective::SumOfCosts => self.sum_of_costs,
            Objective::Weight => self.weight.unwrap_or(u64::MAX),
        }
    }
}

/// A replay that is given one step at a time, and keeps none.
pub(crate) struct Replay<'a> {
    instance: &'a Instance,
    rules: Rules,
    placement: Vec<Colour>,
    last_used: Vec<u64>,
    costs: Costs,
    /// The first illegal swap. Steps after it are only counted.
    legal: Result<(), Error>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(instance: &'a Instance, rules: Rules) -> Self {
        Self {
            instance,
            rules,
            placement: instance.start().to_vec(),
            last_used: vec![0; instance.start().len()],
            costs: Costs {
                weight: instance.is_weighted().then_some(0),
                ..Costs::default()
            },
            legal: Ok(()),
        }
    }

    pub(crate) fn step(&mut self, swaps: &[Swap]) {
        self.costs.depth += 1;
        self.costs.swaps += swaps.len() as u64;
        if self.legal.is_ok() {
            self.legal = self.make(self.costs.depth, swaps);
        }
    }

    fn make(&mut self, step: u64, swaps: &[Swap]) -> Result<(), Error> {
        let instance = self.instance;
        let placement = &mut self.placement[..];
        for swap in swaps {
            let (a, b) = swap.ends();
            if b.index() >= placement.len() {
                return Err(Error::wrong(format!(
                    "step {step} names a vertex that the instance does not have"
                )));
            }
            let names = || (instance.name(a), instance.name(b));
            // A hub may have a million neighbours, so the edge is sought from the other end.
            let is_hub = instance.graph().neighbours(a).len() > 16;
            let (from, to) = if is_hub { (b, a) } else { (a, b) };
            if !instance.graph().has_edge(from, to) {
                let (u, v) = names();
                return Err(Error::wrong(format!(
                    "step {step} swaps {u} and {v}, which no edge joins"
                )));
            }
            for end in [a, b] {
                if std::mem::replace(&mut self.last_used[end.index()], step) == step {
                    return Err(Error::wrong(format!(
                        "step {step} uses vertex {vertex} twice",
                        vertex = instance.name(end)
                    )));
                }
            }
            match self.rules.moves {
                Moves::Swap => {}
                Moves::Mapf => {
                    if [a, b].iter().all(|end| !placement[end.index()].is_empty()) {
                        let (u, v) = names();
                        return Err(Error::wrong(format!(
                            "step {step} swaps the tokens on {u} and {v}, but under mapf moves one must be empty"
                        )));
                    }
                }
            }
            if let Some((sum, weights)) = self.costs.weight.as_mut().zip(instance.weights()) {
                *sum += u64::from(weights.of(from, to).unwrap_or_default());
            }
            placement.swap(a.index(), b.index());
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Costs, Error> {
        let instance = self.instance;
        let depth = self.costs.depth;
        if let Some(limit) = self.rules.max_depth.filter(|&limit| depth > limit.into()) {
            return Err(Error::wrong(format!(
                "the plan takes {depth} steps, more than the limit of {limit}"
            )));
        }
        self.legal?;
        if self.rules.objective == Objective::Weight && self.costs.weight.is_none() {
            return Err(Error::wrong(
                "the plan has no weight, since the instance's edges have none",
            ));
        }
        let placement = &self.placement;
        let goal = instance.goal();
        let mut vertices = instance.graph().vertices();
        if let Some(vertex) = vertices.find(|v| placement[v.index()] != goal[v.index()]) {
            return Err(Error::wrong(format!(
                "the plan leaves {found:?} on vertex {vertex}, whose goal is {wanted:?}",
                vertex = instance.name(vertex),
                found = instance.colour_name(placement[vertex.index()]),
                wanted = instance.colour_name(goal[vertex.index()])
            )));
        }
        // A token arrives for good with the last swap that touches its goal.
        let arrivals = goal.iter().zip(&self.last_used);
        let arrivals = arrivals.filter(|(colour, _)| !colour.is_empty());
        Ok(Costs {
            sum_of_costs: arrivals.map(|(_, step)| step).sum(),
            ..self.costs
        })
    }
}

impl Plan {
    /// Replays the plan and returns its cost under the objective of `rules`. A weight is
    /// [in whole units](Costs::weight).
    ///
    /// # Errors
    /// Names the first illegal swap, or a vertex that ends with the wrong colour.
    pub fn verify(&self, instance: &Instance, rules: Rules) -> Result<u64, Error> {
        Ok(self
            .replay(instance, rules, |_| Ok::<(), Error>(()))?
            .of(rules.objective))
    }

    /// The same, with all costs. It ends early if `goes_on` refuses a step.
    pub(crate) fn replay<E: From<Error>>(
        &self,
        instance: &Instance,
        rules: Rules,
        mut goes_on: impl FnMut(&[Swap]) -> Result<(), E>,
    ) -> Result<Costs, E> {
        let mut replay = Replay::new(instance, rules);
        for step in self.steps() {
            goes_on(step)?;
            replay.step(step);
        }
        Ok(replay.finish()?)
    }
}
