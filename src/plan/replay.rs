//! The check of a plan. It shares no code with anything that makes plans.

use super::{Moves, Objective, Plan, Rules};
use crate::instance::{Instance, VertexId};

/// Why a plan is wrong. Steps count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its fields are")]
pub enum PlanError {
    #[error("step {step} names a vertex that the instance does not have")]
    ForeignVertex { step: u64 },
    #[error("step {step} swaps {u} and {v}, which no edge joins")]
    NotAnEdge { step: u64, u: VertexId, v: VertexId },
    #[error("step {step} uses vertex {vertex} twice")]
    SharedVertex { step: u64, vertex: VertexId },
    #[error("step {step} swaps the tokens on {u} and {v}, but under mapf moves one must be empty")]
    TargetOccupied { step: u64, u: VertexId, v: VertexId },
    #[error("the plan takes {depth} steps, more than the limit of {limit}")]
    TooDeep { depth: u64, limit: u32 },
    #[error("the plan leaves {found:?} on vertex {vertex}, whose goal is {wanted:?}")]
    GoalMissed {
        vertex: VertexId,
        found: String,
        wanted: String,
    },
}

impl Plan {
    /// Replays the plan and returns its cost under the objective of `rules`.
    ///
    /// # Errors
    /// Names the first illegal swap, or a vertex that ends with the wrong colour.
    pub fn verify(&self, instance: &Instance, rules: Rules) -> Result<u64, PlanError> {
        if let Some(limit) = rules.max_depth.filter(|&limit| self.depth() > limit.into()) {
            return Err(PlanError::TooDeep {
                depth: self.depth(),
                limit,
            });
        }
        let mut placement = instance.start().to_vec();
        let mut last_used = vec![0; placement.len()];
        for (step, swaps) in (1..).zip(self.steps()) {
            for swap in swaps {
                let (a, b) = swap.ends();
                if b.index() >= placement.len() {
                    return Err(PlanError::ForeignVertex { step });
                }
                let (u, v) = (instance.id(a), instance.id(b));
                if !instance.graph().has_edge(a, b) {
                    return Err(PlanError::NotAnEdge { step, u, v });
                }
                for end in [a, b] {
                    if std::mem::replace(&mut last_used[end.index()], step) == step {
                        return Err(PlanError::SharedVertex {
                            step,
                            vertex: instance.id(end),
                        });
                    }
                }
                let both_occupied = [a, b].iter().all(|end| !placement[end.index()].is_empty());
                if rules.moves == Moves::Mapf && both_occupied {
                    return Err(PlanError::TargetOccupied { step, u, v });
                }
                placement.swap(a.index(), b.index());
            }
        }
        let goal = instance.goal();
        if let Some(vertex) = instance
            .graph()
            .vertices()
            .find(|v| placement[v.index()] != goal[v.index()])
        {
            return Err(PlanError::GoalMissed {
                vertex: instance.id(vertex),
                found: instance.colour_name(placement[vertex.index()]).to_owned(),
                wanted: instance.colour_name(goal[vertex.index()]).to_owned(),
            });
        }
        Ok(match rules.objective {
            Objective::Swaps => self.swap_count(),
            Objective::Depth => self.depth(),
            // A token arrives for good with the last swap that touches its goal.
            Objective::SumOfCosts => goal
                .iter()
                .zip(&last_used)
                .filter(|(colour, _)| !colour.is_empty())
                .map(|(_, step)| step)
                .sum(),
        })
    }
}
