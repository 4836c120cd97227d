//! Finds, runs and stops SAT and MaxSAT solvers, and reads their output.
//!
//! ```
//! use tswap_solvers::{Answer, read_answer};
//!
//! let output = "s SATISFIABLE\nv 1 -2 0\n";
//! assert!(matches!(read_answer(output.as_bytes(), 2)?, Answer::Satisfiable(_)));
//! # Ok::<(), tswap_solvers::ReadError>(())
//! ```

mod answer;
mod choice;
mod command_line;
#[cfg(feature = "embedded")]
mod embedded;
mod error;
mod external;
mod filter;
mod job;
mod known;
mod process;
mod proof;
mod reader;
mod scratch;
mod stop;

pub use answer::{Answer, Model};
pub use choice::{Solver, SolverChoice};
#[cfg(feature = "embedded")]
pub use embedded::Cadical;
pub use error::{ResolveError, SolverError};
pub use filter::Filter;
pub use job::{Job, Run};
pub use known::{Task, WcnfDialect, known_solvers};
pub use process::adopt_orphans;
pub use reader::{ReadError, read_answer, read_longer_answer};
pub use scratch::Scratch;
pub use stop::Stop;

/// Whether this build links CaDiCaL.
pub const HAS_EMBEDDED: bool = cfg!(feature = "embedded");
