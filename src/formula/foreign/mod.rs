//! A cardinality encoding that the user brings, as a command.

mod dimacs;
mod trial;

use std::fmt::Display;
use std::io;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tswap_encodings::{Card, Cnf};
use tswap_solvers::{Filter, Stop};

pub(crate) use self::trial::{MEASURED, propagation};
use crate::error::Error;

/// Up to this many literals, every bound is tried on every assignment.
const MOST_TRIED_IN_FULL: usize = 6;
/// The text of a clause is rarely longer, so a command that prints more is past the limit on clauses.
const BYTES_PER_CLAUSE: u64 = 64;
const MOST_BYTES: u64 = 1 << 32;

/// A program that writes the clauses of "at most k of n". It parses from `NAME=COMMAND`, or from
/// the command alone.
///
/// It reads a KNF with one constraint on stdin, and prints a DIMACS CNF whose new variables follow
/// the header's. Tests cannot show that its clauses are right, so no bound ever rests on them.
#[derive(Clone, Debug)]
pub struct CardCommand {
    name: String,
    filter: Filter,
    is_checked: Arc<AtomicBool>,
}

/// A command's clauses for one constraint. Its literals are their first variables.
pub(crate) struct Foreign {
    pub(crate) name: String,
    pub(crate) clauses: Cnf,
}

impl FromStr for CardCommand {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_name = |word: &str| {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
            !word.is_empty() && word.chars().all(is_plain)
        };
        let named = text.split_once('=').filter(|(name, _)| is_name(name));
        let (name, command) = named.unwrap_or(("command", text));
        let name = name.to_ascii_lowercase();
        if name.parse::<Card>().is_ok() || ["all", "native"].contains(&&*name) {
            return Err(Error::input(format!("the name {name} is taken")));
        }
        Ok(Self {
            name,
            filter: command.parse().map_err(Error::input)?,
            is_checked: Arc::default(),
        })
    }
}

impl CardCommand {
    /// What headers and rows call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Tries it on all small constraints, unless that has been done.
    pub(crate) fn check(&self, stop: &Stop) -> Result<(), Error> {
        if !self.is_checked.load(Ordering::Relaxed) {
            for n in 2..=MOST_TRIED_IN_FULL {
                for k in 1..n {
                    let clauses = self.run(n, k, u64::MAX, stop)?;
                    self.try_on(&clauses, (n, k), trial::all_sets(n), stop)?;
                }
            }
            self.is_checked.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Its clauses for at most `k` of `n`, where `0 < k < n`, once they have passed a sample of assignments.
    pub(crate) fn clauses(
        &self,
        (n, k): (usize, usize),
        max_clauses: u64,
        stop: &Stop,
    ) -> Result<Foreign, Error> {
        self.check(stop)?;
        let clauses = self.run(n, k, max_clauses, stop)?;
        self.try_on(&clauses, (n, k), trial::sample_sets(n, k), stop)?;
        let name = self.name.clone();
        Ok(Foreign { name, clauses })
    }

    fn run(&self, n: usize, k: usize, max_clauses: u64, stop: &Stop) -> Result<Cnf, Error> {
        let most_bytes = max_clauses
            .saturating_mul(BYTES_PER_CLAUSE)
            .clamp(1 << 20, MOST_BYTES);
        let input = dimacs::knf(n, k);
        match self.filter.run(input.as_bytes(), most_bytes, stop) {
            Ok(Some(text)) => dimacs::read(&text, n).map_err(|cause| self.failure((n, k), cause)),
            Ok(None) => Err(Error::stopped()),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                let limit = max_clauses.min(MOST_BYTES / BYTES_PER_CLAUSE);
                Err(Error::too_large(limit))
            }
            Err(error) => Err(self.failure((n, k), error)),
        }
    }

    fn try_on(
        &self,
        clauses: &Cnf,
        (n, k): (usize, usize),
        sets: Vec<Vec<bool>>,
        stop: &Stop,
    ) -> Result<(), Error> {
        let Some(set) = trial::counterexample(clauses, k, sets, stop) else {
            return if stop.is_raised() {
                Err(Error::stopped())
            } else {
                Ok(())
            };
        };
        let trues = Vec::from_iter((1..=n).filter(|variable| set[variable - 1]));
        let verb = if trues.len() > k { "allow" } else { "forbid" };
        let cause = if n <= MOST_TRIED_IN_FULL {
            format!("its clauses {verb} that just the variables {trues:?} are true")
        } else {
            format!("its clauses {verb} an assignment with {} true", trues.len())
        };
        let name = &self.name;
        Err(Error::wrong(format!(
            "the card command {name} is wrong on at most {k} of {n}: {cause}"
        )))
    }

    fn failure(&self, (n, k): (usize, usize), cause: impl Display) -> Error {
        let name = &self.name;
        Error::failed(format!(
            "the card command {name} fails on at most {k} of {n}: {cause}"
        ))
    }
}
