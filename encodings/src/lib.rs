//! Clause sinks, DIMACS and OPB writers, and cardinality and at-most-one encodings.
//!
//! A formula is a function that sends clauses to a [`Sink`]. Run it into a [`Counter`] to learn
//! its size, and again into a [`Writer`] to stream it under an exact header.
//!
//! ```
//! use tswap_encodings::{Card, Counter, Format, Lit, Preamble, Sink};
//!
//! fn two_of_five(sink: &mut impl Sink) {
//!     let lits: Vec<Lit> = sink.reserve(5).iter().collect();
//!     Card::Totalizer.at_most(&lits, 2, sink);
//! }
//!
//! let mut counter = Counter::new();
//! two_of_five(&mut counter);
//!
//! let mut preamble = Preamble::new(Vec::new());
//! preamble.comment("at most two of five");
//! let mut writer = preamble.header(Format::Cnf, counter.size());
//! two_of_five(&mut writer);
//! assert!(writer.finish()?.starts_with(b"c at most two of five\np cnf "));
//! # Ok::<(), std::io::Error>(())
//! ```

mod amo;
mod bridge;
mod card;
mod cnf;
mod counter;
mod digits;
mod format;
mod lit;
mod opb;
mod random;
mod renaming;
mod shuffle;
mod sink;
mod table;
mod writer;

pub use amo::Amo;
pub use card::{Card, WeightedCard, by_adder};
pub use cnf::Cnf;
pub use counter::{Counter, Size};
pub use format::Format;
pub use lit::{Block, Lit, Var};
pub use opb::OpbSurvey;
pub use renaming::Renaming;
pub use shuffle::Shuffle;
pub use sink::Sink;
pub use table::UnknownName;
pub use writer::{Preamble, Writer};
