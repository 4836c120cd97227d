//! Good plans, quickly and without proof.
//!
//! [`first`] makes a plan from nothing, [`reroute`] plans token by token, [`improve`] takes turns
//! among the local searches, and [`mod@quick`] puts them together. Each uses only those before it.

mod best;
mod builder;
mod first;
mod heavy;
mod improve;
mod public;
mod quick;
mod reroute;
mod rng;
mod stamped;
#[cfg(test)]
mod tests;

pub(crate) use self::best::{Rejected, replayed};
pub(crate) use self::builder::{PlanBuilder, affords};
pub(crate) use self::first::feasibility::{Feasibility, mapf_feasibility};
pub(crate) use self::heavy::light_plan;
pub(crate) use self::heavy::without_heavy_edges;
pub(crate) use self::improve::Improver;
pub(crate) use self::improve::flattening::shallower;
pub use self::public::quick_plan;
pub(crate) use self::quick::{first_plan, improved, polished, quick};
pub(crate) use self::stamped::Stamped;
pub(crate) use public::no_plan_for;
