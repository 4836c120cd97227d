//! The exact engines, and [`solve`], which runs them.

mod board;
mod cbs;
mod sat;

pub use board::Event;
pub use sat::*;
