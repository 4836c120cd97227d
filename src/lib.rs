//! Compiles token swapping to SAT and proves the fewest swaps.

mod analysis;
mod bounds;
mod budget;
pub mod compare;
pub mod draw;
pub mod engines;
pub mod formats;
pub mod formula;
pub mod generate;
mod instance;
mod lp;
mod outcome;
mod plan;
mod planner;
#[cfg(test)]
mod testing;

pub use instance::{Colour, Graph, Instance, Unsolvable, Vertex, VertexId};
pub use outcome::{Argument, Outcome, Status};
pub use plan::{Moves, Objective, Plan, PlanError, Rules, RulesError, Swap};
pub use tswap_solvers::Stop;
