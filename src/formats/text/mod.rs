//! What all readers share: from bytes to clean text, its words and values, and errors that point into it.

mod error;
pub(super) mod json;
mod limits;
pub(super) mod literal;
mod source;
mod stream;
mod syntax;

pub(super) use error::{Fault, listing};
pub use limits::MAX_BYTES;
pub(crate) use limits::{MAX_EDGES, MAX_VERTICES, too_long, within};
pub(super) use source::{Source, open_named, unreadable};
pub use stream::{open, plain_text};
pub(super) use syntax::*;
