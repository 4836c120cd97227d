//! Compiles token swapping to SAT and proves the fewest swaps.
//!
//! Tokens sit on the vertices of a graph, and a swap exchanges those at the ends of an edge. A
//! [`Plan`] takes an [`Instance`] from its start to its goal. An [`Outcome`] holds the best plan
//! that was found and a lower bound; when they meet, the plan is optimal.
//!
//! ```
//! use std::time::Duration;
//!
//! use tswap_enc::engines::{SolveOptions, solve};
//! use tswap_enc::{InstanceBuilder, Status, Stop};
//!
//! // Reverse three tokens on a path.
//! let instance = InstanceBuilder::new([(0, 1), (1, 2)]).pattern([2, 1, 0])?;
//! let stop = Stop::default().within(Duration::from_secs(60));
//! let outcome = solve(&instance, &SolveOptions::default(), &stop, &|_event| {})?;
//! assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(3)));
//!
//! for swap in outcome.plan().into_iter().flat_map(|plan| plan.swaps()) {
//!     let (u, v) = swap.ends();
//!     println!("swap {} and {}", instance.id(u), instance.id(v));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where things are
//!
//! | to | use |
//! | --- | --- |
//! | build an instance from edges and a mapping, a pattern or colours | [`InstanceBuilder`] |
//! | read and write instances, graphs, plans and results | [`formats`] |
//! | make seeded instances | [`generate`] |
//! | choose the objective and the moves, and check a plan | [`Rules`], [`Plan::verify`] |
//! | get a good plan at once, with no proof | [`quick_plan`] |
//! | prove an optimum, and certify it | [`engines`] |
//! | compile to CNF or WCNF, and decode a model | [`formula`] |
//! | take clauses into your own solver | [`encodings`] |
//! | run a SAT or MaxSAT solver, or read its output | [`solvers`] |
//! | compare encodings, solvers and engines | [`compare`] |
//! | switch techniques off, to measure them | [`Without`] |
//! | draw an instance or a plan as SVG | [`draw`] |
//!
//! The library never prints or exits. Long calls take a [`Stop`], which ends them at a deadline or
//! from another thread.
//!
//! # Features
//!
//! | feature | default | effect |
//! | --- | --- | --- |
//! | `embedded` | on | Links CaDiCaL, which needs a C++ compiler. Without it, SAT solvers come from `PATH`. |

mod analysis;
mod bounds;
mod budget;
mod certificate;
pub mod compare;
pub mod draw;
pub mod engines;
mod error;
pub mod formats;
pub mod formula;
pub mod generate;
mod instance;
mod outcome;
mod plan;
mod planner;
mod question;
mod relaxation;
mod technique;
#[cfg(test)]
mod testing;

pub use error::{Error, ErrorKind};
pub use formats::builder::InstanceBuilder;
pub use instance::{
    Calibration, Colour, Decimal, GateCount, GateRate, Graph, Instance, Vertex, VertexId,
    VertexName,
};
pub use outcome::{Argument, Outcome, Status};
pub use plan::{Costs, Moves, Objective, Plan, Rules, Swap};
pub use planner::quick_plan;
pub use technique::Without;
pub use tswap_encodings as encodings;
pub use tswap_solvers as solvers;
pub use tswap_solvers::Stop;
