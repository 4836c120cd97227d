//! The incumbent and the lower bound, as in branch and bound: the best plan and the best proof
//! that any engine has found.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tswap_solvers::Stop;

use crate::bounds::Bound;
use crate::budget::Budget;
use crate::error::Error;
use crate::instance::{Decimal, Instance, Prices};
use crate::outcome::{Argument, Outcome, Status};
use crate::plan::{Objective, Plan, Rules};
use crate::relaxation::Duals;
use crate::technique::Technique;
use crate::{analysis, formula};

/// News from a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A better plan or lower bound.
    Bounds {
        /// No plan costs less.
        lower: Decimal,
        /// The cost of the best plan so far.
        upper: Option<Decimal>,
    },
    /// What an engine is working on.
    Detail(&'a str),
    /// Something that the user should hear, such as a fallback.
    Notice(&'a str),
    /// A formula was past its size limit, so another engine takes over. A notice follows.
    TooLarge,
}

/// Receives [`Event`]s, from any thread.
pub(crate) type Observer<'a> = &'a (dyn Fn(Event<'_>) + Sync);

/// The shared state of one solve. Its stop is raised the moment that the instance is settled.
pub(crate) struct Incumbent<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Rules,
    pub(crate) prices: Prices,
    pub(crate) stop: Stop,
    /// The flow LP's dual, once it is solved.
    pub(crate) duals: OnceLock<Duals>,
    observer: Observer<'a>,
    /// The remainder by 2 that every plan's cost leaves, where that is fixed.
    parity: OnceLock<Option<u64>>,
    /// If there is a plan at all, there is one that costs no more.
    ceiling: Option<u64>,
    known: Mutex<Outcome>,
    news: Mutex<News>,
}

/// The bounds that the observer has yet to hear.
#[derive(Default)]
struct News {
    latest: Option<Event<'static>>,
    /// Whether some thread is passing them on.
    is_being_told: bool,
}

impl<'a> Incumbent<'a> {
    /// `instance` must be solvable by swaps, and `rules` must suit it.
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        stop: &Stop,
        observer: Observer<'a>,
    ) -> Self {
        let known = Mutex::new(Outcome::unknown(rules.objective));
        Self {
            instance,
            rules,
            prices: rules.objective.prices(instance),
            stop: stop.child(),
            duals: OnceLock::new(),
            ceiling: formula::ceiling(instance, rules),
            observer,
            parity: OnceLock::new(),
            known,
            news: Mutex::default(),
        }
    }

    /// Keeps to the techniques of `budget`.
    pub(crate) fn using(self, budget: &Budget) -> Self {
        if !budget.uses(Technique::Parity) {
            self.parity.get_or_init(|| None);
        }
        self
    }

    /// Carries on from an `outcome` that is not settled.
    pub(crate) fn knowing(self, outcome: Outcome) -> Self {
        *self.known() = outcome;
        self
    }

    pub(crate) fn is_settled(&self) -> bool {
        matches!(self.known().status(), Status::Optimal | Status::Infeasible)
    }

    /// No plan costs less.
    pub(crate) fn lower(&self) -> u64 {
        self.known().lower_bound()
    }

    /// The cost of the best plan so far.
    pub(crate) fn upper(&self) -> Option<u64> {
        self.known().cost()
    }

    /// Whether there is a plan, and it is too far from the bound for a search to prove either.
    pub(crate) fn has_wide_gap(&self) -> bool {
        const WIDE_GAP: u64 = 12;
        self.upper().is_some_and(|upper| {
            upper.saturating_sub(self.lower()) >= WIDE_GAP * u64::from(self.prices.typical())
        })
    }

    pub(crate) fn outcome(&self) -> Outcome {
        self.known().clone()
    }

    /// Replays `plan`, and keeps it if it costs less, or the same in fewer swaps.
    pub(crate) fn offer(&self, plan: Plan) -> Result<(), Error> {
        let outcome = Outcome::of_plan(self.instance, self.rules, plan);
        self.adopt(outcome.map_err(|it| it.context("an engine made a plan that does not check"))?);
        Ok(())
    }

    /// The same for a plan that has been replayed.
    pub(crate) fn adopt(&self, offered: Outcome) {
        let rank = offered.rank();
        let mut known = self.known();
        if known.status() == Status::Infeasible {
            *known = offered.with_bound(u64::MAX, Argument::Trivial);
        } else if known.rank().is_none_or(|best| rank < Some(best)) {
            *known = offered.with_bound(known.lower_bound(), known.argument());
            self.announce(known);
        }
    }

    /// Whether the bound rules out every plan, though one must exist. Only a wrong answer from a
    /// solver leads here.
    pub(crate) fn is_absurd(&self) -> bool {
        self.is_past_ceiling(self.lower()) && self.rules.max_depth.is_none()
    }

    fn is_past_ceiling(&self, bound: u64) -> bool {
        self.ceiling.is_some_and(|ceiling| bound > ceiling)
    }

    /// Records a proof that no plan costs less than `bound`.
    pub(crate) fn raise(&self, bound: u64, argument: Argument) {
        let parity = self.parity.get_or_init(|| match self.rules.objective {
            Objective::Swaps => analysis::parity(self.instance),
            Objective::Depth | Objective::SumOfCosts | Objective::Weight => None,
        });
        let value = bound + u64::from(parity.is_some_and(|parity| bound % 2 != parity));
        self.record(Bound { value, argument });
    }

    /// The same for a bound that is already rounded to the parity.
    pub(crate) fn record(&self, Bound { value, argument }: Bound) {
        // A sum of weights is a multiple of what divides them all.
        let bound = value
            .checked_next_multiple_of(self.prices.divisor())
            .unwrap_or(value);
        if self.is_past_ceiling(bound) {
            match self.rules.max_depth {
                Some(limit) => return self.declare_too_deep(limit.into()),
                None => self.stop.raise(),
            }
        }
        let mut known = self.known();
        if bound > known.lower_bound() && known.status() != Status::Infeasible {
            *known = known.clone().with_bound(bound, argument);
            self.announce(known);
        }
    }

    /// Records a proof that no plan obeys the rules.
    pub(crate) fn declare_infeasible(&self, reason: impl Display) {
        let mut known = self.known();
        *known = match known.plan() {
            // A plan outweighs any claim: this leaves a contradiction for `solve` to report.
            Some(_) => known.clone().with_bound(u64::MAX, known.argument()),
            None => Outcome::infeasible(self.rules.objective, reason),
        };
        self.stop.raise();
    }

    /// Records a proof that every plan takes more than `limit` steps, the most that the rules allow.
    pub(crate) fn declare_too_deep(&self, limit: u64) {
        self.declare_infeasible(format_args!("no plan has a depth of {limit} or less"));
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        (self.observer)(event);
    }

    /// Tells the observer with no lock held, so that it may block or re-enter. One thread tells at
    /// a time, and others leave it their news, so the bounds that are heard never go backwards.
    fn announce(&self, known: MutexGuard<'_, Outcome>) {
        if known.cost().is_some_and(|cost| cost <= known.lower_bound()) {
            self.stop.raise();
        }
        let lower = known.true_bound(self.instance);
        let upper = known.true_cost(self.instance);
        let lock = || self.news.lock().unwrap_or_else(PoisonError::into_inner);
        let mut news = lock();
        news.latest = Some(Event::Bounds { lower, upper });
        drop(known);
        if std::mem::replace(&mut news.is_being_told, true) {
            return;
        }
        while let Some(event) = news.latest.take() {
            drop(news);
            self.tell(event);
            news = lock();
        }
        news.is_being_told = false;
    }

    fn known(&self) -> MutexGuard<'_, Outcome> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
