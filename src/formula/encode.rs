//! Generating a formula's clauses: into a sink, into a file, or to check a solver's answer.

use std::borrow::Cow;
use std::io::Write;

use tswap_encodings::{
    Counter, Format, Interruptible, OpbSurvey, Preamble, Renaming, Shuffle, Sink, Size, Var,
};
use tswap_solvers::{Answer, Model, Stop};

use super::emit::{Clauses, CostRule, Name, Namer};
use super::error::{DecodeError, FormulaError};
use super::file::{Header, Statement, SwapMap, truth};
use super::{Body, Formula, clocks, timed};
use crate::budget::available_memory;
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
        let is_true = truth(model, self.shuffle, self.variables);
        self.swaps.plan(instance, is_true)
    }
}

impl Formula<'_> {
    /// Counts the CNF without keeping or writing it.
    ///
    /// # Errors
    /// It is too large, or `stop` was raised.
    pub fn measure(&self, stop: &Stop) -> Result<Encoded, FormulaError> {
        self.measure_as(Format::Cnf, stop)
    }

    /// The same for any format. OPB has fewer variables, and so numbers them differently.
    ///
    /// # Errors
    /// It is too large, or `stop` was raised.
    pub fn measure_as(&self, format: Format, stop: &Stop) -> Result<Encoded, FormulaError> {
        Ok(self.count(format, stop)?.0)
    }

    /// Sends the CNF to `sink`, which gets nothing of a formula that is too large.
    ///
    /// # Errors
    /// It is too large, or `stop` or the sink ended it early.
    pub fn encode(&self, sink: &mut impl Sink, stop: &Stop) -> Result<Encoded, FormulaError> {
        self.measure(stop)?;
        self.send(Format::Cnf, sink, stop)
    }

    /// Streams a file that [`StoredFormula`](super::StoredFormula) can decode. A WCNF is the CNF
    /// with soft clauses for the cost. OPB keeps each cardinality constraint whole.
    ///
    /// # Errors
    /// It is too large, and nothing was written; or writing failed, or `stop` was raised.
    pub fn write(
        &self,
        format: Format,
        out: impl Write,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let (encoded, size) = self.count(format, stop)?;
        let mut preamble = Preamble::new(out);
        if format.needs_survey() {
            let mut survey = OpbSurvey::default();
            self.send(format, &mut survey, stop)?;
            preamble.survey(survey);
        }
        let clocks = match &self.body {
            Body::Clocks(candidates) => Some(&**candidates),
            Body::Timed(_) => None,
        };
        let header = self.header(format, &encoded);
        header.write(self.request.options, clocks, &mut |it| {
            preamble.comment(&it)
        });
        let mut writer = preamble.header(format, size).native(format.is_opb());
        let generated = self.send(format, &mut writer, stop);
        if generated.is_ok() || writer.is_done() {
            writer.finish()?;
        }
        generated
    }

    /// Tells `visit` of each variable of a file in `format`, with a name such as
    /// `Y(colour="a", vertex=3, time=2)`. They come in the order that they have before any shuffle.
    ///
    /// # Errors
    /// The formula is too large, or `stop` was raised.
    pub fn name_variables(
        &self,
        format: Format,
        stop: &Stop,
        mut visit: impl FnMut(Var, &str),
    ) -> Result<(), FormulaError> {
        let count = self.measure_as(format, stop)?.variables;
        let renaming = self.shuffle.map(|seed| Renaming::new(seed, count));
        let mut variables = (1..=i32::MAX).filter_map(Var::from_dimacs);
        let mut namer = |name: Name<'_>, last| {
            if let Some(variable) = variables.next() {
                let variable = renaming.map_or(variable, |it| it.apply(variable.lit()).var());
                visit(variable, &name.spell(last, self.request.instance));
            }
        };
        let mut counter = Counter::new().native(format.is_opb());
        self.generate(format, &mut counter, Some(&mut namer), stop)?;
        Ok(())
    }

    /// Checks a solver's `answer` to this formula, as CNF or WCNF, against the clauses, and replays
    /// its plan. The status is `infeasible` if no plan is within the bound.
    ///
    /// # Errors
    /// The answer is incomplete or belongs to another formula.
    pub fn decode(&self, answer: &Answer) -> Result<Outcome, DecodeError> {
        self.decode_as(Format::Cnf, answer)
    }

    /// The same for any format.
    ///
    /// # Errors
    /// The answer is incomplete or belongs to another formula.
    pub fn decode_as(&self, format: Format, answer: &Answer) -> Result<Outcome, DecodeError> {
        // A WCNF has the variables and hard clauses of the CNF, so it can stand for both.
        let checked = if format.is_opb() {
            format
        } else {
            Format::Wcnf
        };
        let stop = Stop::default();
        let encoded = self.measure_as(format, &stop)?;
        let header = self.header(format, &encoded);
        header.outcome(answer, |sink| {
            Ok(self.send(checked, sink, &stop).map(drop)?)
        })
    }

    fn header<'h>(&'h self, format: Format, encoded: &'h Encoded) -> Header<'h> {
        Header {
            instance: Cow::Borrowed(self.request.instance),
            format,
            statement: Statement {
                rules: self.request.rules,
                bound: self.request.bound,
                has_plan: self.has_plan,
                cost: encoded.rule,
                variables: encoded.variables,
                clauses: encoded.clauses,
                shuffle: self.shuffle,
                unit: self.request.instance.rounded_to(),
            },
            swaps: Cow::Borrowed(&encoded.swaps),
        }
    }

    /// Sends the clauses in their final order.
    pub(super) fn send(
        &self,
        format: Format,
        sink: &mut impl Sink,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let Some(seed) = self.shuffle else {
            return self.generate(format, sink, None, stop);
        };
        let mut shuffle = Shuffle::new().native(format.is_opb());
        let encoded = self.generate(format, &mut shuffle, None, stop)?;
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        shuffle.send(seed, &mut sink);
        match sink.is_done() {
            true => Err(FormulaError::Stopped),
            false => Ok(encoded),
        }
    }

    fn count(&self, format: Format, stop: &Stop) -> Result<(Encoded, Size), FormulaError> {
        let limit = self.request.options.max_clauses;
        let is_plainly_over = match &self.body {
            Body::Timed(layout) => {
                !format.is_opb() && layout.least_bound_clauses(self.request) > limit
            }
            Body::Clocks(candidates) => clocks::is_over(candidates, self.request.options),
        };
        if is_plainly_over {
            return Err(FormulaError::TooLarge { limit });
        }
        let mut counter = Counter::with_limit(limit).native(format.is_opb());
        let generated = self.generate(format, &mut counter, None, stop);
        if counter.is_over_limit() {
            return Err(FormulaError::TooLarge { limit });
        }
        let (encoded, size) = (generated?, counter.size());
        let bytes = Shuffle::bytes_for(size);
        if self.shuffle.is_some() && bytes > available_memory() as u64 {
            return Err(FormulaError::OutOfMemory { bytes });
        }
        Ok((encoded, size))
    }

    fn generate(
        &self,
        format: Format,
        sink: &mut impl Sink,
        namer: Option<Namer<'_>>,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        let namer = namer.map(|namer| namer as Namer<'_>);
        let out = &mut Clauses::new(&mut sink, self.request.options, format, namer);
        let (bound, (bounded, minimised, swaps)) = match &self.body {
            Body::Timed(layout) => {
                let (tally, swaps) = timed::encode(self.request, layout, out);
                (layout.bound, (tally, None, swaps))
            }
            Body::Clocks(candidates) => (
                candidates.bound,
                clocks::encode(self.request.instance, candidates, out),
            ),
        };
        if out.is_done() {
            return Err(FormulaError::Stopped);
        }

        let before_bound = out.sink.size();
        bounded.at_most(bound, out);
        let of_bound = out.sink.size() - before_bound;
        let minimised = minimised.unwrap_or(bounded);
        let mut soft_clauses = 0;
        if format.is_weighted() {
            soft_clauses = minimised.len();
            minimised.minimise(format, out);
        }
        out.sink.mention_unused();
        if out.is_done() {
            return Err(FormulaError::Stopped);
        }
        let size = out.sink.size();
        Ok(Encoded {
            variables: size.variables,
            clauses: size.clauses,
            soft_clauses,
            bound_variables: of_bound.variables,
            bound_clauses: of_bound.clauses,
            is_trivially_refuted: out.has_opposite_units(),
            is_too_far: matches!(&self.body, Body::Timed(layout) if layout.is_too_far),
            swaps,
            rule: minimised.rule,
            shuffle: self.shuffle,
        })
    }
}
