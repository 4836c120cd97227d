//! Reading and writing instances, plans and results.
//!
//! ```
//! use tswap_enc::formats::{Format, ReadOptions, parse_instance, write_instance};
//!
//! let json = r#"{"edges": [[1, 2]], "start": ["red", null], "goal": [null, "red"]}"#;
//! let instance = parse_instance("example", json.as_bytes(), &ReadOptions::default())?;
//! let mut text = Vec::new();
//! write_instance(&mut text, &instance, Format::Tswap)?;
//! assert_eq!(text, b"p tswap 2 1\ne 1 2\nv 1 red _\nv 2 _ red\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod builder;
mod draft;
mod error;
mod json;
mod limits;
mod line;
mod moving_ai;
mod plan;
mod result;
mod source;
mod stream;
mod syntax;
#[cfg(test)]
mod tests;
mod tok;
mod tswap;
mod write;

use std::io::Read;
use std::path::{Path, PathBuf};

use error::Fault;
pub use error::ReadError;
pub(crate) use limits::{MAX_EDGES, MAX_VERTICES};
pub(crate) use line::{instance_from_line, instance_to_line};
pub use plan::{ReplayedPlan, SavedPlan, SavedPlanError, parse_plan, read_plan};
pub use result::{write_outcome_json, write_outcome_text};
use source::Source;
pub use stream::{open, plain_text};
pub use write::{Format, Loss, write_instance};

use crate::instance::Instance;

/// What a Moving AI scenario needs besides itself. Other formats refuse these options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The map, in place of the one that the scenario names.
    pub map: Option<PathBuf>,
    /// How many of the scenario's rows to take, in place of all.
    pub tokens: Option<usize>,
}

/// Reads the instance in a file, whose content tells its format, compression and encoding.
///
/// # Errors
/// The file cannot be read, is malformed, or is past a limit.
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Instance, ReadError> {
    let path = path.as_ref();
    let folder = path.parent().unwrap_or(Path::new(""));
    instance_in(&Source::open(path)?, folder, options)
}

/// Reads an instance from bytes or a stream, which errors call `name`. A scenario's map is
/// looked for in the working directory.
///
/// # Errors
/// As for [`read_instance`].
pub fn parse_instance(
    name: &str,
    bytes: impl Read,
    options: &ReadOptions,
) -> Result<Instance, ReadError> {
    instance_in(&Source::read(name, bytes)?, Path::new(""), options)
}

fn instance_in(
    source: &Source,
    folder: &Path,
    options: &ReadOptions,
) -> Result<Instance, ReadError> {
    let reader = match source.parse(detect)? {
        Content::Scenario => return moving_ai::read(source, folder, options),
        Content::Tswap => tswap::read,
        Content::Tok => tok::read,
        Content::Json => json::read_instance,
    };
    if options.map.is_some() || options.tokens.is_some() {
        let cause = "--map and --tokens are for Moving AI scenarios, and this is not one";
        return Err(source.error(Fault::anywhere(cause)));
    }
    source.parse(reader)
}

enum Content {
    Tswap,
    Tok,
    Json,
    Scenario,
}

/// Tells the format from the first line that is not a comment.
fn detect(text: &str) -> Result<Content, Fault<'_>> {
    let Some(line) = syntax::statements(text).next() else {
        return Err(Fault::anywhere(
            "there is no instance: the input is empty or all comments",
        ));
    };
    let opening: String = line
        .chars()
        .take(200)
        .collect::<String>()
        .to_ascii_lowercase();
    let words: Vec<&str> = opening
        .split(syntax::is_blank)
        .filter(|w| !w.is_empty())
        .collect();
    match words[..] {
        _ if line.starts_with(['{', '[']) => Ok(Content::Json),
        _ if words.concat().starts_with("v=") => Ok(Content::Tok),
        ["p", "cnf" | "wcnf", ..] | ["h", ..] => {
            Err(Fault::at(line, "this is a formula, not an instance"))
        }
        ["p" | "e" | "v", ..] => Ok(Content::Tswap),
        ["type", ..] => Err(Fault::at(
            line,
            "this is a Moving AI map, which has no tokens: give the .scen file that goes with it",
        )),
        ["version", ..] => Ok(Content::Scenario),
        [_, map, _, ..] if map.ends_with(".map") => Ok(Content::Scenario),
        _ => Err(Fault::at(
            line,
            "unknown format: expected `p tswap`, `V =`, a JSON object or a scenario's `version`",
        )),
    }
}
