//! Work on one question after another, in slices.

use tswap_solvers::Scratch;

use super::SatOptions;
use super::backend::Backend;
use super::query::Query;
use super::slice::Slice;
use crate::bounds::ResidualProblem;
use crate::budget::{Budget, Effort};
use crate::engines::incumbent::Incumbent;
use crate::error::{Error, ErrorKind};
use crate::outcome::Argument;

/// What every question of one loop has in common.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) incumbent: &'a Incumbent<'a>,
    pub(super) options: &'a SatOptions,
    pub(super) budget: &'a Budget,
    /// What is known of the plans that are asked for.
    pub(super) residual: Option<&'a ResidualProblem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    /// The plan has been offered.
    Found,
    /// What follows has been recorded.
    Refuted,
    /// The conflicts are spent.
    Undecided,
    /// The run is over, or another engine has answered.
    Dropped,
}

/// Holds the last question asked, so that asking it again carries on.
#[derive(Default)]
pub(super) struct Attempt {
    open: Option<(Query, Backend)>,
    scratch: Option<Scratch>,
    /// The question that was last refuted with a card command's clauses, which may be wrong.
    unconfirmed: Option<Query>,
}

impl Attempt {
    /// Works on `query` for about this many `conflicts`, or without limit.
    pub(super) fn ask(
        &mut self,
        context: Context<'_>,
        query: Query,
        conflicts: Option<u64>,
    ) -> Result<Reply, Error> {
        let Context {
            incumbent,
            options,
            budget,
            residual,
        } = context;
        let affordable = budget.effort_left().map(|it| it.times(Effort::CONFLICT));
        let conflicts = conflicts.into_iter().chain(affordable).min();
        // Paying for each slice in advance lets the cheaper engines go first.
        budget.pay_ahead(Effort::CONFLICT * conflicts.unwrap_or(0));
        let kept = self.open.take().filter(|(asked, _)| *asked == query);
        if query.is_pointless(incumbent) {
            return Ok(Reply::Dropped);
        }
        let is_confirming = self.unconfirmed == Some(query);
        let options = &SatOptions {
            card_command: options.card_command.clone().filter(|_| !is_confirming),
            ..options.clone()
        };
        let reply = query.watched(incumbent, budget, |budget| {
            let fresh = || {
                Backend::new(
                    incumbent,
                    options,
                    query,
                    residual,
                    &mut self.scratch,
                    budget,
                )
            };
            let mut backend = match kept.map_or_else(fresh, |kept| Ok(kept.1)) {
                Err(error) if error.is(ErrorKind::Stopped) => return Ok(Reply::Dropped),
                // Others have had their turns while the formula was made.
                Ok(_) if query.is_pointless(incumbent) => return Ok(Reply::Dropped),
                backend => backend?,
            };
            Ok(
                match backend.solve(incumbent.instance, options, conflicts, budget)? {
                    Slice::Plan(plan) => {
                        query.record_plan(incumbent, options, plan)?;
                        if is_confirming {
                            return Err(Error::wrong(
                                "the card command forbids a plan that is within the bound",
                            ));
                        }
                        Reply::Found
                    }
                    Slice::NoPlan if options.card_command.is_some() => {
                        self.unconfirmed = Some(query);
                        Reply::Undecided
                    }
                    Slice::NoPlan => {
                        query.record_refutation(incumbent, options, Argument::Sat)?;
                        Reply::Refuted
                    }
                    Slice::Open if budget.is_stopped() => Reply::Dropped,
                    Slice::Open => {
                        self.open = Some((query, backend));
                        Reply::Undecided
                    }
                },
            )
        });
        if !is_confirming && self.unconfirmed == Some(query) {
            return self.ask(context, query, conflicts);
        }
        reply
    }
}
