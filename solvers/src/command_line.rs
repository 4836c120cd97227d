//! A solver's command, and the places in it for our files.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::ResolveError;

pub(crate) const FORMULA: &str = "{}";
/// The formula, for a MaxSAT solver that needs a `p wcnf` header.
pub(crate) const OLD_FORMULA: &str = "{wcnf-old}";
pub(crate) const PROOF: &str = "{proof}";
/// A file in which the solver leaves its answer.
pub(crate) const RESULT: &str = "{result}";

/// A program and its arguments, split as a shell would but never given to one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine {
    text: String,
    pub(crate) program: String,
    pub(crate) arguments: Vec<String>,
}

impl CommandLine {
    pub(crate) fn program(name: &str) -> Self {
        Self {
            text: name.into(),
            program: name.into(),
            arguments: Vec::new(),
        }
    }

    pub(crate) fn has(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|word| word.contains(placeholder))
    }

    /// Appends `placeholder`, unless the user has placed it.
    pub(crate) fn require(&mut self, placeholder: &str) {
        if !self.has(placeholder) {
            self.arguments.push(placeholder.into());
        }
    }

    /// The arguments, with each placeholder replaced by its path.
    pub(crate) fn fill(&self, paths: &[(&str, &Path)]) -> Vec<OsString> {
        let fill_word = |word: &String| {
            let mut filled = OsString::new();
            let mut rest = word.as_str();
            while let Some((at, placeholder, path)) = paths
                .iter()
                .filter_map(|&(placeholder, path)| {
                    Some((rest.find(placeholder)?, placeholder, path))
                })
                .min()
            {
                filled.push(&rest[..at]);
                filled.push(path);
                rest = &rest[at + placeholder.len()..];
            }
            filled.push(rest);
            filled
        };
        self.arguments.iter().map(fill_word).collect()
    }
}

impl FromStr for CommandLine {
    type Err = ResolveError;

    fn from_str(text: &str) -> Result<Self, ResolveError> {
        // A path with spaces needs no second pair of quotes.
        if text.contains('/') && Path::new(text).is_file() {
            return Ok(Self::program(text));
        }
        let unclosed = |_| ResolveError::new("the solver command has an unclosed quote");
        let words = shell_words::split(text).map_err(unclosed)?;
        let [program, arguments @ ..] = &words[..] else {
            return Err(ResolveError::new("the solver command is empty"));
        };
        Ok(Self {
            text: text.into(),
            program: program.clone(),
            arguments: arguments.to_vec(),
        })
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
