//! Reading and writing instances, plans and results.
//!
//! ```
//! use tswap_enc::formats::{Format, Input, ReadOptions, write_instance};
//!
//! let json = r#"{"edges": [[1, 2]], "start": ["red", null], "goal": [null, "red"]}"#;
//! let instance = Input::parse("example", json.as_bytes(), &ReadOptions::default())?.instance;
//! let mut text = Vec::new();
//! write_instance(&mut text, &instance, Format::Tswap)?;
//! assert_eq!(text, b"p tswap 2 1\ne 1 2\nv 1 red _\nv 2 _ red\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod extension;
mod instance;
mod output;
mod plan;
#[cfg(test)]
mod tests;
mod text;

pub use extension::{check_extension, content_extension, is_compressed};
pub(crate) use instance::builder;
pub use instance::graph_input::GraphInput;
pub(crate) use instance::line::{instance_from_line, instance_to_line};
pub use instance::placement::{Placement, PlacementKind};
pub use instance::weights::WeightUse;
pub use instance::write::{Format, write_instance};
pub use instance::{Input, ReadOptions};
pub use output::{DRAFTS, OutputFile, final_path};
pub use plan::result::{ReportOptions, write_outcome};
pub use plan::{PlanReader, SavedPlan, count_swaps};
pub use text::{MAX_BYTES, open, plain_text};
pub(crate) use text::{MAX_EDGES, MAX_VERTICES};
