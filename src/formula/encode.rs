//! Generating a formula's clauses.

use std::io::Write;

use tswap_encodings::{
    Counter, Format, Interruptible, Preamble, Renaming, Shuffle, Sink, Size, Var,
};
use tswap_solvers::Stop;

use super::clauses::{Clauses, Namer};
use super::encoded::Encoded;
use super::names::Name;
use super::{Body, Formula, FormulaError, clocks, expanded, header};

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
        header::write(self, format, &encoded, &mut preamble);
        let mut writer = preamble.header(format, size).native(format == Format::Opb);
        let generated = self.send(format, &mut writer, stop);
        if generated.is_ok() || writer.is_done() {
            writer.finish()?;
        }
        generated
    }

    /// Sends the clauses in their final order.
    pub(super) fn send(
        &self,
        format: Format,
        sink: &mut impl Sink,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let Some(seed) = self.shuffle else {
            return self.generate(format.is_weighted(), sink, stop);
        };
        let mut shuffle = Shuffle::new().native(format == Format::Opb);
        let encoded = self.generate(format.is_weighted(), &mut shuffle, stop)?;
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        shuffle.send(seed, &mut sink);
        match sink.is_done() {
            true => Err(FormulaError::Stopped),
            false => Ok(encoded),
        }
    }

    fn count(&self, format: Format, stop: &Stop) -> Result<(Encoded, Size), FormulaError> {
        let mut counter =
            Counter::with_limit(self.options.max_clauses).native(format == Format::Opb);
        let generated = self.generate(format.is_weighted(), &mut counter, stop);
        if counter.is_over_limit() {
            return Err(FormulaError::too_large(self.options));
        }
        Ok((generated?, counter.size()))
    }

    pub(super) fn generate(
        &self,
        weighted: bool,
        sink: &mut impl Sink,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        self.generate_named(weighted, sink, None, stop)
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
                visit(variable, &name.spell(last, self.instance));
            }
        };
        let mut counter = Counter::new().native(format == Format::Opb);
        self.generate_named(false, &mut counter, Some(&mut namer), stop)
            .map(drop)
    }

    fn generate_named(
        &self,
        weighted: bool,
        sink: &mut impl Sink,
        namer: Option<Namer<'_>>,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        let out = &mut Clauses::new(
            &mut sink,
            self.options.amo,
            namer.map(|namer| namer as Namer<'_>),
        );
        let (bound, (counts, swaps)) = match &self.body {
            Body::Expanded(layout) => (
                layout.bound,
                expanded::encode(self.instance, self.rules, self.options, layout, out),
            ),
            Body::Clocks(model) => (model.bound, clocks::encode(model, out)),
        };
        if out.is_done() {
            return Err(FormulaError::Stopped);
        }

        let before_bound = out.sink.size();
        counts.bounded.at_most(bound, self.options.card, out);
        let of_bound = out.sink.size() - before_bound;
        let minimised = counts.minimised.unwrap_or(counts.bounded);
        if weighted {
            minimised.minimise(&mut out.sink);
        }
        if out.is_done() {
            return Err(FormulaError::Stopped);
        }
        let size = out.sink.size();
        Ok(Encoded {
            variables: size.variables,
            clauses: size.clauses,
            bound_variables: of_bound.variables,
            bound_clauses: of_bound.clauses,
            swaps,
            rule: minimised.rule,
            shuffle: self.shuffle,
        })
    }
}
