//! Who writes the clauses of the bound.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tswap_solvers::Stop;

use super::Formula;
use super::foreign::{CardCommand, Foreign};
use crate::error::Error;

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

impl Formula<'_> {
    /// Runs `command` on this formula's constraint. A bound that needs no counter has none of its clauses.
    pub(crate) fn count_by(&mut self, command: &CardCommand, stop: &Stop) -> Result<(), Error> {
        command.check(stop)?;
        self.counting = Counting::Open;
        let constraint = self.measure(stop)?.constraint;
        self.counting = match constraint.filter(|it| 0 < it.k && it.k < it.n) {
            Some(it) => {
                let size = (it.n as usize, it.k as usize);
                Counting::Foreign(
                    command
                        .clauses(size, self.options.max_clauses, stop)?
                        .into(),
                )
            }
            None => Counting::Own,
        };
        Ok(())
    }
}
