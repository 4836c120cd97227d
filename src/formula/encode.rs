//! Generating a formula's clauses: into a sink, into a file, or to check a solver's answer.

use std::borrow::Cow;
use std::io::Write;

use tswap_encodings::{Counter, Lit, OpbSurvey, Preamble, Shuffle, Sink, Size, Var};
use tswap_solvers::{Answer, Model, Stop};

use super::emit::{Clauses, Constraint, CostRule, Name, Namer};
use super::file::{Header, Statement, SwapMap, renaming};
use super::{Body, CardCommand, Counting, Formula, clocks, timed};
use crate::budget::available_memory;
use crate::error::{Error, ErrorKind};
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::Plan;

/// The size of a formula, and the meaning of its swap variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    /// All variables.
    pub variables: u64,
    /// All clauses, soft ones included.
    pub clauses: u64,
    /// The soft clauses that count the cost, or the terms that do in an objective.
    pub soft_clauses: u64,
    /// The variables that the cardinality constraint on the cost adds.
    pub bound_variables: u64,
    /// The clauses of that constraint.
    pub bound_clauses: u64,
    /// That constraint, unless the bound needs none.
    pub constraint: Option<Constraint>,
    /// Its literals, if it is [left to the caller](super::Question::leaves_bound_open).
    pub open_literals: Vec<Lit>,
    /// Whether it has opposite unit clauses, so that the encoder's analysis is the whole refutation.
    pub is_trivially_refuted: bool,
    /// Whether that is because a token is more steps from its goal than the formula has.
    pub is_too_far: bool,
    swaps: SwapMap,
    pub(crate) rule: CostRule,
    shuffle: Option<u64>,
}

