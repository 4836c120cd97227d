//! Who writes the clauses of the bound.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::foreign::Foreign;

#[derive(Clone, Default)]
pub(crate) enum Counting {
    /// The encoding that the options name.
    #[default]
    Own,
    /// A card command, whose clauses these are.
    Foreign(Arc<Foreign>),
    /// Nobody yet: the caller gets the literals.
    Open,
}

/// The same, as a header tells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outsider {
    Command,
    Caller,
}

impl Counting {
    pub(super) fn outsider(&self) -> Option<Outsider> {
        match self {
            Self::Own => None,
            Self::Foreign(_) => Some(Outsider::Command),
            Self::Open => Some(Outsider::Caller),
        }
    }
}
