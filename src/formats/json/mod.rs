//! JSON instances, and what JSON plans share with them.

mod instance;
mod place;
mod values;

pub(super) use instance::read_instance;
pub(super) use place::{member, parse_with};
pub(super) use values::Pair;