impl Encoded {
    /// The swaps of `model`, for [`Plan::verify`] to check.
    pub fn plan(&self, instance: &Instance, model: &Model) -> Plan {
        let renamed = renaming(self.shuffle, self.variables);
        self.swaps.plan(instance, |lit| model.is_true(renamed(lit)))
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
                let clauses = command.clauses(size, self.options.max_clauses, stop)?;
                Counting::Foreign(clauses.into())
            }
            None => Counting::Own,
        };
        Ok(())
    }

    /// Counts the formula without keeping or writing it.
    ///
    /// # Errors
    /// It is too large, or `stop` was raised.
    pub fn measure(&self, stop: &Stop) -> Result<Encoded, Error> {
        Ok(self.count(stop)?.0)
    }

    /// Sends the clauses to `sink`, which gets nothing of a formula that is too large.
    ///
    /// # Errors
    /// It is too large, or `stop` or the sink ended it early.
    pub fn encode(&self, sink: &mut impl Sink, stop: &Stop) -> Result<Encoded, Error> {
        self.measure(stop)?;
        self.send(sink, stop)
    }

    /// Streams a file that [`StoredFormula`](super::StoredFormula) can decode. A WCNF is the CNF
    /// with soft clauses for the cost. KNF keeps the bound whole, and OPB each cardinality constraint.
    ///
    /// # Errors
    /// It is too large, and nothing was written; or writing failed, or `stop` was raised.
    pub fn write(&self, out: impl Write, stop: &Stop) -> Result<Encoded, Error> {
        let (encoded, size) = self.count(stop)?;
        let mut preamble = Preamble::new(out);
        if self.options.format.needs_survey() {
            let mut survey = OpbSurvey::default();
            self.send(&mut survey, stop)?;
            preamble.survey(survey);
        }
        let clocks = match &self.body {
            Body::Clocks(candidates) => Some(&**candidates),
            Body::Timed(_) => None,
        };
        let header = self.header(&encoded);
        let card = match &self.counting {
            Counting::Own if self.options.format.is_native() => "native",
            Counting::Own => self.options.card.unwrap_or_default().name(),
            Counting::Foreign(foreign) => &foreign.name,
            Counting::Open => "none",
        };
        header.write(self.options, card, clocks, &mut |it| preamble.comment(&it));
        let mut writer = preamble.header(self.options.format, size);
        let generated = self.send(&mut writer, stop);
        if generated.is_ok() || writer.is_done() {
            writer.finish()?;
        }
        generated
    }

    /// Tells `visit` of each variable of the formula, with a name such as
    /// `Y(colour="a", vertex=3, time=2)`. They come in the order that they have before any shuffle.
    ///
    /// # Errors
    /// The formula is too large, or `stop` was raised.
    pub fn name_variables(
        &self,
        stop: &Stop,
        mut visit: impl FnMut(Var, &str),
    ) -> Result<(), Error> {
        let renamed = renaming(self.shuffle, self.measure(stop)?.variables);
        let mut variables = (1..=i32::MAX).filter_map(Var::from_dimacs);
        let mut namer = |name: Name<'_>, last| {
            if let Some(variable) = variables.next() {
                let variable = renamed(variable.lit()).var();
                visit(variable, &name.spell(last, &self.instance));
            }
        };
        self.generate(&mut Counter::new(), Some(&mut namer), stop)?;
        Ok(())
    }

    /// Checks a solver's `answer` against the clauses, and replays its plan. The status is
    /// `infeasible` if no plan is within the bound.
    ///
    /// # Errors
    /// The answer is incomplete or belongs to another formula.
    pub fn decode(&self, answer: &Answer) -> Result<Outcome, Error> {
        let stop = Stop::default();
        let encoded = self.measure(&stop)?;
        let header = self.header(&encoded);
        header.outcome(answer, |sink| self.send(sink, &stop).map(drop))
    }

    fn header<'h>(&'h self, encoded: &'h Encoded) -> Header<'h> {
        Header {
            instance: Cow::Borrowed(&self.instance),
            format: self.options.format,
            statement: Statement {
                rules: self.rules,
                bound: self.bound,
                has_plan: self.has_plan,
                cost: encoded.rule,
                variables: encoded.variables,
                clauses: encoded.clauses,
                shuffle: self.shuffle,
                outsider: self.counting.outsider(),
                unit: self.instance.rounded_to(),
            },
            swaps: Cow::Borrowed(&encoded.swaps),
        }
    }

    /// Sends the clauses in their final order.
    pub(super) fn send(&self, sink: &mut impl Sink, stop: &Stop) -> Result<Encoded, Error> {
        let Some(seed) = self.shuffle else {
            return self.generate(sink, None, stop);
        };
        let mut shuffle = Shuffle::new();
        let encoded = self.generate(&mut shuffle, None, stop)?;
        if !shuffle.send(seed, sink, || stop.is_raised()) {
            return Err(Error::stopped());
        }
        Ok(encoded)
    }

    fn count(&self, stop: &Stop) -> Result<(Encoded, Size), Error> {
        let limit = self.options.max_clauses;
        let mut counter = Counter::with_limit(limit);
        let generated = self.generate(&mut counter, None, stop);
        if counter.is_over_limit() {
            return Err(Error::too_large(limit));
        }
        let (encoded, size) = (generated?, counter.size());
        let bytes = Shuffle::bytes_for(size);
        if self.shuffle.is_some() && bytes > available_memory() as u64 {
            let mib = bytes >> 20;
            let cause = format!(
                "shuffling this formula takes about {mib} MiB of memory, which is more than there is"
            );
            return Err(Error::new(ErrorKind::OutOfMemory, cause));
        }
        Ok((encoded, size))
    }

    fn generate(
        &self,
        sink: &mut impl Sink,
        namer: Option<Namer<'_>>,
        stop: &Stop,
    ) -> Result<Encoded, Error> {
        let namer = namer.map(|namer| namer as Namer<'_>);
        let out = &mut Clauses::new(sink, self.options, &self.counting, namer, stop);
        let (bounded, minimised, swaps) = match &self.body {
            Body::Timed(layout) => {
                let (tally, swaps) = timed::encode(&self.instance, self.rules, layout, out);
                (tally, None, swaps)
            }
            Body::Clocks(candidates) => clocks::encode(&self.instance, candidates, out),
        };
        if out.is_done() {
            return Err(Error::stopped());
        }

        let bound = match &self.body {
            Body::Timed(layout) => layout.bound,
            Body::Clocks(candidates) => candidates.bound,
        };
        let before_bound = out.sink.size();
        let constraint = bounded.at_most(bound, self.shuffle.unwrap_or(0), out);
        let after_bound = out.sink.size();
        let minimised = minimised.unwrap_or(bounded);
        let mut soft_clauses = 0;
        if self.options.format.is_weighted() {
            soft_clauses = minimised.len();
            minimised.minimise(out);
        }
        out.sink.fix_unused();
        if out.is_done() {
            return Err(Error::stopped());
        }
        let size = out.sink.size();
        let renamed = renaming(self.shuffle, size.variables);
        Ok(Encoded {
            open_literals: out.open.iter().copied().map(renamed).collect(),
            variables: size.variables,
            clauses: size.clauses,
            soft_clauses,
            bound_variables: after_bound.variables - before_bound.variables,
            bound_clauses: after_bound.clauses - before_bound.clauses,
            constraint,
            is_trivially_refuted: out.has_opposite_units(),
            is_too_far: matches!(&self.body, Body::Timed(layout) if layout.is_too_far),
            swaps,
            rule: minimised.rule,
            shuffle: self.shuffle,
        })
    }
}
