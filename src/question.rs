//! What a formula is asked for, by the command, by Python and by the library's callers alike.

use std::borrow::Cow;
use std::str::FromStr;
use std::time::Duration;

use tswap_solvers::{HAS_EMBEDDED, SolverChoice, Stop};

use crate::budget::Budget;
use crate::engines::{Event, SolveOptions, solve};
use crate::error::{Error, ErrorKind};
use crate::formula::{CardCommand, Counting, Format, Formula, FormulaOptions, Request};
use crate::instance::{Decimal, Instance};
use crate::outcome::Status;
use crate::plan::Rules;
use crate::planner::without_heavy_edges;
use crate::technique::Without;

/// The most that a plan may cost. It parses from `7`, `1.25`, `optimum` or `optimum-1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// This much.
    Number(Decimal),
    /// The optimum, and so many units more.
    FromOptimum(i64),
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bound = match text.to_ascii_lowercase().strip_prefix("optimum") {
            None => text.parse().ok().map(Self::Number),
            Some("") => Some(Self::FromOptimum(0)),
            Some(offset) if offset.starts_with(['+', '-']) => {
                offset.parse().ok().map(Self::FromOptimum)
            }
            Some(_) => None,
        };
        bound.ok_or(Error::input(
            "expected a whole number from 0 or a weight, or `optimum`, `optimum-1`, `optimum+2` and so on",
        ))
    }
}

/// Everything that decides which formula an instance gets. Start from [`Default`] and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// The variation of the problem.
    pub rules: Rules,
    /// With none, it is the cost of a quickly found plan. Unless the format minimises, that plan's
    /// depth may then limit the steps too.
    pub bound: Option<Bound>,
    /// The limit for finding the optimum, where the bound counts from it.
    pub reference_timeout: Option<Duration>,
    /// The file format.
    pub format: Format,
    /// How the clauses are written.
    pub options: FormulaOptions,
    /// Writes the bound's clauses, in place of the encoding that the options name.
    pub card_command: Option<CardCommand>,
    /// Whether the bound gets no clauses, since the caller adds its own for the
    /// [literals](crate::formula::Encoded::open_literals).
    pub leaves_bound_open: bool,
    /// Whether the analysis stays on for a bound below the optimum. Whoever asks for one knows the
    /// answer and wants work for a solver, and the analysis would often leave none.
    pub keeps_analysis: bool,
    /// Permutes the variables, the clauses and their literals. The formula is then held in memory.
    pub shuffle: Option<u64>,
}

impl Question {
    /// The formula for `instance`. If the bound counts from the optimum, this solves first, tells
    /// `observer` how that goes, and takes nothing from it but the number.
    ///
    /// # Errors
    /// The instance has no plan, the question does not suit it, the formula is plainly too large, or
    /// the optimum was not found.
    pub fn formula<'a>(
        &self,
        instance: &'a Instance,
        stop: &Stop,
        observer: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<Formula<'a>, Error> {
        match without_heavy_edges(instance, self.rules) {
            Cow::Borrowed(instance) => self.ask(instance, stop, observer),
            Cow::Owned(light) => Ok(self.ask(&light, stop, observer)?.into_owned()),
        }
    }

    fn ask<'a>(
        &self,
        instance: &'a Instance,
        stop: &Stop,
        observer: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<Formula<'a>, Error> {
        let mut options = self.options;
        options.format = self.format;
        if self.leaves_bound_open || self.card_command.is_some() {
            options.check_for_outsider(self.rules)?;
        }
        if matches!(self.bound, Some(Bound::FromOptimum(..0))) && !self.keeps_analysis {
            options.without = options.without | Without::analysis();
        }
        let request = |bound| Request::new(instance, self.rules, bound, options);
        let budget = &Budget::new(stop, usize::MAX);
        let formula = match self.bound {
            None => Formula::with_default_bound(request(0), !self.format.is_weighted(), budget),
            Some(Bound::Number(most)) => {
                let bound = self.rules.objective.cost_within(instance, most);
                Formula::written(request(bound), budget)
            }
            Some(Bound::FromOptimum(offset)) => {
                request(0).check()?;
                let bound = self.beside_optimum(instance, offset, stop, observer)?;
                Formula::written(request(bound), budget)
            }
        };
        let mut formula = formula?.shuffled(self.shuffle);
        if self.leaves_bound_open {
            formula.counting = Counting::Open;
        } else if let Some(command) = &self.card_command {
            formula.count_by(command, stop)?;
        }
        Ok(formula)
    }

    fn beside_optimum(
        &self,
        instance: &Instance,
        offset: i64,
        stop: &Stop,
        observer: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<u64, Error> {
        let options = SolveOptions {
            rules: self.rules,
            // A signal ends `encode` at once, so this must start no other process.
            solver: if HAS_EMBEDDED {
                SolverChoice::Embedded
            } else {
                SolverChoice::None
            },
            ..SolveOptions::default()
        };
        let stop = stop.within(self.reference_timeout.unwrap_or(Duration::MAX));
        let outcome = solve(instance, &options, &stop, observer)?;
        let least = outcome.true_bound(instance);
        if let Some(reason) = outcome.reason() {
            return Err(Error::new(ErrorKind::NoPlan, reason));
        } else if outcome.status() != Status::Optimal {
            let cost = outcome.true_cost(instance);
            let most = cost.map_or(String::new(), |cost| format!(" and at most {cost}"));
            let cause = format!(
                "the optimum was not found: it is at least {least}{most}; raise --reference-timeout, or give a number"
            );
            return Err(Error::new(ErrorKind::Undecided, cause));
        }
        observer(Event::Notice(&format!("the optimum is {least}")));
        let bound = outcome.lower_bound().checked_add_signed(offset);
        bound.ok_or_else(|| {
            Error::input(format!(
                "the optimum is {least}, so optimum{offset} is below 0"
            ))
        })
    }
}
