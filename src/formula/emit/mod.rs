//! Variables and clauses.

mod bits;
mod clauses;
mod meter;
mod names;
mod repeats;
mod tally;

pub(super) use bits::{Bit, Series, each_at, hull};
pub(super) use clauses::{Clauses, Namer};
pub(super) use names::{Argument, Name, name};
pub use tally::Constraint;
pub(super) use tally::{CostRule, Tally, Wasted};
