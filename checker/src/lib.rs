//! Checks a certificate that a token swapping instance needs at least so many swaps, or so much weight.
//!
//! This crate and VeriPB are all that must be trusted. It replays the plan, confirms the hints and
//! writes a model: linear rows that every shortest plan satisfies. VeriPB then checks the proof
//! that no solution of those rows costs less than the bound, and the crate gives the [`Verdict`].
//! With weights, *shortest* means the fewest swaps among the cheapest plans.
//!
//! One fact is used throughout. **A shortest plan never swaps two tokens twice, nor two of one
//! colour.** Leave those swaps out, and the two tokens only make each other's moves: in between,
//! or from then on. An empty vertex holds a token of a colour like any other.

#![expect(missing_docs, reason = "a type's comment says what its fields are")]

mod certificate;
mod error;
mod hint;
mod instance;
mod model;
mod proof;
mod prover;
mod verdict;

pub use certificate::Certificate;
pub use error::Error;
pub use hint::{Event, Hint, Kind};
pub use instance::{Colour, Edge, Instance, Vertex};
pub use model::Model;
pub use proof::screen_proof;
pub use verdict::{Claim, Verdict};
