//! What is known about an instance when work on it ends.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instance::{Decimal, Instance};
use crate::plan::{Objective, Plan, Rules, Swap};

/// How far an instance is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The plan's cost equals the lower bound.
    Optimal,
    /// There is a plan, and perhaps a better one.
    Feasible,
    /// No plan exists.
    Infeasible,
    /// There is no plan, and no proof that none exists.
    Unknown,
}

/// The argument that proves a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Argument {
    /// No cost is negative.
    #[default]
    Trivial,
    /// How far the tokens are from their nearest goals.
    Distance,
    /// The same, with the tokens of each colour matched to its goals.
    Matching,
    /// The cycles of the permutation.
    Cycles,
    /// The closed form for paths.
    Path,
    /// The closed form for stars.
    Star,
    /// The closed form for cliques.
    Clique,
    /// The traffic through cut vertices. Only results of earlier releases have it.
    Cuts,
    /// Pairs of tokens that must cross or give way.
    Pairs,
    /// An exactly checked dual of the flow LP.
    FlowLp,
    /// The cheapest route of each token, with the cost of meetings split by an LP.
    RouteLp,
    /// An exhausted search over who meets whom, where and in which order.
    Agendas,
    /// The sum of the components' bounds.
    Components,
    /// An exhausted native search.
    Search,
    /// An exhausted conflict-based search.
    Cbs,
    /// A SAT solver's refutation.
    Sat,
    /// A MaxSAT solver's optimum.
    Maxsat,
    /// An exhausted branch and cut on the flow LP.
    BranchAndCut,
    /// The exact count for rings.
    Ring,
}

/// The best plan found, replayed, and the best lower bound proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    objective: Objective,
    /// A plan may take most of the memory, so clones share it.
    best: Option<(Arc<Plan>, u64)>,
    lower_bound: u64,
    argument: Argument,
    infeasible: Option<String>,
    /// Where weights have too many digits for whole units: the plan's, and the bound.
    true_weights: Option<(Option<Decimal>, Decimal)>,
}

impl Outcome {
    /// Nothing is known yet.
    pub(crate) fn unknown(objective: Objective) -> Self {
        Self {
            objective,
            best: None,
            lower_bound: 0,
            argument: Argument::Trivial,
            infeasible: None,
            true_weights: None,
        }
    }

    /// No plan exists, for this `reason`.
    pub fn infeasible(objective: Objective, reason: impl fmt::Display) -> Self {
        Self {
            infeasible: Some(reason.to_string()),
            ..Self::unknown(objective)
        }
    }

    /// Replays `plan`: the only way for one to get into an outcome.
    pub(crate) fn of_plan(instance: &Instance, rules: Rules, plan: Plan) -> Result<Self, Error> {
        Self::of_plan_while(instance, rules, plan, |_| Ok(()))
    }

    /// The same, unless `goes_on` refuses one of the steps.
    pub(crate) fn of_plan_while<E: From<Error>>(
        instance: &Instance,
        rules: Rules,
        plan: Plan,
        goes_on: impl FnMut(&[Swap]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let cost = plan.replay(instance, rules, goes_on)?.of(rules.objective);
        Ok(Self {
            best: Some((Arc::new(plan), cost)),
            ..Self::unknown(rules.objective)
        })
    }

    pub(crate) fn into_plan(self) -> Option<Plan> {
        self.best.map(|(plan, _)| Arc::unwrap_or_clone(plan))
    }

    /// What plans are compared by: cost, then swaps.
    pub(crate) fn rank(&self) -> Option<(u64, u64)> {
        self.cost().zip(self.plan().map(Plan::swap_count))
    }

    /// Adds a proven bound, unless a better one is known.
    #[must_use]
    pub(crate) fn with_bound(mut self, bound: u64, argument: Argument) -> Self {
        if bound > self.lower_bound {
            (self.lower_bound, self.argument) = (bound, argument);
        }
        self
    }

    /// Makes it an outcome of `instance`, whose weights are not exact in units. No plan weighs less
    /// than `bound`, which takes the place of the one that it had.
    #[must_use]
    pub(crate) fn weighed(
        mut self,
        instance: &Instance,
        bound: Decimal,
        argument: Argument,
    ) -> Self {
        let units = |weight| Objective::Weight.cost_within(instance, weight);
        let weight = self.plan().map(|plan| plan.weight(instance));
        if let Some(((_, cost), weight)) = self.best.as_mut().zip(weight) {
            *cost = units(weight);
            *cost += u64::from(Objective::Weight.decimal(instance, *cost) < weight);
        }
        Self {
            lower_bound: units(bound),
            argument,
            true_weights: Some((weight, bound)),
            ..self
        }
    }

    /// What it says about the plans of `instance` that cost at most `limit`.
    #[must_use]
    pub(crate) fn within(mut self, instance: &Instance, limit: Decimal) -> Self {
        let bound = self.true_bound(instance);
        if bound > limit {
            let reason = format!("every plan costs at least {bound}, which is more than {limit}");
            self.infeasible = Some(reason);
        }
        if self.true_cost(instance) > Some(limit) {
            self.best = None;
        }
        self
    }

    /// How far the instance is settled.
    pub fn status(&self) -> Status {
        let has_gap = match self.true_weights {
            Some((weight, bound)) => weight != Some(bound),
            None => self.cost() != Some(self.lower_bound),
        };
        match self.cost() {
            Some(_) if !has_gap => Status::Optimal,
            Some(_) => Status::Feasible,
            None if self.infeasible.is_some() => Status::Infeasible,
            None => Status::Unknown,
        }
    }

    /// What the cost and the bound measure.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The best plan found.
    pub fn plan(&self) -> Option<&Plan> {
        self.best.as_ref().map(|(plan, _)| &**plan)
    }

    /// The cost of that plan. A weight is in [whole units](Objective::decimal), rounded up.
    pub fn cost(&self) -> Option<u64> {
        self.best.as_ref().map(|&(_, cost)| cost)
    }

    /// No plan costs less. A weight is in whole units, rounded down.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// The cost of the plan as the input of `instance` would write it, with every digit.
    pub fn true_cost(&self, instance: &Instance) -> Option<Decimal> {
        match self.objective {
            Objective::Weight => Some(self.plan()?.weight(instance)),
            _ => self.cost().map(Decimal::from),
        }
    }

    /// The same for the lower bound.
    pub fn true_bound(&self, instance: &Instance) -> Decimal {
        match self.true_weights {
            Some((_, bound)) => bound,
            None => self.objective.decimal(instance, self.lower_bound),
        }
    }

    /// What proves the lower bound.
    pub fn argument(&self) -> Argument {
        self.argument
    }

    /// Why no plan exists, when that is the status.
    pub fn reason(&self) -> Option<&str> {
        self.infeasible.as_deref()
    }
}
