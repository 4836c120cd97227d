//! Formula files: their headers, and decoding an answer by them.

mod decode;
mod header;
mod header_reader;
mod opb;
mod stored;
mod swap_map;

pub(super) use decode::renaming;
pub(super) use header::{Header, Statement, question};
pub use stored::StoredFormula;
pub(super) use swap_map::{Digits, RankedSwaps, SwapMap, SwapRun};
